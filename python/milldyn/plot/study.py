"""A sweep's result: its axes, its keys, and which of them are worth a panel."""
from __future__ import annotations

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from . import draw
from .result import Array, Refusal, Result
from .sheet import HeldAxis, Sheet
from .text import capitalised, plain
from .units import quantity

UNIT_WORDS = "mm2|cm3|minutes|gpa|mm|um|m|deg|rpm|hz|kg|n|nm|mpa|kw|w|s|us|min|percent"
MOST_PANELS = 6
MOST_LABEL_LETTERS = 28
# What people look at first; any other key that changes follows.
FAVOURITES = ("chatter", "depth_limit_mm", "unevenness", "ra_um", "power_mean_w", "force_tangential_max_n",
              "displacement_x_pp_um", "displacement_y_pp_um", "displacement_z_pp_um", "flatness_um",
              "wall_error_um", "rz_um", "force_x_mean_n", "force_y_mean_n", "force_z_mean_n", "entry_time_us",
              "dynamic_factor_x", "dynamic_factor_y", "dynamic_factor_z", "life_minutes", "lobing_um")
# Names whose parts do not read as words, and parts that are short for something.
PHRASES = {
    "cut.width": "width of cut", "cut.depth": "depth of cut", "cut.speed": "cutting speed",
    "cut.feed": "table feed", "cut.position": "position of the stock", "cut.offset": "offset of the stock",
    "cut.ramp": "ramp angle", "cutter.teeth": "number of teeth", "cutter.edge.radius": "insert radius",
    "cutter.edge.helix": "helix angle", "cutter.edge.entering": "entering angle",
    "cutter.edge.minor": "minor edge angle", "cutter.diameter": "cutter diameter",
    "cutter.spiral.steps": "teeth on each arm", "cutter.spiral.arms": "number of arms",
    "material.preset": "material", "machine.preset": "machine", "material.law": "force law"}
WORDS = {"x": "X", "y": "Y", "z": "Z", "pp": "peak-to-peak", "max": "greatest", "min": "least",
         "rev": "revolution", "table": "tooth", "segments": "segment", "modes": "mode", "taylor": "Taylor",
         **{name: name.title() for name in "ra rq rz rt pa pt sa sq sz ktc krc kac kte kre kae".split()}}
GROUPS_LEFT_OUT = ("cut", "cutter", "edge", "material", "machine", "simulation", "life")
STATISTICS = ("mean", "max", "min", "pp")


def without_unit(key: str) -> str:
    """The words of a key that ends in a unit: "cut.width" of "cut.width_mm"."""
    key = key.replace("spindle_rpm", "spindle_speed_rpm")
    return re.sub(rf"_({UNIT_WORDS})(_(per|{UNIT_WORDS}))*(?=(\[\d+\])?$)", "", key)


def in_words(key: str, has_unit: bool = True) -> str:
    """A key of a case or of a summary, for an axis: "X mode 1 frequency" of "machine.x[1].frequency_hz"."""
    key = without_unit(key) if has_unit else key
    if key in PHRASES:
        return PHRASES[key]
    key = re.sub(r"^(machine\.[xyz])\[", r"\1_mode[", key)
    key = re.sub(r"runout\.(radial|axial|angular)", r"\1_runout", key)
    key = re.sub(r"^(force|displacement)_([xyz]|tangential)", r"\2_\1", key)
    *groups, last = key.split(".")
    kept = [name for name in groups if name not in GROUPS_LEFT_OUT]
    parts = re.findall(r"[^_\[\]]+", "_".join([*kept, last]))
    if parts[-1] in STATISTICS:
        parts.insert(0, parts.pop())
    return " ".join(WORDS.get(part, part) for part in parts)


def label_of(result: Result, path: str, key: str) -> str:
    return result.label(path, in_words(key, bool(result.units(path))))


@dataclass
class Variable:
    """A key of the case, with its values along an axis, or in each sample or design."""
    key: str
    values: Array
    name: str
    unit: str
    names: list[str]  # of the codes, if its values are not numbers

    @classmethod
    def read(cls, result: Result, path: str) -> Variable:
        names = [plain(name if len(name) <= MOST_LABEL_LETTERS else name[:MOST_LABEL_LETTERS - 1] + "…")
                 for name in result.labels(path)]
        key = result.attribute(path, "key")
        unit = result.units(path)
        name = in_words(key, bool(unit))
        if names and names[0].startswith(("[", "(")) and (ending := key[len(without_unit(key)) + 1:]):
            name = f"{in_words(key)} ({ending.replace('_per_', '/').replace('um', 'µm')})"  # lists of numbers
        return cls(key, result[path], name, unit, names)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def text(self, index: int) -> str:
        value = self.values[index]
        return self.names[int(value)] if self.names else quantity(value, self.unit, 4)

    def texts(self) -> list[str]:
        return [self.text(index) for index in range(len(self.values))]

    def mark(self, axis: Axis) -> None:
        axis.set_label_text(self.label)
        if self.names:
            slanted = axis.axis_name == "x" and sum(map(len, self.names)) > 30
            look = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
            axis.set_ticks(range(len(self.names)), self.names, **look)
            axis.axes.set(**{f"{axis.axis_name}lim": (-0.5, len(self.names) - 0.5)})
        elif self.is_geometric():
            axis.axes.set(**{f"{axis.axis_name}scale": "log"})
        elif len(np.unique(self.values)) <= 6:
            axis.set_ticks(np.unique(self.values))

    def is_geometric(self) -> bool:
        if len(self.values) < 4 or self.values.min() <= 0 or self.values.max() < 8 * self.values.min():
            return False
        ratios = self.values[1:] / self.values[:-1]
        return bool(np.allclose(ratios, ratios[0], rtol=1e-6))


class Study:
    def __init__(self, result: Result) -> None:
        if "study/point" in result:
            raise Refusal(f"{result.path} is shard {result.attribute('study', 'shard')} of a study; "
                          "join the shards with `milldyn merge` first")
        self.result = result
        varied = [f"study/{name}" for name in result.members("study")
                  if result.attribute(f"study/{name}", "key")]
        self.random = "study/sample" in result
        count = result.dataset("study/status").ndim - self.random
        variables = [Variable.read(result, path) for path in varied]
        self.axes, self.drawn = variables[:count], variables[count:]

    def keys(self) -> list[str]:
        """Those with one number for each point."""
        shape = self.result.dataset("study/status").shape
        names = [*self.result.attribute("study", "outputs").splitlines(), "chatter"]
        return [name for name in names
                if f"study/{name}" in self.result and self.result.dataset(f"study/{name}").shape == shape]

    def panel_keys(self) -> list[str]:
        """Those asked for, or else the first few that change."""
        known = self.keys()
        for key in self.result.chosen_keys:
            if key not in known:
                raise Refusal(f"{self.result.path} has no key '{key}' with one number for each point; "
                              f"it has {', '.join(known)}")
        if self.result.chosen_keys:
            return self.result.chosen_keys
        numbers = [key for key in known if not self.result.labels(f"study/{key}")]
        favourites = [key for key in FAVOURITES if key in numbers]
        changing = [key for key in favourites if self.changes(key)]
        if len(changing) < 2:
            changing += [key for key in numbers if key not in favourites and self.changes(key)][:3]
        return changing[:MOST_PANELS] or (favourites + numbers + ["status"])[:1]

    def changes(self, key: str) -> bool:
        values = self.result[f"study/{key}"]
        values = values[np.isfinite(values)]
        return bool(values.size and np.ptp(values) > 1e-6 * (1e-3 + np.abs(values).max()))

    def held_place(self, index: int) -> int:
        """Among the axis's rising values: the middle one, unless a report's control chooses another."""
        axis = self.axes[index]
        return self.result.held.get(axis.key, int(np.argsort(np.argsort(axis.values))[len(axis.values) // 2]))

    def held_axes(self, shown: Sequence[int]) -> list[HeldAxis]:
        others = {i: self.rising(i) for i in range(len(self.axes)) if i not in shown}
        return [HeldAxis(axis.key, axis.name, axis.texts(), self.held_place(i)) for i, axis in others.items()]

    def samples(self, key: str, shown: Sequence[int]) -> Array:
        """Over the shown axes, each in rising order, and then the samples; other axes are held."""
        place = tuple(slice(None) if i in shown else np.argsort(axis.values)[self.held_place(i)]
                      for i, axis in enumerate(self.axes))
        values = np.asarray(self.result.dataset(f"study/{key}")[place])
        if not self.random:
            values = values[..., np.newaxis]
        values = values.transpose([*(sorted(shown).index(i) for i in shown), len(shown)])
        for dimension, i in enumerate(shown):
            values = values.take(np.argsort(self.axes[i].values), dimension)
        return values

    def rising(self, index: int) -> Variable:
        axis = self.axes[index]
        return replace(axis, values=np.sort(axis.values))

    def quantile(self, key: str, shown: Sequence[int], share: float = 0.5) -> Array:
        """Over the samples; for chatter, its probability."""
        values = self.samples(key, shown)
        if not self.random:
            return values[..., 0]
        beyond = self.beyond(key, shown)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # where every sample failed
            if key == "chatter":
                return np.asarray(np.nanmean(values, axis=-1))
            method = "nearest" if self.result.labels(f"study/{key}") else "linear"
            found = np.nanquantile(np.where(beyond, np.inf, values), share, axis=-1, method=method)
        return np.where(np.isfinite(found), found, np.nan)

    def beyond(self, key: str, shown: Sequence[int]) -> Array:
        """Where a stability limit lies above what was searched."""
        is_limit = "_limit" in key and f"study/stable_{key.replace('_limit', '')}" in self.result
        return is_limit & np.isnan(self.samples(key, shown)) & (self.samples("status", shown) == 0)

    def gaps(self, keys: Sequence[str], shown: Sequence[int], look: str) -> list[str]:
        """A remark on what the places without a value mean, if there are any."""
        meanings: dict[str, None] = {}
        for key in keys:
            missing, beyond = np.isnan(self.quantile(key, shown)), self.beyond(key, shown).any(axis=-1)
            if (missing & beyond).any():
                meanings["stable as far as was searched"] = None
            if (missing & ~beyond).any():
                meanings["no value"] = None
        return [f"{look}: {', or '.join(meanings)}"] if meanings else []

    def title(self, key: str) -> str:
        words = "probability of chatter" if key == "chatter" and self.random else \
            "chatter" if key == "chatter" else plain(self.result.attribute(f"study/{key}", "long_name"))
        return capitalised(words)

    def label(self, key: str) -> str:
        if key == "chatter":
            return "probability" if self.random else "verdict"
        return label_of(self.result, f"study/{key}", key)

    def names(self, key: str) -> list[str]:
        """Of a category's codes."""
        if key == "chatter" and not self.random:
            return ["stable", "chatter"]
        return [plain(name) for name in self.result.labels(f"study/{key}")]

    def facts(self) -> list[str]:
        facts = [f"{self.result.number('points'):.0f} points"]
        if self.random and self.axes:
            facts.append(f"{len(self.result['study/sample'])} samples at each place")
        if self.result.number("points_failed") > 0:
            facts.append(f"{self.result.number('points_failed'):.0f} failed or diverged")
        return facts

    def page(self, figure: Sheet, shown: Sequence[int], count: int,
             remarks: Sequence[str] = ()) -> list[Axes]:
        """Sizes the figure, heads it, and gives it so many panels."""
        columns = 1 if count == 1 else 2 if count in (2, 4) else 3
        rows = math.ceil(count / columns)
        figure.set_size_inches((7.5, 10, 12)[columns - 1], 0.8 + (4.2 if rows == 1 else 3.3 * rows))
        figure.held_axes = self.held_axes(shown)
        held = [f"shown at {axis.label} = {axis.values[axis.place]}" for axis in figure.held_axes]
        draw.heading(figure, [self.result], ["  ·  ".join([*self.facts(), *held, *remarks])])
        return [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
