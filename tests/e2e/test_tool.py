"""The tool from its dimensions: `milldyn tool`, spindles, and what a bending tool adds to a run."""
import h5py
import numpy as np
import pytest

from plotting import plot
from responses import parts

STEEL, CARBIDE = (207e9, 0.29, 7850), (580e9, 0.22, 14500)
CUT = """cutter = { diameter_mm = 10; teeth = 2; };
material = { ktc_mpa = 2000; krc_mpa = 700; };
cut = { spindle_rpm = 3000; feed_per_tooth_mm = 0.05; depth_mm = 4; width_mm = 10; };
"""
SHORT = "tool = { stick_out_mm = 40; };"


def tool(sections, more=""):
    items = ", ".join(f"{{ length_mm = {length}; diameter_mm = {diameter}; "
                      f'material = "{"steel" if material == STEEL else "carbide"}"; }}'
                      for length, diameter, material in sections)
    return f"tool = {{ sections = ( {items} );\n{more}\n}};\n"


def summary(milldyn, text, *arguments, command="tool"):
    return milldyn.json(command, milldyn.write(text), "--summary-only", *arguments)


def tip_response(pieces, frequency):
    """By transfer matrices of Timoshenko's equations, from a free end through sections, and bearings of
    (stiffness, loss factor), to the free tip. The state is deflection, tilt, shear force and moment."""
    omega = 2 * np.pi * frequency
    state = np.tile(np.eye(4, 2, dtype=complex), (len(omega), 1, 1))
    for piece in pieces:
        if len(piece) == 2:
            state[:, 2] += piece[0] * (1 + 1j * piece[1]) * state[:, 0]
            continue
        length, diameter, (modulus, poisson, density) = piece[0] / 1e3, piece[1] / 1e3, piece[2]
        area, moment, modulus = np.pi * diameter ** 2 / 4, np.pi * diameter ** 4 / 64, modulus * (1 + 0.05j)
        rate = np.zeros((len(omega), 4, 4), complex)
        rate[:, 0, 1], rate[:, 0, 2] = 1, (7 + 6 * poisson) / (3 * modulus * area)
        rate[:, 1, 3], rate[:, 3, 2] = 1 / (modulus * moment), -1
        rate[:, 2, 0], rate[:, 3, 1] = -density * area * omega ** 2, -density * moment * omega ** 2
        term = state
        for order in range(1, 25):
            term = rate @ term * length / order
            state = state + term
    return (state[:, :1] @ np.linalg.inv(state[:, 2:]))[:, 0, 0]


def stored_response(path, group="response"):
    with h5py.File(path) as file:
        frequency, real, imaginary = (file[f"{group}/{name}"][1:] for name in ("frequency", "real", "imag"))
    return frequency, 1e-6 * (real + 1j * imaginary)


def test_the_tip_response_is_that_of_timoshenkos_equations(milldyn):
    sections = [(60, 32, STEEL), (22, 12, CARBIDE), (28, 9.6, CARBIDE)]
    result = milldyn.result("tool", milldyn.write(tool(sections)))
    frequency, found = stored_response(result)
    clamp = [(1e17, 0), (1, 5000, (207e9, 0.29, 1e-6)), (1e17, 0)]
    expected = tip_response(clamp + sections, frequency)
    assert abs(found - expected).max() < 0.01 * abs(expected).max()
    assert "Mode shapes" in plot(result)


def test_the_short_form_prints_what_it_assumed_and_takes_it_back(milldyn):
    page = milldyn("tool", milldyn.write(CUT + SHORT), "--summary-only").stdout
    lines = [line.strip() for line in page.splitlines() if line.endswith(";")]
    assert {'material = "carbide";', "effective_diameter_mm = 8;", "holder_length_mm = 80;"} <= set(lines)
    assumed = summary(milldyn, CUT + SHORT)
    spelled_out = summary(milldyn, f"{CUT}tool = {{ stick_out_mm = 40; {' '.join(lines)} }};")
    assert assumed["dynamics_basis"] == "assumed"
    np.testing.assert_allclose(spelled_out["stiffness_n_per_um"], assumed["stiffness_n_per_um"], rtol=1e-6)


# Budak 1994, section 3.3.2 and table 5.1, at second hand: N/um at the tip and at the clamping.
HSS_25 = 'stick_out_mm = 115; diameter_mm = 25.4; material = "hss";'
CARBIDE_19 = "stick_out_mm = 55.6; diameter_mm = 19.05;"


@pytest.mark.parametrize("members, measured", [
    (HSS_25, 3.58), (CARBIDE_19, 10.18), (CARBIDE_19 + "clamp_stiffness_n_per_um = 19.8;", 10.18),
    pytest.param(HSS_25 + "clamp_stiffness_n_per_um = 19.6;", 3.58,
                 marks=pytest.mark.xfail(strict=True, reason="38 % too stiff: the tilt is not known"))])
def test_the_short_form_is_near_measured_stiffnesses(milldyn, members, measured):
    found = summary(milldyn, f"tool = {{ {members} }};")["static_stiffness_n_per_um"]
    assert found == pytest.approx(measured, rel=0.25)


SPINDLES = {axis: [(40, 55, STEEL), (3e8, 0.06), (190, 60, STEEL), (middle, 0.08), (45, 70, STEEL),
                   (1.5 * middle, 0.08), (50, 75, STEEL)] for axis, middle in (("x", 4e8), ("y", 2e8))}
TAPPED = [(26, 63, STEEL), (50, 42, STEEL), (40, 20, CARBIDE)]


def test_one_tap_test_serves_other_tools(milldyn):
    """The spindle is a shaft on three bearings, which is not the model that is fitted."""
    frequency = np.arange(5, 6000, 5.0)
    for axis, spindle in SPINDLES.items():
        milldyn.write(parts(tip_response(spindle + TAPPED, frequency), frequency), f"{axis}.txt")
    result = milldyn.result("tool", milldyn.write(tool(TAPPED)), "--tap", "x.txt", "--tap-y", "y.txt",
                            "--save", "spindle.cfg")
    assert "tap test, Y" in plot(result)
    for other in ([(26, 63, STEEL), (54, 32, STEEL), (60, 11, CARBIDE)], [(26, 63, STEEL), (130, 40, STEEL)],
                  [(26, 63, STEEL), (70, 45, STEEL), (90, 18, CARBIDE)]):
        result = milldyn.result("tool", milldyn.write(tool(other, '@include "spindle.cfg"')))
        for axis, group in ("x", "response"), ("y", "y_response"):
            frequency, found = stored_response(result, group)
            true = tip_response(SPINDLES[axis] + other, frequency)
            assert frequency[abs(found).argmax()] == pytest.approx(frequency[abs(true).argmax()], rel=0.05)
            assert found.real.min() == pytest.approx(true.real.min(), rel=0.3)


def test_a_tap_test_of_another_tool_is_noticed(milldyn):
    frequency = np.arange(5, 6000, 5.0)
    milldyn.write(parts(tip_response(SPINDLES["x"] + TAPPED, frequency), frequency), "x.txt")
    case = milldyn.write(tool([(60, 30, STEEL), (90, 10, CARBIDE)]))
    assert "No spindle explains" in milldyn("tool", case, "--tap", "x.txt", "--summary-only").stderr


ROD = 'sections = ( { length_mm = 30; diameter_mm = 8; material = "carbide"; %s } );'


@pytest.mark.parametrize("members, message", [
    (ROD % "bore_mm = 8;", "tool.sections[1].bore_mm"),
    ("stick_out_mm = 3;", "cut.depth_mm: found 4, which is deeper than tool.stick_out_mm"),
    ("stick_out_mm = 30; flute_length_mm = 3;", "deeper than tool.flute_length_mm"),
    (ROD.replace("30", "3") % "", "deeper than tool.sections"),
    ("stick_out_mm = 30; flute_length_mm = 31;", "tool.flute_length_mm"),
    ("stick_out_mm = 30; holder_diameter_mm = 9;", "tool.holder_diameter_mm"),
    ("stick_out_mm = 30; effective_diameter_mm = 11;", "tool.effective_diameter_mm"),
    ("stick_out_mm = 30; " + ROD % "", "stick_out_mm"),
    ("holder_length_mm = 30; " + ROD % "", "tool.holder_length_mm"),
    ("sections = ( { length_mm = 30; diameter_mm = 8; } );", "needs a material"),
    ("damping_ratio = 0.02;", "stick_out_mm")])
def test_impossible_tools_are_refused(milldyn, members, message):
    case = milldyn.write(f"{CUT}tool = {{ {members} }};")
    for command in "tool", "check":
        assert message in milldyn.refuses(command, case)


def test_a_holder_cannot_go_into_the_cut(milldyn):
    case = milldyn.write(CUT + tool([(50, 30, STEEL), (3, 8, CARBIDE)]))
    assert "cut.depth_mm" in milldyn.refuses("check", case)


def rod(length, diameter, damping):
    return tool([(length, diameter, CARBIDE)], f"damping_ratio = {damping};")


# One straight tooth in a slot: the force is ktc x depth x feed x sin(phi), and 0.35 of that inward.
SLOT = """cutter = { diameter_mm = 10; teeth = 1; };
material = { ktc_mpa = 2000; krc_mpa = 700; };
cut = { spindle_rpm = 1500; feed_per_tooth_mm = 0.1; depth_mm = 4; width_mm = 10; };
simulation = { regeneration = false; };
"""
SLOT_FORCE = np.hypot(2000, 700) * 4 * 0.1


def test_a_slow_cut_bends_the_tool_as_a_cantilever(milldyn):
    found = summary(milldyn, SLOT + rod(30, 8, 0.3), command="run")
    stress = SLOT_FORCE * (30 - 4 / 2) / (np.pi * 8 ** 3 / 32)
    assert found["tool_stress_mpa"] == pytest.approx(stress, rel=0.01)
    assert found["tool_stress_share"] == pytest.approx(stress / 3000, rel=0.01)
    assert (found["tool_stress_height_mm"], found["dynamics_basis"]) == (30, "given")
    weak = milldyn("run", "case.cfg", "--summary-only", "--set", "tool.strength_mpa=400")
    assert "will break" in weak.stderr


def test_resonance_raises_the_stress_with_the_deflection(milldyn):
    """In its first mode a cantilever's root has the stress 3.516 E (d / 2) / L^2 for a unit deflection."""
    case = SLOT.replace("depth_mm = 4", "depth_mm = 0.002") + rod(150, 6, 0.01)
    rpm = 60 * summary(milldyn, case)["frequency_hz"][0] / 2
    with h5py.File(milldyn.result("run", milldyn.write(case), "--set", f"cut.spindle_rpm={rpm}")) as file:
        x, y = (file[f"trace/displacement_{axis}"][:] for axis in "xy")
        deflection = np.hypot(x, y)[-len(x) // 10:].max() / 1e3
        assert file["summary/tool_stress_mpa"][()] == pytest.approx(3.516 * 580e3 * 3 / 150 ** 2 * deflection,
                                                                    rel=0.03)


def test_results_from_the_short_form_say_that_it_is_assumed(milldyn):
    case = milldyn.write(CUT.replace("3000", "12000").replace("depth_mm = 4", "depth_mm = 0.1") + SHORT)
    for command, *options in ["run"], ["lobes", "--rpm", 12000, "--max-depth", 50]:
        done = milldyn(command, case, "--summary-only", "--json", *options)
        assert '"dynamics_basis": "assumed"' in done.stdout and "dynamics are assumed" in done.stderr
    assert "can cut only 40 mm deep" in done.stderr


def test_a_leaning_tool_bends_across_its_own_axis(milldyn):
    """A shallow cut loads the tip, so the mean deflection is the force across the axis over the stiffness."""
    lead, side = np.radians([20, -60])
    case = CUT.replace("teeth = 2;", 'teeth = 2; edge = { shape = "ball"; };').replace(
        "depth_mm = 4; width_mm = 10;",
        "depth_mm = 0.02; stepover_mm = 0.2; lead_angle_deg = 20; side_angle_deg = -60;") + rod(100, 10, 0.3)
    found = summary(milldyn, case, "--set", "simulation.regeneration=false", command="run")
    force, deflection = (np.array([found[key % axis] for axis in "xyz"])
                         for key in ("force_%s_mean_n", "displacement_%s_mean_um"))
    axis = np.array([np.sin(lead), np.cos(lead) * np.sin(side), np.cos(lead) * np.cos(side)])
    arm = 100 - 5 * (1 - axis[2])
    compliance = 1e3 * arm ** 2 * (300 - arm) / (6 * 580e3 * np.pi * 10 ** 4 / 64)
    expected = compliance * (force - axis * (force @ axis))
    assert np.linalg.norm(deflection - expected) < 0.02 * np.linalg.norm(expected)


def test_a_leaning_tool_must_cut_with_its_flutes(milldyn):
    """At 60 degrees a ball of radius 5 touches 2.5 mm up its axis; 4 mm up, it is 0.26 mm above the floor."""
    case = milldyn.write(CUT.replace("teeth = 2;", 'teeth = 2; edge = { shape = "ball"; };').replace(
        "depth_mm = 4; width_mm = 10;", "depth_mm = 0.2; stepover_mm = 0.2; side_angle_deg = 60;")
        + "tool = { stick_out_mm = 20; flute_length_mm = 4; };")
    assert "tool.flute_length_mm" in milldyn.refuses("check", case, "--set", "cut.depth_mm=0.3")
    lobes = milldyn("lobes", case, "--rpm", 20000, "--max-depth", 3, "--summary-only")
    assert "can cut only 0.257" in lobes.stderr


@pytest.mark.parametrize("cutter, tip", [('edge = { shape = "ball"; taper_deg = 5; };', 2 * 0.9163),
                                         ("edge = { entering_deg = 85; };", 2)])
def test_the_short_form_follows_a_taper_up_to_the_shank(milldyn, cutter, tip):
    found = summary(milldyn, f"cutter = {{ diameter_mm = 2; teeth = 2; {cutter} }};"
                    "tool = { stick_out_mm = 40; shank_diameter_mm = 6; holder_length_mm = 0;"
                    'spindle = "rigid"; };')
    height = np.linspace(0, 40, 4001)
    cone = tip + 2 * height * np.tan(np.radians(5))
    diameter = np.where(cone < 6, 0.8 * cone, 6)
    compliance = 40 * np.mean(height ** 2 / (580e3 * np.pi * diameter ** 4 / 64))
    assert found["static_stiffness_n_per_um"] == pytest.approx(1e-3 / compliance, rel=0.03)


def test_lobes_find_the_longest_stick_out(milldyn):
    case = CUT.replace("3000", "15000").replace("depth_mm = 4", "depth_mm = 0.15") + SHORT
    longest, = summary(milldyn, case, "--rpm", 15000, "--vary", "tool.stick_out_mm=15:70",
                       command="lobes")["stick_out_limit_mm"]
    for share in 0.97, 1.03:
        found = summary(milldyn, case, "--set", f"tool.stick_out_mm={longest * share}", command="run")
        assert (found["stability"] == "stable") == (share < 1)
    assert "dynamics are assumed" in milldyn("entry", "case.cfg", "--summary-only").stderr


def test_a_search_for_the_limit_ends_below_the_holder(milldyn):
    text = CUT.replace("depth_mm = 4; width_mm = 10;", "depth_mm = 10; width_mm = 0.3;")
    found = summary(milldyn, text + tool([(40, 32, STEEL), (22, 8, CARBIDE)]), "--rpm", 9000, command="lobes")
    assert found["max_depth_mm"] == 22


@pytest.mark.parametrize("group, key", [
    (tool([(40, 16, CARBIDE)]), "tool.sections"),
    ("tool = { stick_out_mm = 40; diameter_mm = 16; };", "tool.diameter_mm")])
def test_a_tip_wider_than_the_cutter_is_warned_of(milldyn, group, key):
    said = milldyn("check", milldyn.write(CUT + group)).stderr
    assert "16 mm wide at its tip" in said and key in said
    assert "wide at its tip" not in milldyn("check", milldyn.write(CUT + SHORT)).stderr
