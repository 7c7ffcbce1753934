"""What the benchmarks share: measuring a process, and a table of figures against their targets.

    table = Table("Entry shock")
    cost = milldyn("entry", CASES / "entry-round.cfg", repeat=3)
    table.row("entry", cost.wall, "s", at_most=0.05)
    table.finish()
"""
import functools
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "cases"
BASELINE = ROOT / "tests" / "bench" / "baseline"
CONFIGS = ROOT / "configs"
PROGRAM = Path(os.environ.get("MILLDYN", ROOT / "build" / "milldyn")).resolve()


@dataclass
class Cost:
    wall: float  # s
    cpu: float  # s, over all threads and children
    memory: float  # MB at the peak
    output: str

    def json(self) -> Any:
        return json.loads(self.output)


def measure_once(command: list[str], cores: Optional[int]) -> Cost:
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        # A child of this process would count our memory as its own; a child of GNU time does not.
        peak = Path(folder) / ".peak"
        before, started = children_cpu(), time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", peak, *command], cwd=folder, stdout=output,
                              stderr=subprocess.PIPE, text=True,
                              preexec_fn=lambda: os.sched_setaffinity(0, allowed))
        wall = time.perf_counter() - started
        if done.returncode:
            sys.exit(f"{' '.join(command)}: exit {done.returncode}\n{done.stderr}")
        output.seek(0)
        return Cost(wall, children_cpu() - before, int(peak.read_text()) * 1024 / 1e6, output.read())


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(*command: object, repeat: int = 1, cores: Optional[int] = None) -> Cost:
    """The fastest of `repeat` runs, each in an empty temporary folder, on at most `cores` cores."""
    words = [str(word) for word in command]
    best = min((measure_once(words, cores) for _ in range(repeat)), key=lambda cost: cost.wall)
    wall, cpu = own_cost()
    return Cost(best.wall - wall, best.cpu - cpu, best.memory, best.output)


@functools.cache
def own_cost() -> tuple[float, float]:
    """What measuring adds to a process's time: a fork of this interpreter, and GNU time."""
    costs = [measure_once(["true"], None) for _ in range(9)]
    return min(cost.wall for cost in costs), min(cost.cpu for cost in costs)


def milldyn(*arguments: object, repeat: int = 1, cores: Optional[int] = None) -> Cost:
    return measure(PROGRAM, *arguments, repeat=repeat, cores=cores)


def build_textbook(folder: str) -> Path:
    """The usual fixed-step simulation of baseline/helical.cfg: textbook STEPS_PER_REV REVOLUTIONS."""
    program = Path(folder) / "textbook"
    subprocess.run(["cc", "-O3", "-march=native", BASELINE / "textbook.c", "-lm", "-o", program], check=True)
    return program


def textbook_loop() -> float:
    """A unit of time that carries over between machines: the processor's seconds for 200 revolutions to
    0.1 %."""
    with tempfile.TemporaryDirectory() as folder:
        program = build_textbook(folder)
        return min(measure(program, 2880, 200).cpu for _ in range(7))


class Table:
    """Prints each figure as it comes."""

    def __init__(self, title: str) -> None:
        self.missed = 0
        print(f"\n{title}", flush=True)

    def row(self, name: str, value: float, unit: str = "", at_most: Optional[float] = None,
            at_least: Optional[float] = None) -> None:
        limits = ((">=", at_least), ("<=", at_most))
        bounds = [f"{sign} {bound:g}" for sign, bound in limits if bound is not None]
        met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
        self.missed += not met
        verdict = "" if not bounds else "ok" if met else "MISSED"
        print(f"  {name:<58}{value:>10.4g} {unit:<6}{', '.join(bounds):<12}{verdict}".rstrip(), flush=True)

    def finish(self) -> None:
        """Ends the benchmark, with status 1 if a target was missed."""
        sys.exit(1 if self.missed else 0)
