"""The build finds the libraries that it is told to, and the Slurm scripts read what Slurm sets."""
import os
import shutil
import subprocess

import pytest

from studies import SPEED, life_study

pytestmark = pytest.mark.not_sanitized

PLAIN = {name: value for name, value in os.environ.items()
         if not name.startswith(("MAKE", "MFLAGS", "SLURM"))}


@pytest.fixture
def make(root, tmp_path):
    """What make would run to build one file and link, without running it."""
    def plan(*variables):
        return subprocess.run(["make", "-n", f"BUILD={tmp_path}/build", *variables,
                               f"{tmp_path}/build/milldyn"],
                              cwd=root, env=PLAIN, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
    return plan


@pytest.mark.parametrize("name, text", [("lib/libhdf5.so", ""), (
    "lib/pkgconfig/hdf5.pc", "Name: hdf5\nDescription: own\nVersion: 1.14.0\nLibs: -lhdf5\n")])
def test_an_own_hdf5_shuts_out_the_systems(milldyn, make, name, text):
    milldyn.write(text, f"own/{name}")
    commands = make(f"SEARCH_PREFIXES={milldyn.folder}/own")
    assert f"-L{milldyn.folder}/own/lib" in commands and "-lhdf5 " in commands
    assert "hdf5/serial" not in commands


def test_wrong_libraries_are_refused_in_words(milldyn, make):
    milldyn.write("#define SUNDIALS_VERSION_MAJOR 5\n", "own/include/sundials/sundials_config.h")
    assert "SUNDIALS 6 or later is needed" in make(f"SEARCH_PREFIXES={milldyn.folder}/own")
    assert "MPICC=/no/mpicc does not answer" in make("MPICC=/no/mpicc")


def test_another_lapack_replaces_the_default(make):
    commands = make("LAPACK_LIBS=-lopenblas")
    assert "-lopenblas" in commands and "-llapack" not in commands


@pytest.mark.parametrize("archive, names, source", [
    ("own", "part", "archive"), ("own", "", "shared"), ("system", "part", "shared"),
    ("own, but empty", "part", "shared")])
def test_an_archive_is_taken_only_from_beside_its_shared_library(milldyn, root, archive, names, source):
    def call(*command):
        return subprocess.check_output(command, cwd=milldyn.folder, text=True)

    milldyn.write('int puts(const char *); void part(void) { puts(SOURCE); }', "own/part.c")
    milldyn.write("void part(void); int main(void) { part(); }", "system/main.c")
    call("cc", "-shared", "-fPIC", '-DSOURCE="shared"', "own/part.c", "-o", "own/libpart.so")
    call("cc", "-c", "-fPIC", '-DSOURCE="archive"', "own/part.c")
    call("ar", "rcs", archive.split(",")[0] + "/libpart.a", *([] if "empty" in archive else ["part.o"]))
    said = call(root / "scripts/link-program", "./program", names,
                "cc", "system/main.c", "-Lown", "-Lsystem", "-Wl,-rpath,own", "-lpart")
    assert call("./program") == source + "\n"
    assert ("shared libraries only" in said) == ("empty" in archive)


def test_the_array_script_adds_its_offset(milldyn, root):
    case = milldyn.write(life_study((SPEED, "values = [100, 120, 140];")))
    subprocess.run(["bash", root / "scripts/slurm/sweep-array.sbatch", "3", "parts", case],
                   cwd=milldyn.folder, check=True,
                   env={**PLAIN, "MILLDYN": milldyn.program, "SLURM_ARRAY_TASK_ID": "1", "SHARD_OFFSET": "2"})
    assert os.listdir(milldyn.folder / "parts") == ["part-3.h5"]


def test_the_mpi_script_counts_its_ranks_without_slurm_ntasks(milldyn, root, mpi_environment):
    program = milldyn.program.with_name("milldyn-mpi")
    if not program.exists() or not shutil.which("mpirun") or len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs MPI and two processors")
    case = milldyn.write(life_study((SPEED, "values = [100, 120, 140];")))
    environment = {**PLAIN, **mpi_environment, "MILLDYN_MPI": program, "SLURM_NTASKS_PER_NODE": "2",
                   "SLURM_JOB_NUM_NODES": "1", "OMP_PROC_BIND": "true"}
    done = subprocess.run(["bash", root / "scripts/slurm/sweep-mpi.sbatch", case, "--json"],
                          cwd=milldyn.folder, check=True,
                          env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          text=True, timeout=300)
    assert '"workers": 2' in done.stdout and "handout_time_us" in done.stdout
