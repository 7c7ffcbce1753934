"""The HTML report: what it holds, and how it behaves in Chromium with the network off."""
import base64
import gzip
import json
import re
import shutil

import h5py
import numpy as np
import pytest
from browser import Browser
from milldyn.plot import main, page, result
from milldyn.plot.report import document, panels
from milldyn.plot.sheet import Sheet
from studies import FEED, MODE, SPEED, life_study, slot_study

pytestmark = pytest.mark.not_sanitized

TITLE = '</script><b>"bold"</b> & <img src=x onerror=alert(1)> $a$ $title'
NAME = "<a href=x>%{y}"
FIGURE = "[...document.querySelectorAll('figure')].find(each => each.firstChild.textContent == %r).lastChild"


def write_report(*paths, options=()):
    report = paths[0].with_suffix(".html")
    assert main.main([*map(str, paths), *options, "-o", str(report)]) == 0
    return report


def plots_of(report):
    """The first view of the first page, by title."""
    packed = re.search(r'id="plots">([^<]*)', report.read_text())[1]
    view = json.loads(gzip.decompress(base64.b64decode(packed)))[0]["views"][0]
    return {panel["title"]: panel for panel in view["panels"]}


@pytest.fixture(scope="module")
def chatter(module_milldyn, cases):
    return module_milldyn.result("run", cases / "vibration-chatter.cfg", "--set", "simulation.revolutions=12",
                                 "--set", f"title={json.dumps(TITLE)}", name="chatter.h5")


@pytest.fixture(scope="module")
def study(module_milldyn):
    case = life_study((SPEED, "from = 100; to = 200; count = 5;"), ("title", f'values = ("{NAME}", "b");'),
                      (FEED, "values = [0.3, 0.1, 0.2];"))
    return module_milldyn.result("sweep", module_milldyn.write(case), name="study.h5")


def check_text_stays_text(browser):
    assert browser.evaluate("[document.title, document.querySelector('h1').textContent]") == [TITLE] * 2
    assert browser.evaluate("document.querySelectorAll('b, img, a[href]').length") == 0
    assert "</script><b>" in browser.evaluate("document.querySelector('pre').textContent")


def check_zoom_pointer_and_legend(browser):
    plot = FIGURE % "Force over a revolution"
    browser.evaluate(f"{plot}.scrollIntoView()")
    box = browser.evaluate(f"{plot}.querySelector('.nsewdrag').getBoundingClientRect().toJSON()")
    left, top, width, height = (box[name] for name in ("x", "y", "width", "height"))
    angle, force = browser.evaluate(f"[{plot}.data[0].x[150], {plot}.data[0].y[150]]")
    low, high = browser.evaluate(f"{plot}.layout.yaxis.range")
    browser.mouse("Moved", left + width * angle / 360, top + height * (high - force) / (high - low))
    browser.wait_for(f"/°, .* N/.test({plot}.querySelector('.hoverlayer').textContent)")

    browser.mouse("Pressed", left + width / 4, top + height / 4)
    browser.mouse("Moved", left + width / 2, top + height * 3 / 4, held=True)
    browser.mouse("Released", left + width / 2, top + height * 3 / 4)
    browser.wait_for(f"{plot}.layout.xaxis.range[0] > 0")
    assert browser.evaluate(f"{plot}.layout.xaxis.range") == pytest.approx([90, 180], abs=2)

    key = browser.evaluate(f"{plot}.querySelector('.legendtoggle').getBoundingClientRect().toJSON()")
    for action in ("Pressed", "Released"):
        browser.mouse(action, key["x"] + 10, key["y"] + 8)
    browser.wait_for(f"{plot}.data[0].visible == 'legendonly'")


def check_phone_and_print(browser):
    browser.resize(390, 800, phone=True)
    browser.wait_for("[...document.querySelectorAll('.main-svg')].every(each => each.clientWidth < 390)")
    assert browser.evaluate("document.documentElement.scrollWidth") <= 390
    assert browser.printed().startswith(b"%PDF")


def check_control(browser, study):
    with h5py.File(study) as file:
        lives = file["study/life_minutes"][:]
    assert browser.evaluate("document.querySelector('.control span').textContent") == "title"
    for place, name in enumerate((NAME, "b")):
        browser.evaluate(f"(e => {{ e.value = {place}; e.oninput(); }})(document.querySelector('input'))")
        assert browser.evaluate("document.querySelector('output').textContent") == name
        assert name in browser.evaluate("document.querySelector('section .facts').textContent")
        shown = browser.evaluate("document.querySelector('figure').lastChild.data.map(trace => trace.y)")
        assert np.transpose(shown) == pytest.approx(lives[:, place, [1, 2, 0]], rel=1e-6)


def test_in_a_browser(chatter, study, tmp_path):
    """One test, since starting Chromium is costly."""
    browser = Browser(tmp_path)
    try:
        browser.resize(1200, 900)
        browser.open(write_report(chatter, options=["--page", "run"]))
        assert "Chatter" in browser.evaluate("document.querySelector('.verdict.unstable').textContent")
        assert "revolutions" in browser.evaluate("document.querySelector('.warnings').textContent")
        check_text_stays_text(browser)
        check_zoom_pointer_and_legend(browser)
        check_phone_and_print(browser)
        assert browser.complaints() == []

        browser.open(write_report(study, options=["--key", "life_minutes"]))
        check_control(browser, study)
        assert browser.complaints() == []

        browser.evaluate("console.error('heard')")
        assert "heard" in str(browser.complaints())
    finally:
        browser.close()


def test_a_control_chooses_the_values_of_its_axis(milldyn):
    path = milldyn.result("sweep", milldyn.write(life_study(
        (SPEED, "from = 100; to = 200; count = 4;"), (FEED, "values = [0.1, 0.2, 0.3];"),
        ("life.taylor.cv", "values = [500, 300];"))))
    opened = result.Result(path)
    opened.chosen_keys = ["life_minutes"]
    with page.look([opened]):
        section = document.section("sweep", [opened], 1500)
    assert section["controls"][0]["values"] == ["300", "500"]
    shown = [[trace["y"] for trace in view["panels"][0]["traces"]] for view in section["views"]]
    assert np.transpose(shown) == pytest.approx(opened["study/life_minutes"][..., ::-1], rel=1e-6)


def test_a_heat_maps_cells_are_named_by_the_values_that_were_run(milldyn):
    path = milldyn.result("sweep", milldyn.write(life_study((SPEED, "values = [100, 110, 200];"),
                                                            (FEED, "values = [0.1, 0.12, 0.3];"))))
    [panel] = plots_of(write_report(path, options=["--page", "heat-map", "--key", "life_minutes"])).values()
    assert panel["traces"][0]["cellNames"] == [["100 m/min", "110 m/min", "200 m/min"],
                                               ["0.1 mm", "0.12 mm", "0.3 mm"]]


def test_a_study_of_limits_has_a_verdict_and_shows_every_limit(milldyn):
    """Only the lightest mode chatters within 1 mm, so each curve is one point."""
    case = slot_study(("machine.x[1].mass_kg", "values = [0.04, 4, 40, 400];"),
                      ("cutter.pitch_deg", "values = ([180, 180], [179, 181]);"),
                      machine=MODE + "lobes = { max_depth_mm = 1; };", more='jobs = ["lobes"];')
    report = write_report(milldyn.result("sweep", milldyn.write(case)),
                          options=["--page", "curves", "--key", "depth_limit_mm"])
    text, [panel] = report.read_text(), plots_of(report).values()
    assert "Chatter sets a limit at 2 of 8 points · stable as far as was searched at 6 of 8" in text
    assert "What this rests on" in text and "a gap: stable as far as was searched" in text
    assert panel["layout"]["legend"]["title"]["text"] == "pitch (deg)"
    shown = [(trace["y"][1], trace["marker"]["size"][0] > 0) for trace in panel["traces"]]
    assert shown == [(None, True)] * 2


def test_a_million_samples_fit_and_keep_their_peaks(chatter, tmp_path):
    path, count = shutil.copy(chatter, tmp_path / "long.h5"), 1_000_000
    values = np.random.default_rng(1).uniform(-1, 1, count)
    values[[777, count - 5]] = 9, -7
    with h5py.File(path, "r+") as file:
        for name, new in (("time", np.arange(count)), ("displacement_x", values)):
            del file["trace"][name]
            file["trace"][name] = new
    report = write_report(path, options=["--page", "run"])
    trace = plots_of(report)["Deflection along X"]["traces"][0]
    assert report.stat().st_size < 5e6
    assert {(777, 9), (count - 5, -7)} <= set(zip(trace["x"], trace["y"]))


def test_the_lobes_show_their_advice(milldyn, cases):
    path = milldyn.result("lobes", cases / "lobes-slot.cfg", "--rpm", "10000:25000:16")
    report = write_report(path)
    traces = {trace["name"]: trace for trace in plots_of(report)["Stability"]["traces"]}
    with h5py.File(path) as file:
        speeds, depths = file["summary/advised_spindle_rpm"][:], file["summary/advised_depth_mm"][:]
    assert (traces["advised"]["x"], traces["advised"]["y"]) == (pytest.approx(speeds), pytest.approx(depths))
    assert f"<td>{speeds[0]:.0f} rpm</td><td>{depths[0]:.3g} mm</td>" in report.read_text()
    assert {"limit", "chatter"} <= set(traces)


def test_a_report_says_what_it_rests_on(milldyn, cases):
    path = milldyn.result("run", cases / "force-slot.cfg")
    text = write_report(path, options=["--page", "edges"]).read_text()
    assert '"verdict unknown">Chatter not assessed' in text
    assert re.search(r"What this rests on.*: given in the case</li>.*: not modelled</li>", text)


@pytest.mark.parametrize("change, verdict", [
    ("title=a", '"verdict unstable">Chatter at 1 of 3 points · stable at 2 of 3 points<'),
    ("machine=unset", '"verdict unknown">Chatter not assessed at 3 of 3 points<')])
def test_a_study_counts_its_verdicts(milldyn, cases, change, verdict):
    """The slot is stable below 0.3 mm at any speed, and no lobe reaches 8 mm."""
    study = 'study = { surface = false; vary = ( { key = "cut.depth_mm"; values = [0.1, 0.2, 8.0]; } ); };'
    case = milldyn.write((cases / "lobes-slot.cfg").read_text() + study)
    path = milldyn.result("sweep", case, "--set", change)
    text = write_report(path, options=["--key", "power_mean_w"]).read_text()
    assert verdict in text and "Cutting forces: given in the case</li>" in text


def test_a_result_without_a_page_gets_its_figures(milldyn):
    case = milldyn.write("rake_deg,speed_m_per_min,chip_mm,width_mm,cutting_force_n,thrust_force_n\n"
                         "5,100,0.1,3,630,350\n5,100,0.2,3,1200,600\n5,100,0.3,3,1770,850\n", "tests.csv")
    text = write_report(milldyn.result("fit-orthogonal", case)).read_text()
    assert "<td>20 N/mm</td><td>kte_n_per_mm</td>" in text and "<script" not in text


def test_a_report_replaces_only_a_report(study, tmp_path):
    words = [str(study), "--key", "life_minutes", "-o", str(tmp_path / "a.html")]
    (tmp_path / "a.html").write_text("<p>mine")
    assert main.main(words) == 2 and (tmp_path / "a.html").read_text() == "<p>mine"
    assert main.main([*words, "--force"]) == 0 and document.is_report(tmp_path / "a.html")


def test_a_polar_plot_is_given_in_degrees():
    sheet = Sheet()
    sheet.add_subplot(projection="polar").plot([0, np.pi / 2], [1, 2])
    trace = panels.translate(sheet, 1500)[0]["traces"][0]
    assert (trace["theta"], trace["r"]) == ([0, 90], [1, 2])


def test_markup_in_a_plot_is_escaped_and_the_unknown_becomes_a_picture():
    sheet = Sheet()
    known, unknown = sheet.subplots(1, 2)
    known.plot([0, 1], [0, 1], label="<b>a</b>")
    unknown.imshow(np.zeros((2, 2, 3)))
    first, second = panels.translate(sheet, 1500)
    assert first["traces"][0]["name"] == "&lt;b&gt;a&lt;/b&gt;"
    assert second["picture"].startswith("data:image/png")
