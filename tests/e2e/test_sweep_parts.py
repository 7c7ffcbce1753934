"""Threads, ranks, shards and interruptions all end in the same bytes."""
import fcntl
import os
import pty
import resource
import shutil
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest

from studies import FEED, LIFE, MODE, SPEED, attribute, life_study, read, slot_study, taylor, vary

# Lists of several lengths, refused points, chatter, drawn keys and runout, traces, and two jobs.
MIXED = slot_study(("cutter.teeth", "values = [2, 3];"), ("cut.offset_mm", "values = [0, 50];"),
                   ("cut.depth_mm", "from = 0.1; to = 0.6;"),
                   machine=MODE + "simulation = { revolutions = 12; };",
                   more='samples = 3; jobs = ["run", "lobes"]; traces = ["force_x"]; trace_rows = 20;'
                   ).replace("teeth = 2;", "teeth = 2; runout = { radial_tolerance_um = 5; };")
POINTS = 6000
LONG = life_study((SPEED, "from = 100; to = 200; count = 100;"), (FEED, "from = 0.1; to = 0.2; count = 60;"))
SEARCH = (LIFE + 'optimize = { minimize = "life_used"; limits = ( { key = "life_minutes"; max = 90; } ); '
          + vary((SPEED, "from = 60; to = 200;"), (FEED, "from = 0.1; to = 0.3;")) + " };")


def whole(milldyn, text, name):
    case = milldyn.write(text, f"{name}.cfg")
    return case, milldyn.result("sweep", case, "--threads", 1, name=f"{name}.h5").read_bytes()


@pytest.fixture(scope="module")
def mixed(module_milldyn):
    return whole(module_milldyn, MIXED, "mixed")


@pytest.fixture(scope="module")
def long(module_milldyn):
    return whole(module_milldyn, LONG, "long")


@pytest.fixture
def mpirun(milldyn, mpi_environment):
    program = milldyn.program.with_name("milldyn-mpi")
    if not program.exists():
        pytest.skip("built without MPI")

    def launch(ranks, *arguments, status=0, program=program, launcher=("mpirun", "--oversubscribe")):
        launcher = [*launcher, "-n", str(ranks)] if ranks else []
        done = subprocess.run([*launcher, program, *map(str, arguments)], cwd=milldyn.folder,
                              env={**os.environ, **mpi_environment}, stdin=subprocess.DEVNULL,
                              capture_output=True, encoding="utf-8", timeout=300)
        assert done.returncode == status, done.stderr
        return done
    return launch


def shards(milldyn, case, count, *arguments, name="part"):
    return [milldyn.result("sweep", case, "--shard", f"{k}/{count}", *arguments, name=f"{name}-{k}.h5")
            for k in range(1, count + 1)]


def test_threads(milldyn, mixed):
    assert milldyn.result("sweep", mixed[0], "--threads", 3).read_bytes() == mixed[1]


def test_shards(milldyn, mixed):
    assert milldyn.result("merge", *reversed(shards(milldyn, mixed[0], 7))).read_bytes() == mixed[1]


def test_ranks(milldyn, mpirun, mixed):
    assert '"workers": 6' in mpirun(3, "sweep", mixed[0], "-o", "out.h5", "--threads", 2, "--json").stdout
    assert (milldyn.folder / "out.h5").read_bytes() == mixed[1]


def test_ranks_refuse_once_and_need_no_launcher(milldyn, mpirun, long):
    assert mpirun(2, "sweep", "absent.cfg", status=2).stderr.count("absent.cfg") == 1
    mpirun(0, "sweep", long[0], "-o", "out.h5")
    assert (milldyn.folder / "out.h5").read_bytes() == long[1]
    assert b"libmpi" not in milldyn.program.read_bytes()


@pytest.fixture(scope="module")
def search(module_milldyn):
    case = module_milldyn.write(SEARCH, "search.cfg")
    return case, module_milldyn.result("optimize", case, "--threads", 1, name="search.h5").read_bytes()


def test_ranks_find_the_same_design(milldyn, mpirun, search):
    mpirun(3, "optimize", search[0], "-o", "out.h5", "--threads", 2)
    assert (milldyn.folder / "out.h5").read_bytes() == search[1]


def test_a_search_resumes(milldyn, search):
    def interrupt():
        assert "File too large" in milldyn("optimize", search[0], "-o", "out.h5", status=1, preexec_fn=lambda:
                                           resource.setrlimit(resource.RLIMIT_FSIZE, (12_000, 12_000))).stderr

    interrupt()
    other = ("optimize", search[0], "-o", "out.h5", "--set", "optimize.seed=2")
    assert "different study" in milldyn.refuses(*other, "--resume")
    assert "taken over" in milldyn("optimize", search[0], "-o", "out.h5").stdout
    assert (milldyn.folder / "out.h5").read_bytes() == search[1]
    assert sorted(os.listdir(milldyn.folder)) == ["out-best.cfg", "out.h5"]
    interrupt()
    assert "started afresh" in milldyn(*other).stderr


@pytest.mark.not_sanitized
@pytest.mark.skipif(not shutil.which("mpicc.mpich"), reason="MPICH is not installed")
def test_mpich_and_the_wrong_launcher(milldyn, mpirun, root, long, search):
    program = milldyn.folder / "milldyn-mpich"
    build = os.path.relpath(milldyn.program.parent, root)
    subprocess.run(["make", "-s", f"BUILD={build}", "MPICC=mpicc.mpich", f"MPI_PROGRAM={program}", program],
                   cwd=root, check=True)
    assert b"libmpich" in program.read_bytes() and b"libmpi.so" not in program.read_bytes()
    hydra = ("mpirun.mpich", "-launcher", "fork", "-hosts", "127.0.0.1", "-genv", "UCX_TLS", "self,sm")
    for command, (case, expected) in (("sweep", long), ("optimize", search)):
        mpirun(2, command, case, "-o", "out.h5", "--threads", 2, program=program, launcher=hydra)
        assert (milldyn.folder / "out.h5").read_bytes() == expected
    assert "built with MPICH" in mpirun(2, "sweep", long[0], status=2, program=program).stderr
    # Open MPI would abort if it were started, as it could not create its folder.
    no_folder = (*hydra, "-genv", "OMPI_MCA_orte_tmpdir_base", long[0])
    assert "built with Open MPI" in mpirun(2, "sweep", long[0], status=2, launcher=no_folder).stderr


def test_cores_follow_the_allocation(milldyn):
    case, cores = milldyn.write(life_study((SPEED, "values = [100];"))), os.sched_getaffinity(0)
    plain = {
        name: value
        for name, value in os.environ.items() if name not in ("OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK")
    }
    assert milldyn.json("sweep", case, env=plain)["workers"] == len(cores)
    for pinning in ({"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "threads"},
                    {"GOMP_CPU_AFFINITY": " ".join(map(str, cores))}):
        assert milldyn.json("sweep", case, env={**plain, **pinning})["workers"] == len(cores)
    assert milldyn.json("sweep", case, env={**plain, "SLURM_CPUS_PER_TASK": "1"})["workers"] == 1
    assert milldyn.json("sweep", case,
                        preexec_fn=lambda: os.sched_setaffinity(0, [min(cores)]))["workers"] == 1


def test_parts_of_two_releases_merge_with_a_warning(milldyn):
    parts = shards(milldyn, milldyn.write(life_study((SPEED, "values = [100, 120];"))), 2)
    with h5py.File(parts[0], "r+") as file:
        file.attrs["version"], file["study"].attrs["fingerprint"] = "0.0.9", "0" * 16
    assert "from milldyn 0.0.9 and" in milldyn("merge", "-o", "out.h5", *parts).stderr
    assert read(milldyn.folder / "out.h5")["life_minutes"] == pytest.approx([taylor(100), taylor(120)])


def test_merge_names_what_is_wrong(milldyn):
    case = milldyn.write(life_study((SPEED, "values = [100, 120, 140];")))
    parts = shards(milldyn, case, 6)
    assert milldyn.result("merge", *parts).read_bytes() == milldyn.result("sweep", case,
                                                                          name="whole.h5").read_bytes()

    def message(*paths):
        return milldyn.refuses("merge", "-o", "out.h5", *paths)
    assert "missing shards 2,4-6 of 6" in message(parts[0], parts[2])
    assert "shard 2/6 is given twice" in message(*parts, parts[1])
    other = milldyn.result("sweep", case, "--shard", "1/6", "--set", "life.taylor.cv=400", name="other.h5")
    assert "different studies" in message(other, *parts[1:])
    assert "one of 2" in message(*parts[1:], shards(milldyn, case, 2, name="half")[0])
    assert "not a result of `sweep`" in message(milldyn.result("life", case, name="life.h5"))
    with h5py.File(parts[0], "a") as file:
        file["study/status"][0] = 9
    assert "not as `sweep` wrote it" in message(*parts)
    assert "replace the input" in milldyn.refuses("merge", "-o", parts[0], *parts)
    assert not (milldyn.folder / "out.h5").exists()


@pytest.mark.parametrize("shard", ["0/2", "3/2", "1", "1/0", "a/b", "1/2x", "-1/2", "1/99999999999999999999"])
def test_bad_shard(milldyn, long, shard):
    assert "expected K/N" in milldyn.refuses("sweep", long[0], f"--shard={shard}")


def test_unnamed_shards_do_not_collide(milldyn, long):
    for k in (1, 2):
        milldyn("sweep", long[0], "--shard", f"{k}/200")
    assert sorted(os.listdir(milldyn.folder / "results")) == ["long-1-of-200.h5", "long-2-of-200.h5"]


def stop_at(milldyn, case, size, how):
    """Ends a sweep once its journal has so many bytes. It moves in short steps, so cannot end unseen."""
    journal = milldyn.folder / "out.h5.journal"
    process = milldyn.start("sweep", case, "-o", "out.h5", "--resume", "--threads", 2)
    while not (journal.exists() and journal.stat().st_size >= size):
        assert process.poll() is None, process.stderr.read()
        process.send_signal(signal.SIGCONT)
        time.sleep(0.001)
        process.send_signal(signal.SIGSTOP)
    process.send_signal(how)
    process.send_signal(signal.SIGCONT)
    message = process.communicate()[1]
    assert process.returncode == (-how if how == signal.SIGKILL else 1)
    assert not (milldyn.folder / "out.h5").exists()
    return message


def resume(milldyn, long):
    """How many points were there already."""
    summary = milldyn.json("sweep", long[0], "-o", "out.h5", "--resume")
    assert (milldyn.folder / "out.h5").read_bytes() == long[1]
    assert os.listdir(milldyn.folder) == ["out.h5"]
    return summary["points_resumed"]


def test_killed_again_and_again(milldyn, long):
    for size in (0, 1000, 100_000, 300_000, 600_000):
        stop_at(milldyn, long[0], size, signal.SIGKILL)
    assert 2000 < resume(milldyn, long) < POINTS


def test_time_limit(milldyn, long):
    message = stop_at(milldyn, long[0], 50_000, signal.SIGTERM)
    assert f"{resume(milldyn, long)} of {POINTS} points are kept" in message


def fill_disk(milldyn, case, size):
    done = milldyn("sweep", case, "-o", "out.h5", status=1,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
    assert "File too large" in done.stderr and "--resume" in done.stderr
    return done.stderr


def test_progress_shows_the_time_left(milldyn, configs):
    screen, terminal = pty.openpty()
    process = milldyn.start("sweep", configs / "study-stability-map.cfg", "--threads", 1,
                            "--set", "study.vary[1].count=4000", stderr=terminal,
                            env={**os.environ, "TERM": "xterm"})
    os.close(terminal)
    shown = b""
    while b" left" not in shown:
        shown += os.read(screen, 1000)  # fails if the sweep ends first
    process.terminate()
    process.communicate()
    os.close(screen)
    assert process.returncode == 1


def test_full_disk(milldyn, long):
    message = fill_disk(milldyn, long[0], 100_001)
    assert f"{resume(milldyn, long)} of {POINTS} points are kept" in message


def test_disk_that_fills_while_the_result_is_written(milldyn):
    case = milldyn.write(life_study((SPEED, "values = [100, 120];")))
    fill_disk(milldyn, case, 8000)
    assert milldyn.json("sweep", case, "-o", "out.h5", "--resume")["points_resumed"] == 2


def test_ranks_resume_what_threads_began(milldyn, mpirun, long):
    fill_disk(milldyn, long[0], 600_000)
    mpirun(2, "sweep", long[0], "-o", "out.h5", "--resume")
    assert (milldyn.folder / "out.h5").read_bytes() == long[1]


def test_finished_points_are_neither_dropped_nor_mixed(milldyn, long):
    fill_disk(milldyn, long[0], 20_000)
    command = ("sweep", long[0], "-o", "out.h5")
    other = ("--set", "study.vary[1].count=2")
    assert "Add --resume" in milldyn.refuses(*command)
    assert "different study" in milldyn.refuses(*command, "--resume", *other)
    assert "not of 1/2" in milldyn.refuses(*command, "--resume", "--shard", "1/2")
    assert milldyn.json(*command, "--restart", *other)["points"] == 120
    assert "Nothing to resume" in milldyn(*command, "--resume", *other).stderr
    assert "different study" in milldyn.refuses(*command, "--resume")


@pytest.mark.parametrize("change", [(), ("--set", "title=Another wording")])
def test_the_first_releases_journal_gives_its_points(milldyn, root, change):
    journal = shutil.copyfile(root / "tests/results/journal-0.1.journal", milldyn.folder / "out.h5.journal")
    command = ("sweep", root / "tests/results/journal-0.1.cfg", "-o", "out.h5", *change)
    if change:
        assert "--trust-journal" in milldyn.refuses(*command, "--resume")
        command += ("--trust-journal",)
    expected = taylor(speed=np.arange(100, 200))
    kept = milldyn.json(*command, "--partial")["points_resumed"]
    lives = read(milldyn.folder / "out.h5")["life_minutes"]
    assert 0 < kept < 100 and lives[:kept] == pytest.approx(expected[:kept]) and np.isnan(lives[kept:]).all()
    assert milldyn.json(*command, "--resume")["points_resumed"] == kept and not journal.exists()
    assert read(milldyn.folder / "out.h5")["life_minutes"] == pytest.approx(expected)
    assert "begun by milldyn 0.1.0" in attribute(milldyn.folder / "out.h5", "/", "warnings")


def test_two_sweeps_do_not_share_a_journal(milldyn, long):
    with open(milldyn.folder / "out.h5.journal", "w") as journal:
        fcntl.lockf(journal, fcntl.LOCK_EX)
        assert "another sweep" in milldyn.refuses("sweep", long[0], "-o", "out.h5", "--restart")


def test_a_changed_data_file_makes_a_different_study(milldyn):
    milldyn.write("minutes,speed_m_per_min,feed_per_tooth_mm,depth_mm,width_mm\n6,130,0.2,3,100\n",
                  "cuts.csv")
    command = ("sweep", milldyn.write(life_study(("life.taylor.cv", "values = [400];"))), "-o", "out.h5",
               "--resume", "--set", "life.segments=unset", "--set", "life.segments_file=cuts.csv")
    milldyn(*command)
    milldyn.write("minutes,speed_m_per_min,feed_per_tooth_mm,depth_mm,width_mm\n7,130,0.2,3,100\n",
                  "cuts.csv")
    assert "different study" in milldyn.refuses(*command)
