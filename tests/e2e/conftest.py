"""Fixtures for tests that run the real program, which MILLDYN names (default build/milldyn)."""
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("MILLDYN", ROOT / "build" / "milldyn")).resolve()
sys.path.insert(0, str(ROOT / "python"))
for built in PROGRAM.parent.glob("lib/libmilldyn.so.*"):
    os.environ["MILLDYN_LIBRARY"] = str(built)


def is_sanitized():
    return b"__asan_init" in PROGRAM.read_bytes()


def pytest_configure(config):
    config.addinivalue_line("markers", "not_sanitized: left out under sanitizers; see docs/developing.md")


def pytest_collection_modifyitems(items):
    if is_sanitized():
        items[:] = [item for item in items if not item.get_closest_marker("not_sanitized")]


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


class Milldyn:
    """Runs the program in one folder. Arguments may be paths or numbers; keywords go to subprocess.run."""

    program = PROGRAM

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, *arguments, status=0, **keywords):
        """The finished process, which must have ended with `status` (None: any)."""
        keywords = {"cwd": self.folder, "timeout": 300, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE,
                    "encoding": "utf-8", **keywords}
        done = subprocess.run([self.program, *map(str, arguments)], **keywords)
        assert not re.search("Sanitizer|runtime error:", done.stderr or ""), done.stderr
        assert status in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
        return done

    def json(self, *arguments, **keywords):
        """The summary."""
        return json.loads(self(*arguments, "--json", **keywords).stdout, parse_constant=refuse_constant)

    def refuses(self, *arguments, **keywords):
        """The message for bad input."""
        return self(*arguments, status=2, **keywords).stderr

    def result(self, *arguments, name="result.h5", **keywords):
        """The path of the result file."""
        self(*arguments, "-o", self.folder / name, **keywords)
        return self.folder / name

    def start(self, *arguments, **keywords):
        """The running process."""
        keywords = {"cwd": self.folder, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE,
                    "encoding": "utf-8", **keywords}
        return subprocess.Popen([self.program, *map(str, arguments)], **keywords)

    def write(self, text, name="case.cfg"):
        """The path of a new file that holds the text or bytes."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return path


@pytest.fixture
def milldyn(tmp_path):
    return Milldyn(tmp_path)


@pytest.fixture(scope="module")
def module_milldyn(tmp_path_factory):
    """For a result that the tests of one file share."""
    return Milldyn(tmp_path_factory.mktemp("module"))


@pytest.fixture
def mpi_environment(tmp_path_factory):
    """Variables that keep Open MPI to shared memory and loopback, and apart from other tests' launchers."""
    return {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
            "OMPI_MCA_odls_base_sigkill_timeout": "0",
            # Launchers that share a folder race to create and remove it.
            "OMPI_MCA_orte_tmpdir_base": str(tmp_path_factory.mktemp("mpi")),
            # Open MPI does not free all that it allocates.
            "ASAN_OPTIONS": "detect_leaks=0"}


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def cases():
    return ROOT / "tests" / "cases"


@pytest.fixture(scope="session")
def configs():
    return ROOT / "configs"


@pytest.fixture(scope="session")
def sanitized():
    """Whether the program has AddressSanitizer, which cannot start under a cap on address space."""
    return is_sanitized()
