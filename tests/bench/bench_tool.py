"""The tool from its dimensions, and raw tap tests."""
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import ROOT, Cost, Table, milldyn

sys.path.append(str(ROOT / "tests" / "e2e"))
import shop_cuts  # noqa: E402
from responses import table as columns, taps  # noqa: E402

CASE = ROOT / "configs" / "slender-tool.cfg"
# The first mode of that tool, as a rigid cutter's machine.
MODE = "({ frequency_hz = 3000; damping_ratio = 0.022; stiffness_n_per_um = 5.2; })"


def raw_cost(folder: str, hits: int) -> Cost:
    time, force, sensor = taps([(0.01, 200, 3e-4)], duration=0.5)
    path = Path(folder) / "tap.txt"
    path.write_text(columns(np.arange(hits * len(time)) * time[1], np.tile(force, hits),
                            np.tile(sensor, hits), header="t [s]\tF [N]\ta [m/s^2]\n"))
    return milldyn("fit-modes", path, "--json", "--summary-only", repeat=3)


def bending_over_rigid(folder: str, seed: int) -> float:
    """A shop cut's end mill at four diameters of stick-out, over a rigid cutter that has the same modes."""
    case, path = shop_cuts.draw(seed), Path(folder) / "cut.cfg"
    del case["machine"]
    path.write_text(shop_cuts.text({**case, "tool": {"stick_out_mm": 4 * case["cutter"]["diameter_mm"]}}))
    bent = milldyn("run", path, "--summary-only", repeat=3)
    found = milldyn("tool", path, "--summary-only", "--json").json()
    keys = "frequency_hz", "damping_ratio", "stiffness_n_per_um"
    modes = [dict(zip(keys, values)) for values in zip(*(found[key] for key in keys))]
    path.write_text(shop_cuts.text({**case, "machine": {"x": modes, "y": modes}}))
    return bent.cpu / milldyn("run", path, "--summary-only", repeat=3).cpu


table = Table("The bending tool")
table.row("`tool`, with its result file", milldyn("tool", CASE, repeat=5).wall, "s", at_most=0.05)
bending = milldyn("run", CASE, "--summary-only", repeat=5)
rigid = milldyn("run", CASE, "--summary-only", "--set", "tool=unset", "--set", f"machine.x={MODE}",
                "--set", f"machine.y={MODE}", repeat=5)
table.row("a run with a bending tool, over one with a rigid tool", bending.cpu / rigid.cpu, "x", at_most=3)
with tempfile.TemporaryDirectory() as scratch:
    ratios = [bending_over_rigid(scratch, seed) for seed in range(40) if seed % 8 < 4]
    table.row("  the same, on twenty shop cuts: median", float(np.median(ratios)), "x")
    table.row("  worst", max(ratios), "x", at_most=3)
    usual, large = raw_cost(scratch, 10), raw_cost(scratch, 100)
table.row("a raw tap test of ten hits and 100,000 rows", usual.wall, "s", at_most=1)
table.row("ten times the hits: time", large.cpu / usual.cpu, "x", at_most=11)
table.row("  memory", large.memory / usual.memory, "x", at_most=11)
table.finish()
