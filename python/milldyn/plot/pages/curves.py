"""A sweep's keys against one axis, with a curve for each value of a second."""
from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from .. import draw, style
from ..page import Page
from ..result import Refusal, Result
from ..sheet import Sheet
from ..study import Study

MARKERS = "os^Dv<>PXh"  # one for each curve that is drawn
BAND = "median, and 5 % to 95 % of the samples"


def panel(axes: Axes, study: Study, key: str, shown: Sequence[int]) -> None:
    along = study.rising(shown[0])
    low, middle, high = (study.quantile(key, shown, share).reshape(len(along.values), -1)
                         for share in (0.05, 0.5, 0.95))
    picked = np.unique(np.linspace(0, middle.shape[1] - 1, len(MARKERS)).round().astype(int))
    colours = style.COLOURS if len(picked) <= len(style.COLOURS) else \
        colormaps[style.SEQUENTIAL](np.linspace(0, 0.9, len(picked)))
    widths = style.nested_widths(len(picked))
    for place, (column, colour) in enumerate(zip(picked, colours)):
        label = study.rising(shown[1]).text(column) if len(shown) > 1 else None
        if along.names:
            x = along.values + 0.5 * (place - (len(picked) - 1) / 2) / len(picked)
            axes.plot(x, middle[:, column], MARKERS[place], color=colour, label=label)
            axes.vlines(x, low[:, column], high[:, column], color=colour, label=label and f"_{label}")
            continue
        kept = draw.extremes(middle[:, column])
        axes.plot(along.values[kept], middle[kept, column], color=colour, label=label, marker=MARKERS[place],
                  linewidth=widths[place], markersize=2 + 1.6 * widths[place],
                  markevery=draw.turn(place, len(picked), middle[kept, column]))
        if study.random:
            axes.fill_between(along.values, low[:, column], high[:, column], color=colour, alpha=0.2, lw=0,
                              label=label and f"_{label}")
    axes.set(title=study.title(key), ylabel=study.label(key))
    along.mark(axes.xaxis)
    if study.names(key):
        axes.set_yticks(range(len(study.names(key))), study.names(key))


def draw_page(figure: Sheet, results: Sequence[Result]) -> None:
    study = Study(results[0])
    if not study.axes:
        raise Refusal(
            f"{results[0].path} has samples but no axis to draw curves along; try --page distributions")
    ranks = [(bool(axis.names), -len(axis.values)) for axis in study.axes]  # numbers before names
    shown = sorted(range(len(ranks)), key=ranks.__getitem__)[:2]
    keys = study.panel_keys()
    panels = study.page(figure, shown, len(keys), [BAND] * study.random + study.gaps(keys, shown, "a gap"))
    for axes, key in zip(panels, keys):
        panel(axes, study, key, shown)
    if len(shown) > 1:
        panels[min(len(panels), 2 if len(panels) == 4 else 3) - 1].legend(
            title=study.axes[shown[1]].name, title_fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    draw.letter(panels)


PAGE = Page(help="a sweep's keys against its longest axis", kinds=("sweep",), draw=draw_page, takes_keys=True,
            in_report=lambda result: False)
