"""Whether the methods agree with each other, and `run` with `lobes`, on cuts that nothing was tuned on."""
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

from measure import Table
from shop import agreement, seeds, summary, write_cut


def compare(seed: int) -> tuple[str, list[str]]:
    """Of a cut that chatters only the verdict is compared, so only that is waited for."""
    with tempfile.TemporaryDirectory() as folder:
        case, rpm = write_cut(folder, seed)
        first = summary("run", case, "--set", "simulation.stop=verdict")
        stop = "settled" if first and first["stability"] == "stable" else "verdict"
        found = [summary("run", case, "--set", f"simulation.method={name}",
                         "--set", f"simulation.stop={stop}") for name in agreement.METHODS]
        return agreement.compare_methods(found), agreement.compare_run_with_lobes(summary, case, rpm)


def print_seeds(outcomes: dict[str, list[int]]) -> None:
    for outcome, found in outcomes.items():
        if found and outcome != "agree":
            print(f"    {outcome}: {', '.join(map(str, found))}")


cuts = seeds(9000, 200)
table = Table(f"Agreement on shop cuts {cuts[0]} to {cuts[-1]}")
methods, limits = defaultdict(list), defaultdict(list)
with ThreadPoolExecutor(2) as pool:
    for cut, (outcome, sides) in zip(cuts, pool.map(compare, cuts)):
        methods[outcome].append(cut)
        reasons = [side for side in sides if side != "agree"]
        limits["differ" if "differ" in sides else reasons[0] if reasons else "agree"].append(cut)
table.row("the three methods agree", 100 * len(methods["agree"]) / len(cuts), "%", at_least=99)
table.row("  cuts on which they differ without a warning", len(methods["differ"]))
print_seeds(methods)
table.row("`run` and `lobes` agree at 90 % and 110 % of the limit", 100 * len(limits["agree"]) / len(cuts),
          "%")
table.row("  cuts on which they differ without a reason", len(limits["differ"]), at_most=0)
print_seeds(limits)
table.finish()
