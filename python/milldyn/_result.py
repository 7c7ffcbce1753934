"""What a job returns, and what a result file holds."""
from __future__ import annotations

import ctypes
import json
import tempfile
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInput
from ._library import Handle, PathLike, call, decoded, own_text, texts

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

MOST_LISTED = 8  # values of a list that a notebook shows


def _in_brief(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_in_brief, value[:MOST_LISTED])) + ", …" * (len(value) > MOST_LISTED)
    return "–" if value is None else value if isinstance(value, str) else f"{value:.6g}"


class Result(Mapping[str, NDArray[np.float64]]):
    """Maps each summary key, and each path of a result file such as "trace/force_x", to a new array."""

    __module__ = "milldyn"
    __eq__, __hash__ = object.__eq__, object.__hash__  # a mapping's would compare arrays

    def __init__(self, handle: Handle) -> None:
        self._handle = handle

    @property
    def kind(self) -> str:
        """The job that made it."""
        return self.attribute("", "kind")

    @cached_property
    def summary(self) -> dict[str, Any]:
        """As --json prints it: numbers, words and lists, with None for a value that does not exist."""
        return dict(json.loads(own_text("result_json", self._handle)))

    @property
    def warnings(self) -> list[str]:
        return list(texts("result_warning", self._handle))

    def attribute(self, name: str, attribute: str) -> str:
        """Of an array, a group, or the root (""), as in a result file; empty when absent."""
        return decoded(call("result_attribute", self._handle, name, attribute))

    def units(self, name: str) -> str:
        self._rank(name)
        return self.attribute(name, "units")

    def labels(self, name: str) -> list[str]:
        """What the codes 0, 1, ... of a category stand for; empty for plain numbers."""
        self._rank(name)
        return self.attribute(name, "labels").splitlines()

    def __iter__(self) -> Iterator[str]:
        return texts("result_name", self._handle)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and call("result_rank", self._handle, name) >= 0

    def _rank(self, name: str) -> int:
        if name not in self:
            near = get_close_matches(str(name), list(self), 1)
            hint = f"; did you mean {near[0]}?" if near else ""
            raise KeyError(f"this result of {self.kind} has no {name}{hint}")
        return int(call("result_rank", self._handle, name))

    def _dimensions(self, name: str) -> Iterator[tuple[int, str]]:
        """The length of each, and the name of its coordinates."""
        coordinate = ctypes.c_char_p()
        for dimension in range(self._rank(name)):
            length = call("result_length", self._handle, name, dimension, ctypes.byref(coordinate))
            yield length, decoded(coordinate.value)

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        array = np.empty([length for length, _ in self._dimensions(name)])
        ctypes.memmove(array.ctypes.data, call("result_values", self._handle, name, None), array.nbytes)
        return array

    def to_xarray(self, group: str | None = None) -> xarray.Dataset:
        """One group, with its coordinates and units, and words for its categories. The default is the
        main one: the trace of a run, the chart of lobes, the points of a study."""
        import xarray

        groups: dict[str, list[str]] = {}
        for name in self:
            groups.setdefault(name.rpartition("/")[0] or "summary", []).append(name)
        plotted = (each for each in groups if self.attribute(each, "signal"))
        group = group.strip("/") if group else "study" if "study" in groups else next(plotted, "summary")
        if group not in groups:
            raise KeyError(f"this result of {self.kind} has no group {group}; it has {', '.join(groups)}")
        coordinates = {path for name in groups[group] for _, path in self._dimensions(name) if path}
        variables = {}
        for name in dict.fromkeys([*groups[group], *sorted(coordinates)]):
            own = name if name in coordinates else ""
            dimensions = [(path or own).rpartition("/")[2] or f"index_{place}_of_{length}"
                          for place, (length, path) in enumerate(self._dimensions(name))]
            variables[name.rpartition("/")[2]] = (dimensions, self._worded(name), {
                key: text for key in ("units", "long_name") if (text := self.attribute(name, key)) != "1"})
        return xarray.Dataset(variables, attrs={"kind": self.kind, "warnings": "\n".join(self.warnings)})

    def _worded(self, name: str) -> NDArray[Any]:
        values, labels = self[name], self.labels(name)
        return np.array([*labels, ""])[np.nan_to_num(values, nan=-1).astype(int)] if labels else values

    def save(self, path: PathLike) -> None:
        """Writes a result file, which the program and the plotter read too."""
        call("result_save", self._handle, path)

    @contextmanager
    def _as_file(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(prefix="milldyn-") as folder:
            path = Path(folder) / f"{self.kind}.h5"
            self.save(path)
            yield path

    def plot(self, output: PathLike | None = None, *, page: str | None = None, keys: Sequence[str] = (),
             dpi: int = 150) -> Figure | None:
        """Returns the result's page as a matplotlib figure. With `output` it writes a .png, .svg, .pdf or
        .html file instead. `page` and `keys` are milldyn-plot's --page and --key."""
        from .plot import main, result

        with self._as_file() as path:
            try:
                return main.plot_file(path, Path(output) if output else None, page,
                                      [keys] if isinstance(keys, str) else keys, dpi)
            except result.Refusal as refusal:
                raise BadInput(str(refusal).replace(str(path), "this result")) from None

    def __reduce__(self) -> tuple[Any, ...]:
        with self._as_file() as path:
            return _from_bytes, (path.read_bytes(),)

    def __repr__(self) -> str:
        verdict = f", {self.summary['stability']}" if "stability" in self.summary else ""
        return f"<milldyn.Result of {self.kind}{verdict}: {len(self.summary)} summary keys>"

    def _repr_html_(self) -> str:
        def row(key: str) -> str:
            units = "" if self.units(key) == "1" else self.units(key)
            cells = self.attribute(key, "long_name"), _in_brief(self.summary[key]), units, key
            return "".join(f'<td style="text-align:left">{escape(cell)}</td>' for cell in cells)

        rows = "".join(f"<tr>{row(key)}</tr>" for key in self.summary)
        warnings = "".join(f"<p><b>Warning:</b> {escape(warning)}</p>" for warning in self.warnings)
        drawing = b64encode(self.attribute("", "svg").encode()).decode()
        picture = f'<img src="data:image/svg+xml;base64,{drawing}" alt="the cutter">' * bool(drawing)
        arrays = ", ".join(name for name in self if "/" in name)
        return (f"<p><b>{escape(repr(self)[1:-1])}</b></p>{warnings}{picture}"
                f'<div style="max-height:22em;overflow:auto"><table>{rows}</table></div>'
                + f"<details><summary>Arrays</summary>{escape(arrays)}</details>" * bool(arrays))


def open(path: PathLike) -> Result:
    """Reads a whole result file into memory."""
    return Result(Handle("result", "result_open", path))


def _from_bytes(content: bytes) -> Result:
    with tempfile.NamedTemporaryFile(prefix="milldyn-", suffix=".h5") as file:
        file.write(content)
        file.flush()
        return open(file.name)
