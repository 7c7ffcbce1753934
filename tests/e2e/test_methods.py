"""The three methods and the vector paths against each other, and against closed forms."""
import json
import os
import re

import numpy as np
import pytest
import shop_cuts
from agreement import METHODS, compare_methods, greatest_difference
from options import settings
from pytest import approx
from test_lobes import HERTZ, KR, SLOT, STIFFNESS, ZETA, closed_form

POWER_LAW = "material={law=\"power\";ktc_mpa=600;krc_mpa=200;chip_exponent=0.75;}"


def run(milldyn, case, *pairs):
    return milldyn.json("run", case, "--summary-only", *settings(*pairs))


@pytest.mark.parametrize("seed, law", [(3, []), (6, [POWER_LAW])], ids=["linear", "power"])
@pytest.mark.parametrize("command", ["run", "lobes"])
def test_every_set_of_instructions_gives_the_same_bytes(milldyn, command, seed, law):
    case, cut = milldyn.write(shop_cuts.case(seed)), shop_cuts.draw(seed)["cut"]
    size = (["--rpm", cut["spindle_rpm"]] if command == "lobes" else
            settings("simulation.revolutions=4", "simulation.samples_per_rev=360"))
    files = {milldyn.result(command, case, *size, *settings(*law),
                            env={**os.environ, "MILLDYN_INSTRUCTIONS": name}).read_bytes()
             for name in ("portable", "avx2", "")}
    assert len(files) == 1


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.not_sanitized
def test_the_methods_agree_on_shop_cuts(milldyn, seed):
    """At a quarter of the depth, where most are stable and so have figures to compare."""
    case, depth = milldyn.write(shop_cuts.case(seed)), shop_cuts.draw(seed)["cut"]["depth_mm"] / 4
    found = [run(milldyn, case, f"simulation.method={method}", f"cut.depth_mm={depth}") for method in METHODS]
    assert compare_methods(found) == "agree"


@pytest.mark.not_sanitized
def test_a_start_that_fades_slowly_is_not_taken_for_chatter(milldyn):
    """The figures differ by 1 %, and the marching methods warn of that."""
    case = milldyn.write(shop_cuts.case(7017))
    found = [run(milldyn, case, f"simulation.method={method}") for method in METHODS]
    assert [each["stability"] for each in found] == ["stable"] * 3
    assert compare_methods(found) != "differ"


@pytest.mark.parametrize("seed", [2051, 2065, 2080])
def test_the_marks_of_the_start_do_not_last(milldyn, seed):
    """These starts leave deep marks at the side of the cut, where edge forces make them matter."""
    case = milldyn.write(shop_cuts.case(seed))
    found = [run(milldyn, case, f"simulation.method={method}") for method in METHODS]
    assert [each["stability"] for each in found] == ["stable"] * 3
    assert compare_methods(found) == "agree"


@pytest.mark.parametrize("seed", [8080, 8658])
@pytest.mark.not_sanitized
def test_chatter_that_grows_under_the_last_of_the_start_is_waited_for(milldyn, seed):
    """For some revolutions these cuts look as if they had settled on a faint vibration."""
    case = milldyn.write(shop_cuts.case(seed))
    assert [run(milldyn, case, f"simulation.method={method}")["stability"] for method in METHODS] == [
        "chatter"] * 3


BRIEF_DIP = pytest.mark.xfail(reason="the least force, where an edge barely touches, is off by about 0.2 %")
ROUND_TIPS = pytest.mark.xfail(reason="slices resolve round tips unevenly: a vibration is off by 0.12 %")


@pytest.mark.parametrize("seed, key", [
    (226, "force_y_min_n"),  # a brief dip between two flutes
    (30, "displacement_z_pp_um"),  # the tips of round inserts, a fraction of a micrometre apart
    (348, "force_z_min_n"),  # process damping near the axis of a ball
    (146, "displacement_x_pp_um"),  # teeth that hardly cut
    (8600, "displacement_y_pp_um"),  # at a small feed, the edge force fades in within one step
    (7059, "displacement_x_pp_um"),
    (6145, "displacement_x_pp_um"),  # a multiplier near +1, so that the shooting converges slowly
    pytest.param(81, "force_y_min_n", marks=BRIEF_DIP),
    pytest.param(8420, "force_z_min_n", marks=BRIEF_DIP),
    pytest.param(8454, "displacement_z_pp_um", marks=ROUND_TIPS)])
@pytest.mark.not_sanitized
def test_a_figure_keeps_the_tolerance_or_is_warned_of(milldyn, seed, key):
    case = milldyn.write(shop_cuts.case(seed))
    usual, fine = run(milldyn, case), run(milldyn, case, "simulation.tolerance=1e-4")
    if key.startswith("force"):
        scale = max(abs(fine[f"force_{axis}_{end}_n"]) for axis in "xyz" for end in ("min", "max"))
    else:
        scale = max(fine[key], *(fine[f"displacement_{axis}_pp_um"] / 5 for axis in "xyz"))
    # A run without an estimate warns of about 1 %.
    stated = 1 if usual["error_percent"] is None else usual["error_percent"]
    assert abs(usual[key] - fine[key]) / scale <= max(1e-3, stated / 100)


def test_figures_about_an_unstable_steady_cut_claim_no_accuracy(milldyn):
    """A tolerance of 1e-4 finds a vibration that is 4 % larger."""
    done = milldyn("run", milldyn.write(shop_cuts.case(9240)), "--summary-only", "--json")
    found = json.loads(done.stdout)
    assert found["multiplier"] > 1 and found["error_percent"] is None
    assert "may be off by several percent" in done.stderr


def test_a_spring_without_mass_moves_by_the_force_over_its_stiffness(milldyn):
    found = run(milldyn, milldyn.write("""
        cutter = { diameter_mm = 12; teeth = 3; edge = { helix_deg = 35; };
                   runout = { radial_um = [5, 0, -4]; }; };
        material = { ktc_mpa = 800; krc_mpa = 250; kte_n_per_mm = 20; kre_n_per_mm = 25; };
        machine = { x = ( { stiffness_n_per_um = 2; } ); y = ( { stiffness_n_per_um = 2; } ); };
        cut = { spindle_rpm = 8000; feed_per_tooth_mm = 0.06; depth_mm = 1; width_mm = 5;
                position = "down"; };"""))
    for axis in "xy":
        force = found[f"force_{axis}_max_n"] - found[f"force_{axis}_min_n"]
        assert found[f"displacement_{axis}_pp_um"] == approx(force / 2, rel=1e-3)


FACE_MILL = """
cutter = { diameter_mm = 80; teeth = 5; edge = { shape = "round"; radius_mm = 6; };
           runout = { radial_um = [8, -5, 0, 3, -9]; }; };
material = { ktc_mpa = 1500; krc_mpa = 600; kac_mpa = 300; kte_n_per_mm = 20; kre_n_per_mm = 30; };
cut = { spindle_rpm = 1500; feed_per_tooth_mm = 0.12; depth_mm = 0.8; width_mm = 50; };
"""
STIFF_MACHINE = "machine={" + "".join(
    f"{axis}=({{frequency_hz={hertz};damping_ratio=0.08;stiffness_n_per_um=150;}});"
    for axis, hertz in zip("xyz", (310, 420, 560))) + "}"
VARIANTS = {
    "power": [POWER_LAW],
    "oblique": ['material={law="oblique";shear_stress_mpa=500;friction_angle_deg=30;chip_ratio=2;}'],
    "chip compression": ['material={law="chip_compression";chip_ratio=2;fracture_stress_mpa=500;'
                         'edge_radius_mm=0.02;}'],
    "shear plane": ['material={preset="al-v1469";wear_land_mm=0.1;}'],
    "empirical": ['material={preset="grey-iron-cbn";}'],
    "process damping": ["material.process_damping_n_per_mm=300"],
    "damped empirical": ['material={preset="grey-iron-cbn";process_damping_n_per_mm=300;}'],
    "load law": ["simulation.load_law={entry_rate_per_s=3000;exit_rate_per_s=5000;}"],
    "speed variation": ["cut.speed_variation={amplitude_percent=10;frequency_ratio=0.5;}"]}


def assert_methods_agree(milldyn, case, *pairs):
    found = [run(milldyn, case, STIFF_MACHINE, *pairs, f"simulation.method={method}") for method in METHODS]
    assert [(each["method"], each["stability"]) for each in found] == [(name, "stable") for name in METHODS]
    assert max(greatest_difference(found[0], each) for each in found[1:]) <= 2e-3


@pytest.mark.parametrize("variant", [
    pytest.param(name, marks=pytest.mark.xfail(name == "load law", reason="converges slowly, as it warns"))
    for name in VARIANTS])
@pytest.mark.not_sanitized
def test_the_methods_agree_for_every_law_and_load(milldyn, variant):
    assert_methods_agree(milldyn, milldyn.write(FACE_MILL), *VARIANTS[variant])


@pytest.mark.parametrize("example", ["ramp", "burnishing"])
def test_the_methods_agree_off_the_plain_path(milldyn, configs, example):
    """The burnishing cutter's teeth are on straight paths too."""
    assert_methods_agree(milldyn, configs / f"{example}.cfg")


@pytest.mark.parametrize("method", METHODS)
def test_a_result_names_its_method_and_counts_its_work(milldyn, cases, method):
    words = cases / "vibration-forced.cfg", f"simulation.method={method}"
    usual, fine = run(milldyn, *words), run(milldyn, *words, "simulation.tolerance=1e-5")
    assert usual["method"] == fine["method"] == method
    assert 0 < usual["chip_evaluations"] < fine["chip_evaluations"]


@pytest.mark.not_sanitized
def test_auto_spares_a_fine_grid_over_a_set_number_of_revolutions(milldyn):
    case = milldyn.write(shop_cuts.case(37))
    auto, marched = (run(milldyn, case, "simulation.revolutions=24", f"simulation.method={method}")
                     for method in ("auto", "impulse"))
    assert (auto["method"], auto["revolutions"]) == ("periodic", 24)
    assert greatest_difference(auto, marched) <= 1e-3
    assert auto["chip_evaluations"] < 0.6 * marched["chip_evaluations"]


def test_work_goes_with_the_revolutions(milldyn, cases):
    case = cases / "vibration-forced.cfg"
    work = [run(milldyn, case, f"simulation.revolutions={count}")["chip_evaluations"]
            for count in (200, 400, 800)]
    assert (work[2] - work[1]) / (work[1] - work[0]) == approx(2, rel=0.01)


def test_auto_takes_the_reference_for_a_trace_and_the_steady_cut_for_figures(milldyn, cases):
    assert milldyn.json("run", cases / "vibration-forced.cfg")["method"] == "cvode"
    assert run(milldyn, cases / "vibration-forced.cfg")["method"] == "periodic"


def test_periodic_says_that_it_hands_chatter_over(milldyn):
    done = milldyn("run", milldyn.write(SLOT), "--summary-only",
                   *settings("cut.depth_mm=2", "simulation.method=periodic"))
    assert 'by the method "impulse"' in done.stdout
    assert '"periodic" gives only a stable, steady cut' in done.stderr


def slot_multiplier(rpm, depth_mm):
    """|exp(s T)| for the rightmost root of m s^2 + c s + k + krc depth (1 - exp(-s T)), by Newton's method
    from a start beside every root."""
    omega, delay, gain = 2 * np.pi * HERTZ, 60 / rpm / 4, KR * depth_mm * 1e-3 / STIFFNESS
    turn, root = omega * delay, 1j * np.linspace(0.7, 1.6, 400)
    with np.errstate(all="ignore"):
        for _ in range(60):
            delayed = gain * np.exp(-root * turn)
            residual = root**2 + 2 * ZETA * root + 1 + gain - delayed
            root -= residual / (2 * root + 2 * ZETA + turn * delayed)
        return np.exp(turn * root[abs(residual) < 1e-12].real.max())


@pytest.mark.parametrize("rpm", [900, 6000, 16000])
@pytest.mark.parametrize("share", [0.3, 0.95, 1.5])
def test_the_multiplier_is_the_root_of_the_characteristic_equation(milldyn, rpm, share):
    depth = share * closed_form(rpm)[0]
    found = run(milldyn, milldyn.write(SLOT), f"cut.spindle_rpm={rpm}", f"cut.depth_mm={depth}",
                "simulation.stop=verdict")
    assert found["multiplier"] == approx(slot_multiplier(rpm, depth), rel=3e-3)
    assert (found["stability"] == "stable", found["bistable"]) == (share < 1, "no")


def test_a_verdict_that_is_sure_is_not_called_probable(milldyn):
    page = milldyn("run", milldyn.write(SLOT), "--summary-only", "--set", "simulation.stop=verdict").stdout
    assert page.startswith("STABLE")


def forced_range(rpm, points=1 << 16):
    """Peak to peak along X and Y (um) of vibration-forced.cfg, from the Fourier series of its force. The feed
    is so small that a chip crosses the stock's side at once."""
    angle = (np.arange(points) + 0.5) * np.pi / points
    chip = 0.2 * 0.005 * np.sin(angle) * np.clip((angle - 2 * np.pi / 3) * points / np.pi + 0.5, 0, 1)
    forces = chip * np.array([-600 * np.cos(angle) - 200 * np.sin(angle),
                              600 * np.sin(angle) - 200 * np.cos(angle)])
    ratio = np.arange(points // 2 + 1) * rpm / 30 / 922
    receptance = 1e6 / (0.03993 * (2 * np.pi * 922)**2 * (1 - ratio**2 + 2j * 0.011 * ratio))
    return np.ptp(np.fft.irfft(np.fft.rfft(forces) * receptance), axis=1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rpm", [4700, 13500])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 1e-4])
def test_the_tolerance_is_kept_and_the_estimate_is_near_the_error(milldyn, cases, method, rpm, tolerance):
    found = run(milldyn, cases / "vibration-forced.cfg", "simulation.moving_sides=false",
                "cut.feed_per_tooth_mm=0.005", f"simulation.method={method}", f"cut.spindle_rpm={rpm}",
                f"simulation.tolerance={tolerance}")
    sizes = np.array([found["displacement_x_pp_um"], found["displacement_y_pp_um"]])
    error = abs(sizes / forced_range(rpm) - 1).max()
    assert error <= tolerance
    assert error / 5 <= found["error_percent"] / 100 <= tolerance


def test_a_tolerance_that_cannot_be_kept_is_warned_of(milldyn, cases):
    """The chips are worked out in single precision."""
    words = ("run", cases / "vibration-forced.cfg", "--summary-only",
             *settings("simulation.tolerance=1e-6", "cut.spindle_rpm=29000"))
    done = milldyn(*words, "--json")
    warned = re.search(r"may be off by (\S+) %, which is more than simulation.tolerance", done.stderr)
    assert float(warned[1]) == approx(json.loads(done.stdout)["error_percent"], rel=0.05)
    assert "may be off" not in milldyn(*words[:3]).stderr


def test_the_page_gives_the_multiplier_the_method_and_the_error(milldyn):
    case = milldyn.write(SLOT)
    page, found = milldyn("run", case, "--summary-only").stdout, run(milldyn, case)
    multiplier = re.search(r"Floquet multiplier is (\S+): a small disturbance dies away\.", page)
    assert float(multiplier[1]) == approx(slot_multiplier(6000, 1), rel=3e-3)
    error = re.search(r'by the method "periodic"; their numerical error is about (\S+) %', page)
    assert float(error[1]) == approx(found["error_percent"], rel=0.05)
    assert "Other results" not in page


@pytest.mark.parametrize("revolutions", [70, 150])
def test_a_set_number_of_revolutions_ends_on_the_steady_cut(milldyn, revolutions):
    """Edge forces in a light cut call for the surface to be renewed late, when revolutions go unrecorded. The
    values are from a separate time-stepping simulation."""
    found = run(milldyn, milldyn.write("""
        cutter = { diameter_mm = 40; teeth = 2; };
        material = { ktc_mpa = 800; krc_mpa = 250; kte_n_per_mm = 20; kre_n_per_mm = 25; };
        machine = { x = ( { frequency_hz = 784; damping_ratio = 0.0312; stiffness_n_per_um = 22.7; } );
                    y = ( { frequency_hz = 1025; damping_ratio = 0.0825; stiffness_n_per_um = 6.37; } ); };
        cut = { spindle_rpm = 4995; feed_per_tooth_mm = 0.045; depth_mm = 4.45; width_mm = 0.8;
                position = "down"; };"""), "simulation.moving_sides=false",
                f"simulation.revolutions={revolutions}", "simulation.method=impulse")
    assert [found[f"displacement_{axis}_pp_um"] for axis in "xy"] == approx([12.24, 68.4], rel=0.005)


@pytest.mark.not_sanitized
def test_a_process_damping_far_above_critical_does_not_diverge(milldyn):
    case = milldyn.write("""
        cutter = { diameter_mm = 12; teeth = 2; };
        material = { ktc_mpa = 800; krc_mpa = 250; process_damping_n_per_mm = 3000; };
        machine = { x = ( { frequency_hz = 900; damping_ratio = 0.02; stiffness_n_per_um = 5; } );
                    y = ( { frequency_hz = 1000; damping_ratio = 0.02; stiffness_n_per_um = 6; } ); };
        cut = { spindle_rpm = 200; feed_per_tooth_mm = 0.1; depth_mm = 5; width_mm = 3; position = "down"; };
        simulation = { moving_sides = false; };""")
    done = milldyn("run", case, "--summary-only", "--json")
    found, reference = json.loads(done.stdout), run(milldyn, case, "simulation.method=cvode")
    assert found["stability"] == "stable"
    assert found["displacement_y_pp_um"] == approx(reference["displacement_y_pp_um"], rel=0.005)
    assert (found["force_y_max_n"] == approx(reference["force_y_max_n"], rel=0.01)
            or "extreme forces may be" in done.stderr)
