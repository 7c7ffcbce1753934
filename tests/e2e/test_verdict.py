"""The verdict, on cuts whose stability is known from tests/cases."""
import pytest
from options import settings
from pytest import approx


def run(milldyn, case, *pairs):
    """Until it has settled, whatever the case asks for."""
    pairs = ("simulation.revolutions=1", "simulation.revolutions=unset", *pairs)
    words = settings(*pairs)
    return milldyn.json("run", case, "--summary-only", *words)


@pytest.mark.parametrize("flaw", ["cutter.runout.radial_um=[3, -3]", "cutter.pitch_deg=[179.8, 180.2]"])
@pytest.mark.parametrize("name, verdict, hertz", [
    ("forced", "stable", None), ("chatter", "chatter", 931.7), ("flip", "period_doubling", 900)])
def test_the_verdict_holds_with_runout_and_unequal_pitch(milldyn, cases, flaw, name, verdict, hertz):
    found = run(milldyn, cases / f"vibration-{name}.cfg", flaw)
    assert (found["stability"], found["settled"]) == (verdict, "yes")
    assert found["chatter_frequency_hz"] == (hertz and approx(hertz, rel=0.005))


def test_a_doubling_that_repeats_with_the_cutter_is_not_said_to_die_away(milldyn, cases):
    page = milldyn("run", cases / "vibration-flip.cfg", "--summary-only",
                   *settings("simulation.revolutions=unset", "cutter.runout.radial_um=[3, -3]")).stdout
    assert "period doubling" in page and "repeats with each revolution" in page and "dies away" not in page


@pytest.mark.parametrize("name, rpm", [("forced", 18400), ("flip", 18000)])
def test_much_runout_is_not_taken_for_a_doubled_period(milldyn, cases, name, rpm):
    """One tooth does all the cutting, near a resonance."""
    found = run(milldyn, cases / f"vibration-{name}.cfg", "cutter.runout.radial_um=[90, -90]",
                f"cut.spindle_rpm={rpm}")
    assert found["stability"] == "stable"


def test_a_flat_end_does_not_recut_its_floor(milldyn):
    """A square edge's chip hardly changes with Z, so a mode along Z has nothing to feed on."""
    case = milldyn.write("""
        cutter = { diameter_mm = 16; teeth = 4; edge = { minor_deg = 0; }; };
        material = { ktc_mpa = 1500; krc_mpa = 700; kac_mpa = 200; };
        machine = { z = ( { frequency_hz = 310; damping_ratio = 0.03; stiffness_n_per_um = 4; } ); };
        cut = { spindle_rpm = 1700; feed_per_tooth_mm = 0.1; depth_mm = 1.5; width_mm = 11; };""")
    found, forced = run(milldyn, case), run(milldyn, case, "simulation.regeneration=false")
    assert found["stability"] == "stable"
    assert found["displacement_z_pp_um"] == approx(forced["displacement_z_pp_um"], rel=0.02)


def test_without_regeneration_nothing_chatters(milldyn, cases):
    found = run(milldyn, cases / "vibration-chatter.cfg", "simulation.regeneration=false")
    assert (found["stability"], found["settled"], found["chatter_frequency_hz"]) == ("stable", "yes", None)


@pytest.mark.parametrize("limit", ["revolutions", "max_revolutions"])
def test_a_run_that_has_not_settled_says_so(milldyn, cases, limit):
    done = milldyn("run", cases / "vibration-forced.cfg", "--summary-only", "--set", f"simulation.{limit}=6")
    assert "not settled; 6 revolutions" in done.stdout
    assert f"simulation.{limit}" in done.stderr


@pytest.mark.parametrize("rpm, limit", [(5000, 0.408289), (15000, 0.386662), (20000, 1.41699)])
@pytest.mark.parametrize("share", [0.5, 0.96, 1.04, 3])
def test_an_early_verdict_is_on_the_right_side_of_the_limit(milldyn, cases, rpm, limit, share):
    found = run(milldyn, cases / "lobes-slot.cfg", "simulation.stop=verdict", f"cut.spindle_rpm={rpm}",
                f"cut.depth_mm={share * limit}")
    assert (found["stability"] == "stable") == (share < 1)


def test_a_weak_growing_vibration_is_not_missed_behind_a_strong_dying_one(milldyn, cases):
    case = cases / "lobes-slot.cfg"
    [limit] = milldyn.json("lobes", case, "--rpm", 9285, "--max-depth", 4, "--summary-only")["depth_limit_mm"]
    found = run(milldyn, case, "simulation.stop=verdict", "cut.spindle_rpm=9285",
                f"cut.depth_mm={1.14 * limit}")
    assert found["stability"] != "stable"


def test_the_lull_between_bursts_of_chatter_is_no_verdict(milldyn, cases):
    """The limit at this speed is 1.417 mm."""
    found = run(milldyn, cases / "lobes-slot.cfg", "simulation.stop=verdict", "cut.spindle_rpm=20000",
                "cut.depth_mm=1.76")
    assert found["stability"] != "stable"


def test_chatter_that_runs_away_is_still_a_verdict(milldyn, cases):
    found = run(milldyn, cases / "lobes-slot.cfg", "simulation.stop=verdict", "cut.spindle_rpm=2000",
                "cut.depth_mm=9")
    assert found["stability"] == "chatter"


@pytest.mark.parametrize("pairs, words", [
    (["simulation.revolutions=9", "simulation.stop=verdict"], "max_revolutions"),
    (["simulation.revolutions=9", "simulation.soft_start_revolutions=9"], "none of the run's 9"),
    (["simulation.revolutions=9", "cut.length_mm=9"], "leave out simulation.revolutions"),
    (["cut.spindle_rpm=0.1"], "too many to follow"),
])
def test_a_schedule_that_cannot_be_kept_is_refused(milldyn, cases, pairs, words):
    options = settings(*pairs)
    assert words in milldyn.refuses("run", cases / "vibration-forced.cfg", *options)


@pytest.mark.parametrize("method", ["cvode", "impulse", "periodic"])
def test_chatter_that_locks_onto_a_harmonic_of_the_spindle_is_chatter(milldyn, method):
    """Without its runout the cut chatters between its two modes. The fifth harmonic lies there."""
    case = milldyn.write("""
        cutter = { diameter_mm = 12; teeth = 3; edge = { helix_deg = 35; }; };
        material = { preset = "al-7075-t6"; };
        machine = { x = ( { frequency_hz = 900; damping_ratio = 0.03; stiffness_n_per_um = 10; } );
                    y = ( { frequency_hz = 950; damping_ratio = 0.03; stiffness_n_per_um = 12; } ); };
        cut = { spindle_rpm = 11000; feed_per_tooth_mm = 0.07; depth_mm = 5; width_mm = 6;
                position = "down"; };""")
    free, locked = (run(milldyn, case, f"simulation.method={method}", *flaw)
                    for flaw in ((), ("cutter.runout.radial_um=[3, 0, -3]",)))
    assert free["stability"] == locked["stability"] == "chatter" and locked["multiplier"] > 1
    assert 900 < free["chatter_frequency_hz"] < 950
    assert locked["chatter_frequency_hz"] == approx(5 * 11000 / 60)
