"""What a page is, and which one suits the results given."""
from __future__ import annotations

import importlib
import pkgutil
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib.style

from . import draw, pages, style, units
from .result import Refusal, Result
from .sheet import Sheet


@dataclass(frozen=True)
class Page:
    help: str  # one line, for --help
    kinds: tuple[str, ...]  # of the results that it draws
    # Gets an empty figure with constrained layout, and one result or two. Sets the figure's size.
    draw: Callable[[Sheet, Sequence[Result]], None]
    needs: tuple[str, ...] = ()  # paths that a result of those kinds must hold
    overlays: tuple[str, ...] = ()  # kinds that a second result may have
    takes_keys: bool = False  # whether it reads `chosen_keys`
    # Whether a report adds it to the result's usual page.
    in_report: Callable[[Result], bool] = lambda result: True

    def objection(self, results: Sequence[Result]) -> str:
        """Why it cannot draw these, in this order; empty when it can."""
        first = results[0]
        if first.kind not in self.kinds:
            return f"draws a result of {' or '.join(self.kinds)}, and {first.path} is one of {first.kind}"
        if len(results) > 1 and results[1].kind not in self.overlays:
            if not self.overlays:
                return "draws one result at a time"
            return f"cannot lay a result of {results[1].kind} over one of {first.kind}"
        for result in results:
            for path in self.needs if result.kind in self.kinds else ():
                if path not in result:
                    return f"needs /{path}, which {result.path} does not hold"
        return ""


def all_pages() -> dict[str, Page]:
    names = sorted(module.name for module in pkgutil.iter_modules(pages.__path__))
    return {name.replace("_", "-"): importlib.import_module(f"{pages.__name__}.{name}").PAGE
            for name in names}


def offered(results: Sequence[Result]) -> list[str]:
    """The pages that can draw these results. The default comes first: the one named after their kind."""
    able = [name for name, page in all_pages().items()
            if not (page.objection(results) and page.objection(results[::-1]))]
    return sorted(able, key=lambda name: name != results[0].kind)


def choose(results: Sequence[Result], name: str | None) -> tuple[Page, Sequence[Result]]:
    """The page, and the results in the order in which it takes them."""
    known, able = all_pages(), offered(results)
    name = name.lower() if name else able[0] if able else results[0].kind
    if name in able:
        page = known[name]
        return page, results[::-1] if page.objection(results) else results
    problem = f"the page '{name}' {known[name].objection(results)}" if name in known else \
        f"there is no page '{name}'"
    files = " with ".join(str(result.path) for result in results)
    hint = "" if able or len(results) > 1 else "; a report (-o report.html) shows its figures"
    raise Refusal(f"{problem}; pages for {files}: {', '.join(able) or 'none'}{hint}")


@contextmanager
def look(results: Sequence[Result]) -> Iterator[None]:
    """The style and the units in which pages are drawn and rendered."""
    earlier = units.SYSTEM.set(units.system_of(results[0]))
    try:
        with matplotlib.style.context(["default", style.SETTINGS]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")  # the box in the picture says so
            yield
    finally:
        units.SYSTEM.reset(earlier)


def draw_sheet(page: Page, results: Sequence[Result], bins: int = draw.PICTURE_BINS) -> Sheet:
    """Call it inside `look`."""
    sheet, earlier = Sheet(), draw.BINS.set(bins)
    try:
        page.draw(sheet, results)
    finally:
        draw.BINS.reset(earlier)
    units.convert_axes(sheet)
    return sheet
