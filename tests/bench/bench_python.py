"""What the Python package adds to a call, its threads, its memory, and the report of a million samples."""
import base64
import ctypes
import gc
import gzip
import json
import os
import re
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import h5py
from measure import CASES, CONFIGS, PROGRAM, ROOT, Table, measure, milldyn

sys.path.insert(0, str(ROOT / "python"))
os.environ["MILLDYN_LIBRARY"] = str(next(PROGRAM.parent.glob("lib/libmilldyn.so.*")))
import milldyn as package  # noqa: E402
from milldyn._library import SUMMARY_ONLY, library  # noqa: E402

warnings.simplefilter("ignore", package.ResultWarning)
table = Table("Python")
case = package.Case(CASES / "lobes-slot.cfg", {"machine": None})


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_python():
    return package.run(case, set={"cut.depth_mm": 1}, summary_only=True).summary


def in_c(changed=package.Case(case, {"cut.depth_mm": 1})):
    result = ctypes.c_void_p()
    assert library().milldyn_run(changed._handle, SUMMARY_ONLY, ctypes.byref(result), None) == 0
    library().milldyn_result_free(result)


class Heap(ctypes.Structure):
    """glibc's struct mallinfo2."""
    _fields_ = [(name, ctypes.c_size_t) for name in
                "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost".split()]


def in_use():
    """Bytes of the C heap, and Python's own objects."""
    gc.collect()
    ask = ctypes.CDLL(None).mallinfo2
    ask.restype = Heap
    return ask().uordblks + ask().hblkhd, sys.getallocatedblocks()


def run_spiral(_):
    package.run(CASES / "vibration-spiral.cfg", summary_only=True)


def two_over_one(executor):
    def work(count):
        with executor(count) as pool:
            list(pool.map(run_spiral, range(80)))

    turns = [[seconds(lambda: work(count)) for count in (1, 2)] for _ in range(3)]
    one, two = map(min, zip(*turns))
    return one / two


added = sorted(seconds(in_python) - seconds(in_c) for _ in range(501))[250]
table.row("a call adds to milldyn_run, with `set` and the summary", 1000 * added, "ms", at_most=1)

table.row("two threads over one", two_over_one(ThreadPoolExecutor), at_least=1.8)
# On a shared host, this tells a slow or busy core from a thread that waits.
table.row("  two processes over one", two_over_one(ProcessPoolExecutor))

# The smallest leak would come to 32 bytes or one object a call.
before = in_use()
for _ in range(10_000):
    in_python()
heap, objects = (after - earlier for earlier, after in zip(before, in_use()))
table.row("10,000 calls leave on the C heap, each", heap / 10_000, "bytes", at_most=4)
table.row("  and of Python's objects", objects / 10_000, at_most=0.05)

with tempfile.TemporaryDirectory() as folder:
    result, report = Path(folder) / "run.h5", Path(folder) / "report.html"
    milldyn("run", CONFIGS / "face-mill.cfg", "--set", "simulation.revolutions=1400", "-o", result)
    cost = measure(ROOT / "scripts" / "milldyn-plot", result, "-o", report)
    packed = re.search(r'id="plots">([^<]*)', report.read_text())[1]
    pages = json.loads(gzip.decompress(base64.b64decode(packed)))
    drawn = {panel["title"]: panel["traces"][0]["y"] for panel in pages[0]["views"][0]["panels"]
             if panel["title"].startswith("Deflection along")}
    with h5py.File(result) as file:
        traces = {title: file[f"trace/displacement_{title[-1].lower()}"][:] for title in drawn}
    lost = max(abs(end(drawn[title]) - end(trace)) / trace.ptp() for title, trace in traces.items()
               for end in (min, max))
    samples = len(traces["Deflection along X"])
    table.row(f"the demo's report, {samples:,} samples", report.stat().st_size / 1e6, "MB", at_most=5)
    table.row("  of the highest and lowest peaks it loses", lost, at_most=1e-6)
    table.row("  its time", cost.wall, "s")
table.finish()
