"""`run` and `lobes` share only the chip engine, so each checks the other's dynamics and verdict."""
import json
import re
import shlex

import h5py
import numpy as np
import pytest
import shop_cuts
from agreement import compare_run_with_lobes
from pytest import approx
from random_cuts import random_case, random_form
from test_lobes import FEED, HERTZ, KR, SLOT, STIFFNESS, ZETA, closed_form


def run_near_steady(milldyn, case, depth):
    return milldyn.json("run", case, "--set", f"cut.depth_mm={depth}", "--summary-only",
                        "--set", "simulation.soft_start_revolutions=30",
                        "--set", "simulation.max_revolutions=120")


def assert_run_agrees(milldyn, case, rpm, max_depth=25):
    chart = milldyn.json("lobes", case, "--rpm", rpm, "--max-depth", max_depth, "--summary-only",
                         "--set", "lobes.steady_cut=vibrating")
    limit = chart["depth_limit_mm"][0]
    below, above = (run_near_steady(milldyn, case, share * limit) for share in (0.95, 1.05))
    assert below["stability"] == "stable"
    assert above["stability"] != "stable"
    [frequency] = chart["chatter_frequency_hz"]
    # At a fold the steady cut vanishes, and the chart can name only the nearest harmonic of the spindle.
    room = float(rpm) / 60 / 2 if chart["instability"] == ["fold"] else 0.01 * frequency
    assert above["chatter_frequency_hz"] == approx(frequency, abs=room)


# In seed 55 one tooth's tip caps the chip of another, on a machine that gives along Z.
# In seed 69 edge forces on a rounded corner keep the stiffness along Z up at any depth, however small.
@pytest.mark.parametrize("seed", [*range(12), 55, 69])
@pytest.mark.not_sanitized
def test_run_is_stable_at_95_and_chatters_at_105_percent(milldyn, seed):
    text = random_case(seed)
    assert_run_agrees(milldyn, milldyn.write(text), re.search(r"spindle_rpm = (\d+)", text)[1])


TWO_CUTS = pytest.mark.xfail(reason="it has several steady cuts, and the two commands find different ones")
TOO_LOW = pytest.mark.xfail(reason="round tips barely touch; `lobes` warns, and its limit is too low")


# In the last six, edge forces make the multiplier waver about 1 over a range of depths.
@pytest.mark.parametrize("seed", [*range(500, 516), 122, 2113, 2129, 3027, 3098,
                                  pytest.param(107, marks=TWO_CUTS), pytest.param(8175, marks=TOO_LOW),
                                  pytest.param(8230, marks=TOO_LOW)])
@pytest.mark.not_sanitized
def test_on_shop_cuts_they_agree_at_90_and_110_percent_or_say_why_not(milldyn, seed):
    def summary(*words):
        done = milldyn(*words, "--summary-only", "--json", status=None)
        assert done.returncode == 0 or "diverged" in done.stderr, done.stderr
        return None if done.returncode else {**json.loads(done.stdout), "warnings": done.stderr}

    case, rpm = milldyn.write(shop_cuts.case(seed)), shop_cuts.draw(seed)["cut"]["spindle_rpm"]
    assert not {"differ", "unresolved"} & set(compare_run_with_lobes(summary, case, rpm))


@pytest.mark.parametrize("seed", range(6))
def test_they_agree_for_every_form_of_end_mill(milldyn, seed):
    """Just below its limit a cut may hold chatter once knocked, so there the multiplier decides."""
    text = random_form(seed)
    case, rpm = milldyn.write(text), re.search(r"spindle_rpm = (\d+)", text)[1]
    chart = milldyn.json("lobes", case, "--rpm", rpm, "--max-depth", 25, "--summary-only")
    below, above = (run_near_steady(milldyn, case, f * chart["depth_limit_mm"][0]) for f in (0.95, 1.05))
    assert below["multiplier"] < 1
    assert above["stability"] != "stable"
    [frequency] = chart["chatter_frequency_hz"]
    # At a fold the steady cut vanishes, and the chart can name only the nearest harmonic of the spindle.
    room = float(rpm) / 60 / 2 if chart["instability"] == ["fold"] else 0.01 * frequency
    assert above["chatter_frequency_hz"] == approx(frequency, abs=room)


def test_process_damping_acts_in_run_as_in_the_closed_form(milldyn):
    text = SLOT.replace("6000", "1200").replace("law =", "process_damping_n_per_mm = 30; law =")
    case = milldyn.write(text)
    limit, frequency = closed_form(1200, process_damping=3e4)
    assert 0.95 * limit > 1.1 * closed_form(1200)[0]
    below, above = (run_near_steady(milldyn, case, share * limit) for share in (0.95, 1.05))
    assert (below["stability"], above["stability"]) == ("stable", "chatter")
    assert above["chatter_frequency_hz"] == approx(frequency, rel=0.01)


def varied_slot(depth, revolutions, steps=1500):
    """configs/speed-variation.cfg without loss of contact, by the trapezoidal rule in the spindle's angle:
    times, and the displacement along X from rest."""
    spin, omega = 1600 * np.pi / 30, 2 * np.pi * HERTZ
    grid = np.linspace(-1, revolutions + 1, 400 * revolutions) * 2 * np.pi / spin
    angles = np.arange(-steps, 4 * steps * revolutions + 1) * np.pi / 2 / steps
    times = np.interp(angles, spin * grid + 0.2 * np.sin(0.25 * spin * grid) / 0.25, grid)
    feeds = (4 * FEED * spin / (2 * np.pi) * (times[steps:] - times[:-steps])).tolist()
    gain, x, speed = KR * depth / STIFFNESS, [0.0] * (steps + 1), 0.0
    pull = -gain * feeds[0]
    for i, half in enumerate((omega * np.diff(times[steps:]) / 2).tolist(), 1):
        load = -gain * (feeds[i] - x[i])
        new = (speed + half * (pull + load - (1 + gain) * (x[-1] + half * speed))) / \
            (1 + half * (2 * ZETA + (1 + gain) * half))
        x.append(x[-1] + half * (speed + new))
        speed, pull = new, load - (1 + gain) * x[-1] - 2 * ZETA * new
    return times[steps:], np.array(x[steps:])


def test_speed_variation_follows_an_independent_integration_and_stops_chatter(milldyn, configs):
    case = configs / "speed-variation.cfg"
    assert closed_form(1600)[0] < 0.9
    assert milldyn.json("run", case, "--summary-only")["stability"] == "stable"
    steady = milldyn.json("run", case, "--summary-only", "--set", "cut.speed_variation=unset")
    assert steady["stability"] == "chatter"
    with h5py.File(milldyn.result("run", case, "--set", "simulation.revolutions=4")) as result:
        time, found = result["trace/time"][:], result["trace/displacement_x"][:]
    expected = 1e6 * np.interp(time, *varied_slot(0.9e-3, 4))
    assert found == approx(expected, abs=0.02 * np.ptp(expected))


@pytest.mark.parametrize("setting, command", [
    ("cut.speed_variation={amplitude_percent=1;frequency_ratio=0.25;}", "sweep"),
    ('lobes.vary={key="cut.width_mm";from=1;to=20;}', "lobes")])
def test_run_names_a_command_that_takes_the_case(milldyn, setting, command):
    chatter = milldyn("run", milldyn.write(SLOT), "--set", "cut.depth_mm=1.5", "--set", setting,
                      "--set", "simulation.revolutions=20", "--summary-only")
    named = shlex.split(re.search(r"  milldyn (.*)", chatter.stdout)[1])
    assert named[0] == command
    milldyn(*named, "--summary-only")


def test_the_command_that_run_names_leads_to_a_stable_cut(milldyn):
    case = milldyn.write(SLOT)
    chatter = milldyn("run", case, "--set", "cut.depth_mm=3", "--summary-only")
    named = re.search(r"milldyn (lobes .*)", chatter.stdout)
    advice = milldyn.json(*shlex.split(named[1]), "--summary-only")
    assert advice["case_stability"] == "unstable"
    advised = milldyn.json("run", case, "--set", f"cut.depth_mm={advice['advised_depth_mm'][0]}",
                           "--set", f"cut.spindle_rpm={advice['advised_spindle_rpm'][0]}")
    assert advised["stability"] == "stable"
    [rate, *_] = advice["advised_removal_rate_cm3_per_min"]
    assert advised["removal_rate_cm3_per_min"] == approx(rate, rel=2e-3)
    assert advised["power_mean_w"] == approx(advice["advised_power_w"][0], rel=2e-3)


def test_advice_for_a_lightly_damped_mode_runs_stable_within_its_speed_margin(milldyn):
    case = milldyn.write("""
        cutter = { diameter_mm = 40; teeth = 1; };
        material = { ktc_mpa = 800; krc_mpa = 250; process_damping_n_per_mm = 20; };
        machine = { y = ( { frequency_hz = 1032; damping_ratio = 0.00154; stiffness_n_per_um = 6.82; } ); };
        cut = { spindle_rpm = 2377; feed_per_tooth_mm = 0.0395; depth_mm = 1; width_mm = 4;
                position = "up"; };""")
    chart = milldyn.json("lobes", case, "--rpm", 2377, "--max-depth", 15, "--summary-only")
    [depth] = chart["advised_depth_mm"]
    for share in (0.98, 0.985, 0.99, 1.015, 1.02):
        assert milldyn.json("run", case, "--summary-only", "--set", f"cut.spindle_rpm={2377 * share}",
                            "--set", f"cut.depth_mm={depth}")["stability"] == "stable"
