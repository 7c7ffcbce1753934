"""A sweep's keys over two axes."""
from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm, Normalize

from .. import draw, style
from ..page import Page
from ..result import Array, Refusal, Result
from ..sheet import Sheet
from ..study import Study, Variable

VERDICTS = ("#DCECF6", "#EFB58A", style.VERMILION)  # stable, chatter, period doubling


def edges(axis: Variable) -> Array:
    """Of the cells around its values."""
    geometric = axis.is_geometric()
    values = np.log(axis.values) if geometric else axis.values
    if len(values) == 1:
        return np.array([values[0] - 0.5, values[0] + 0.5])
    middles = (values[1:] + values[:-1]) / 2
    found = np.concatenate([[2 * values[0] - middles[0]], middles, [2 * values[-1] - middles[-1]]])
    return np.asarray(np.exp(found) if geometric else found)


def panel(axes: Axes, study: Study, key: str, shown: Sequence[int]) -> None:
    across, up = study.rising(shown[0]), study.rising(shown[1])
    values, names = np.ma.masked_invalid(study.quantile(key, shown)), study.names(key)
    axes.set_title(study.title(key))
    if not values.count():
        draw.note(axes, "no point has a value")
        return
    if names:
        colours = ListedColormap(VERDICTS if key in ("chatter", "stability") else style.COLOURS,
                                 N=len(names))
        norm = BoundaryNorm(np.arange(len(names) + 1) - 0.5, len(names))
    elif key == "chatter":
        colours, norm = colormaps["Oranges"], Normalize(0, 1)
    else:
        wide = values.min() > 0 and values.max() > 100 * values.min()
        colours, norm = colormaps[style.SEQUENTIAL], LogNorm() if wide else Normalize()
    mesh = axes.pcolormesh(edges(across), edges(up), values.T, cmap=colours.with_extremes(bad=style.GREY),
                           norm=norm, rasterized=True)
    draw.name_cells(mesh, across.texts(), up.texts())
    bar = axes.figure.colorbar(mesh, ax=axes, pad=0.02, label="" if names else study.label(key))
    if names:
        words = [name.replace("_", " ") if key == "stability" else name for name in names]
        bar.set_ticks(range(len(names)), labels=words, rotation=90, va="center")
    axes.grid(False)
    across.mark(axes.xaxis)
    up.mark(axes.yaxis)


def draw_page(figure: Sheet, results: Sequence[Result]) -> None:
    study = Study(results[0])
    if len(study.axes) < 2:
        raise Refusal(f"a heat map needs two axes, and {results[0].path} has {len(study.axes)}")
    shown = sorted(sorted(range(len(study.axes)), key=lambda i: -len(study.axes[i].values))[:2])
    keys = study.panel_keys()
    remarks = ["medians"] * study.random + study.gaps(keys, shown, "grey")
    panels = study.page(figure, shown, len(keys), remarks)
    for axes, key in zip(panels, keys):
        panel(axes, study, key, shown)
    draw.letter(panels)


PAGE = Page(help="a sweep's keys over its two longest axes", kinds=("sweep",), draw=draw_page,
            takes_keys=True, in_report=lambda result: False)
