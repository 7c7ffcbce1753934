"""One tooth's entry: its chip crossing the side, its load laws and the machine's response."""
from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from .. import draw, style
from ..page import Page
from ..result import Result
from ..sheet import Sheet
from ..text import rounded

PERIODS_AFTER_ENTRY = 3  # that a result's response covers
PLACES = {"tip": "at the tip", "edge": "on the edge", "rake_face": "on the rake face",
          "whole_face": "on the whole face"}


def flexible_axes(result: Result) -> list[str]:
    return [axis for axis in "xyz" if f"response/deflection_{axis}" in result]


def facts(result: Result) -> str:
    parts = [f"tooth {result.number('tooth'):.0f}", f"entry {rounded(result.number('entry_time_us'))} µs",
             f"exit {rounded(result.number('exit_time_us'))} µs"]
    if result.category("first_contact") in PLACES:
        parts.append(f"first contact {PLACES[result.category('first_contact')]}")
    return "  ·  ".join(parts)


def draw_chip(figure: Sheet, axes: Axes, result: Result) -> None:
    axes.set_title("Chip crossing the side")
    if "chip/radius" not in result:
        draw.note(axes, "The chip grows from nothing:\nthe tooth strikes no side.")
        return
    if not result["chip/entry_time"].max() > 1e-6:
        draw.note(axes, "The whole chip meets the side at once.")
        return
    radius, times = result["chip/radius"], result["chip/entry_time"]
    height = np.broadcast_to(result["chip/height"][:, None], radius.shape)
    bands = axes.contourf(radius, height, times, levels=12, cmap=style.SEQUENTIAL)
    figure.colorbar(bands, ax=axes, label=result.label("chip/entry_time"))
    axes.plot(radius[:, -1], height[:, -1], color=style.BLACK, linewidth=0.8, label="edge")
    axes.plot(result.number("first_contact_radius_mm"), result.number("first_contact_height_mm"), "o",
              color=style.VERMILION, markersize=6, label="first contact")
    axes.use_sticky_edges = False
    axes.margins(0.06)
    axes.locator_params(axis="x", nbins=5)
    axes.set(xlabel=result.label("chip/radius"), ylabel=result.label("chip/height"))
    axes.legend(loc="upper left", frameon=True)


def draw_entry(axes: Axes, result: Result) -> None:
    axes.set_title("Load at entry")
    time, duration = result["entry/time"], result.number("entry_time_us")
    if duration == 0:
        draw.note(axes, "The load is sudden.")
        return
    axes.plot(time, result["entry/load"], color=style.BLACK, linewidth=1.6, label="this tooth")
    optimal = [axis for axis in "xyz" if f"entry/optimal_load_{axis}" in result]
    for axis in optimal:
        axes.plot(time, result[f"entry/optimal_load_{axis}"], color=style.AXIS_COLOURS[axis], linestyle="--",
                  label=f"optimal for {axis.upper()}")
    if not optimal or optimal != flexible_axes(result):
        axes.plot([0, duration], [0, 1], color=style.GREY, linestyle=":", label="straight ramp")
    axes.set(xlabel=result.label("entry/time"), ylabel=result.label("entry/load"))
    axes.legend(loc="lower right")


def draw_exit(axes: Axes, result: Result) -> None:
    axes.set_title("Load at exit")
    if result.number("exit_time_us") == 0:
        draw.note(axes, "The load ends at once.")
        return
    axes.plot(result["exit/time"], result["exit/load"], color=style.BLACK, linewidth=1.6)
    axes.set(xlabel=result.label("exit/time"), ylabel=result.label("exit/load"))


def draw_response(axes: Axes, result: Result) -> None:
    axes.set_title("Response of the machine")
    if not flexible_axes(result):
        draw.note(axes, "The machine is rigid.")
        return
    axes.axhline(1, color=style.GREY, linewidth=0.8)
    for order, axis in enumerate(flexible_axes(result)):
        time = result[f"response/time_{axis}"]
        period = (time[-1] - result.number("entry_time_us")) / PERIODS_AFTER_ENTRY
        # Axes that are alike give one curve, on which their markers take turns.
        deflection = result[f"response/deflection_{axis}"]
        axes.plot(time / period, deflection, color=style.AXIS_COLOURS[axis],
                  marker="os^"[order], markevery=draw.turn(order, 3, deflection),
                  label=f"{axis.upper()}: factor {result.number(f'dynamic_factor_{axis}'):.3f}")
    axes.set(xlabel="time from first touch (natural periods of each axis)",
             ylabel="deflection / static deflection")
    axes.set_ylim(top=1.16 * axes.get_ylim()[1])
    axes.legend(loc="upper center", ncol=3, handlelength=1.0, columnspacing=0.8)


def draw_page(figure: Sheet, results: Sequence[Result]) -> None:
    result = results[0]
    figure.set_size_inches(9.5, 7)
    chip, entry, response, leaving = figure.subplots(2, 2).ravel()
    draw_chip(figure, chip, result)
    draw_entry(entry, result)
    draw_response(response, result)
    draw_exit(leaving, result)
    draw.letter([chip, entry, response, leaving])
    draw.heading(figure, results, [facts(result)])


PAGE = Page("a tooth's first contact, load laws and overshoot", ("entry",), draw_page, needs=("entry/load",))
