"""The Python package, against the program and as its users would call it."""
import multiprocessing
import os
import pickle
import re
import shutil
import subprocess
import sys
import threading
import weakref

import h5py
import milldyn as package
import numpy as np
import pytest
from recordings import write_wav
from studies import FEED, LIFE, SLOT as SLOT_TEXT, SPEED, life_study, taylor, vary

pytestmark = [pytest.mark.not_sanitized, pytest.mark.filterwarnings("ignore::milldyn.ResultWarning")]

# 20 mm x 2 mm x 1200 mm/min is 800 mm^3/s, which at 1000 MPa takes 800 W.
SLOT = {"title": 'A "slot"\\\n</b>; é', "cutter": {"diameter_mm": 20, "teeth": 4, "edge": {"minor_deg": 0}},
        "material": {"ktc_mpa": 1000, "krc_mpa": 300},
        "cut": {"spindle_rpm": 3000, "feed_per_tooth_mm": 0.1, "depth_mm": 2, "width_mm": 20}}
TWO_SPEEDS = vary((SPEED, "values = [90, 99];"))
ENDLESS = {"simulation.revolutions": 1_000_000}

TOLERANCES = 'tolerances = { share = 0.8; samples = 20; limits = ( { key = "unevenness"; max = 2; } ); };'
ORTHOGONAL = ("rake_deg,speed_m_per_min,chip_mm,width_mm,cutting_force_n,thrust_force_n,chip_ratio\n"
              "5,100,0.1,3,630,350,0.4\n5,100,0.2,3,1200,600,0.4\n5,100,0.3,3,1770,850,0.4\n")


def sound(folder):
    return write_wav(folder / "cut.wav", 0.3 * np.sin(np.arange(16000) * 2 * np.pi * 400 / 8000), 8000)


# For each job: its inputs, and its options. An input is a path in the project, a text, or what writes a file.
CALLS = {
    "run": (["tests/cases/vibration-forced.cfg"], {}),
    "check": (["configs/face-mill.cfg"], {}),
    "entry": (["tests/cases/entry-round.cfg"], {}),
    "lobes": (["tests/cases/lobes-slot.cfg"], {"rpm": "9000,12000", "max_depth": 4, "zero_order": True}),
    "life": (["configs/life-milling.cfg"], {}),
    "ream": (["tests/cases/design-reamer.cfg"], {}),
    "fit_modes": (["configs/tap-test.csv"], {"from_": 500, "modes": 3}),
    "fit_forces": (["configs/calibration.cfg"], {}),
    "roughness": (["tests/fuzz/seeds/profile/profile.csv"], {"step": 4, "cutoff": 0.08}),
    "recommend": (["configs/shop-job.cfg"], {}),
    "straight_edge": (["configs/form-arc.cfg"], {}),
    "draw": (["configs/tool-room.cfg"], {}),
    "tool": (["configs/slender-tool.cfg"], {}),
    "fit_orthogonal": ([ORTHOGONAL], {}),
    "listen": ([sound], {"rpm": 6000, "teeth": 4}),
    "tolerances": ([SLOT_TEXT + TOLERANCES], {}),
    "learn": (["configs/learn-end-mill.cfg", "configs/learn-end-mill.csv"], {"rpm": "9000,12000"}),
    "sweep": ([life_study((SPEED, "values = [100, 200];"), (FEED, "values = [0.1, 0.2, 0.3];"))], {}),
    "optimize": ([f'{LIFE} optimize = {{ maximize = "life_minutes"; {TWO_SPEEDS} }};'], {}),
}


def contents(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, node: found.update({name: node[()]} if hasattr(node, "shape") else {}))
    return found


@pytest.mark.parametrize("name", CALLS)
def test_python_and_the_program_give_the_same_numbers(milldyn, root, name):
    inputs, options = CALLS[name]
    paths = [each(milldyn.folder) if callable(each) else milldyn.write(each) if "\n" in each else root / each
             for each in inputs]
    words = [f"--{key.strip('_').replace('_', '-')}" + f"={value}" * (value is not True)
             for key, value in options.items()]
    output = milldyn.folder / ("program.svg" if name == "draw" else "program.h5")
    printed = milldyn.json(name.replace("_", "-"), *paths, *words, "-o", output)
    result = getattr(package, name)(*paths, **options)
    printed.pop("workers", None)
    assert result.summary == printed
    if name == "draw":
        assert result.attribute("", "svg") == output.read_text()
        return
    result.save(milldyn.folder / "python.h5")
    expected, opened = contents(output), package.open(output)
    np.testing.assert_equal(contents(milldyn.folder / "python.h5"), expected)
    np.testing.assert_equal({path: opened[path] for path in expected}, expected)
    np.testing.assert_equal(dict(result), {name: opened[name] for name in result})
    assert (opened.kind, opened.warnings) == (result.kind, result.warnings)
    for group in {path.rpartition("/")[0] for path in expected}:
        assert len(result.to_xarray(group).variables) > 0


def test_every_command_that_computes_is_a_job(milldyn):
    commands = set(re.findall(r"^  ([a-z][\w-]+) +[a-z]", milldyn("--help").stdout, re.M))
    others = {"example", "export", "keys", "merge", "presets", "milldyn", "milldyn-plot"}
    assert commands - others == {job.name for job in package.jobs().values()}


def test_a_dict_and_what_is_set_take_effect():
    case = package.Case(SLOT)
    assert package.run(case, summary_only=True).summary["power_mean_w"] == pytest.approx(800, rel=2e-3)
    changes = {"cut.depth_mm": np.float32(1), "cutter.teeth": np.int64(2), "material.krc_mpa": None,
               "cutter.pitch_deg": np.array([170.5, 189.5]), "cutter.runout": {"radial_um": [1, 2.5]}}
    result = package.run(case, set=changes)
    assert result.summary["power_mean_w"] == pytest.approx(200, rel=2e-3)
    assert result["teeth/angle"] == pytest.approx([0, 170.5]) and "krc" not in result.attribute("", "config")
    assert "depth_mm = 2" in case.text and package.Case.from_text(case.text).text == case.text
    assert "&lt;/b&gt;; é" in case._repr_html_()


def test_what_is_set_replaces_a_wrong_value(milldyn):
    text = package.Case(SLOT).text
    wrong = {**SLOT, "cut": {**SLOT["cut"], "depth_mm": -1}}
    for source in wrong, milldyn.write(text.replace("depth_mm = 2", "depth_mm = -1")):
        mended = package.Case(source, {"cut.depth_mm": 2})
        assert mended.text == text == pickle.loads(pickle.dumps(mended)).text
        with pytest.raises(package.BadInput, match="cut.depth_mm: found -1"):
            package.Case(source, {"cutter.teeth": 3})
        with pytest.raises(package.BadInput, match="only one of cut.depth_mm and cut.depth_in"):
            package.Case(source, {"cut.depth_mm": 2, "cut.depth_in": 0.1})


def test_arrays_stand_in_for_a_file_and_leave_none(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    x = np.linspace(0, 5.6, 5601)
    result = package.roughness({"x [mm]": x, "z [um]": 2 * np.sin(2 * np.pi * x / 0.1)}, cutoff=0.8)
    assert result.summary["ra_um"] == pytest.approx(4 / np.pi, rel=0.005)
    with pytest.raises(package.BadInput, match="^arrays"):
        package.fit_modes({"frequency [Hz]": [1, 2, 3], "receptance [um/N]": [1j, np.nan, 3]})
    with pytest.raises(package.BadInput, match="lengths differ"):
        package.roughness({"x": x, "z": x[1:]})
    with pytest.raises(package.BadInput, match="masked values"):
        package.roughness({"x [mm]": x, "z [um]": np.ma.masked_greater(x, 5)})
    assert list(tmp_path.iterdir()) == []


def test_an_option_that_names_a_response_takes_arrays_too():
    def response(hertz):
        frequency = np.arange(10, 2000, 2.0)
        return {"frequency [Hz]": frequency,
                "receptance [um/N]": 1 / (20 * (1 - (frequency / hertz)**2 + 0.06j * frequency / hertz))}

    found = package.fit_modes(response(800), yy=response(1100)).summary
    assert found["frequency_hz"] == pytest.approx([800, 1100], rel=1e-4)


def test_options_show_their_units_and_take_numpys_values(cases):
    assert package.roughness.options["step"].endswith("[µm]")
    assert package.roughness.options["cutoff"].endswith("[mm]")
    for flag in (np.True_, np.False_):
        found = package.lobes(cases / "lobes-slot.cfg", rpm=np.array([9000]), zero_order=flag).summary
        assert ("zero_order_depth_limit_mm" in found) == flag


def test_a_case_keeps_its_files_when_the_working_directory_changes(configs, tmp_path, monkeypatch):
    monkeypatch.chdir(configs)
    case = package.Case("calibration.cfg")
    here = package.fit_forces(case).summary
    with pytest.raises(package.BadInput, match="^absent.cfg"):
        package.Case("absent.cfg")
    monkeypatch.chdir(tmp_path)
    assert package.fit_forces(case).summary == here


def test_an_error_in_a_dict_cites_no_line():
    with pytest.raises(package.BadInput, match="^cut.depth_mm"):
        package.run({**SLOT, "cut": {**SLOT["cut"], "depth_mm": -1}})


def test_a_study_becomes_a_labelled_dataset():
    text = life_study((SPEED, "values = [100, 200];"), ("title", 'values = ("a", "b");'))
    life = package.sweep(package.Case.from_text(text)).to_xarray().life_minutes
    assert life.sel(title="b").values == pytest.approx([taylor(100), taylor(200)])
    assert (life.units, life[life.dims[0]].units) == ("min", "m/min")


def test_errors_and_warnings_carry_the_programs_words(milldyn, cases):
    case = cases / "vibration-chatter.cfg"
    with pytest.raises(package.BadInput) as refusal:
        package.run(case, set={"cut.dept_mm": 1})
    assert "depth_mm" in str(refusal.value)
    assert str(refusal.value) in milldyn.refuses("run", case, "--set", "cut.dept_mm=1")
    with pytest.warns(package.ResultWarning) as heard:
        result = package.run(case, set={"simulation.revolutions": 3}, summary_only=True)
    said = milldyn("run", case, "--set", "simulation.revolutions=3", "--summary-only").stderr
    assert all(str(each.message) in said and each.filename == __file__ for each in heard)
    assert "Warning:" in result._repr_html_()
    with pytest.raises(package.Diverged):
        package.run(case, set={"cut.depth_mm": 20}, summary_only=True)
    with pytest.raises(package.BadInput, match="the memory is"):
        package.run(case, set={**ENDLESS, "simulation.samples_per_rev": 100_000})
    with pytest.raises(package.BadInput, match="did you mean max_depth"):
        package.lobes(case, max_dept=1)
    with pytest.raises(KeyError, match="did you mean power_mean_w"):
        result["power_mean"]
    with pytest.raises(package.BadInput, match="is not a name"):
        package.Case({"cut.depth_mm": 1})


INTERRUPTED = """
import os, signal, sys, threading, time
import milldyn

shares, working = [], threading.Event()
def note(share):
    shares.append(share)
    working.set()
def interrupt():
    working.wait()
    time.sleep(0.05)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=interrupt, daemon=True).start()
try:
    milldyn.run(sys.argv[1], set={"simulation.revolutions": 1_000_000}, summary_only=True, progress=note)
except KeyboardInterrupt:
    used = time.process_time()
    time.sleep(0.2)
    print(time.process_time() - used, *shares)
"""


def test_ctrl_c_stops_a_job_while_other_threads_run(root, cases):
    """In a process of its own, so that the signal cannot reach pytest. Its second thread could not send the
    signal if the library held the GIL."""
    done = subprocess.run([sys.executable, "-c", INTERRUPTED, cases / "vibration-chatter.cfg"], text=True,
                          capture_output=True, timeout=120, env={**os.environ, "PYTHONPATH": root / "python"})
    assert done.returncode == 0 and done.stdout, done.stderr
    used_afterwards, *shares = map(float, done.stdout.split())
    assert shares and all(0 <= share < 1 for share in shares)
    assert used_afterwards < 0.02  # the work has really stopped


def test_long_work_shows_a_line_and_clears_it(cases, capsys, monkeypatch):
    monkeypatch.setattr(package._job, "QUIET", 0)
    monkeypatch.setattr(package._job, "POLL", 1e-4)
    package.run(cases / "vibration-chatter.cfg", summary_only=True, progress=True,
                set={"simulation.revolutions": 20_000})
    assert re.fullmatch(r"(\rrun: +\d+ %)+\r +\r", capsys.readouterr().err)


def test_a_worker_serves_many_calls_keeps_nothing_and_ends_when_idle(cases, monkeypatch):
    monkeypatch.setattr(package._workers, "_waiting", {})
    monkeypatch.setattr(package._workers, "IDLE", 60)
    earlier = set(threading.enumerate())
    case = package.Case(cases / "lobes-slot.cfg")
    package.check(case)
    worker, = set(threading.enumerate()) - earlier
    monkeypatch.setattr(package._workers, "IDLE", 0.05)
    handle = weakref.ref(package.check(case)._handle)
    assert handle() is None and set(threading.enumerate()) - earlier <= {worker}
    worker.join(60)
    assert not worker.is_alive() and package.check(case).kind == "check"


def test_cases_and_results_cross_to_a_process_pool(cases):
    """The threads of `lobes` run first: OpenMP is known to hang in a process that is forked afterwards."""
    chosen = [package.Case(cases / "lobes-slot.cfg", {"lobes.speeds_rpm": [rpm, 9000]})
              for rpm in (8000, 12000)]
    here = [package.lobes(case) for case in chosen]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        there = pool.map_async(package.lobes, chosen).get(120)
    for own, other in zip(here, there):
        np.testing.assert_equal({name: other[name] for name in own}, dict(own))


def test_a_pickled_case_keeps_its_preset_and_notices_a_changed_file(configs, tmp_path):
    path = shutil.copy(configs / "end-mill.cfg", tmp_path / "a.cfg")
    pickled, other = pickle.dumps(package.Case(path)), {"material.preset": "grey-iron-cbn"}
    assert package.Case(pickle.loads(pickled), other).text == package.Case(path, other).text
    path.write_text(path.read_text().replace("depth_mm = 2", "depth_mm = 3"))
    with pytest.raises(package.Error, match="has changed"):
        pickle.loads(pickled)


def test_the_plotter_needs_no_library_and_a_missing_one_is_named(root, tmp_path):
    def compile_library(name, *flags):
        subprocess.run(["cc", "-shared", "-xc", "-", "-o", name, "-L.", "-Wl,--no-as-needed", *flags],
                       input=b"int a;", cwd=tmp_path, check=True)

    compile_library("libgone.so")
    compile_library("libneedy.so", "-lgone")
    script = "import milldyn; from milldyn import plot; print('imported'); milldyn.run"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env={
        "PYTHONPATH": root / "python", "MILLDYN_LIBRARY": tmp_path / "libneedy.so"})
    assert done.stdout == "imported\n" and "needs the system library libgone.so" in done.stderr


def test_the_manuals_examples(root, configs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(configs / "end-mill.cfg", tmp_path)
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", (root / "docs" / "python.md").read_text(), re.S)), names)
    assert names["modes"].summary["stiffness_n_per_um"] == pytest.approx([20], rel=1e-3)
    assert "<title>Shoulder in 7075-T6</title>" in (tmp_path / "lobes.html").read_text()


def test_the_notebook(root, tmp_path, monkeypatch):
    import nbclient
    import nbformat
    monkeypatch.setenv("PYTHONPATH", str(root / "python"))
    monkeypatch.setenv("PATH", f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}")
    notebook = nbformat.read(root / "docs" / "examples" / "tolerances.ipynb", 4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [kind for output in outputs for kind in output.get("data", {})]
    assert shown.count("image/png") == 2 and shown.count("text/html") == 2
    printed = "".join(output.get("text", "") for output in outputs)
    ktc, exponent = re.search(r"ktc = (\d+) .* exponent = ([\d.]+)", printed).groups()
    assert (float(ktc), float(exponent)) == (pytest.approx(1250, rel=0.05), pytest.approx(0.72, abs=0.02))
    assert re.search(r"Within \d+ µm", printed)
