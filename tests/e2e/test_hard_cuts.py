"""Cuts that are easy to get wrong. The values are from separate fine-step simulations, whose sides stand
still."""
import json

import pytest
import shop_cuts
from agreement import METHODS
from options import settings
from pytest import approx

STILL = "simulation.moving_sides=false"


def run(milldyn, case, *pairs):
    return milldyn.json("run", case, "--summary-only", *settings(*pairs))


def chart(milldyn, seed, *pairs):
    """Of a shop cut at its own speed, and its warnings."""
    words = ("lobes", milldyn.write(shop_cuts.case(seed)), "--summary-only", *settings(STILL, *pairs),
             "--rpm", shop_cuts.draw(seed)["cut"]["spindle_rpm"])
    done = milldyn(*words, "--json")
    return json.loads(done.stdout), done.stderr


def test_the_steady_cut_of_a_deep_narrow_pass_is_found(milldyn):
    """The chips of a rigid machine would give 18.5 mm, and the cut chatters at 16."""
    found, warnings = chart(milldyn, 26, "cut.depth_mm=16")
    assert found["depth_limit_mm"][0] < 16
    assert found["case_stability"] != "stable"
    assert "no steady cut" not in warnings


@pytest.mark.not_sanitized
def test_that_pass_is_called_unstable(milldyn):
    assert chart(milldyn, 26, "cut.depth_mm=16")[0]["case_stability"] == "unstable"


@pytest.mark.not_sanitized
def test_the_limit_of_that_pass_is_right_within_its_error(milldyn):
    found, _ = chart(milldyn, 26, "cut.depth_mm=16")
    [limit], [error] = found["depth_limit_mm"], found["limit_error_percent"]
    assert error <= 2.5 and 13.5 < limit * (1 + error / 100) and limit * (1 - error / 100) < 14


@pytest.mark.parametrize("tolerance", [5e-4, pytest.param(3e-3, marks=pytest.mark.xfail(
    reason="the multiplier wavers about 1 with the depth, and the usual grids give 13.3 to 14.3 mm"))])
@pytest.mark.not_sanitized
def test_the_limit_of_that_pass_is_right_wherever_the_search_begins(milldyn, tolerance):
    for depth in 16, 9.5, 16.5:
        found, _ = chart(milldyn, 26, f"cut.depth_mm={depth}", f"lobes.tolerance={tolerance}")
        assert 13.5 < found["depth_limit_mm"][0] < 14


def test_an_island_below_the_main_limit_is_found(milldyn):
    """The cut is stable at 27 and 30 mm, and unstable at 28 and 33."""
    found, _ = chart(milldyn, 11, "cut.depth_mm=28")
    assert 27 < found["depth_limit_mm"][0] < 28
    assert found["case_stability"] == "unstable"


@pytest.mark.parametrize("depth", [7, 10, 13, 17, 20])
def test_an_island_is_found_from_a_case_that_lies_outside_it(milldyn, depth):
    found, _ = chart(milldyn, 11, f"cut.depth_mm={depth}")
    assert 27 < found["depth_limit_mm"][0] < 28


@pytest.mark.parametrize("method", METHODS)
def test_a_hard_start_throws_a_stable_cut_into_chatter(milldyn, method):
    case = milldyn.write(shop_cuts.case(49))
    pairs = STILL, "cut.spindle_rpm=21840", "cut.depth_mm=8.83", f"simulation.method={method}"
    hard = run(milldyn, case, *pairs)
    soft = run(milldyn, case, *pairs, "simulation.soft_start_revolutions=30")
    assert (hard["stability"], hard["bistable"], soft["stability"]) == ("chatter", "yes", "stable")
    assert hard["multiplier"] < 1
    assert hard["displacement_x_pp_um"] == approx(93, rel=0.05)
    assert soft["displacement_x_pp_um"] == approx(12.6, rel=0.01)


@pytest.mark.parametrize("method", ["impulse", "periodic"])
def test_a_start_on_the_brink_of_chatter_ends_as_by_the_reference_method(milldyn, cases, method):
    found = [run(milldyn, cases / "lobes-slot.cfg", "cut.spindle_rpm=6632.653", "cut.depth_mm=2",
                 f"simulation.method={name}")["stability"] for name in ("cvode", method)]
    assert found == ["chatter", "chatter"]


def test_the_page_says_when_both_motions_are_possible(milldyn):
    done = milldyn("run", milldyn.write(shop_cuts.case(49)), "--summary-only",
                   *settings(STILL, "cut.spindle_rpm=21840", "cut.depth_mm=8.83"))
    assert "dies away, but a large one lasts" in done.stdout
    assert "Both motions are possible" in done.stderr


@pytest.mark.parametrize("sides", ["true", "false"])
@pytest.mark.not_sanitized
def test_an_advised_cut_survives_a_hard_start(milldyn, sides):
    case, model = milldyn.write(shop_cuts.case(49)), f"simulation.moving_sides={sides}"
    advice = milldyn.json("lobes", case, "--rpm", "21360:22320:5", "--max-depth", 14, "--summary-only",
                          *settings(model))
    assert advice["advised_depth_mm"]
    for rpm, depth in zip(advice["advised_spindle_rpm"], advice["advised_depth_mm"], strict=True):
        found = run(milldyn, case, model, f"cut.spindle_rpm={rpm}", f"cut.depth_mm={depth}")
        assert found["stability"] == "stable"


@pytest.mark.parametrize("method", ["cvode", "impulse"])
def test_the_size_of_chatter_rests_on_every_earlier_pass(milldyn, method):
    """With edge forces, a memory of one revolution gives 202 um, and one of six or twelve 148."""
    found = run(milldyn, milldyn.write(shop_cuts.case(24)), STILL, "cut.depth_mm=1.134",
                f"simulation.method={method}")
    assert found["displacement_x_pp_um"] == approx(148, rel=0.04)


@pytest.mark.parametrize("rpm", [13024.1935484, 9000, 11000, 17000, 21000])
def test_teeth_thrown_out_of_the_cut_are_not_called_idle(milldyn, rpm):
    case = milldyn.write(f"""
        cutter = {{ diameter_mm = 12.7; teeth = 2; }};
        material = {{ ktc_mpa = 600; krc_mpa = 200; }};
        machine = {{ x = ( {{ frequency_hz = 922; mass_kg = 0.03993; damping_ratio = 0.011; }} ); }};
        cut = {{ spindle_rpm = {rpm}; feed_per_tooth_mm = 0.1; depth_mm = 8; width_mm = 0.635;
                 position = "down"; }};
        simulation = {{ stop = "verdict"; }};""")
    done = milldyn("run", case, "--summary-only")
    assert "CHATTER" in done.stdout
    assert "no cutting force" not in done.stderr and "idle" not in done.stderr


def test_runout_hardly_moves_the_limit_of_a_round_insert_face_mill(milldyn):
    """The cautious limit, about rigid chips, is about 1 % lower still."""
    fine = "lobes.tolerance=5e-4", "lobes.steady_cut=vibrating"
    even, uneven = chart(milldyn, 70, *fine, "cutter.runout=unset")[0], chart(milldyn, 70, *fine)[0]
    assert uneven["depth_limit_mm"] == [approx(float(even["depth_limit_mm"][0]), rel=0.01)]


def test_a_slow_face_mill_far_past_its_limit_gets_a_verdict(milldyn):
    found = run(milldyn, milldyn.write(shop_cuts.case(69)), "simulation.stop=verdict")
    assert found["stability"] == "chatter"


@pytest.mark.parametrize("seed", [130, 254])
@pytest.mark.not_sanitized
def test_a_limit_that_the_grids_dispute_is_given_with_its_error(milldyn, seed):
    found, warnings = chart(milldyn, seed)
    assert found["depth_limit_mm"][0] > 0
    assert found["limit_error_percent"][0] <= 0.5 or "estimated error" in warnings


def test_a_case_without_a_multiplier_is_judged_by_a_run(milldyn):
    """A slow ball mill, far below its limit, in which a knock swells too much for the eigenproblem."""
    found, _ = chart(milldyn, 3012)
    assert (found["case_multiplier"], found["case_stability"]) == (None, "stable")


@pytest.mark.not_sanitized
def test_a_dear_cut_at_its_limit_gives_up_early_unless_told_how_long_to_run(milldyn):
    case = milldyn.write(shop_cuts.case(399))
    done = milldyn("run", case, "--summary-only", "--json")
    given_up = json.loads(done.stdout)["revolutions"]
    assert given_up < 300 and "simulation.max_revolutions" in done.stderr
    assert run(milldyn, case, f"simulation.max_revolutions={given_up + 8}")["revolutions"] == given_up + 8


@pytest.mark.not_sanitized
def test_process_damping_stays_finite_on_the_axis_of_a_ball(milldyn):
    """Runout takes a flute across the axis. Vibration this small hardly changes the mean force."""
    case = milldyn.write(shop_cuts.case(20))
    usual, fine = run(milldyn, case), run(milldyn, case, "simulation.tolerance=1e-5")
    assert fine["force_z_mean_n"] == approx(usual["force_z_mean_n"], rel=2e-3)


@pytest.mark.parametrize("rpm", [7400, 8000])
def test_an_undamped_mode_that_the_cut_leaves_alone_changes_nothing(milldyn, rpm):
    case = milldyn.write(f"""
        cutter = {{ diameter_mm = 12; teeth = 3; }};
        material = {{ ktc_mpa = 800; krc_mpa = 250; }};
        machine = {{ y = ( {{ frequency_hz = 1000; damping_ratio = 0.03; stiffness_n_per_um = 12; }} ); }};
        cut = {{ spindle_rpm = {rpm}; feed_per_tooth_mm = 0.06; depth_mm = 1; width_mm = 5;
                 position = "down"; }};""")
    words = "lobes", case, "--rpm", rpm, "--max-depth", 20, "--summary-only"
    undamped = settings("machine.z=({frequency_hz=700;damping_ratio=0;stiffness_n_per_um=100;})")
    plain, found = milldyn.json(*words), milldyn.json(*words, *undamped)
    assert found["depth_limit_mm"] == approx(plain["depth_limit_mm"], rel=0.01)
    assert found["case_stability"] == "stable"
