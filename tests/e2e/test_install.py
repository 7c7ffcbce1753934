"""The source archive, `make install`, the library and the Debian package, each used as its users would."""
import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile

import pytest

pytestmark = pytest.mark.not_sanitized

# What an outer make passes down would reach the inner one, and must not.
OUTER = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BUILD", "DESTDIR", "PREFIX", "LIBDIR", "CFLAGS",
         "MILLDYN_LIBRARY")
PLAIN = {name: value for name, value in os.environ.items() if name not in OUTER}


def call(*command, cwd=None, **variables):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env={**PLAIN, **variables}, capture_output=True,
                          text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def make_archive(root, folder):
    call("make", "-C", root, "dist", f"BUILD={folder}")
    return next(folder.glob("milldyn-*.tar.gz"))


def reuse_objects(build, source):
    """To compile everything again would take minutes. One file of each folder is left for make, and another
    test shows that the archive lacks none."""
    for folder in {path.parent.relative_to(source) for path in source.glob("src/**/*.c")}:
        (source / "build" / folder).mkdir(parents=True, exist_ok=True)
        for built in sorted((build / folder).glob("*.o"))[1:]:
            shutil.copy(built, source / "build" / folder)


def do_the_main_job(prefix, folder):
    folder.mkdir()
    call(prefix / "bin/milldyn", "example", "face-mill", cwd=folder)
    call(prefix / "bin/milldyn", "run", "face-mill.cfg", "--set", "simulation.revolutions=2", cwd=folder)
    assert "run" in call(prefix / "bin/milldyn-plot", "results/face-mill.h5", "--list-pages", cwd=folder)


def use_the_package(folder, packages, case):
    """600 MPa x 5 mm x 45 mm/s is 135 W for each millimetre of depth."""
    script = (f"import milldyn; result = milldyn.run({str(case)!r}, set={{'cut.depth_mm': 0.2}}); "
              "print(result.summary['power_mean_w'], open('/proc/self/maps').read())")
    printed = call(sys.executable, "-c", script, cwd=folder, PYTHONPATH=packages)
    assert float(printed.split()[0]) == pytest.approx(27, abs=0.1)
    assert re.search(rf"{re.escape(str(folder))}/.*/libmilldyn\.so", printed)


def install_with_pip(source, folder):
    """By way of a wheel, from the build that `make install` has just made."""
    pip = (sys.executable, "-m", "pip", "--disable-pip-version-check", "--no-cache-dir")
    call(*pip, "wheel", "--no-index", "--no-deps", "--no-build-isolation", "-w", folder, source)
    wheel, = folder.glob("milldyn-*-py3-none-linux_*.whl")
    call(*pip, "install", "--no-index", "--no-deps", "--target", folder / "pip", wheel)


def use_the_library(prefix, folder, case):
    def flags(*options):
        return shlex.split(call("pkg-config", *options, "milldyn", PKG_CONFIG_PATH=prefix / "lib/pkgconfig"))

    example = prefix / "share/doc/milldyn/docs/examples/depths.c"
    compiler = ("cc", "-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror", example, *flags("--cflags"))
    static = [flag.replace("-lmilldyn", "-l:libmilldyn.a") for flag in flags("--static", "--libs")]
    call(*compiler, *flags("--libs"), "-o", folder / "shared")
    call(*compiler, *static, "-o", folder / "static")
    printed = call(folder / "shared", case, 0.1, 0.2, LD_LIBRARY_PATH=prefix / "lib")
    assert printed == call(folder / "static", case, 0.1, 0.2)
    # 600 MPa x 5 mm x 45 mm/s is 135 W for each millimetre of depth.
    found = re.findall(r"mm: (\w+), ([\d.]+) W", printed)
    assert [(verdict, float(power)) for verdict, power in found] == [
        ("stable", pytest.approx(135 * depth, abs=0.1)) for depth in (0.1, 0.2)]

    declared = set(re.findall(r"\b(milldyn_\w+)\(", (prefix / "include/milldyn/milldyn.h").read_text()))
    for library in (["--dynamic", prefix / "lib/libmilldyn.so"], [prefix / "lib/libmilldyn.a"]):
        symbols = call("nm", "--defined-only", "--extern-only", *library)
        assert set(re.findall(r"^\w+ \w (\w+)", symbols, re.M)) == declared


def test_an_installation_from_the_archive_works_with_the_sources_gone(root, cases, milldyn, tmp_path):
    call("tar", "-xf", make_archive(root, tmp_path), "-C", tmp_path)
    source = next(path for path in tmp_path.iterdir() if path.is_dir())
    reuse_objects(milldyn.program.parent, source)
    prefix, stage = tmp_path / "my prefix", tmp_path / "stage"
    make = ("make", "-s", "-C", source, f"-j{os.cpu_count()}", f"PREFIX={prefix}", "CFLAGS=-O0",
            "LDFLAGS=-Wl,--build-id=0x0123abcd")
    call(*make, "install", f"DESTDIR={stage}")
    assert not prefix.exists()
    call(*make, "install")
    assert files_in(prefix) == files_in(stage / prefix.relative_to("/")) >= {
        "share/man/man1/milldyn.1", "share/bash-completion/completions/milldyn",
        "share/milldyn/examples/face-mill.cfg"}
    call(*make, "uninstall", f"DESTDIR={stage}")
    assert not files_in(stage)
    install_with_pip(source, tmp_path)
    shutil.rmtree(source)

    for linked in ("bin/milldyn", "lib/libmilldyn.so"):
        assert "0123abcd" in call("readelf", "--notes", prefix / linked)
    do_the_main_job(prefix, tmp_path / "empty")
    use_the_library(prefix, tmp_path, cases / "vibration-forced.cfg")
    for packages in (tmp_path / "pip", *prefix.glob("lib/python*/*-packages")):
        use_the_package(tmp_path, packages, cases / "vibration-forced.cfg")
    assert packages != tmp_path / "pip"
    call(tmp_path / "pip/bin/milldyn", "example", "end-mill", cwd=tmp_path, PYTHONPATH=tmp_path / "pip")
    call(tmp_path / "pip/bin/milldyn-plot", tmp_path / "empty/results/face-mill.h5", "--page", "edges", "-o",
         tmp_path / "a.html", PYTHONPATH=tmp_path / "pip")


def test_pip_names_a_missing_library(root, tmp_path):
    """The compiler is made to ask for a header that does not exist."""
    call("tar", "-xf", make_archive(root, tmp_path), "-C", tmp_path, "--strip-components=1")
    done = subprocess.run([sys.executable, "setup.py", "-q", "build_py"], cwd=tmp_path, capture_output=True,
                          text=True, env={**PLAIN, "CPPFLAGS": "-include absent/fftw3.h"})
    assert done.returncode and "FFTW is missing (on Debian: apt-get install libfftw3-dev)" in done.stderr


def test_the_archive_holds_what_a_clone_holds(root, tmp_path):
    if not (root / ".git").exists():
        pytest.skip("this is no clone")
    with tarfile.open(make_archive(root, tmp_path)) as archive:
        packed = {member.name.split("/", 1)[1] for member in archive if not member.isdir()}
    listed = call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=root)
    assert packed == {name for name in listed.split("\0") if (root / name).is_file()}


def test_libraries_are_found_in_a_users_own_prefix(root, tmp_path):
    (tmp_path / "include").mkdir()
    (tmp_path / "lib/pkgconfig").mkdir(parents=True)
    (tmp_path / "lib/pkgconfig/libconfig.pc").write_text(
        "Name: libconfig\nDescription: own\nVersion: 1.7\nCflags: -DOWN_BUILD\nLibs: -lown_config\n")
    plan = call("make", "-C", root, "-n", f"BUILD={tmp_path}/build", f"PREFIX={tmp_path}", "CC=own-cc")
    compiling = re.search(r"^own-cc .*-o \S+\.o$", plan, re.M)[0]
    linking = re.search(r"^scripts/link-program .* own-cc .*", plan, re.M)[0]
    assert f"-isystem {tmp_path}/include" in compiling and "-DOWN_BUILD" in compiling
    assert f"-Wl,-rpath,{tmp_path}/lib" in linking and "-lown_config" in linking


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's tools")
def test_the_debian_package(root, cases, milldyn, tmp_path):
    build = os.path.relpath(milldyn.program.parent, root)
    package = root / call("make", "-s", "-C", root, "deb", f"BUILD={build}", "--old-file=all").split()[-1]
    needs = call("dpkg-deb", "--field", package, "Depends")
    assert all(name in needs for name in ("libsundials-cvode", "libhdf5", "libconfig", "python3-matplotlib"))
    call("dpkg-deb", "--extract", package, tmp_path / "system")
    assert "libhdf5" in call("readelf", "--dynamic", tmp_path / "system/usr/bin/milldyn")
    licences = (tmp_path / "system/usr/share/doc/milldyn/copyright").read_text()
    assert all(re.search(line, licences) for line in ("FFTW.*: GPL 2", "libconfig: LGPL", "SUNDIALS.*: BSD"))
    do_the_main_job(tmp_path / "system/usr", tmp_path / "empty")
    use_the_package(tmp_path, tmp_path / "system/usr/lib/python3/dist-packages",
                    cases / "vibration-forced.cfg")
