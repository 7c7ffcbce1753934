"""Pieces that pages are made of."""
from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from . import style
from .result import Array, Result
from .sheet import Sheet
from .units import quantity

PICTURE_BINS = 1500  # more than a panel has pixels across
BINS = ContextVar("bins", default=PICTURE_BINS)  # a report, which can be zoomed, keeps more
BLOCK = 1 << 20
TITLE_LINES = 3
MARGIN = 0.1  # inches


def extremes(values: Array, bins: int = 0) -> Array:
    """Indices, in order, of both ends and of each bin's least and greatest value: a line through them
    looks like the line through all, and loses no peak. NaN survives where it fills a bin."""
    count, bins = len(values), bins or BINS.get()
    if count <= 4 * bins:
        return np.arange(count)
    width = -(-count // bins)
    rows = np.pad(values, (0, -count % width), mode="edge").reshape(-1, width)
    missing = np.isnan(rows)
    starts = np.arange(len(rows)) * width
    lows = starts + np.where(missing, np.inf, rows).argmin(axis=1)
    highs = starts + np.where(missing, -np.inf, rows).argmax(axis=1)
    return np.unique(np.concatenate([[0, count - 1], lows, highs]))


def thinned(result: Result, x_path: str, y_path: str) -> tuple[Array, Array]:
    """A curve from the file, through `extremes` a block at a time, so that its length costs no memory."""
    x, y = result.dataset(x_path), result.dataset(y_path)
    parts = [np.empty((2, 0))]
    for start in range(0, len(y), BLOCK):
        values = y[start:start + BLOCK]
        kept = extremes(values, -(-BINS.get() * len(values) // len(y)))
        parts.append(np.array([x[start:start + BLOCK][kept], values[kept]]))
    points = np.concatenate(parts, axis=1)
    return points[0], points[1]


def curve(axes: Axes, x: Array, y: Array, **look: Any) -> None:
    """`axes.plot` for a curve of any length, with x in order."""
    kept = extremes(y)
    axes.plot(x[kept], y[kept], **look)


def name_series(drawn: Any, name: str) -> None:
    """Makes what `contour`, `contourf` or any other call has drawn a series that a report can switch off.
    The picture's legend does not list it."""
    for artist in [drawn] if isinstance(drawn, Artist) else getattr(drawn, "collections", drawn):
        artist.set_label(f"_{name}")


def explain_points(artist: Artist, notes: Iterable[str]) -> None:
    """What a report shows under the pointer at each point of a line or scatter, in place of its place."""
    artist.figure.figure.notes[artist] = list(notes)


def turn(place: int, count: int, values: Array) -> list[int]:
    """For `markevery`: the markers of curves that may coincide take turns along them. A value between two
    gaps has no line, so it always has a marker."""
    step = max(count, len(values) // 12) if len(values) >= 2 * count else 1
    known = np.pad(np.isfinite(values), 1)
    marked = known[1:-1] & ~known[:-2] & ~known[2:]
    marked[place * step // count::step] = True
    return [int(index) for index in np.flatnonzero(marked)]


def name_cells(mesh: Artist, columns: Sequence[str], rows: Sequence[str]) -> None:
    """For the pointer. On an uneven axis, the middle of a cell is not the value that it stands for."""
    mesh.figure.figure.cell_names[mesh] = columns, rows


def name_chart_cells(mesh: Artist, speeds: Array, values: Array, unit: str) -> None:
    name_cells(mesh, [quantity(speed, "rpm", 6) for speed in speeds],
               [quantity(value, unit, 4) for value in values])


def heading(figure: Sheet, results: Sequence[Result], facts: Sequence[str] = (),
            keyed: bool = False) -> float:
    """The title, and under it lines of facts. With `keyed` there is one for each result, and it starts with
    the result's colour and name. Call this once the figure has its size. Returns the share of the height
    that is left below."""
    width, height = figure.get_size_inches()
    title = _wrap(" vs. ".join(dict.fromkeys(result.title for result in results)), int(width * 8.5))
    if len(title) > TITLE_LINES:
        title = [*title[:TITLE_LINES - 1], title[TITLE_LINES - 1] + " …"]

    def write(words: str, indent: float = 0, **look: Any) -> None:
        figure.text((MARGIN + indent) / width, 1 - down / height, words, va="baseline", **look)

    down = MARGIN - 0.04  # inches from the top
    for line in title:
        down += 0.22
        write(line, size=12, weight="bold")
    down += 0.03
    for which, fact in enumerate(facts):
        figure.facts.append(f"{results[which].name}:  {fact}" if keyed else fact)
        lines = _wrap(figure.facts[-1], int(width * 14))
        for number, line in enumerate(lines):
            down += 0.18
            if keyed and number == 0:
                write("■", color=style.COLOURS[which])
            write(line, 0.17 * keyed)
    free = float(1 - (down + MARGIN) / height)
    figure.get_layout_engine().set(rect=(0, 0, 1, free))
    return free


def letter(panels: Sequence[Axes]) -> None:
    """Puts (a), (b), ... before the panels' titles."""
    for name, axes in zip(ascii_lowercase, panels):
        axes.set_title(f"({name}) {axes.get_title('left')}")


def legend_above(axes: Axes, **options: Any) -> None:
    """A one-row legend on the title's line, where it hides no data."""
    handles = options.pop("handles", None) or axes.get_legend_handles_labels()[0]
    handles = list({handle.get_label(): handle for handle in handles}.values())
    if handles:
        legend = axes.legend(handles=handles, loc="lower right", bbox_to_anchor=(1, 1), ncol=len(handles),
                             borderaxespad=0, borderpad=0.3, **options)
        legend.set_in_layout(False)


def note(axes: Axes, words: str) -> None:
    """Says why a panel is empty."""
    axes.set(xticks=[], yticks=[], xlabel="", ylabel="", frame_on=False)
    axes.text(0.5, 0.5, words, transform=axes.transAxes, ha="center", va="center", color=style.GREY)


def _wrap(text: str, columns: int) -> list[str]:
    # Wrapping must not part a dollar from the backslash that guards it.
    lines = text.replace(r"\$", "$").splitlines()
    return [part.replace("$", r"\$") for line in lines for part in textwrap.wrap(line, columns)]
