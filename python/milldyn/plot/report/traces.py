"""Translates matplotlib's lines, shapes and meshes into traces of plotly.js."""
from __future__ import annotations

import html
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.colors import BoundaryNorm, to_rgba
from matplotlib.container import BarContainer
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.transforms import Transform

from .. import units
from ..result import Array
from ..text import as_typed

Trace = dict[str, Any]

PIXELS_PER_POINT = 4 / 3
DIGITS = 7  # enough to tell a million samples apart
MAP_DIGITS = 4
MAP_CELLS_PER_BIN = 16  # a finer height map is averaged
COLOUR_STOPS = 33
SYMBOLS = {"o": "circle", ".": "circle", "s": "square", "^": "triangle-up", "v": "triangle-down",
           "<": "triangle-left", ">": "triangle-right", "D": "diamond", "d": "diamond-tall", "*": "star",
           "h": "hexagon", "p": "pentagon", "P": "cross", "X": "x", "+": "cross-thin", "x": "x-thin",
           "|": "line-ns", "_": "line-ew"}
DASHES = {"--": "dash", ":": "dot", "-.": "dashdot"}
STEPS = {"steps": "vh", "steps-pre": "vh", "steps-post": "hv", "steps-mid": "hvh"}
UNNAMED = re.compile(r"_(child|line|container|collection|image)\d+$|_nolegend_$")
GAP = np.full((1, 2), np.nan)


class Untranslatable(Exception):
    """The report shows a picture of this panel."""


def words(text: str) -> str:
    """plotly.js reads tags in its texts, so a user's are escaped."""
    return html.escape(as_typed(text), quote=False).replace("\n", "<br>")


def colour(value: Any, alpha: float | None = None) -> str:
    red, green, blue, opacity = to_rgba(value, alpha)
    return f"rgba({255 * red:.0f},{255 * green:.0f},{255 * blue:.0f},{opacity:.2g})"


def numbers(values: Any, digits: int = DIGITS) -> list[Any]:
    """For JSON: rounded, and None where there is no number."""
    return [float(f"{value:.{digits}g}") if abs(value) < np.inf else None
            for value in np.ma.filled(np.ma.asarray(values, float), np.nan).tolist()]


def series_name(artist: Artist | BarContainer) -> str:
    """A label that starts with _ stays out of a picture's legend, and still names a series here."""
    label = str(artist.get_label() or "")
    return "" if UNNAMED.match(label) else words(label.removeprefix("_"))


def colour_scale(mappable: ScalarMappable, linear: bool) -> list[list[Any]]:
    """Stops from 0 to 1, which are spaced as the values are if `linear`, and else as on the colour bar."""
    norm = mappable.norm
    if isinstance(norm, BoundaryNorm):
        ends = norm.boundaries
        shades = np.repeat(mappable.to_rgba((ends[1:] + ends[:-1]) / 2), 2, axis=0)
        stops = (np.repeat(ends, 2)[1:-1] - ends[0]) / np.ptp(ends)
    else:
        stops = np.linspace(0, 1, COLOUR_STOPS)
        shades = mappable.cmap(stops)
        if linear and norm.vmax > norm.vmin:
            stops[1:-1] = (norm.inverse(stops[1:-1]) - norm.vmin) / (norm.vmax - norm.vmin)
    return [[float(stop), colour(shade)] for stop, shade in zip(stops, shades)]


def _joined(parts: Sequence[Array]) -> Array:
    return np.concatenate([piece for part in parts for piece in (part, GAP)])


def _cycled(values: Any, index: int) -> Any:
    return values[index % len(values)] if len(values) else "none"


def _averaged(cells: Array, step: int) -> Array:
    """Over blocks of rows. Taking every nth row would turn feed marks into a false pattern."""
    return np.asarray(cells[:len(cells) // step * step].reshape(-1, step, *cells.shape[1:]).mean(axis=1))


class Translator:
    """Of the artists in one panel."""

    def __init__(self, axes: Axes, bins: int) -> None:
        self.axes, self.bins = axes, bins
        self.polar = axes.name == "polar"
        self.factors = np.array([180 / np.pi if self.polar else units.factor_of(axes.xaxis),
                                 units.factor_of(axes.yaxis)])

    def points(self, vertices: Any, transform: Transform) -> Array:
        """In the units that the axes show."""
        given = np.ma.filled(np.ma.asarray(vertices, float), np.nan).reshape(-1, 2)
        if transform != self.axes.transData:
            given = (transform - self.axes.transData).transform(given)
        return np.asarray(given * self.factors)

    def outlines(self, path: Path, transform: Transform) -> list[Array]:
        if path.codes is None:
            return [self.points(path.vertices, transform)] if len(path.vertices) else []
        if np.isin(path.codes, (Path.CURVE3, Path.CURVE4)).any():
            drawn = transform.transform_path(path).to_polygons(closed_only=False)
            return [self.axes.transData.inverted().transform(part) * self.factors for part in drawn]
        starts = np.flatnonzero(path.codes == Path.MOVETO)[1:]
        parts = np.split(self.points(path.vertices, transform), starts)
        for part, codes in zip(parts, np.split(path.codes, starts)):
            part[codes == Path.CLOSEPOLY] = part[:1]
        return [part for part in parts if len(part)]

    def scatter(self, points: Array, **look: Any) -> Trace:
        kind, x, y = ("scatterpolar", "theta", "r") if self.polar else ("scatter", "x", "y")
        return {"type": kind, x: numbers(points[:, 0]), y: numbers(points[:, 1]), **look}

    def line(self, line: Line2D) -> Iterator[Trace]:
        points, alpha = self.points(line.get_xydata(), line.get_transform()), line.get_alpha()
        joined = line.get_linestyle() != "None" and line.get_linewidth() > 0
        symbol = SYMBOLS.get(line.get_marker())
        trace = self.scatter(points, mode="lines+markers" if joined and symbol else
                             "markers" if symbol else "lines")
        trace["line"] = {"color": colour(line.get_color(), alpha),
                         "width": PIXELS_PER_POINT * line.get_linewidth(),
                         "dash": DASHES.get(line.get_linestyle(), "solid"),
                         "shape": STEPS.get(line.get_drawstyle(), "linear")}
        if symbol:
            trace["marker"] = {"symbol": symbol, "size": self._marker_sizes(line),
                               "color": colour(line.get_markerfacecolor(), alpha), "opacity": 1,
                               "line": {"color": colour(line.get_markeredgecolor(), alpha),
                                        "width": line.get_markeredgewidth()}}
        if not line.get_clip_on():
            trace["cliponaxis"] = False
        if line.get_transform() != self.axes.transData:
            trace["guide"] = True  # it marks a place along one axis, and its other value means nothing
        yield trace

    @staticmethod
    def _marker_sizes(line: Line2D) -> float | list[float]:
        size, every = PIXELS_PER_POINT * line.get_markersize(), line.get_markevery()
        if not isinstance(every, list):
            return float(size)
        sizes = np.zeros(len(line.get_xdata()))
        sizes[every] = size
        return numbers(sizes, 3)

    def shape(self, shapes: Sequence[Sequence[Array]], face: str, edge: str, width: float,
              dashed: bool) -> Iterator[Trace]:
        """A shape is a list of outlines. One path through them all, by way of its start, keeps its holes."""
        if not face.endswith(",0)"):
            whole = [np.concatenate([piece for part in parts for piece in (part, part[:1], parts[0][:1])])
                     for parts in shapes]
            yield self.scatter(_joined(whole), mode="lines", fill="toself", fillcolor=face, hoverinfo="skip",
                               line={"width": 0})
        if not edge.endswith(",0)") and width > 0:
            yield self.scatter(_joined([part for parts in shapes for part in parts]), mode="lines",
                               line={"color": edge, "width": PIXELS_PER_POINT * width,
                                     "dash": "dash" if dashed else "solid"})

    def patch(self, patch: Patch) -> Iterator[Trace]:
        parts = self.outlines(patch.get_path(), patch.get_transform())
        # An arrow's path is its shaft, which is not filled, and then its head.
        for part in parts:
            closed = np.allclose(part[0], part[-1]) or len(parts) == 1
            face = colour(patch.get_facecolor() if closed else "none")
            for trace in self.shape([[part]], face, colour(patch.get_edgecolor()), patch.get_linewidth(),
                                    patch.get_linestyle() not in ("-", "solid")):
                yield {**trace, "hoverinfo": "skip"}

    def collection(self, collection: Collection) -> Iterator[Trace]:
        collection.update_scalarmappable()
        if isinstance(collection, PathCollection) and len(collection.get_sizes()):
            yield self._markers(collection)
            return

        def look(index: int) -> tuple[str, str, float, bool]:
            return (colour(_cycled(collection.get_facecolor(), index)),
                    colour(_cycled(collection.get_edgecolor(), index)),
                    float(_cycled(collection.get_linewidth(), index)),
                    _cycled(collection.get_linestyle(), index)[1] is not None)

        paths = collection.get_paths()
        for alike, indices in groupby(range(len(paths)), look):
            shapes = [self.outlines(paths[index], collection.get_transform()) for index in indices]
            if any(shapes):
                yield from self.shape([parts for parts in shapes if parts], *alike)

    def _markers(self, collection: PathCollection) -> Trace:
        def is_drawn(marker: str) -> bool:
            style = MarkerStyle(marker)
            return np.array_equal(style.get_path().transformed(style.get_transform()).vertices,
                                  collection.get_paths()[0].vertices)

        def each(values: Sequence[Any]) -> Any:
            return values if len(values) > 1 else values[0] if values else colour("none")

        points = self.points(collection.get_offsets(), collection.get_offset_transform())
        return self.scatter(points, mode="markers", marker={
            "symbol": next((name for marker, name in SYMBOLS.items() if is_drawn(marker)), "circle"),
            "size": each(numbers(PIXELS_PER_POINT * np.sqrt(collection.get_sizes()), 3)), "opacity": 1,
            "color": each([colour(shade) for shade in collection.get_facecolor()]),
            "line": {"color": each([colour(shade) for shade in collection.get_edgecolor()]), "width": 1}})

    def bars(self, bars: BarContainer) -> Iterator[Trace]:
        if self.polar:
            raise Untranslatable
        along = int(bars.orientation != "horizontal")
        starts = np.array([bar.get_xy() for bar in bars]).reshape(-1, 2) * self.factors
        sizes = np.array([(bar.get_width(), bar.get_height()) for bar in bars]).reshape(-1, 2) * self.factors
        yield {"type": "bar", "orientation": "hv"[along], "xy"[along]: numbers(sizes[:, along]),
               "xy"[1 - along]: numbers((starts + sizes / 2)[:, 1 - along]),
               "base": numbers(starts[:, along]), "width": numbers(sizes[:, 1 - along]),
               "marker": {"color": [colour(bar.get_facecolor()) for bar in bars],
                          "line": {"color": "white", "width": 0.5}}}

    def mesh(self, mesh: QuadMesh) -> Iterator[Trace]:
        corners = np.asarray(mesh.get_coordinates())
        x, y = corners[0, :, 0], corners[:, 0, 1]
        if not (np.all(corners[..., 0] == x) and np.all(corners[..., 1] == y[:, None])):
            raise Untranslatable
        yield self._heat_map(mesh, x, y, np.ma.asarray(mesh.get_array(), float).filled(np.nan), DIGITS)

    def image(self, image: AxesImage) -> Iterator[Trace]:
        cells = np.ma.asarray(image.get_array(), float).filled(np.nan)
        if cells.ndim != 2:
            raise Untranslatable
        cells = cells[::-1] if image.origin == "upper" else cells
        left, right, bottom, top = image.get_extent()
        x, y = np.linspace(left, right, cells.shape[1] + 1), np.linspace(bottom, top, cells.shape[0] + 1)
        step = int(np.ceil(np.sqrt(cells.size / (MAP_CELLS_PER_BIN * self.bins))))
        rows, columns = (min(step, size) for size in cells.shape)
        cells = _averaged(_averaged(cells, rows).T, columns).T
        yield self._heat_map(image, x[::columns], y[::rows], cells, MAP_DIGITS)

    def _heat_map(self, mappable: QuadMesh | AxesImage, x: Array, y: Array, cells: Array,
                  digits: int) -> Trace:
        if self.polar:
            raise Untranslatable
        bar, norm = mappable.colorbar, mappable.norm
        factor, unit = (units.factor_of(bar.ax.yaxis), units.unit_of(bar.ax.get_ylabel())) if bar else (1, "")
        cells = cells.reshape(len(y) - 1, len(x) - 1) * factor
        if norm.vmax > norm.vmin:  # values that differ little from a large mean need more digits
            level = max(abs(norm.vmin), abs(norm.vmax)) / (norm.vmax - norm.vmin)
            digits += int(np.clip(np.log10(level), 0, 6))
        trace = {"type": "heatmap", "x": numbers(x * self.factors[0]), "y": numbers(y * self.factors[1]),
                 "z": [numbers(row, digits) for row in cells], "zmin": float(norm.vmin * factor),
                 "zmax": float(norm.vmax * factor), "colorscale": colour_scale(mappable, linear=True),
                 "showscale": False, "opacity": mappable.get_alpha() or 1, "hoverongaps": False,
                 "unit": words(unit), "missing": colour(mappable.cmap(np.nan))}
        if bar and isinstance(norm, BoundaryNorm):
            ticks = bar.get_ticks()
            names = dict(zip(ticks, bar.ax.yaxis.get_major_formatter().format_ticks(ticks)))
            trace["text"] = [[words(names.get(cell, "")) for cell in row] for row in cells]
        return trace

    def translate(self, artist: Artist | BarContainer) -> list[Trace]:
        for kind, method in ((Line2D, self.line), (BarContainer, self.bars), (Patch, self.patch),
                             (QuadMesh, self.mesh), (AxesImage, self.image), (Collection, self.collection)):
            if isinstance(artist, kind):
                return list(method(artist))
        raise Untranslatable
