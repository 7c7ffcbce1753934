"""The rules of the source's layout, which docs/developing.md explains."""
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

pytestmark = pytest.mark.not_sanitized

SOURCE = Path(__file__).resolve().parents[2] / "src"
ORDER = ["base", "numerics", "text", "case", "model", "cutting", "dynamics", "stability", "surface",
         "analysis", "identify", "special", "formats", "setup", "jobs", "study", "api", "cli", "mpi"]
# The headers of C and POSIX. Any other belongs to an outside library.
SYSTEM = re.compile(r"(std\w+|assert|complex|ctype|dirent|errno|fcntl|fenv|float|fnmatch|glob|inttypes|libgen"
                    r"|limits|locale|math|poll|pthread|sched|setjmp|signal|strings?|sys/\w+|termios|time"
                    r"|unistd|wchar|wctype)\.h")
KEY_READ = re.compile(r"\bmill_group_(number|integer|switch|choice|text|has|count|value|require|one_of)\w*\(")


@pytest.fixture(scope="module")
def sources():
    """The path below src/, the folder and the text of each file."""
    paths = [path.relative_to(SOURCE) for path in sorted(SOURCE.rglob("*.[ch]"))]
    assert {path.parts[0] for path in paths} == set(ORDER)
    return [(path, path.parts[0], (SOURCE / path).read_text()) for path in paths]


def may_include(folder, other):
    if other == "case" and ORDER.index("case") < ORDER.index(folder) < ORDER.index("setup"):
        return False
    return ORDER.index(other) <= ORDER.index(folder)


def doubled(places):
    return {name: sorted(found) for name, found in places.items() if len(found) > 1}


def test_folders_include_only_those_before_them(sources):
    assert not [f"{path}: {other}/" for path, folder, text in sources
                for other in re.findall(r'#include "([^/"]+)/', text)
                if other != "milldyn" and not may_include(folder, other)]


def test_keys_are_read_only_in_setup(sources):
    assert not [str(path) for path, folder, text in sources
                if folder not in ("case", "setup") and KEY_READ.search(text)]


def test_jobs_leave_the_writing_of_keys_to_setup(sources):
    """The options of `lobes` are the user's own words for its keys."""
    assert [str(path) for path, folder, text in sources if folder == "jobs"
            and re.search(r"\bmill_case_(un)?set\w*\(", text)] == ["jobs/lobes_options.c"]


def test_only_the_seam_knows_cams_springs_and_the_burnisher(sources):
    """Any other file asks model/tooth_motion.h."""
    known = re.compile(r"(\.|->)fittings\b|\bmill_(guide|spring|burnisher)")
    assert {str(path) for path, _, text in sources if known.search(text)} == {
        "model/fittings.h", "model/tooth_motion.h", "model/tooth_motion.c",
        "cutting/kernel_path.h", "cutting/burnishing.c", "dynamics/cartridges.c", "surface/imprint.c",
        "setup/fittings_read.c", "setup/drawing.c", "jobs/reports/fittings.c"}


def test_an_outside_library_belongs_to_one_folder(sources):
    folders = defaultdict(set)
    for _, folder, text in sources:
        for header in re.findall(r"#include <(.+)>", text):
            if not SYSTEM.fullmatch(header):
                library = re.sub("^(cvode|nvector|sun.*)$", "sundials", re.match("[^_./]+", header)[0])
                folders[library].add(folder)
    assert folders["hdf5"] == {"formats"}
    assert not doubled(folders)


def test_a_file_name_means_one_thing(sources):
    """setup/, jobs/ and formats/ name a file after the subject that it reads, works on or writes."""
    folders = defaultdict(set)
    for path, folder, _ in sources:
        if folder not in ("setup", "jobs", "formats") and path.stem != "main":
            folders[path.stem].add(str(path.parent))
    assert not doubled(folders)
    vague = {"plan", "model", "layout", "survey", "entry", "recording"}
    assert [str(path) for path, _, _ in sources if path.stem in vague] == ["jobs/entry.c"]  # the command's


def test_a_tag_is_defined_once(sources):
    files = defaultdict(set)
    for path, _, text in sources:
        for tag in re.findall(r"\b(?:struct|enum|union) (mill_\w+) \{", text):
            files[tag].add(str(path))
    assert not doubled(files)


def test_all_headers_compile_together(root, milldyn, sources):
    flags = subprocess.run(["make", "-s", "--no-print-directory", "compile-flags", f"BUILD={milldyn.folder}"],
                           cwd=root, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    lines = "".join(f'#include "{path}"\n' for path, _, _ in sources if path.suffix == ".h")
    done = subprocess.run(["cc", *flags, "-Wall", "-Wshadow", "-Werror", "-fsyntax-only", "-xc", "-"],
                          cwd=root, input=lines, text=True, stderr=subprocess.PIPE)
    assert done.returncode == 0, done.stderr
