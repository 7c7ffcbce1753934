"""Loads on spindle and teeth, ramping, and given load laws."""
import math

import h5py
import numpy as np
import pytest
from options import settings

PARTS = "side", "corner", "end"


def end_mill(edge="minor_deg = 0;", cut="", material="ktc_mpa = 800;", rest=""):
    return f"""cutter = {{ diameter_mm = 16; teeth = 2; edge = {{ {edge} }}; }};
        material = {{ {material} }};
        cut = {{ spindle_rpm = 6000; feed_per_tooth_mm = 0.02; depth_mm = 4; width_mm = 16; {cut} }};
        {rest}"""


def run(milldyn, text, *changes):
    options = settings(*changes)
    return milldyn.json("run", milldyn.write(text), "--summary-only", *options)


def torques(found):
    return [found[f"torque_{part}_mean_nm"] for part in PARTS]


def torque_of(area):
    """N m that a groove of this section in mm^2 takes, at 800 MPa and 0.04 mm a revolution."""
    return 0.8 * area * 0.04 / (2 * math.pi)


# ---- Spindle

CURVE = "curve = ( { speed_rpm = 2000; torque_nm = 10; }, { speed_rpm = 10000; power_kw = 6; } );"


def with_spindle(keys):
    return end_mill(rest=f"machine = {{ spindle = {{ {keys} }}; }};")


@pytest.mark.parametrize("spindle, rpm, limit", [
    ("power_kw = 5; torque_nm = 100;", 6000, 5000), ("power_kw = 5; torque_nm = 2;", 6000, 400 * math.pi),
    (CURVE, 600, 200 * math.pi), (CURVE, 6000, 1000 * math.pi / 3 + 3000), (CURVE, 10000, 6000)])
def test_the_lowest_limit_of_the_spindle_applies(milldyn, spindle, rpm, limit):
    found = run(milldyn, with_spindle(spindle), f"cut.spindle_rpm={rpm}")
    spin = rpm * math.pi / 30
    assert found["spindle_power_limit_w"] == pytest.approx(limit)
    assert found["spindle_torque_limit_nm"] == pytest.approx(limit / spin)
    assert found["spindle_load"] == pytest.approx(torque_of(64) * spin / limit, rel=1e-3)


@pytest.mark.parametrize("spindle, status, words", [
    ("power_kw = 0.1;", 0, "to 48 % or less"), ("max_rpm = 5000;", 0, "reaches only 5000"),
    (CURVE.replace("10000", "1000"), 2, "curve[2].speed_rpm"),
    ("curve = ( { speed_rpm = 1; } );", 2, "power_kw")])
def test_the_spindle_objects(milldyn, spindle, status, words):
    case = milldyn.write(with_spindle(spindle))
    assert words in milldyn("run", case, "--summary-only", "--json", status=status).stderr


# ---- Ramping and plunging

def test_a_level_slot_splits_its_torque_by_area(milldyn):
    found = run(milldyn, end_mill("corner_radius_mm = 2; helix_deg = 30;"))
    assert torques(found) == pytest.approx([torque_of(32), torque_of(24 + 2 * math.pi), 0], rel=2e-3)


@pytest.mark.parametrize("minor", [0, 5])
def test_a_plunge_splits_its_torque_by_area(milldyn, minor):
    case = end_mill(f"corner_radius_mm = 2; minor_deg = {minor};", "ramp_deg = 90;")
    found = run(milldyn, case, "cutter.pitch_deg=[170, 190]")
    assert torques(found) == pytest.approx([0, torque_of(28 * math.pi), torque_of(36 * math.pi)],
                                           abs=0.005 * torque_of(64 * math.pi))


@pytest.mark.parametrize("ramp", [2, 15, 60])
@pytest.mark.parametrize("corner, minor", [(0, 0), (0, 5), (2, 7), (8, 0)])
def test_a_ramp_removes_the_cutters_shadow(milldyn, corner, minor, ramp):
    """The feed is small, since a chip's force acts at the edge, a little outside its centre of area."""
    case = end_mill(f"corner_radius_mm = {corner}; minor_deg = {minor};", f"ramp_deg = {ramp};")
    found = run(milldyn, case, "cut.feed_per_tooth_mm=0.005")
    sine, cosine = math.sin(math.radians(ramp)), math.cos(math.radians(ramp))
    y, z = np.meshgrid((np.arange(400) + 0.5) / 50, 4 * np.linspace(0, 1, 400) ** 2)
    radius = 8 - corner + np.sqrt(corner ** 2 - np.maximum(corner - z, 0) ** 2)
    x = np.sqrt(np.maximum(radius ** 2 - y ** 2, 0))
    solid = y < radius
    top = np.where(solid, z * cosine + x * sine, -99).max(axis=0)
    bottom = np.where(solid, z * cosine - x * sine, 99).min(axis=0)
    shadow = 2 * np.maximum(top - bottom, 0).sum() / 50
    assert found["torque_mean_nm"] == pytest.approx(torque_of(shadow) / 4, rel=5e-3)
    assert sum(torques(found)) == pytest.approx(found["torque_mean_nm"], rel=1e-3)


def test_the_whole_end_edge_cuts_once_the_ramp_passes_its_minor_angle(milldyn):
    gentle, steep = (run(milldyn, end_mill("minor_deg = 8;", f"ramp_deg = {ramp};")) for ramp in (1, 9))
    assert gentle["tooth_edge_length_max_mm"][0] < 7
    assert steep["tooth_edge_length_max_mm"][0] == pytest.approx(4 + 8 / math.cos(math.radians(8)), rel=0.01)


# ---- Teeth

def test_thickness_and_length_follow_the_edge(milldyn):
    chamfer = run(milldyn, end_mill("entering_deg = 45; minor_deg = 0;"), "cutter.runout.radial_um=[5, 0]")
    feeds = np.array([0.025, 0.015])
    assert chamfer["tooth_chip_thickness_max_mm"] == pytest.approx(feeds / math.sqrt(2), rel=2e-3)
    assert chamfer["tooth_edge_length_max_mm"] == pytest.approx([4 * math.sqrt(2)] * 2, rel=2e-3)
    helix = run(milldyn, end_mill("helix_deg = 60; minor_deg = 0;"))
    assert helix["tooth_edge_length_max_mm"] == pytest.approx([8, 8], rel=2e-3)


def test_rake_stress_is_the_normal_force_over_the_contact(milldyn):
    material = ("ktc_mpa = 9000; krc_mpa = 3000; contact_length_mm = 0.5; contact_exponent = 0.46;"
                "insert_strength_mpa = 2000;")
    text = end_mill("radial_rake_deg = -10; minor_deg = 0;", material=material)
    stress = (9000 * math.cos(math.radians(10)) + 3000 * math.sin(math.radians(10))) * 0.02 ** 0.54 / 0.5
    found = run(milldyn, text)
    assert found["tooth_rake_stress_mpa"] == pytest.approx([stress] * 2, rel=1e-3)
    assert found["insert_load"] == pytest.approx(stress / 2000, rel=1e-3)
    assert "insert breaks at 2000" in milldyn("run", milldyn.write(text), "--summary-only").stderr
    assert "contact_pressure_mpa" not in found


def test_contact_pressure_is_that_of_the_sources(milldyn):
    shear = run(milldyn, end_mill("radial_rake_deg = 15; minor_deg = 0;",
                                  material='preset = "al-01570s"; edge_radius_mm = 0;'),
                "cut.depth_mm=3.69", "cut.feed_per_tooth_mm=0.074")
    assert shear["contact_pressure_mpa"] == pytest.approx(389.5, rel=0.025)
    assert shear["tooth_rake_stress_mpa"] == pytest.approx([389.5 / 2] * 2, rel=0.025)
    compression = run(milldyn, end_mill(
        material='law = "chip_compression"; fracture_stress_mpa = 1000; chip_ratio = 2.5;'))
    assert compression["contact_pressure_mpa"] == pytest.approx(280 / 0.532, rel=1e-3)
    assert compression["tooth_rake_stress_mpa"] == pytest.approx([280 / 0.532] * 2, rel=1e-3)


# ---- Given loads

def trace(milldyn, simulation, machine=""):
    """Time and torque of one tooth that crosses from 60 to 120 degrees, 100 times a second."""
    case = milldyn.write(end_mill(rest=f"simulation = {{ samples_per_rev = 720; {simulation} }}; {machine}"))
    path = milldyn.result("run", case, "--set", "cutter.teeth=1", "--set", "cut.width_mm=8")
    with h5py.File(path) as result:
        return result["trace/time"][()], result["trace/torque"][()]


FLEXIBLE = "machine = { x = ( { frequency_hz = 730; damping_ratio = 0.03; stiffness_n_per_um = 2; } ); };"


def test_a_given_law_shapes_the_load_whatever_the_vibration(milldyn):
    law = "revolutions = 3; load_law = { entry_rate_per_s = 3000; exit_rate_per_s = 9000; };"
    time, torque = trace(milldyn, law, FLEXIBLE)
    since, contact = time % 0.01 - 0.01 / 6, 0.01 / 6
    share = -np.expm1(-3000 * np.clip(since, 0, contact)) * np.exp(-9000 * np.maximum(since - contact, 0))
    full = 800 * 4 * 0.02 * 0.008
    assert torque == pytest.approx(full * share * np.sin(200 * math.pi * time), abs=0.01 * full)


def test_noise_has_its_strength_and_band_and_follows_the_seed(milldyn):
    noise = "revolutions = 24; noise = { rms_percent = 10; from_hz = 9000; to_hz = 15000; };"
    time, quiet = trace(milldyn, "revolutions = 24;")
    first, again, other = (trace(milldyn, f"{noise} seed = {seed};")[1] for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.allclose(first, other)
    cutting = quiet > 0.1
    assert np.std(first[cutting] / quiet[cutting]) == pytest.approx(0.1, rel=0.1)
    power = np.abs(np.fft.rfft(first - quiet)) ** 2
    frequency = np.fft.rfftfreq(len(time), time[1] - time[0])
    assert power[(frequency > 8000) & (frequency < 16000)].sum() > 0.95 * power.sum()


def test_the_torques_of_a_given_law_add_up(milldyn):
    found = run(milldyn, end_mill("corner_radius_mm = 2;"), "simulation.load_law.entry_rate_per_s=500",
                "simulation.load_law.exit_rate_per_s=500")
    assert sum(torques(found)) == pytest.approx(found["torque_mean_nm"], rel=1e-3)
    assert found["torque_mean_nm"] < 0.8 * torque_of(56 + 2 * math.pi)


def test_the_cutters_front_can_be_in_steps_that_share_no_straight_section(milldyn):
    """With the axis at 35 mm, the front is at 75 mm on the path, and between 47 and 66 mm on the flanks."""
    case = milldyn.write("""
        cutter = { diameter_mm = 80; teeth = 6; };
        material = { ktc_mpa = 800; krc_mpa = 250; };
        machine = { spindle = { power_kw = 4; }; };
        cut = { spindle_rpm = 1000; feed_per_tooth_mm = 0.15; depth_mm = 0.5; width_mm = 76; length_mm = 150;
                steps = ( { depth_mm = 5; x_from_mm = 66.2; x_to_mm = 110; y_from_mm = -25; y_to_mm = 25; },
                          { depth_mm = 5; x_from_mm = 30; x_to_mm = 66.2; y_from_mm = 25; },
                          { depth_mm = 5; x_from_mm = 30; x_to_mm = 66.2; y_to_mm = -25; } ); };""")
    watts = 800 * 5 * 76 * 900 / 60_000
    found = milldyn.json("run", case, "--summary-only")
    assert found["spindle_load"] == pytest.approx(watts / 4000, rel=0.005)
