"""Draws the figures of docs/theory.md, for scripts/draw-manual.

Usage: theory_figures.py FOLDER SLOT.h5 LOW_IMMERSION.h5
"""
from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import h5py
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle
from numpy.typing import ArrayLike, NDArray

from milldyn.plot.style import BLACK, BLUE, GREEN, GREY, ORANGE, PALE, SETTINGS, SKY, VERMILION

Array = NDArray[Any]

# The cut of the last figure: tests/cases/lobes-slot.cfg, in SI.
TEETH, KTC, KRC = 2, 600e6, 200e6
NATURAL_HZ, DAMPING, MASS = 922, 0.011, 0.03993


def at(radius: ArrayLike, degrees: ArrayLike) -> Array:
    """Points at an angle measured clockwise from the top, as the immersion angle is."""
    angle = np.radians(degrees)
    return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=-1)


def write(axes: Axes, place: Array | Sequence[float], words: str, colour: str = BLACK) -> None:
    axes.text(*place, words, ha="center", va="center", color=colour, size=11)


def arrow(axes: Axes, start: Array | Sequence[float], end: Array | Sequence[float], colour: str = BLACK,
          heads: str = "-|>") -> None:
    look = {"arrowstyle": heads, "color": colour, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)


def arc(axes: Axes, centre: Sequence[float], radius: float, start: float, end: float, name: str,
        colour: str = BLACK, gap: float = 0.13) -> None:
    points = centre + at(radius, np.linspace(start, end, 40))
    axes.plot(*points[:-1].T, color=colour, linewidth=0.9)
    arrow(axes, points[-3], points[-1], colour)
    write(axes, centre + at(radius + gap, (start + end) / 2), name, colour)


def guide(axes: Axes, *points: Array | Sequence[float]) -> None:
    axes.plot(*zip(*points), color=GREY, linewidth=0.7, linestyle="dashed")


def sketch(axes: Axes, title: str, x: Sequence[float], y: Sequence[float]) -> None:
    axes.set(title=title, xlim=x, ylim=y, aspect="equal")
    axes.set_axis_off()


def frame(figure: Figure) -> None:
    figure.set_size_inches(6.4, 4.4)
    axes, entry, leaving, phi = figure.subplots(), 35, 125, 68
    top, bottom = np.cos(np.radians([entry, leaving]))
    axes.add_patch(Rectangle((0, bottom), 2.1, top - bottom, color=PALE, linewidth=0))
    axes.add_patch(Circle((0, 0), 1, facecolor="white", edgecolor=BLACK))
    for end, name in (((1.55, 0), "X, feed"), ((0, 1.3), "Y")):
        arrow(axes, (0, 0), end)
        write(axes, np.add(end, (0, -0.12) if end[0] else (0, 0.09)), name)
    for angle, name in ((entry, r"entry, $\varphi_{st}$"), (leaving, r"exit, $\varphi_{ex}$")):
        guide(axes, (0, 0), at(1.15, angle))
        write(axes, at(1.3, angle) + (0.1, 0), name)
    tooth = at(1, phi)
    axes.plot(*at(1, phi + 90 * np.arange(4)).T, "o", color=BLUE, markersize=8)
    axes.plot(*np.transpose([(0, 0), tooth]), color=BLUE, linewidth=0.8)
    arc(axes, (0, 0), 0.3, 0, phi, r"$\varphi$", BLUE, gap=0.1)
    arc(axes, (0, 0), 1.15, -70, -25, r"$\Omega$")
    for direction, name, side in ((phi - 90, "$F_t$", (0.12, -0.02)), (phi + 180, "$F_r$", (0.1, 0.15))):
        arrow(axes, tooth, tooth + at(0.42, direction), VERMILION)
        write(axes, tooth + at(0.36, direction) + side, name, VERMILION)
    arrow(axes, (1.95, bottom), (1.95, top), heads="<|-|>")
    write(axes, (1.85, 0.3), "$a_e$")
    write(axes, (1.4, 0.55), "stock", GREY)
    sketch(axes, "Seen from the spindle; Z points at the reader", (-1.3, 2.15), (-1.08, 1.48))


def tooth_angles(figure: Figure) -> None:
    figure.set_size_inches(10, 3.3)
    section, along, outside = figure.subplots(1, 3)
    section.add_patch(Polygon([(-1.2, 0), (0, 0), at(0.7 / np.sin(np.pi / 3), 30), (1.2, 0.7), (1.2, -0.3),
                               (-1.2, -0.3)], color=PALE, linewidth=0))
    section.add_patch(Polygon([(0, 0), at(1.15, 30), at(1.15, 30) + at(1, -75), at(1, -75)], color=SKY))
    guide(section, (0, 0), (1, 0))
    arc(section, (0, 0), 0.4, 90, 30, r"$\kappa$")
    arc(section, (0, 0), 0.8, -90, -75, r"$\kappa'$")
    arrow(section, (1.08, 0), (1.08, 0.7), heads="<|-|>")
    write(section, (0.92, 0.35), "$a_p$")
    write(section, (-0.2, 0.65), "rake face")
    sketch(section, "(a) Radial section; the axis is to the left", (-1.2, 1.2), (-0.4, 1.5))

    # The tip is at the origin, and the tooth moves to the right. Its tip leads when the rake is positive.
    for axes, sign, name, toward in ((along, -1, r"$\gamma_f$", "to the axis"),
                                     (outside, 1, r"$\gamma_p$, $\beta$", "Z")):
        flip = np.array([1, sign])
        face = at(1.1, -18)
        axes.add_patch(Polygon(flip * [(0, 0), face, face + (-0.55, 0), at(0.85, -72)], color=SKY))
        guide(axes, (0, 0), (0, 1.25 * sign))
        arc(axes, (0, 0), 0.85, 90 - 90 * sign, 90 - 108 * sign, "")
        write(axes, (0.28, 0.85 * sign), name)
        write(axes, (0, 1.35 * sign), toward, GREY)
        arrow(axes, (0.15, 0.2 * sign), (0.9, 0.2 * sign))
        write(axes, (0.55, 0.35 * sign), "motion")
    along.plot(*(at(2.2, np.linspace(-30, 30, 40)) - (0, 2.2)).T, color=GREY, linewidth=0.7)
    outside.axhline(0, color=GREY, linewidth=0.7)
    sketch(along, "(b) Along the axis: positive radial rake", (-1.2, 1.2), (-1.5, 0.4))
    sketch(outside, "(c) From outside: positive axial rake", (-1.2, 1.2), (-0.4, 1.5))


def uncut_chip(figure: Figure) -> None:
    figure.set_size_inches(10, 4.2)
    plan, section = figure.subplots(1, 2, gridspec_kw={"width_ratios": (1, 1.35)})
    phi, feed = np.linspace(0, 180, 361), np.array([0.3, 0])
    before = at(1 + 0.035 * np.sin(np.radians(14 * phi)), phi)
    now = at(1 + 0.035 * np.sin(np.radians(14 * phi + 130)), phi) + feed
    plan.add_patch(Polygon([*now, (1.9, -1), (1.9, 1)], color=PALE, linewidth=0))
    plan.add_patch(Polygon([*before, *now[::-1]], color=ORANGE, alpha=0.6, linewidth=0))
    plan.plot(*before.T, color=GREY)
    plan.plot(*now.T, color=BLUE)
    arrow(plan, (0, 0), feed, heads="<|-|>")
    write(plan, (0.15, -0.13), "$f_z$")
    guide(plan, feed, feed + at(1.2, 62))
    radius = at(1, 62)
    inner = min(before, key=lambda point: abs(np.cross(point - feed, radius)) + (point[0] < feed[0]))
    arrow(plan, inner, now[124], heads="<|-|>")
    write(plan, (1.1, 0.26), "$h$")
    write(plan, (0.35, -0.55), r"pass at $t-\tau$", GREY)
    write(plan, (1.5, -0.8), "pass at $t$", BLUE)
    sketch(plan, "(a) Two passes, seen from the spindle", (-0.2, 1.9), (-1.1, 1.1))

    # Three round inserts of unit radius, each a step higher and farther out than the last.
    z, top, advance = np.linspace(0, 1.05, 300), 1.05, 0.3

    def edge(tooth: int, turn: int) -> Array:
        rise = z - 0.3 * tooth
        reach = 0.55 * tooth + advance * (turn + tooth / 3) + np.sqrt(np.abs(1 - (1 - rise) ** 2))
        return np.where(rise >= 0, reach, -np.inf)

    surface = np.max([edge(tooth, -1) for tooth in range(3)], axis=0)
    for tooth, colour in enumerate((BLUE, VERMILION, GREEN)):
        own = edge(tooth, 0)
        section.plot(own, z, color=colour, linewidth=0.8)
        section.fill_betweenx(z, surface, np.maximum(own, surface), color=colour, alpha=0.6, linewidth=0)
        write(section, (own[-1], top + 0.12), f"tooth {tooth + 1}", colour)
        surface = np.maximum(own, surface)
    section.add_patch(Polygon([(-0.5, 0), *np.column_stack([surface, z]), (2.7, top), (2.7, -0.25),
                               (-0.5, -0.25)], color=PALE, linewidth=0, zorder=0))
    sketch(section, "(b) Stepped teeth in section: each takes what all earlier passes left", (-0.5, 2.7),
           (-0.55, 1.55))


def zero_order_lobes(entry: float, leaving: float) -> Iterator[tuple[Array, Array]]:
    """Speeds in rpm and depths in mm of each lobe, by equations (6) and (7) for one mode along X."""
    phi, kr = np.array([entry, leaving]), KRC / KTC
    alpha = np.diff(np.cos(2 * phi) - 2 * kr * phi + kr * np.sin(2 * phi))[0] / 2
    ratio, natural = np.linspace(0.3, 2.5, 20001), 2 * np.pi * NATURAL_HZ
    eigenvalue = -MASS * natural ** 2 * (1 - ratio ** 2 + 2j * DAMPING * ratio) / alpha
    ratio, eigenvalue = ratio[eigenvalue.real < 0], eigenvalue[eigenvalue.real < 0]
    slope = eigenvalue.imag / eigenvalue.real
    depth = -2 * np.pi * eigenvalue.real * (1 + slope ** 2) / (TEETH * KTC)
    for waves in range(12):
        delay = (np.pi - 2 * np.arctan(slope) + 2 * np.pi * waves) / (ratio * natural)
        yield 60 / (TEETH * delay), 1000 * depth


def zero_order_limit(speeds: Array, entry: float, leaving: float) -> Array:
    return np.min([np.interp(speeds, rpm, depth, np.inf, np.inf)
                   for rpm, depth in zero_order_lobes(entry, leaving)], axis=0)


def lobes(figure: Figure, results: Sequence[str]) -> None:
    figure.set_size_inches(10, 3.6)
    cuts = (("(a) Slot", 0, 5), ("(b) Down milling at 5 % immersion", np.pi - np.arccos(0.9), 10))
    for axes, path, (title, entry, top) in zip(figure.subplots(1, 2), results, cuts):
        with h5py.File(path) as file:
            speeds, limit = file["lobes/spindle_speed"][:], file["lobes/limit"][:]
            kinds = file["lobes/instability"]
            flip = kinds[:] == np.bytes_(kinds.attrs["labels"]).split().index(b"period_doubling")
        axes.plot(speeds, limit, color=BLACK, label="Floquet")
        axes.plot(speeds, np.where(flip, limit, np.nan), color=VERMILION, lw=2, label="period doubling")
        axes.plot(speeds, zero_order_limit(speeds, entry, np.pi), ":", color=BLUE, label="zero order")
        axes.set(title=title, xlabel="spindle speed (rpm)", ylabel="axial depth (mm)", ylim=(0, top),
                 xlim=speeds[[0, -1]])
    figure.axes[0].legend(loc="upper left")


def main(folder: str, *results: str) -> None:
    drawings = {"frame": frame, "tooth": tooth_angles, "chip": uncut_chip,
                "lobes": lambda figure: lobes(figure, results)}
    with matplotlib.style.context(SETTINGS):
        for name, drawing in drawings.items():
            figure = Figure(layout="constrained")
            drawing(figure)
            figure.savefig(Path(folder) / f"theory-{name}.png", dpi=100)


if __name__ == "__main__":
    main(*sys.argv[1:])
