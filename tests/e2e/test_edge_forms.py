"""Serrated, tapered, barrel and profile edges, leaning tools and step-overs, end to end."""
import math
import re

import h5py
import numpy as np
import pytest

import brute_force
from brute_force import Cut, ball, cylinder, oval
from options import settings

BALL, OVAL = 'shape = "ball";', 'shape = "barrel"; corner_radius_mm = 2; barrel_radius_mm = 60;'
RADII, HEIGHTS = [3.0, 5.0, 5.0, 3.5, 4.5], [0.0, 1.0, 2.0, 4.0, 7.0]
PROFILE = f'shape = "profile"; profile = {{ radius_mm = {RADII}; height_mm = {HEIGHTS}; }};'
WAVES = "serration = { wavelength_mm = 1.5; depth_mm = 0.3; };"
FORMS = {
    "serrated": (WAVES, Cut(cylinder(5), 6, width=3, serration=(1.5, 0.3))),
    "serrated_bull_nose": (WAVES + "corner_radius_mm = 1;", Cut(cylinder(5, 1), 5, serration=(1.5, 0.3))),
    "tapered_ball": (BALL + "taper_deg = 10;", Cut(ball(5, 10), 12, width=2)),
    "oval": (OVAL, Cut(oval(5, 2, 60), 12, stepover=0.5)),
    "profile": (PROFILE, Cut(lambda z: np.interp(z, HEIGHTS, RADII), 6, width=4)),
    "bull_nose_step_over": ("corner_radius_mm = 2;", Cut(cylinder(5, 2), 0.5, stepover=3)),
    "ball_step_over": (BALL, Cut(ball(5), 0.5, stepover=0.5)),
    "ball_lead": (BALL, Cut(ball(5), 0.5, stepover=0.5, lead=20)),
    "ball_pushed": (BALL, Cut(ball(5), 1, lead=-15)),
    "ball_lead_and_side": (BALL, Cut(ball(5), 1, stepover=1, lead=10, side=-30)),
    "oval_on_its_side": (OVAL, Cut(oval(5, 2, 60), 0.2, stepover=2, lead=5, side=80)),
}
BRIEF = "surface = { lines = 2; map = { points_across = 4; }; wall = { points_across = 4; }; };"


def case_of(milldyn, edge, cut, more=""):
    cutter = f"cutter = {{ diameter_mm = 10; teeth = {cut.teeth}; edge = {{ {edge} helix_deg = 30; }}; }};"
    return milldyn.write(f"{cutter} {brute_force.MATERIAL} {cut.keys()} {more}")


@pytest.mark.parametrize("form", FORMS)
def test_forces_are_those_of_a_brute_force_search(milldyn, form):
    expected = brute_force.forces(FORMS[form][1])
    found = milldyn.json("run", case_of(milldyn, *FORMS[form]), "--summary-only")
    scale = np.abs(expected[:, :3]).max()
    for axis, force in zip("xyz", expected.T):
        assert found[f"force_{axis}_mean_n"] == pytest.approx(force.mean(), abs=0.015 * scale)
        assert found[f"force_{axis}_min_n"] == pytest.approx(force.min(), abs=0.04 * scale)
        assert found[f"force_{axis}_max_n"] == pytest.approx(force.max(), abs=0.04 * scale)
    assert found["torque_mean_nm"] == pytest.approx(expected[:, 3].mean() / 1000, rel=0.025)


@pytest.mark.parametrize("lean", [{}, {"lead": 15, "side": 10}])
def test_a_ball_leaves_circular_cusps(milldyn, lean):
    cut = Cut(ball(5), 0.3, stepover=0.5, feed=0.02, **lean)
    found = milldyn.json("run", case_of(milldyn, BALL, cut, BRIEF))
    cusp = 1000 * (5 - math.sqrt(25 - 0.25**2))
    assert found["cusp_height_um"] == pytest.approx(cusp)
    assert found["cross_pt_um"] == pytest.approx(cusp, rel=0.02)
    assert found["cross_ra_um"] == pytest.approx(0.2566 * cusp, rel=0.03)
    assert found["expected_ra_um"] > found["cross_ra_um"] > 10 * found["ra_um"]
    assert found["removal_rate_cm3_per_min"] == pytest.approx(0.09 * (0.3 - cusp / 3000), rel=0.01)


def test_a_leaning_ball_leaves_feed_marks_of_its_own_radius(milldyn):
    cut = Cut(ball(5), 0.3, stepover=0.5, feed=0.1, lead=30)
    found = milldyn.json("run", case_of(milldyn, BALL, cut, BRIEF))
    assert found["pt_um"] == pytest.approx(1000 * 0.1**2 / 8 / 5, rel=0.03)
    assert found["contact_speed_m_per_min"] == pytest.approx(found["speed_m_per_min"] / 2)  # sin 30 deg


def test_serrations_leave_scallops_up_the_wall(milldyn):
    case = case_of(milldyn, *FORMS["serrated"], "surface = { lines = 2; };")
    with h5py.File(milldyn.result("run", case)) as file:
        z, error = file["surface/wall_form/z"][:], file["surface/wall_form/error"][:]
    left = 1000 * (5 - np.max([FORMS["serrated"][1].edge(tooth, z) for tooth in range(3)], axis=0))
    assert np.ptp(left) > 50
    assert error == pytest.approx(left, abs=0.5)


def test_a_step_over_is_a_width_for_a_sharp_cylinder(milldyn):
    cuts = Cut(cylinder(5), 3, width=2), Cut(cylinder(5), 3, stepover=2)
    by_width, by_stepover = (milldyn.json("run", case_of(milldyn, "", cut), "--summary-only") for cut in cuts)
    assert by_stepover["force_y_max_n"] == pytest.approx(by_width["force_y_max_n"], rel=1e-6)
    assert by_stepover["cusp_height_um"] == 0


def test_a_width_gets_a_hint_only_where_it_differs_from_a_step_over(milldyn):
    def notes(edge, **stock):
        return milldyn("check", case_of(milldyn, edge, Cut(cylinder(5), **stock)), status=None).stderr
    assert "stepover_mm" in notes("corner_radius_mm = 3;", depth=0.5, width=3)
    assert "stepover_mm" in notes(BALL, depth=0.2, width=0.3)
    assert notes("corner_radius_mm = 0.5;", depth=8, width=3) == ""
    assert "uncut stock between them" in notes(BALL, depth=0.1, stepover=4)


def test_check_refuses_inserts_that_overlap_and_run_warns(milldyn):
    case = milldyn.write("""
        cutter = { diameter_mm = 40; teeth = 16; edge = { shape = "round"; radius_mm = 6; }; };
        material = { ktc_mpa = 800; krc_mpa = 200; };
        cut = { spindle_rpm = 1000; feed_per_tooth_mm = 0.1; depth_mm = 1; width_mm = 20; };""")
    milldyn("check", case, *settings("cutter.edge.thickness_mm=7.8"))  # the pitch is 7.85 mm
    for setting in ("cutter.edge.thickness_mm=7.9", "cutter.teeth=60"):
        assert "teeth 1 and 2 overlap" in milldyn.refuses("check", case, "--set", setting)
    assert "overlap" in milldyn("run", case, "--summary-only", *settings("cutter.teeth=60")).stderr


@pytest.mark.parametrize("edge, setting, key", [
    (OVAL, "cutter.edge.barrel_radius_mm=4", "barrel_radius_mm"),
    (OVAL, "cutter.edge.corner_radius_mm=5", "corner_radius_mm"),
    (OVAL, "cutter.edge.taper_deg=2", "taper_deg"),
    (OVAL, "cutter.edge.widest_height_mm=40", "widest_height_mm"),
    (OVAL, "cutter.edge.entering_deg=45", "entering_deg"),
    (PROFILE, "cutter.edge.profile.height_mm=[0,1,2]", "height_mm"),
    (PROFILE, "cutter.edge.profile.height_mm=[0,2,1,4,7]", "height_mm"),
    (PROFILE, "cutter.edge.profile.height_mm=[1,2,3,4,7]", "height_mm"),
    (PROFILE, "cutter.edge.profile.radius_mm=[0,5,9,5,5]", "radius_mm"),
    (WAVES, "cutter.edge.serration.depth_mm=3", "serration.depth_mm"),
    ("", "cut.lead_angle_deg=10", "lead_angle_deg"),
    (BALL + "taper_deg = 20;", "cut.side_angle_deg=75", "side_angle_deg"),
    (BALL, "cut.position=centre", "position"),
    (BALL, "cut.ramp_deg=2", "stepover_mm")])
def test_impossible_input_names_its_key(milldyn, edge, setting, key):
    case = case_of(milldyn, edge, Cut(cylinder(5), 1, stepover=1))
    assert re.search(rf"\.{key}( \(as set\))?: ", milldyn.refuses("check", case, "--set", setting))


def test_entry_into_a_step_over_follows_the_chip(milldyn):
    """A ball meets the last pass's groove along its whole edge, and not a flat side of the stock."""
    found = milldyn.json("entry", case_of(milldyn, *FORMS["ball_step_over"]), "--summary-only")
    assert found["entry_kind"] == "gradual"
    assert 0 < found["entry_time_us"] < 1e4  # half a revolution


SOFT = "frequency_hz = 2; damping_ratio = 0.7; stiffness_n_per_um = 0.05;"
FINISHING = """cutter = { diameter_mm = 10; teeth = 2; edge = { shape = "ball"; helix_deg = 30; }; };
    material = { ktc_mpa = 800; krc_mpa = 250; kac_mpa = 120; };
    cut = { spindle_rpm = 6000; feed_per_tooth_mm = 0.04; depth_mm = 0.3; stepover_mm = 0.5; };"""


def finishing_rate(aside_mm, lift_mm):
    """cm^3/min between the displaced ball and the groove of the last pass."""
    y = np.linspace(-3, 3, 60001)
    last, own = (5 - np.sqrt(25 - (y - centre)**2) for centre in (0.5, aside_mm))
    return np.maximum(np.minimum(0.3, last) - own - lift_mm, 0).sum() * (y[1] - y[0]) * 0.48


@pytest.mark.parametrize("lead", [0, 15])
@pytest.mark.parametrize("axis", "yz")
def test_deflection_moves_a_ball_across_the_last_pass(milldyn, axis, lead):
    case = milldyn.write(FINISHING + f"machine = {{ {axis} = ( {{ {SOFT} }} ); }};")
    found = milldyn.json("run", case, "--summary-only", *settings(f"cut.lead_angle_deg={lead}"))
    expected = finishing_rate(found["displacement_y_mean_um"] / 1000, found["displacement_z_mean_um"] / 1000)
    assert expected < 0.98 * finishing_rate(0, 0)
    assert found["removal_rate_cm3_per_min"] == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize("lead", [0, 15])
def test_sides_can_be_held_still_for_a_leaning_tool_too(milldyn, lead):
    case = milldyn.write(FINISHING + f"machine = {{ y = ( {{ {SOFT} }} ); }};")
    found = milldyn.json("run", case, "--summary-only",
                         *settings(f"cut.lead_angle_deg={lead}", "simulation.moving_sides=false"))
    assert found["removal_rate_cm3_per_min"] == pytest.approx(finishing_rate(0, 0), rel=0.003)


@pytest.mark.parametrize("radius, tilt", [(5, -0.05), (5, -1), (2, -0.3)])
def test_trailing_round_inserts_remove_all_that_lies_above_their_path(milldyn, radius, tilt):
    found = milldyn.json("run", milldyn.write(f"""
        cutter = {{ diameter_mm = 80; teeth = 6; edge = {{ shape = "round"; radius_mm = {radius}; }}; }};
        material = {{ ktc_mpa = 800; }};
        cut = {{ spindle_rpm = 1000; feed_per_tooth_mm = 0.15; depth_mm = 1; width_mm = 40;
                 spindle_tilt_deg = {tilt}; }};"""), "--summary-only")
    y, aside = np.linspace(-19.95, 19.95, 400), np.linspace(-0.6, 0.6, 2001)[:, None] * radius
    behind = 40 + np.sqrt((40 + aside)**2 - y**2)  # the tips at the front, where the depth is measured
    floor = (radius - np.sqrt(radius**2 - aside**2) + math.sin(math.radians(tilt)) * behind).min(axis=0)
    assert found["removal_rate_cm3_per_min"] == pytest.approx((1 - floor).mean() * 40 * 0.9, rel=0.002)
