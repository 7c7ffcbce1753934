"""The recommended cuts: their cutting data, what bounds each, and the loads that they cause."""
from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes

from .. import draw, style
from ..page import Page
from ..result import Result
from ..sheet import Sheet

# Each summary key, and the key that names what bounds it.
PANELS = (("spindle_rpm", "speed_bound"), ("feed_per_tooth_mm", "feed_bound"), ("depth_mm", "depth_bound"),
          ("width_mm", "width_bound"), ("removal_rate_cm3_per_min", ""), ("power_mean_w", ""),
          ("force_max_n", ""), ("deflection_um", ""))
INPUTS = (("material_basis", "the cutting forces"), ("dynamics_basis", "the dynamics"))


def names(result: Result, key: str) -> list[str]:
    labels = result.labels(f"summary/{key}")
    return [labels[int(code)].replace("_", " ") for code in result[f"summary/{key}"].ravel()]


def bars(axes: Axes, result: Result, key: str, bound: str) -> None:
    cuts = names(result, "operation")
    if bound:
        cuts = [f"{cut}\n({why})" for cut, why in zip(cuts, names(result, bound))]
    places = range(len(cuts))
    axes.bar(places, result[f"summary/{key}"].ravel(), width=0.6, color=style.BLUE if bound else style.GREY)
    axes.set_xticks(places, cuts)
    axes.set(title=result.attribute(f"summary/{key}", "long_name").capitalize(),
             ylabel=result.label(f"summary/{key}"), xlim=(-0.7, len(cuts) - 0.3), ylim=(0, None))


def draw_page(figure: Sheet, results: Sequence[Result]) -> None:
    result = results[0]
    figure.set_size_inches(12, 6.5)
    facts = ["recommended cuts, with what bounds each figure in brackets"]
    facts += [f"{name} are assumed, not measured"
              for key, name in INPUTS if result.category(key) == "assumed"]
    if result.category("chatter_assessed") == "no":
        facts.append("chatter not assessed")
    draw.heading(figure, results, ["  ·  ".join(facts)])
    for place, (key, bound) in enumerate(PANELS, 1):
        if f"summary/{key}" in result:
            bars(figure.add_subplot(2, 4, place), result, key, bound)
    draw.letter(figure.axes)


PAGE = Page(help="the recommended cuts, what bounds them, and their loads", kinds=("recommend",),
            draw=draw_page, needs=("summary/operation",))
