"""Translates each panel of a drawn page into a plot of plotly.js, or a table."""
from __future__ import annotations

import base64
import io
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import QuadMesh
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm
from matplotlib.container import BarContainer
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FixedLocator

from .. import units
from ..result import Array
from ..sheet import Sheet
from ..text import as_typed
from .traces import (DASHES, GAP, PIXELS_PER_POINT, SYMBOLS, Trace, Translator, Untranslatable, colour,
                     colour_scale, numbers, series_name, words)

Panel = dict[str, Any]
LETTER = re.compile(r"^\([a-z]\) ")
PICTURE_DPI = 110


def _colour_bar_of(axes: Axes) -> Colorbar | None:
    """The bar that these axes are the place of."""
    return getattr(axes, "_colorbar", None)


def _range(axis: Axis, limits: Any) -> list[Any]:
    ends = np.asarray(limits) * units.factor_of(axis)
    return numbers(np.log10(ends) if axis.get_scale() == "log" else ends, 12)


def _axis(axis: Axis, limits: Any) -> dict[str, Any]:
    # Shared axes are labelled once in a picture, and here each panel stands alone.
    shared = getattr(axis.axes, f"get_shared_{axis.axis_name}_axes")().get_siblings(axis.axes)
    labels = (getattr(axes, f"{axis.axis_name}axis").get_label_text() for axes in (axis.axes, *shared))
    label = next(filter(None, labels), "")
    found = {"title": {"text": words(label)}, "unit": words(units.unit_of(label)),
             "type": "log" if axis.get_scale() == "log" else "linear", "range": _range(axis, limits),
             "showgrid": any(line.get_visible() for line in axis.get_gridlines()),
             "visible": axis.axes.axison and axis.axes.get_frame_on()}
    ticks = np.asarray(axis.get_majorticklocs(), float)
    names = axis.get_major_formatter().format_ticks(ticks)
    is_named = not all(re.fullmatch(r"[-−+\d.e]*|\$.*\$", name) for name in names)
    if is_named or (isinstance(axis.get_major_locator(), FixedLocator) and len(ticks) < 5):
        found.update(tickvals=numbers(ticks * units.factor_of(axis)), ticktext=list(map(words, names)))
    return found


def _layout(axes: Axes) -> dict[str, Any]:
    if axes.name == "polar":
        direction = "clockwise" if axes.get_theta_direction() < 0 else "counterclockwise"
        return {"polar": {
            "angularaxis": {"rotation": float(np.degrees(axes.get_theta_offset())), "direction": direction},
            "radialaxis": {"range": _range(axes.yaxis, axes.get_ylim()),
                           "tickvals": numbers(np.multiply(axes.get_yticks(), units.factor_of(axes.yaxis))),
                           "unit": words(units.unit_of(axes.get_ylabel()))}}}
    x, y = _axis(axes.xaxis, axes.get_xlim()), _axis(axes.yaxis, axes.get_ylim())
    if axes.get_aspect() == 1:
        y["scaleanchor"] = "x"
        x["constrain"] = y["constrain"] = "domain" if axes.get_adjustable() == "box" else "range"
    return {"xaxis": x, "yaxis": y}


def _annotation(text: Text, translator: Translator) -> dict[str, Any]:
    axes = translator.axes
    anchor, shift = text.get_position(), np.zeros(2)
    transform, leader = text.get_transform(), None
    if isinstance(text, Annotation):
        known = {"data": axes.transData, "axes fraction": axes.transAxes}
        if text.xycoords not in known or text.anncoords not in (text.xycoords, "offset points"):
            raise Untranslatable
        transform = known[text.xycoords]
        if text.anncoords == "offset points":
            anchor, shift = text.xy, PIXELS_PER_POINT * np.array(anchor)
        elif text.arrow_patch:
            leader = text.xy

    def placed(point: Any) -> Array:
        if transform is axes.transAxes or translator.polar:
            return np.asarray((transform - axes.transAxes).transform(point))
        shown = translator.points(point, transform)[0]
        return np.array([np.log10(value) if axis.get_scale() == "log" else value
                         for value, axis in zip(shown, (axes.xaxis, axes.yaxis))])

    on_paper = transform is axes.transAxes or translator.polar
    x, y = numbers(placed(anchor))
    found = {"text": words(text.get_text()), "x": x, "y": y, "xref": "paper" if on_paper else "x",
             "yref": "paper" if on_paper else "y", "xshift": float(shift[0]), "yshift": float(shift[1]),
             "xanchor": text.get_horizontalalignment(), "textangle": -float(text.get_rotation()),
             "yanchor": {"top": "top", "center": "middle"}.get(text.get_verticalalignment(), "bottom"),
             "font": {"color": colour(text.get_color()), "size": PIXELS_PER_POINT * text.get_fontsize()},
             "bgcolor": colour("white" if text.get_bbox_patch() else "none"), "borderpad": 0,
             "showarrow": False}
    if leader is not None and not on_paper:
        found["x"], found["y"] = numbers(placed(leader))
        found.update(ax=x, ay=y, axref="x", ayref="y", showarrow=True, arrowhead=0, arrowwidth=0.7)
    return found


def _colour_bar(bar: Colorbar, translator: Translator) -> Trace:
    """A trace without points, which carries the bar."""
    norm, ticks = bar.norm, np.asarray(bar.get_ticks(), float)
    names = bar.ax.yaxis.get_major_formatter().format_ticks(ticks)
    places = (ticks - norm.vmin) / (norm.vmax - norm.vmin) if isinstance(norm, BoundaryNorm) else norm(ticks)
    factor = units.factor_of(bar.ax.yaxis)
    names = [f"{tick * factor:g}" if "$" in name else words(name) for tick, name in zip(ticks, names)]
    marker = {"color": [0], "cmin": 0, "cmax": 1, "colorscale": colour_scale(bar.mappable, linear=False),
              "colorbar": {"title": {"text": words(bar.ax.get_ylabel()), "side": "right"}, "thickness": 12,
                           "tickvals": numbers(places), "ticktext": names, "outlinewidth": 0}}
    return translator.scatter(GAP, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)


def _drawn(axes: Axes) -> list[Any]:
    """Artists and groups of bars, from the back to the front."""
    bars = [each for each in axes.containers if isinstance(each, BarContainer) and len(each)]
    in_bars = {bar for each in bars for bar in each}
    artists = [artist for artist in (*axes.images, *axes.collections, *axes.patches, *axes.lines)
               if artist.get_visible() and artist not in in_bars]
    return sorted([*artists, *bars], key=lambda each: (each[0] if each in bars else each).get_zorder())


def _keys_alone(axes: Axes, named: set[str], translator: Translator) -> Iterator[Trace]:
    """Entries of the picture's legend that stand for no one series."""
    legend = axes.get_legend()
    if not legend:
        return
    handles = legend.legend_handles if hasattr(legend, "legend_handles") else legend.legendHandles
    for handle, text in zip(handles, legend.get_texts()):
        name = words(text.get_text())
        if name in named or not isinstance(handle, (Line2D, Patch)):
            continue
        is_area = isinstance(handle, Patch)
        shade = colour(handle.get_facecolor() if is_area else handle.get_color())
        symbol = "square" if is_area else SYMBOLS.get(handle.get_marker())
        look = {"mode": "markers", "marker": {"symbol": symbol, "color": shade}} if symbol else \
            {"mode": "lines", "line": {"color": shade, "dash": DASHES.get(handle.get_linestyle(), "solid")}}
        yield translator.scatter(GAP, name=name, showlegend=True, hoverinfo="skip", **look)


def _legend_title(sheet: Sheet, named: set[str]) -> str:
    """In a picture, one legend serves all the panels that have its series."""
    for legend in (axes.get_legend() for axes in sheet.axes):
        if legend and {words(text.get_text()) for text in legend.get_texts()} <= named:
            return words(legend.get_title().get_text())
    return ""


def _plot(sheet: Sheet, axes: Axes, bins: int) -> Panel:
    if axes.name not in ("rectilinear", "polar"):
        raise Untranslatable
    layout, translator = _layout(axes), Translator(axes, bins)
    legend = axes.get_legend()
    order = [words(text.get_text()) for text in legend.get_texts()] if legend else []
    traces: list[Trace] = []
    named: set[str] = set()
    for artist in _drawn(axes):
        name = series_name(artist)
        for trace in translator.translate(artist):
            has_key = bool(name) and name not in named and not isinstance(artist, (QuadMesh, AxesImage))
            trace.update(name=name, legendgroup=name, showlegend=has_key,
                         legendrank=order.index(name) + 1 if name in order else len(order) + 1)
            if not isinstance(artist, BarContainer) and artist in sheet.notes:
                trace["notes"] = [words(note) for note in sheet.notes[artist]]
            if isinstance(artist, QuadMesh) and artist in sheet.cell_names:
                trace["cellNames"] = [list(map(words, names)) for names in sheet.cell_names[artist]]
            traces.append(trace)
            named.add(name)
    traces += _keys_alone(axes, named, translator)
    bars = map(_colour_bar_of, [*sheet.axes, *axes.child_axes])
    traces += [_colour_bar(bar, translator) for bar in bars if bar and bar.mappable.axes is axes]
    layout["annotations"] = [_annotation(text, translator) for text in axes.texts if text.get_text()]
    layout["legend"] = {"title": {"text": _legend_title(sheet, named), "side": "top"}}
    return {"traces": traces, "layout": layout}


def _table(axes: Axes) -> Panel:
    cells = axes.tables[0].get_celld()
    rows = groupby(sorted(cells), key=lambda place: place[0])
    return {"table": [[as_typed(cells[place].get_text().get_text()) for place in row] for _, row in rows]}


def picture(sheet: Sheet, dpi: int, axes: Axes | None = None) -> str:
    """The address of a PNG of the page or of one panel, with the PNG inside it."""
    file = io.BytesIO()
    box = None
    if axes:
        sheet.draw_without_rendering()
        box = axes.get_tightbbox().transformed(sheet.dpi_scale_trans.inverted())
    sheet.savefig(file, format="png", dpi=dpi, bbox_inches=box)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


def translate(sheet: Sheet, bins: int) -> list[Panel]:
    """In the order of their letters, each with its share of the page's width and its height in inches."""
    def title(axes: Axes) -> str:
        return as_typed(axes.get_title("left") or axes.get_title())

    places = [axes for axes in sheet.axes if not _colour_bar_of(axes) and axes.get_visible()]
    panels = []
    for axes in sorted(places, key=lambda axes: title(axes)[1] if LETTER.match(title(axes)) else "~"):
        box = axes.get_position(original=True).transformed(axes.figure.transSubfigure)
        try:
            content = _table(axes) if axes.tables else _plot(sheet, axes, bins)
        except Untranslatable:
            content = {"picture": picture(sheet, PICTURE_DPI, axes)}
        angle = f", against the {axes.get_xlabel()}" * bool(axes.name == "polar" and axes.get_xlabel())
        panels.append({"title": LETTER.sub("", title(axes)) + angle,
                       "share": round(box.width / sheet.bbox.width, 2),
                       "inches": round(box.height / sheet.dpi, 2), **content})
    return panels
