"""What the benchmarks on shop cuts share. Each takes FIRST_SEED and COUNT as optional arguments."""
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from measure import PROGRAM, ROOT

sys.path.append(str(ROOT / "tests" / "e2e"))
import agreement  # noqa: E402
import shop_cuts  # noqa: E402

__all__ = ["agreement", "seeds", "summary", "write_cut"]


def seeds(first: int, count: int) -> range:
    """The engine was tuned, or mended, on seeds below 9000."""
    first, count = [*map(int, sys.argv[1:3]), *(first, count)[len(sys.argv) - 1:]]
    return range(first, first + count)


def write_cut(folder: str, seed: int) -> tuple[Path, int]:
    """The case file and its speed."""
    path = Path(folder) / f"{seed}.cfg"
    path.write_text(shop_cuts.case(seed))
    return path, shop_cuts.draw(seed)["cut"]["spindle_rpm"]


def summary(*words: object) -> Any:
    """On one thread. None if the vibration diverges, which is an answer too."""
    command = [str(word) for word in (PROGRAM, *words, "--summary-only", "--json", "--threads", 1)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode and "diverged" not in done.stderr:
        sys.exit(f"{' '.join(command)}: exit {done.returncode}\n{done.stderr}")
    return None if done.returncode else {**json.loads(done.stdout), "warnings": done.stderr}
