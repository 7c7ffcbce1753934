"""Drawings, read back by other programs; unbalance; setting tolerances."""
from xml.etree import ElementTree

import ezdxf
import h5py
import numpy as np
import pytest

PAIR = """cutter = { diameter_mm = 40; teeth = 2; }; material = { ktc_mpa = 1000; };
cut = { spindle_rpm = 1000; feed_per_tooth_mm = 0.1; depth_mm = 1; width_mm = 20; };"""


def read_dxf(milldyn, *words):
    milldyn("draw", *words, "-o", "cutter.dxf")
    document = ezdxf.readfile(milldyn.folder / "cutter.dxf")
    assert not document.audit().has_errors
    return document.modelspace()


def texts(space):
    return [ezdxf.lldxf.encoding.decode_dxf_unicode(text.dxf.text) for text in space.query("TEXT")]


@pytest.mark.parametrize("example", ["tool-room", "stepped-315", "two-rings", "burnishing", "form-milling"])
def test_the_dxf_has_the_teeth_where_check_puts_them(milldyn, configs, example):
    case = configs / f"{example}.cfg"
    checked, space = milldyn.json("check", case), read_dxf(milldyn, case)
    radius, behind = np.array(checked["tooth_radius_mm"]), np.radians(checked["tooth_angle_deg"])
    seats = np.array([point.dxf.location.xyz for point in space.query('POINT[layer=="TEETH"]')])
    assert seats == \
        pytest.approx(np.c_[-radius * np.sin(behind), radius * np.cos(behind), checked["tooth_height_mm"]],
                      abs=1e-5)
    assert {f"Ø{2 * radius.max():.3f}", *(f"{angle:.3f}" for angle in checked["tooth_angle_deg"])} <= \
        set(texts(space))


@pytest.mark.parametrize("example, seats", [("reamer", 8), ("planetary", 12), ("sprung-teeth", 21)])
def test_the_svg_has_a_dot_for_each_seat_within_the_sheet(milldyn, configs, example, seats):
    milldyn("draw", configs / f"{example}.cfg")
    sheet = ElementTree.parse(milldyn.folder / "results" / f"{example}.svg").getroot()
    assert (sheet.get("width"), sheet.get("height")) == ("420mm", "297mm")
    assert len(sheet.findall("{*}circle[@class='TEETH']")) == seats
    assert all(10 < float(text.get("x")) < 410 and 10 < float(text.get("y")) < 287
               for text in sheet.findall("{*}text"))
    assert (milldyn.folder / "results" / f"{example}.dxf").exists()


def test_many_teeth_widen_the_sheet_and_a_title_stays_text(milldyn):
    title = "Фреза <b> & 100%%d ^J \\P 铣"
    quoted = title.replace("\\", "\\\\")
    case = milldyn.write(f'title = "{quoted}"; cutter = {{ diameter_mm = 900; teeth = 150; }};')
    assert {title, "150"} <= set(texts(read_dxf(milldyn, case)))
    milldyn("draw", case, "-o", "wide.svg")
    sheet = ElementTree.parse(milldyn.folder / "wide.svg").getroot()
    assert title in [text.text for text in sheet.findall("{*}text")] and sheet.get("width") != "420mm"


def test_a_drawing_is_nominal_and_states_the_tolerances(milldyn):
    case = milldyn.write("cutter = { diameter_mm = 40; teeth = 2;"
                         "runout = { axial_tolerance_um = 30; angular_deg = [1, 2]; }; };")
    space = read_dxf(milldyn, case)
    assert [point.dxf.location.xyz for point in space.query("POINT")] == [(0, 20, 0), (0, -20, 0)]
    assert "Set each seat's height within ±0.0150 mm." in texts(space)
    assert ".svg or .dxf" in milldyn.refuses("draw", case, "-o", "cutter.png")


def test_unbalance_of_one_arm_and_its_correction(milldyn, configs):
    found = milldyn.json("check", configs / "tool-room.cfg")
    # Radii that rise by d round a circle of n equal pitches sum to n d / (2 sin(pi / n)).
    unbalance, speed = 45 * 8 / (2 * np.sin(np.pi / 8)), 1200 * np.pi / 30
    assert (found["unbalance_g_mm"], found["unbalance_angle_deg"]) == pytest.approx((unbalance, 247.5))
    assert found["unbalance_force_n"] == pytest.approx(1e-6 * unbalance * speed**2)
    assert (found["balance_grade_mm_per_s"], found["balance_grade"]) == \
        (pytest.approx(unbalance / 3500 * speed), "G40")
    assert found["balance_speed_limit_rpm"] == pytest.approx(6.3 * 3500 / unbalance * 30 / np.pi)
    weight = "".join(f"{key}={found['correction_' + key]};" for key in ("mass_g", "radius_mm", "angle_deg"))
    corrected = milldyn.json("check", configs / "tool-room.cfg", "--set", f"balance.weights=({{{weight}}})")
    assert corrected["unbalance_g_mm"] < 1e-6 and corrected["balance_grade"] == "G0.4"
    assert milldyn.json("check", configs / "tool-room.cfg", "--set",
                        "cutter.spiral.arms=2")["unbalance_g_mm"] == 0


@pytest.mark.parametrize("method", ["auto", "impulse", "cvode"])
def test_the_rotating_force_shakes_the_machine(milldyn, method):
    """With next to no cutting force, each axis answers as one oscillator under a harmonic load."""
    mode = "( { frequency_hz = 150; damping_ratio = 0.1; stiffness_n_per_um = 20; } )"
    case = milldyn.write(f"""
        cutter = {{ diameter_mm = 40; teeth = 4; }}; material = {{ ktc_mpa = 0.1; krc_mpa = 0.1; }};
        machine = {{ x = {mode}; y = {mode}; }}; simulation = {{ method = "{method}"; }};
        cut = {{ spindle_rpm = 6000; feed_per_tooth_mm = 0.1; depth_mm = 1; width_mm = 20; }};
        balance = {{ rotor_mass_kg = 2; tooth_masses_g = [10, 20, 10, 10]; }};""")
    speed, ratio = 200 * np.pi, 100 / 150
    with h5py.File(milldyn.result("run", case)) as result:
        time = result["trace/time"][-200:]
        heavy_side = np.exp(1j * (speed * time - np.pi / 2))
        expected = 0.01 * 0.02 * speed**2 / 20 * heavy_side / (1 - ratio**2 + 0.2j * ratio)
        found = result["trace/displacement_y"][-200:] + 1j * result["trace/displacement_x"][-200:]
        assert found == pytest.approx(expected, rel=0.01)
        assert result["summary/displacement_x_pp_um"][()] == pytest.approx(2 * abs(expected[0]), rel=0.01)
        assert abs(result["summary/force_x_max_n"][()]) < 0.1


@pytest.mark.not_sanitized
def test_the_widest_tolerance_of_two_teeth(milldyn):
    """The greater chip is the feed plus the difference of two errors, which exceeds x in a band T with the
        chance
    (1 - x / T)^2. With 200 samples, 90 % confidence of a share of 0.8 allows 32 bad ones."""
    case = milldyn.write(PAIR + """tolerances = { share = 0.8; max_axial_um = 0; max_radial_um = 100;
                                   limits = ( { key = "tooth_chip_area_max_mm2"; max = 0.12; } ); };""")
    found = milldyn.json("tolerances", case)
    assert 0.10 < (1 - 20 / found["radial_tolerance_um"])**2 < 0.2
    assert found["good_share"] >= 1 - 32 / 200
    assert milldyn.json("draw", case, "--tolerances", "--threads", 1, "-o",
                        "a.svg")["radial_tolerance_um"] == \
        found["radial_tolerance_um"]
    assert f"radius within &#177;{found['radial_tolerance_um'] / 2000:.4f} mm" in \
        (milldyn.folder / "a.svg").read_text()


@pytest.mark.parametrize("key", ["pt_um", "sz_um"])
def test_a_limit_on_the_floor_sees_its_feed_marks(milldyn, key):
    """On the trace and on the map, a radius of 0.8 mm leaves f^2 / (8 r) = 1.56 um."""
    cut = PAIR.replace("teeth = 2;", 'teeth = 2; edge = { shape = "round"; radius_mm = 0.8; };')
    case = milldyn.write(cut + f'tolerances = {{ limits = ( {{ key = "{key}"; max = 1.4; }} ); }};')
    assert f"set exactly misses this limit on {key}" in milldyn.refuses("tolerances", case)


@pytest.mark.parametrize("group, reason", [
    ('limits = ( { key = "force_y_max_n"; max = 1; } );', "set exactly"),
    ('limits = ( { key = "forse"; max = 1; } );', "gives no forse"),
    ('samples = 20; limits = ( { key = "force_y_max_n"; max = 999; } );', "it takes 45")])
def test_hopeless_searches_are_refused(milldyn, group, reason):
    assert reason in milldyn.refuses("tolerances", milldyn.write(f"{PAIR} tolerances = {{ {group} }};"))
