"""The parts of a report that are text: the verdict, what it rests on, warnings, the summary and the case."""
from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape

import numpy as np

from .. import units
from ..result import Result
from ..sheet import Table
from ..text import as_typed, capitalised, is_unassessed, rounded, verdict

MOST_ROWS = 500  # of a table of the summary's lists
MOST_COLUMNS = 6  # many lists that are shorter than this get a row each
SUMMARY_DIGITS = 5
# For a reader who does not have the manual.
BASES = {"measured": "fitted to measurements", "given": "given in the case",
         "library": "from milldyn's library", "assumed": "assumed, so only an estimate"}


def text(words: str) -> str:
    return escape(as_typed(words))


def table(content: Table) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>"

    caption = f"<caption>{text(content.title)}</caption>" if content.title else ""
    return (f'<div class="table"><table>{caption}<thead>{row("th", content.header)}</thead>'
            f'<tbody>{"".join(row("td", cells) for cells in content.rows)}</tbody></table></div>')


def _items(heading: str, lines: Sequence[str], kind: str) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f'<section class="{kind}"><h2>{heading}</h2><ul>{items}</ul></section>' if lines else ""


def _whose(result: Result, results: Sequence[Result]) -> str:
    return f"{as_typed(result.name)}: " if len(results) > 1 else ""


def _counted(counts: Mapping[str, int], total: int) -> str:
    return capitalised(" · ".join(f"{state} at {count} of {total} points"
                                  for state, count in counts.items() if count))


def _study_verdict(result: Result) -> tuple[str, str]:
    """A point that failed, or whose machine is rigid, does not count as stable."""
    stable = result["study/stability"] == result.labels("study/stability").index("stable")
    if "study/chatter_assessed" in result:
        stable &= result["study/chatter_assessed"] == result.labels("study/chatter_assessed").index("yes")
    counts = {"chatter": int(result.number("points_chattering")), "stable": int(stable.sum())}
    counts["chatter not assessed"] = stable.size - sum(counts.values())
    kind = "unstable" if counts["chatter"] else "stable" if stable.all() else "unknown"
    return _counted(counts, stable.size), kind


def _limits_verdict(result: Result) -> tuple[str, str]:
    """Of a study by `lobes` alone."""
    codes, labels = result["study/instability"], result.labels("study/instability")
    free = int((codes == labels.index("none")).sum())
    limited = int((np.isfinite(codes) & (codes != labels.index("unresolved"))).sum()) - free
    counts = {"chatter sets a limit": limited, "stable as far as was searched": free,
              "no limit could be found": codes.size - limited - free}
    return _counted(counts, codes.size), "stable" if free == codes.size else "unknown"


def _verdict(result: Result) -> tuple[str, str]:
    """Its words and its style; no words where the result has none."""
    if "study/stability" in result and "summary/points_chattering" in result:
        return _study_verdict(result)
    if "study/instability" in result:
        return _limits_verdict(result)
    state = result.category("stability") or result.category("case_stability")
    words = verdict(result) if result.category("stability") else state and f"the case's own cut is {state}"
    kind = "unknown" if is_unassessed(result) else "stable" if state == "stable" else "unstable"
    return capitalised(words), kind


def _basis(result: Result) -> Iterator[str]:
    """Whether each input was measured, given, taken from a library, assumed or left out."""
    paths = [f"{group}/{key}" for group in ("summary", "study") for key in result.members(group)]
    for path in paths:
        if not (path.endswith("_basis") and result.labels(path)):
            continue
        codes = result[path].ravel()
        found = [result.labels(path)[int(code)] for code in np.unique(codes[np.isfinite(codes)])]
        name = re.sub(r"^what the (.*) rests? on$", r"\1", result.attribute(path, "long_name"))
        words = " or ".join(BASES.get(basis, basis.replace("_", " ")) for basis in found)
        if words:
            yield f"{capitalised(name)}: {words}"


def opening(results: Sequence[Result], facts: Sequence[str]) -> str:
    """What a reader must see before any plot."""
    parts, warnings, basis = [], [], []
    for result in results:
        whose, (words, kind) = _whose(result, results), _verdict(result)
        if words:
            parts.append(f'<p class="verdict {kind}">{escape(whose + words)}</p>')
        warnings += [whose + line for line in result.attribute("", "warnings").splitlines()]
        basis += [whose + line for line in dict.fromkeys(_basis(result))]
    parts += [f'<p class="facts">{text(fact)}</p>' for fact in facts]
    return "".join([*parts, _items("Warnings", warnings, "warnings"),
                    _items("What this rests on", basis, "basis")])


def _cells(result: Result, path: str) -> list[str]:
    values, labels = result[path].ravel()[:MOST_ROWS], result.labels(path)
    if labels:
        return [labels[int(code)].replace("_", " ") if np.isfinite(code) else "–" for code in values]
    return [rounded(value * units.shown(result.units(path))[1], SUMMARY_DIGITS) for value in values]


def _summary_tables(result: Result) -> Iterator[Table]:
    """Single values first; then the lists, side by side where they are equally long."""
    single: list[Sequence[str]] = []
    lists: dict[int, list[tuple[str, list[str]]]] = {}
    for key in result.members("summary"):
        path = f"summary/{key}"
        dataset, name = result.dataset(path), result.attribute(path, "long_name") or key
        sign = units.shown(result.units(path))[0]
        if not dataset.ndim:
            single.append((name, f"{_cells(result, path)[0]} {sign}".strip(), key))
        elif dataset.size:
            header = f"{name} ({sign})" if sign else name
            lists.setdefault(int(dataset.size), []).append((header, _cells(result, path)))
    yield Table("", ("quantity", "value", "key"), single)
    for size, columns in lists.items():
        if size < min(len(columns), MOST_COLUMNS):
            yield Table("", ["", *map(str, range(1, size + 1))], [(name, *cells) for name, cells in columns])
            continue
        rows = zip(map(str, range(1, size + 1)), *(cells for _, cells in columns))
        yield Table(f"The first {MOST_ROWS} of {size} rows" * (size > MOST_ROWS),
                    ["", *(name for name, _ in columns)], list(rows))


def closing(results: Sequence[Result], has_plots: bool) -> str:
    parts = []
    for result in results:
        whose, config = escape(_whose(result, results)), result.attribute("", "config")
        parts.append(f'<details{"" if has_plots else " open"}><summary><h2>{whose}All figures</h2></summary>'
                     f'{"".join(map(table, _summary_tables(result)))}</details>')
        if config:
            parts.append(f'<details open class="inputs"><summary><h2>{whose}Inputs</h2></summary>'
                         f"<p>This is the whole case. Saved as a file, it gives this result again.</p>"
                         f"<pre>{escape(config)}</pre></details>")
    return "".join(parts)
