"""The risk of chatter, and learning from test cuts."""
import math
from statistics import NormalDist

import h5py
import numpy as np
import pytest
from recordings import chatter, noise, stable_cut, write_wav

DECILE = 1.2816  # of the standard normal distribution
CASE = """
    cutter = { diameter_mm = 12; teeth = 3; };
    material = { ktc_mpa = 750; krc_mpa = 220; force_spread_percent = 0; radial_spread_percent = 0; };
    machine = { x = ( { frequency_hz = 1100; damping_ratio = 0.03; stiffness_n_per_um = 6; } ); };
    cut = { spindle_rpm = 9500; feed_per_tooth_mm = 0.08; depth_mm = 1; width_mm = 6; position = "up"; };
    lobes = { speeds_rpm = [9500]; max_depth_mm = 20; };
"""
CERTAIN = CASE + """
    uncertainty = { frequency_spread_percent = 0; damping_spread_percent = 0; stiffness_spread_percent = 0;
        running_frequency_percent = 0; running_damping_percent = 0; running_stiffness_percent = 0; };
"""
FORCE = ("--set", "material.force_spread_percent=30")
HEADING = "cut.spindle_rpm,cut.depth_mm,stability"


def limits(milldyn, *settings):
    words = [word for setting in settings for word in ("--set", setting)]
    return milldyn.json("lobes", milldyn.write(CASE, "plain.cfg"), *words, "--summary-only")


def learn(milldyn, table, *options, case=CERTAIN):
    return milldyn.json("learn", milldyn.write(case), milldyn.write(table, "tests.csv"), "--summary-only",
                        *options)


@pytest.fixture(scope="module")
def limit(module_milldyn):
    return limits(module_milldyn)["depth_limit_mm"][0]


@pytest.mark.parametrize("spread, worse, value", [
    ("material.force_spread_percent", "material.force_factor", math.exp(0.2 * DECILE)),
    ("material.radial_spread_percent", "material.krc_mpa", 220 * math.exp(0.2 * DECILE)),
    ("machine.x[1].stiffness_spread_percent", "machine.x[1].stiffness_n_per_um", 6 / math.exp(0.2 * DECILE)),
    ("uncertainty.running_damping_percent", "machine.x[1].damping_ratio", 0.03 / math.exp(0.2 * DECILE))])
def test_the_limit_at_a_risk_of_a_tenth_is_that_of_the_worse_decile(milldyn, limit, spread, worse, value):
    found = milldyn.json("lobes", milldyn.write(CERTAIN), "--set", f"{spread}=20", "--summary-only")
    expected = limits(milldyn, f"{worse}={value}")["depth_limit_mm"][0]
    assert found["risk_depth_limit_mm"] == pytest.approx([expected], rel=0.015) and expected < 0.95 * limit
    assert found["depth_limit_mm"] == [limit]


def test_process_damping_stays_a_damping_when_the_radial_force_is_uncertain(milldyn):
    damped = ("material.process_damping_n_per_mm=30", "lobes.speeds_rpm=[1500]")
    words = [word for each in (*damped, "material.radial_spread_percent=20") for word in ("--set", each)]
    found = milldyn.json("lobes", milldyn.write(CERTAIN), *words, "--summary-only")
    expected = limits(milldyn, *damped, f"material.krc_mpa={220 * math.exp(0.2 * DECILE)}")["depth_limit_mm"]
    assert found["risk_depth_limit_mm"] == pytest.approx(expected, rel=0.015)


def test_the_map_is_the_lognormal_distribution(milldyn, limit):
    path = milldyn.result("lobes", milldyn.write(CERTAIN), *FORCE, "--set", f"cut.depth_mm={limit}")
    with h5py.File(path) as file:
        expected = [50 * math.erfc(-math.log(depth / limit) / 0.3 / 2**0.5)
                    for depth in file["risk/value"][1:]]
        assert file["risk/probability"][0, 1:] == pytest.approx(expected, abs=2)
        assert file["summary/case_risk_percent"][()] == pytest.approx(50, abs=2)


def test_an_uncertain_frequency_acts_as_an_uncertain_speed(milldyn):
    """The limit depends on their ratio alone."""
    speeds = [11000 / math.exp(0.04 * NormalDist().inv_cdf((i + 0.5) / 100)) for i in range(100)]
    expected = np.quantile(limits(milldyn, f"lobes.speeds_rpm={speeds}")["depth_limit_mm"], 0.1)
    found = milldyn.json("lobes", milldyn.write(CERTAIN), "--rpm", 11000, "--summary-only",
                         "--set", "uncertainty.frequency_spread_percent=4")
    assert found["risk_depth_limit_mm"] == pytest.approx([expected], rel=0.03)
    assert expected < 0.8 * found["depth_limit_mm"][0]


def test_advice_keeps_within_the_spindle(milldyn):
    found = milldyn.json("lobes", milldyn.write(CERTAIN), "--set", "machine.spindle.power_kw=0.1",
                         "--summary-only")
    assert found["risk_advised_bound"] == "spindle" and 98 < found["risk_advised_power_w"] <= 100


def test_a_risk_is_found_only_when_asked_for(milldyn):
    assert "risk_percent" not in limits(milldyn)
    assert "true risk" not in milldyn("lobes", "plain.cfg", "--summary-only").stdout
    asked = milldyn("lobes", "plain.cfg", "--risk", 5, "--summary-only")
    assert "no spread for some modes" in asked.stderr and "true risk is likely to be higher" in asked.stdout
    assert "depth, width or feed" in milldyn.refuses("lobes", "plain.cfg", "--risk", 5, "--vary",
                                                     "material.ktc_mpa=100:9000")


def posterior(tests):
    """Mean and deviation of the force's logarithm, by quadrature. A test is (depth over limit, chattered)."""
    force = np.linspace(-2, 2, 2001)
    weights = np.exp(-force**2 / 2 / 0.3**2)
    for ratio, chattered in tests:
        chance = 0.05 + 0.9 * np.array([math.erfc(-x / 0.05 / 2**0.5) / 2 for x in force + math.log(ratio)])
        weights *= chance if chattered else 1 - chance
    mean = np.average(force, weights=weights)
    return mean, np.average((force - mean)**2, weights=weights)**0.5


def rows(limit, tests):
    return "\n".join([HEADING,
                      *(f"9500,{ratio * limit},{'chatter' if bad else 'stable'}" for ratio, bad in tests)])


def test_learning_follows_bayes_rule_and_the_saved_case_holds_it(milldyn, limit):
    tests = [(1, False), (1.2, False), (1.25, False), (1.5, True), (1.6, True),
             (0.5, True)]  # the last is wrong
    found = learn(milldyn, rows(limit, tests), *FORCE, "--set", "uncertainty.samples=1000", "--save",
                  "new.cfg")
    mean, deviation = posterior(tests)
    assert math.log(found["force_factor"]) == pytest.approx(mean, abs=0.02)
    assert found["force_spread_percent"] == pytest.approx(100 * deviation, rel=0.25)
    assert (found["tests_right_after"], found["explained"]) == (5, "yes")
    again = milldyn.json("lobes", "new.cfg", "--summary-only")
    assert again["depth_limit_mm"] == pytest.approx([limit / found["force_factor"]], rel=0.005)
    assert again["risk_depth_limit_mm"] == found["risk_depth_limit_mm"]
    assert milldyn.json("run", "new.cfg", "--set", f"cut.depth_mm={1.15 * limit}", "--summary-only")[
        "stability"] == "stable"
    assert "learnt for 1 modes" in milldyn.refuses(
        "run", "new.cfg", "--set", "machine.y=({frequency_hz=900;damping_ratio=0.03;mass_kg=1;})")


def test_learning_goes_on_from_a_learnt_case(milldyn, limit):
    first, second = [(1.1, False), (1.15, False)], [(1.45, True), (1.5, True)]
    learn(milldyn, rows(limit, first), *FORCE, "--save", "new.cfg")
    found = learn(milldyn, rows(limit, second), case=(milldyn.folder / "new.cfg").read_text())
    assert math.log(found["force_factor"]) == pytest.approx(posterior(first + second)[0], abs=0.04)
    assert "from 2 tests already" in milldyn("learn", "case.cfg", "tests.csv", "--summary-only").stderr


def test_the_power_gives_the_force(milldyn):
    power = 750e6 * 1e-3 * 6e-3 * 0.08e-3 * 3 * 9500 / 60  # ktc times the removal rate
    found = learn(milldyn, HEADING + ",power_mean_w" + f"\n9500,1,stable,{0.7 * power}" * 8, *FORCE)
    assert found["force_factor"] == pytest.approx(0.7, rel=0.02)


def test_a_frequency_gives_the_mode_whether_typed_or_heard(milldyn):
    true = limits(milldyn, "machine.x[1].frequency_hz=1030")
    depth, frequency = 1.1 * true["depth_limit_mm"][0], true["chatter_frequency_hz"][0]
    time = np.arange(16000) / 16000
    write_wav(milldyn.folder / "a cut.wav",
              stable_cut(time, 9500, 3) + chatter(time, frequency, 9500, 3) + noise(time, 0.1), 16000)
    for table in (HEADING + ",chatter_frequency_hz" + f"\n9500,{depth},chatter,{frequency}" * 3,
                  "spindle_rpm;depth_mm;recording" + f"\n9450;{depth};a cut.wav" * 3):
        found = learn(milldyn, table, "--set", "uncertainty.frequency_spread_percent=5")
        assert found["frequency_hz"] == pytest.approx([1030], rel=0.015)


def test_a_seed_gives_the_same_on_any_threads(milldyn, limit):
    table = rows(limit, [(0.9, False), (1.3, True)])
    one, two, other = (learn(milldyn, table, "--threads", threads, "--seed", seed, case=CASE)
                       for threads, seed in ((1, 1), (3, 1), (1, 2)))
    assert one == two != other


def test_the_first_test_lies_beyond_the_advised_cut(milldyn, limit):
    found = milldyn.json("learn", milldyn.write(CERTAIN), *FORCE, "--summary-only")
    assert found["risk_advised_depth_mm"] < found["next_depth_mm"] < 1.2 * limit
    assert found["next_risk_percent"] == pytest.approx(
        50 * math.erfc(-math.log(found["next_depth_mm"] / limit) / 0.3 / 2**0.5), abs=3)


@pytest.mark.parametrize("tests, words", [
    ([(0.5, False), (0.8, False)], "Every test was stable"), ([(2, True)], "Every test chattered"),
    ([(0.7, True), (1.4, False)] * 5, "No modes and forces near the case's explain these tests")])
def test_what_the_tests_cannot_teach_is_said(milldyn, limit, tests, words):
    table = milldyn.write(rows(limit, tests), "tests.csv")
    assert words in milldyn("learn", milldyn.write(CASE), table, "--summary-only").stderr


def test_a_case_that_explains_nothing_keeps_its_warning(milldyn, limit):
    found = learn(milldyn, rows(limit, [(0.7, True), (1.4, False)] * 5), *FORCE, "--save", "new.cfg")
    assert found["explained"] == "no"
    assert "Do not trust this risk" in milldyn("lobes", "new.cfg", "--summary-only").stderr


@pytest.mark.parametrize("table, words", [
    (HEADING + "\n9500,1,maybe", 'tests.csv:2: stability: found "maybe"'),
    (HEADING + "\n9500,1,stable\n9500,-1,stable", "tests.csv:3: cut.depth_mm"),
    (HEADING + "\n9500,1,", "tests.csv:2: the test has no outcome"),
    (HEADING + '\n"9,500",1,stable', "tests.csv:2: 9,500 can be read in two ways"),
    (HEADING + "\n9500,1,5,stable", "tests.csv:2: found 4 cells"),
    ("cut.dept_mm,stability\n1,stable", "depth_mm"),
    ("cut.depth_mm,stabilty\n1,stable", "did you mean stability"),
    ("9500,1,stable", "the first row must name"), ("", "the first row must name")])
def test_a_bad_table_is_refused_at_its_line(milldyn, table, words):
    assert words in milldyn.refuses("learn", milldyn.write(CASE), milldyn.write(table, "tests.csv"))


def test_a_column_may_be_in_inches(milldyn):
    metric = learn(milldyn, HEADING + "\n9500,2.54,stable", *FORCE)
    inches = learn(milldyn, "cut.spindle_rpm,cut.depth_in,stability\n9500,0.1,stable", *FORCE)
    assert inches["force_factor"] == pytest.approx(metric["force_factor"], rel=1e-4)


def test_a_spreadsheets_table_is_read(milldyn):
    plain = learn(milldyn, HEADING + "\n9500,1.5,stable\n9500,4.25,chatter", *FORCE)
    table = ('Tests, machine 2\r\nStability;Spindle rpm;cut.depth_mm;Note\r\nSTABLE;9500;1,5;"a;\r\nb"\r\n'
             ";;;\r\nChatter;9500;4,25;\r\n")
    assert learn(milldyn, table.encode("utf-16"), *FORCE) == plain
