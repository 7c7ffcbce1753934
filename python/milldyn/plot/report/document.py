"""Puts the pages, the words, the script and plotly.js into one file."""
from __future__ import annotations

import base64
import gzip
import itertools
import json
import math
from collections.abc import Sequence
from html import escape
from importlib.util import find_spec
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from .. import draw, page
from ..result import Refusal, Result
from ..sheet import HeldAxis
from ..text import as_typed, capitalised
from . import panels, words

HERE = Path(__file__).parent
DEBIAN_PLOTLY = Path("/usr/share/python3-plotly/plotly.js")
# Long curves are thinned to the first of these numbers of bins with which the plots fit their budget. With
# plotly.js and the still picture, the file then stays under 5 MB, which mail servers let through.
BINS = (20000, 5000, draw.PICTURE_BINS)
PLOT_BYTES = 1_900_000
MOST_VIEWS = 100  # of a study's further axes; each is drawn in advance
STILL_DPI = 60


def plotly_source() -> bytes:
    package = find_spec("plotly")
    bundled = [Path(package.origin).parent / "package_data" / "plotly.min.js"] if package and package.origin \
        else []
    for path in (*bundled, DEBIAN_PLOTLY):
        if path.is_file():
            return path.read_bytes()
    raise Refusal("a report needs the package plotly (on Debian: apt-get install python3-plotly; "
                  "or pip install plotly)")


def is_report(path: Path) -> bool:
    with open(path, "rb") as file:
        head = file.read(1000)
    return not head or b'<meta name="generator" content="milldyn-plot">' in head


def packed(content: bytes) -> str:
    """Base64 cannot close the script element that holds it, whatever a user has typed."""
    return base64.b64encode(gzip.compress(content, 6, mtime=0)).decode()


def offered_places(axes: Sequence[HeldAxis]) -> list[list[int]]:
    """For each axis: all its values, or as many evenly chosen ones as MOST_VIEWS allows."""
    counts = [len(axis.values) for axis in axes]
    while math.prod(counts) > MOST_VIEWS and max(counts) > 2:
        counts[counts.index(max(counts))] -= 1
    return [np.linspace(0, len(axis.values) - 1, count).round().astype(int).tolist()
            for axis, count in zip(axes, counts)]


def section(name: str, results: Sequence[Result], bins: int) -> dict[str, Any]:
    """A page, drawn once for each setting of its controls. The last control runs fastest."""
    chosen, ordered = page.choose(results, name)
    sheet = page.draw_sheet(chosen, ordered, bins)
    held = sheet.held_axes
    places = offered_places(held)
    views = []
    try:
        for setting in itertools.product(*places):
            ordered[0].held = {axis.key: place for axis, place in zip(held, setting)}
            drawn = page.draw_sheet(chosen, ordered, bins) if held else sheet
            views.append({"facts": [as_typed(fact) for fact in drawn.facts],
                          "panels": panels.translate(drawn, bins)})
    finally:
        ordered[0].held = {}
    controls = [{"label": as_typed(axis.label), "values": [as_typed(axis.values[place]) for place in offered],
                 "start": int(np.abs(np.array(offered) - axis.place).argmin()), "of": len(axis.values)}
                for axis, offered in zip(held, places)]
    return {"heading": capitalised(chosen.help), "controls": controls, "views": views}


def sections(results: Sequence[Result], names: Sequence[str], bins: int) -> list[dict[str, Any]]:
    """The first page must be drawn. Of the others, those that refuse or repeat one are left out."""
    found = [section(names[0], results, bins)]
    for name in names[1:]:
        try:
            another = section(name, results, bins)
        except Refusal:
            continue
        if all(another["views"] != earlier["views"] for earlier in found):
            found.append(another)
    return found


def filled(template: str, **parts: object) -> str:
    return Template((HERE / template).read_text("utf-8")).substitute(parts)


def plots_and_facts(results: Sequence[Result], name: str | None) -> tuple[str, list[str]]:
    """Of the page with that name, or of all that tell something new. The facts stand under the verdict."""
    library = packed(plotly_source())
    first, ordered = page.choose(results, name)
    known, able = page.all_pages(), page.offered(results)
    names = [name] if name else able[:1] + [each for each in able[1:] if known[each].in_report(ordered[0])]
    for bins in BINS:
        drawn = sections(results, names, bins)
        plots = packed(json.dumps(drawn, separators=(",", ":"), allow_nan=False).encode())
        # A study with controls is large by its many views, and thinning would not help.
        if len(plots) <= PLOT_BYTES or drawn[0]["controls"]:
            break
    sheet = page.draw_sheet(first, ordered)
    return filled("report.plots.html", tables="".join(map(words.table, sheet.tables)), bins=bins, plots=plots,
                  still=panels.picture(sheet, STILL_DPI), library=library,
                  script=(HERE / "report.js").read_text("utf-8")), [] if sheet.held_axes else sheet.facts


def render(results: Sequence[Result], name: str | None = None) -> bytes:
    """A result that no page draws, such as one of `fit-orthogonal`, gets a report of words and tables."""
    has_plots = bool(name or len(results) > 1 or page.offered(results))
    title = " vs. ".join(dict.fromkeys(as_typed(result.title) for result in results))
    source = ", ".join(f"{result.path.name} (milldyn {result.attribute('', 'version')}, {result.kind})"
                       for result in results)
    with page.look(results):
        plots, facts = plots_and_facts(results, name) if has_plots else ("", [])
        document = filled("report.html", title=escape(title), opening=words.opening(results, facts),
                          plots=plots, closing=words.closing(results, has_plots), source=escape(source),
                          style=(HERE / "report.css").read_text("utf-8"))
    return document.encode("utf-8", errors="replace")
