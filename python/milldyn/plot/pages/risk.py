"""The probability of chatter over speed and depth."""
from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from .. import draw, style
from ..page import Page
from ..result import Result
from ..sheet import Sheet
from ..text import rounded

HEADROOM = 1.25  # of the axis over the highest thing drawn


def draw_chart(axes: Axes, result: Result, group: str) -> ScalarMappable:
    speeds, order = np.unique(result[f"{group}/spindle_speed"], return_index=True)
    values = result[f"{group}/value"]
    middles = (speeds[1:] + speeds[:-1]) / 2
    edges = np.r_[speeds[0], middles, speeds[-1]] if middles.size else speeds[0] * np.array([0.99, 1.01])
    mesh = axes.pcolormesh(edges, values, result[f"{group}/probability"][order, 1:].T, cmap="Oranges", vmin=0,
                           vmax=100, rasterized=True)
    draw.name_chart_cells(mesh, speeds, values[1:], result.units(f"{group}/value"))
    axes.grid(False)
    for name, look, label in (("limit", "-", f"{rounded(result.number('risk_percent'))} % risk"),
                              ("median_limit", ":", "even odds")):
        # Where the risk is not reached within the range, the curve leaves the panel upward.
        limits = np.nan_to_num(result[f"{group}/{name}"][order], nan=2 * values[-1])
        axes.plot(speeds, limits, look if middles.size else "_", color=style.BLACK, linewidth=1, label=label)
    axes.set(xlim=(edges[0], edges[-1]), xlabel="spindle speed (rpm)", ylabel=result.label(f"{group}/value"))
    return mesh


def cut_of(result: Result, prefix: str) -> tuple[float, float]:
    name = result.attribute("risk", "value_name")
    return result.number(f"{prefix}_spindle_rpm"), result.number(f"{prefix}_{name}")


def mark_cut(axes: Axes, result: Result, prefix: str, marker: str, colour: str, label: str) -> None:
    if np.isfinite(cut_of(result, prefix)[0]):
        axes.plot(*cut_of(result, prefix), marker, color=colour, mec=style.BLACK, mew=0.5, clip_on=False,
                  zorder=4,
                  ms=13 if marker == "*" else 8, label=label)


def cut_in_words(result: Result, prefix: str) -> str:
    if not np.isfinite(cut_of(result, prefix)[0]):
        return "none"
    keys = ("spindle_rpm", result.attribute("risk", "value_name"), "removal_rate_cm3_per_min")
    return ", ".join(result.quantity(f"{prefix}_{key}") for key in keys)


def fit_height(axes: Axes, result: Result, groups: Sequence[str], marks: Sequence[float] = ()) -> None:
    end = max(result[f"{group}/value"][-1] for group in groups)
    medians = np.nan_to_num(np.concatenate([result[f"{group}/median_limit"] for group in groups]), nan=end)
    axes.set_ylim(result["risk/value"][0], np.nanmax([min(HEADROOM * medians.max(), end), *marks]))


def facts(result: Result) -> str:
    best = cut_in_words(result, "risk_advised")
    return (f"best at a risk of {rounded(result.number('risk_percent'))} %: {best}"
            f"  ·  the case's own cut: a risk of {result.quantity('case_risk_percent', 2)}")


def draw_page(figure: Sheet, results: Sequence[Result]) -> None:
    result = results[0]
    figure.set_size_inches(10, 5.5)
    axes = figure.subplots()
    figure.colorbar(draw_chart(axes, result, "risk"), ax=axes, pad=0.01, label="probability of chatter (%)")
    mark_cut(axes, result, "risk_advised", "*", style.GREEN, "advised")
    fit_height(axes, result, ["risk"])
    axes.set_title("Risk of chatter")
    draw.legend_above(axes)
    draw.heading(figure, results, [facts(result)])


PAGE = Page("the probability of chatter over speed and depth", ("lobes", "learn"), draw_page,
            needs=("risk/probability",), in_report=lambda result: result.kind == "lobes")
