"""The stability chart: boundary, islands, the case's own cut and the advised ones."""
from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .. import draw, style
from ..page import Page
from ..result import Array, Refusal, Result
from ..sheet import Sheet, Table
from ..study import in_words
from ..text import rounded
from ..units import quantity

ROWS = 600  # of the field whose zero contour is the boundary
LEAST_FOR_CURVE = 12  # fewer speeds say nothing of what lies between them
HEADROOM = 1.15  # of the axis over the highest limit
STABLE, UNLIMITED = "#E6F4EF", "#A9DCCB"  # tints of style.GREEN
KINDS = {"hopf": ("Hopf", style.BLUE, "o"), "period_doubling": ("period doubling", style.VERMILION, "s"),
         "fold": ("fold", style.PURPLE, "^")}


class Chart:
    """A result's arrays by rising speed, each speed once."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.speeds, self.order = np.unique(result["lobes/spindle_speed"], return_index=True)
        self.start, self.end = result["boundary/range"]
        self.kinds = np.array(result.labels("lobes/instability"))[self["lobes/instability"].astype(int)]
        self.value_name = result.attribute("lobes", "value_name")
        self.dense = len(self.speeds) >= LEAST_FOR_CURVE

    def __getitem__(self, path: str) -> Array:
        return self.result[path][self.order]

    def room(self) -> tuple[Array, Array]:
        """Values, and for each [value, speed] its distance from the boundary, negative where unstable."""
        shares = np.linspace(0, 1, ROWS) ** 2  # finer where the limits of a tall range lie
        field = np.full((ROWS, len(self.speeds)), np.nan)
        boundary = (self["boundary/crossings"] - self.start) / (self.end - self.start)
        for column, crossings in enumerate(boundary):
            if self.kinds[column] == "unresolved":
                continue
            known = crossings[np.isfinite(crossings)]
            distance = np.abs(shares[:, None] - known).min(axis=1) if known.size else 1.05 - shares
            field[:, column] = np.where(np.searchsorted(known, shares, "right") % 2, -distance, distance)
        return self.start + shares * (self.end - self.start), field


def draw_boundary(axes: Axes, chart: Chart, colour: str, index: int, name: str, shade: bool) -> list[Artist]:
    if not chart.dense:
        marks = axes.plot(chart.speeds, chart["lobes/limit"], style.MARKERS[index], color=colour, label=name)
        stable = chart.speeds[chart.kinds == "none"]
        if stable.size:
            onward = "^" if chart.end > chart.start else "v"
            marks += axes.plot(stable, np.full(stable.size, highest_shown(chart)), onward, color=colour,
                               mfc="white",
                               clip_on=False, zorder=3, label="stable throughout")
        return marks
    values, field = chart.room()
    handles: list[Artist] = [Line2D([], [], color=colour, linestyle=style.LINE_STYLES[index], label=name)]
    if (field < 0).any() and shade:
        draw.name_series(axes.contourf(chart.speeds, values, field, [-2, 0], colors=[style.PALE], zorder=0.4),
                         "chatter")
        handles.append(Patch(color=style.PALE, label="chatter"))
    if (field > 0).any() and shade:
        stable = axes.contourf(chart.speeds, values, field, [0, 2], colors=[STABLE], zorder=0.4)
        draw.name_series(stable, "stable")
    if (field < 0).any() and (field > 0).any():
        draw.name_series(axes.contour(chart.speeds, values, field, [0], colors=[colour], linewidths=0.9,
                                      linestyles=[("solid", "dashed")[index]]), name)
    return handles


def draw_pockets(axes: Axes, chart: Chart, top: float, shade: bool) -> list[Artist]:
    """Speeds with no limit are the best of all, and must not look like missing data."""
    free = chart.kinds == "none"
    if not chart.dense or not free.any():
        return []
    label = f"stable to {quantity(chart.end, chart.result.units('boundary/range'))}"
    edges = np.r_[chart.speeds[0], (chart.speeds[1:] + chart.speeds[:-1]) / 2, chart.speeds[-1]]
    spans = edges[np.flatnonzero(np.diff(np.r_[0, free, 0]))].reshape(-1, 2)
    for span in spans if shade else ():
        axes.fill_between(span, chart.start, top, color=UNLIMITED, linewidth=0, zorder=0.45,
                          label=f"_{label}")
    onward = "^" if chart.end > chart.start else "v"
    return list(axes.plot(spans.mean(axis=1), np.full(len(spans), top - 0.025 * (top - chart.start)), onward,
                          color=style.GREEN, ms=7, zorder=3, label=label))


def draw_kinds(axes: Axes, chart: Chart) -> list[Artist]:
    """The limits that are not ordinary chatter, each in its own colour."""
    handles = []
    for kind, (name, colour, marker) in KINDS.items():
        if kind != "hopf" and (chart.kinds == kind).any():
            limits = np.where(chart.kinds == kind, chart["lobes/limit"], np.nan)
            handles += axes.plot(chart.speeds, limits, marker + "-" * chart.dense, color=colour, linewidth=2,
                                 ms=2.5 if chart.dense else 5, zorder=2.5, label=name)
    return handles


def highest_shown(chart: Chart) -> float:
    """The end of the axis: past every limit, island and marked cut, but within the range searched."""
    result, crossings = chart.result, chart["boundary/crossings"]
    if not np.isfinite(crossings).any():
        return float(chart.end)
    advised = f"summary/advised_{chart.value_name}"
    shown = np.r_[crossings.ravel(), result[advised] if advised in result else [],
                  result.number(f"case_{chart.value_name}")]
    shares = (shown - chart.start) / (chart.end - chart.start)
    return float(chart.start + (chart.end - chart.start) * np.clip(HEADROOM * shares[shares <= 1].max(), 1e-4,
                                                                   1))


def draw_map(figure: Sheet, axes: Axes, chart: Chart) -> None:
    mesh = axes.pcolormesh(chart.speeds, chart.result["map/value"], chart["map/multiplier"].T,
                           shading="nearest", cmap=style.DIVERGING, norm=TwoSlopeNorm(1, 0, 2), alpha=0.75,
                           rasterized=True)
    draw.name_chart_cells(mesh, chart.speeds, chart.result["map/value"], chart.result.units("map/value"))
    axes.grid(False)
    figure.colorbar(mesh, ax=axes, extend="max", pad=0.01, label="modulus of the largest multiplier")


def advice(chart: Chart) -> Table:
    result = chart.result
    keys = {"spindle speed": "spindle_rpm", in_words(chart.value_name): chart.value_name,
            "table feed": "feed_mm_per_min", "removal rate": "removal_rate_cm3_per_min", "power": "power_w"}
    columns = {name: [quantity(value, result.units(path)) for value in result[path]]
               for name, key in keys.items() if (path := f"summary/advised_{key}") in result}
    bounds = result.labels("summary/advised_bound")
    columns["limited by"] = [bounds[int(code)] for code in result["summary/advised_bound"]]
    rows = [(str(rank), *cells) for rank, cells in enumerate(zip(*columns.values()), 1)]
    return Table(f"Advised cuts, {rounded(result.number('margin_percent'))} % below the limit",
                 ("choice", *columns), rows)


def draw_points(axes: Axes, chart: Chart) -> list[Artist]:
    result, handles = chart.result, []
    speed, value = result.number("case_spindle_rpm"), result.number(f"case_{chart.value_name}")
    if chart.speeds[0] <= speed <= chart.speeds[-1] and (value - chart.start) * (value - chart.end) <= 0:
        handles += axes.plot(speed, value, "D", color=style.ORANGE, mec=style.BLACK, ms=7, clip_on=False,
                             zorder=4, label="the case")
    if "summary/advised_spindle_rpm" in result and result["summary/advised_spindle_rpm"].size:
        speeds, values = result["summary/advised_spindle_rpm"], result[f"summary/advised_{chart.value_name}"]
        handles += axes.plot(speeds, values, "*", color=style.GREEN, mec=style.BLACK, mew=0.5, ms=12,
                             clip_on=False, zorder=4, label="advised")
        table = advice(chart)
        axes.figure.tables.append(table)
        draw.explain_points(handles[-1], ("\n".join(map(" ".join, zip(table.header, row)))
                                          for row in table.rows))
        for rank, place in enumerate(zip(speeds, values), 1):
            axes.annotate(str(rank), place, (0, -8), textcoords="offset points", ha="center", va="top",
                          weight="bold")
    return handles


def draw_extras(axes: Axes, chart: Chart) -> list[Artist]:
    handles = []
    if "lobes/zero_order_limit" in chart.result:
        handles += axes.plot(chart.speeds, chart["lobes/zero_order_limit"], ":" if chart.dense else "x",
                             color=style.BLUE, label="zero order")
    if "risk/limit" in chart.result:
        handles += axes.plot(chart.speeds, chart["risk/limit"], "--" if chart.dense else "_",
                             color=style.ORANGE,
                             label=f"{rounded(chart.result.number('risk_percent'))} % risk")
    unresolved = chart.speeds[chart.kinds == "unresolved"]
    if unresolved.size:
        handles.append(axes.vlines(unresolved, chart.start, chart.end, color=style.PURPLE, alpha=0.4,
                                   label="unresolved"))
    return handles


def draw_frequencies(axes: Axes, charts: Sequence[Chart]) -> None:
    for index, chart in enumerate(charts):
        for kind, (name, colour, marker) in KINDS.items():
            chosen = chart.kinds == kind
            if chosen.any():
                axes.plot(chart.speeds[chosen], chart["lobes/chatter_frequency"][chosen], marker,
                          color=colour, ms=2.5 if chart.dense else 4, mfc="none" if index else colour,
                          label=f"{name}, {chart.result.name}" if len(charts) > 1 else name, mew=0.6)
    axes.set(title="Chatter at the limit", xlabel="spindle speed (rpm)", ylabel="frequency (Hz)")
    if not axes.lines:
        axes.set_yticks([])
        axes.text(0.5, 0.5, "no chatter found", transform=axes.transAxes, ha="center", color=style.GREY)
    draw.legend_above(axes)


def facts(chart: Chart, named: bool) -> str:
    result, units = chart.result, chart.result.units("boundary/range")

    def cut(speed: float, value: float) -> str:
        return f"{rounded(speed)} rpm, {quantity(value, units)}"

    own = cut(result.number("case_spindle_rpm"), result.number(f"case_{chart.value_name}"))
    items = [f"{result.name if named else 'the case'}: {own}, {result.category('case_stability')}"]
    if np.isfinite(result.number("advised_spindle_rpm")):
        best = cut(result.number("advised_spindle_rpm"), result.number(f"advised_{chart.value_name}"))
        items.append(f"best with a margin of {rounded(result.number('margin_percent'))} %: {best}, "
                     f"{result.quantity('advised_removal_rate_cm3_per_min')}")
    return "  ·  ".join(items)


def draw_page(figure: Sheet, results: Sequence[Result]) -> None:
    charts = [Chart(result) for result in results]
    first, overlaid = charts[0], len(charts) > 1
    if first.value_name != charts[-1].value_name:
        raise Refusal(f"{results[0].path} varies {first.value_name} and {results[1].path} "
                      f"{charts[1].value_name}, so they share no axis")
    figure.set_size_inches(10, 7)
    top, bottom = figure.subplots(2, 1, sharex=True, gridspec_kw={"height_ratios": (2.6, 1)})
    mapped = "map/multiplier" in first.result and not overlaid and len(first.speeds) > 1
    if mapped:
        draw_map(figure, top, first)
    handles = []
    for index, chart in enumerate(charts):
        handles += draw_boundary(top, chart, (style.BLACK, style.VERMILION)[index], index,
                                 chart.result.name if overlaid else "limit", not mapped and not overlaid)
    ends = [end for chart in charts for end in (chart.start, chart.end if mapped else highest_shown(chart))]
    if not overlaid:
        handles += draw_kinds(top, first) + draw_pockets(top, first, ends[1], not mapped)
    handles += draw_extras(top, first) + draw_points(top, first)
    top.set(title="Stability", ylabel=first.result.label("boundary/range"), ylim=(min(ends), max(ends)))
    if all(chart.dense for chart in charts):
        top.set_xlim(min(chart.speeds[0] for chart in charts), max(chart.speeds[-1] for chart in charts))
    draw.legend_above(top, handles=handles)
    draw_frequencies(bottom, charts)
    draw.letter([top, bottom])
    draw.heading(figure, results, [facts(chart, overlaid) for chart in charts])


PAGE = Page("stability lobes, islands, advised cuts and chatter frequencies", ("lobes",), draw_page,
            needs=("boundary/crossings",), overlays=("lobes",))
