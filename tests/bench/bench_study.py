"""Studies: how they scale with threads, ranks and points, and what a point costs beyond its job."""
import os
import tempfile
from pathlib import Path

from measure import CASES, CONFIGS, PROGRAM, Cost, Table, measure, milldyn

MAP = CONFIGS / "study-stability-map.cfg"
# By the slowest method, so that the work and not the start of the processes is timed.
SLOWLY = ("--set", "simulation.method=cvode")
# Starting MPI takes a quarter of a second, so ranks get more work still.
MORE_SLOWLY = (*SLOWLY, "--set", "simulation.tolerance=1e-5")
MPI_PROGRAM = PROGRAM.with_name("milldyn-mpi")
TAYLOR = """life = { taylor = { cv = 445; m = 0.32; };
  segments = ( { minutes = 6; speed_m_per_min = 130; feed_per_tooth_mm = 0.2;
                 depth_mm = 3; width_mm = 100; } ); };
"""


def study(folder: str, text: str, job: str, points: int) -> Path:
    path = Path(folder) / f"{job}-{points}.cfg"
    path.write_text(text + f"""study = {{ jobs = ["{job}"]; surface = false; vary = (
      {{ key = "cut.spindle_rpm"; from = 500; to = 1500; count = 100; }},
      {{ key = "cut.depth_mm"; from = 0.5; to = 2; count = {points // 100}; }} ); }};""")
    return path


def ranks(count: int, case: Path, repeat: int = 2) -> Cost:
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1", OMPI_MCA_pml="ob1",
                      OMPI_MCA_btl="self,vader", OMPI_MCA_oob_tcp_if_include="lo")
    return measure("mpirun", "--oversubscribe", "-n", count, MPI_PROGRAM, "sweep", case, "--threads", 1,
                   "--json", *(MORE_SLOWLY if case == MAP else ()), repeat=repeat)


def main(folder: str) -> None:
    table = Table("Studies")
    one, two = (milldyn("sweep", MAP, *SLOWLY, "--threads", threads, repeat=2) for threads in (1, 2))
    table.row("stability map of 820 runs by CVODE, one thread", one.wall, "s")
    table.row("two threads over one", one.wall / two.wall, "x", at_least=1.8)
    # On a shared host, this tells a slow or busy core from a thread that waits.
    table.row("cores that they keep busy", two.cpu / two.wall)

    # Taylor's formula costs next to nothing, so this is all but the job, on a case of usual size.
    formula = study(folder, (CONFIGS / "face-mill.cfg").read_text() + TAYLOR, "life", 10_000)
    table.row("overhead per point", 1e3 * milldyn("sweep", formula, "--threads", 1).wall / 10_000, "ms",
              at_most=1)

    rigid = (CASES / "lobes-slot.cfg").read_text().replace("machine =", "# machine =")
    few, many = (study(folder, rigid, "run", points) for points in (10_000, 100_000))
    short, long = milldyn("sweep", few, repeat=2), milldyn("sweep", many)
    table.row("100,000 runs on a rigid machine", long.wall, "s")
    table.row("their memory", long.memory, "MB", at_most=200)
    table.row("their time over that of 10,000", long.wall / short.wall, "x", at_most=11)

    if MPI_PROGRAM.exists():
        table.row("two ranks over one", ranks(1, MAP).wall / ranks(2, MAP).wall, "x", at_least=1.8)
        table.row("handing a rank a point", ranks(2, few, 1).json()["handout_time_us"], "us")
    table.finish()


with tempfile.TemporaryDirectory() as scratch:
    main(scratch)
