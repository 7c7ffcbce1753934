"""How often the default tolerance is kept or warned of, on stable cuts that nothing was tuned on."""
import tempfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from measure import Table
from shop import seeds, summary, write_cut

TOLERANCE = 1e-3
MEANS = [f"force_{axis}_mean_n" for axis in "xyz"]
EXTREMES = [f"force_{axis}_{end}_n" for axis in "xyz" for end in ("min", "max")]
SIZES = [f"displacement_{axis}_pp_um" for axis in "xyz"]


def errors(seed: int) -> list[float]:
    """Of means, extremes and vibration as the manual weighs them, and whether the run warns; or none."""
    with tempfile.TemporaryDirectory() as folder:
        case, _ = write_cut(folder, seed)
        usual = summary("run", case)
        if not usual or usual["stability"] != "stable":
            return []
        fine = summary("run", case, "--set", "simulation.tolerance=1e-4")
        # A reference that is itself unsure would lend its own error to the run that it judges.
        if fine["error_percent"] is None or fine["error_percent"] > 100 * TOLERANCE / 5:
            fine = summary("run", case, "--set", "simulation.tolerance=2e-5")
    force = max(abs(fine[key]) for key in EXTREMES)
    liveliest = max(*(fine[key] for key in SIZES),
                    *(abs(fine[f"displacement_{axis}_mean_um"]) / 20 for axis in "xyz"))
    return [*(max(abs(usual[key] - fine[key]) for key in keys) / force for keys in (MEANS, EXTREMES)),
            max(abs(usual[key] - fine[key]) / max(fine[key], liveliest / 5) for key in SIZES),
            "may be off" in usual["warnings"] or usual["settled"] == "no"]


cuts = seeds(9000, 120)
table = Table(f"The default tolerance against one of 1e-4 or less, on shop cuts {cuts[0]} to {cuts[-1]}")
with ThreadPoolExecutor(2) as pool:
    found = np.array([row for row in pool.map(errors, cuts) if row])
missed, warned = ~(found[:, :3].max(axis=1) <= TOLERANCE), found[:, 3] > 0
table.row("stable cuts", len(found))
table.row("  with a warning", warned.sum())
table.row("  that miss the tolerance without one", (missed & ~warned).sum(), at_most=0)
for column, name in enumerate(("a mean force", "an extreme force", "a vibration")):
    table.row(f"  worst such error of {name}", 100 * found[~warned, column].max(), "%")
table.finish()
