"""`life`, and each tooth's life in `run`, against Taylor's formula worked out here."""
import math

import h5py
import pytest
from options import settings
from plotting import plot

# T = (200 / V)^4: 16 min at 100 m/min, and 256 min at 50.
PLAIN = """life = { operation = "turning"; taylor = { cv = 200; m = 0.25; };
  segments = ( { minutes = 2; speed_m_per_min = 100; }, { minutes = 16; speed_m_per_min = 50; } ); };"""
MILLING = "taylor = { cv = 445; m = 0.32; x = 0.15; y = 0.35; u = 0.2; p = 0.1; q = 0.2; };"
FROM_FILE = 'life = { operation = "turning"; taylor = { cv = 200; m = 0.25; }; segments_file = "s.csv"; };'


def milling_life(speed, feed, depth, width, diameter, teeth):
    return (445 * diameter**0.2 / (speed * depth**0.15 * feed**0.35 * width**0.2 * teeth**0.1))**(1 / 0.32)


@pytest.mark.parametrize("life, segment, expected", [
    (f"diameter_mm = 160; teeth = 10; {MILLING}",
     "spindle_rpm = 300; feed_per_rev_mm = 2; depth_mm = 3; width_mm = 90;",
     milling_life(math.pi * 48, 0.2, 3, 90, 160, 10)),
    ('operation = "turning"; taylor = { cv = 350; kv = 0.9; m = 0.2; x = 0.15; y = 0.35; };',
     "spindle_rpm = 700; diameter_mm = 80; feed_per_rev_mm = 0.4; depth_mm = 3; kv = 0.8;",
     (350 * 0.72 / (math.pi * 56 * 3**0.15 * 0.4**0.35))**5),
    ('operation = "drilling"; diameter_mm = 12; taylor = { cv = 9.8; m = 0.2; y = 0.5; q = 0.4; };',
     "speed_m_per_min = 25; feed_per_rev_mm = 0.25;", (9.8 * 12**0.4 / (25 * 0.5))**5),
    ('operation = "reaming"; diameter_mm = 16; taylor = { cv = 10.5; m = 0.4; x = 0.2; y = 0.65; q = 0.3; };',
     "speed_m_per_min = 8; feed_per_rev_mm = 0.9; depth_mm = 0.1;",
     (10.5 * 16**0.3 / (8 * 0.1**0.2 * 0.9**0.65))**2.5)])
def test_each_operation_has_its_formula(milldyn, life, segment, expected):
    case = milldyn.write(f"life = {{ {life} segments = ( {{ minutes = 2; {segment} }} ); }};")
    summary = milldyn.json("life", case)
    assert summary["segment_life_minutes"] == pytest.approx([expected])
    assert summary["life_used"] == pytest.approx(2 / expected)


@pytest.mark.parametrize("before, moment, cycle, segment, whole", [
    (0, 91, 6, 1, 5), (0.1, 72 + 2 + 6.4, 5, 2, 4), (0.25, 72, 4, 2, 4), (0.9, 1.6, 1, 1, 0)])
def test_the_moment_to_change(milldyn, before, moment, cycle, segment, whole):
    """A cycle takes 18 min and 3/16 of the edge."""
    summary = milldyn.json("life", milldyn.write(PLAIN), *settings(f"life.used_before={before}"))
    assert summary["life_used"] == pytest.approx(before + 3 / 16)
    assert summary["life_left"] == pytest.approx(max(13 / 16 - before, 0))
    assert summary["life_minutes"] == pytest.approx(96)
    assert summary["change_after_minutes"] == pytest.approx(moment)
    assert summary["life_left_minutes"] == pytest.approx(max(moment - 18, 0))
    assert [summary[key] for key in ("change_cycle", "change_segment", "whole_cycles")] == [cycle, segment,
                                                                                            whole]


def test_an_edge_that_does_not_last_is_warned_of(milldyn):
    assert "spent in segment 1" in milldyn("life", milldyn.write(PLAIN),
                                           *settings("life.used_before=0.9")).stderr


def test_the_economic_life_and_the_speed_that_gives_it(milldyn):
    costs = ("change_minutes=1.6", "upkeep_share=0.5", "energy_share=0.2")
    summary = milldyn.json("life", milldyn.write(PLAIN),
                           *settings(*(f"life.economy.{cost}" for cost in costs)))
    assert summary["economic_life_minutes"] == pytest.approx(6)
    assert summary["economic_speed_factor"] == pytest.approx(2)


def test_a_file_gives_what_the_list_gives_and_is_stored_with_the_result(milldyn):
    table = milldyn.write("\ufeffstep;Minutes;speed_m_per_min;kv\r\nrough;2,0;100;\r\nfinish;16;25;0,5\r\n",
                          "s.csv")
    with h5py.File(milldyn.result("life", milldyn.write(FROM_FILE))) as result:
        stored = result.attrs["config"]
    table.unlink()
    assert milldyn.json("life", milldyn.write(stored)) == milldyn.json("life", milldyn.write(PLAIN))


@pytest.mark.parametrize("text, words", [
    ("minutes,speed\n1,100\n", ["s.csv:1", "speed_m_per_min"]),
    ("minutes,speed_m_per_min\n1,100\n-1,100\n", ["s.csv:3", "minutes"]),
    ("minutes,speed_m_per_min\n1,100\n2,100\n1,fast\n", ["s.csv:4", "fast"]),
    ("minutes,speed_m_per_min,spindle_rpm\n1,100,500\n", ["s.csv:2", "spindle_rpm"]),
    ("minutes,speed_m_per_min,kv,kv\n1,100,2,2\n", ["s.csv:1", "column 3"]),
    ("minutes,speed_m_per_min\ns,m/min\n1,100\n", ["s.csv", "is in s"]),
    ("speed_m_per_min\n100\n", ["s.csv", "minutes"])])
def test_a_bad_file_names_its_line(milldyn, text, words):
    milldyn.write(text, "s.csv")
    message = milldyn.refuses("life", milldyn.write(FROM_FILE))
    assert all(word in message for word in words), message


@pytest.mark.parametrize("changes, key", [
    (["life.taylor.u=0.2"], "life.taylor.u"), (["life.taylor.x=0.2"], "depth_mm"),
    (["life.segments[2].width_mm=5"], "life.segments[2].width_mm"), (["life.teeth=4"], "life.teeth"),
    (["life.segments[1].spindle_rpm=500"], "life.diameter_mm"),
    (["life.segments[1].minutes=0", "life.segments[2].minutes=0"], "life.segments"),
    (["life.taylor.m=1", "life.economy.change_minutes=2"], "life.taylor.m")])
def test_terms_that_cannot_count_are_refused(milldyn, changes, key):
    assert key in milldyn.refuses("life", milldyn.write(PLAIN), *settings(*changes))


def test_the_shop_tables(milldyn, configs):
    summary = milldyn.json("life", configs / "life-shop.cfg")
    assert summary["shop_feed_mm_per_min"] == pytest.approx(0.3 * 400 * 0.8)
    assert summary["shop_length_m"] == pytest.approx(50 * 0.9)
    assert summary["shop_life_minutes"] == pytest.approx(469, abs=0.5)
    assert summary["shop_spindle_range_rpm"] == [315, 500]
    other = milldyn.json("life",
                         milldyn.write("""life = { diameter_mm = 315; shop = { work = "iron_400_to_600_hb";
        pass = "semi_finish"; machine = "slideway_grinder"; machine_age_years = 12; width_mm = 300; }; };"""))
    assert other["shop_feed_mm_per_min"] == pytest.approx(0.515 * 450 * 1.1 * 1.05)
    assert other["shop_length_m"] == pytest.approx(75 * 0.95 * 0.9 * 0.8)


@pytest.mark.parametrize("change", ["life.shop.spindle_rpm=900", "life.shop.feed_per_rev_mm=0.1",
                                    "life.shop.width_mm=201"])
def test_the_shop_tables_are_not_stretched(milldyn, configs, change):
    assert change.split("=")[0] in milldyn.refuses("life", configs / "life-shop.cfg", *settings(change))


@pytest.mark.not_sanitized
def test_the_picture(milldyn, configs):
    shop = ("work=iron_160_to_270_hb", "machine_age_years=1", "width_mm=100")
    words = plot(milldyn.result("life", configs / "life-milling.cfg",
                                *settings(*(f"life.shop.{key}" for key in shop))))
    assert "in segment 1 of cycle 11" in words and "shop tables: 2000 rpm" in words


def tooth_lives(milldyn, cutter, cut):
    case = milldyn.write(f"""cutter = {{ {cutter} edge = {{ minor_deg = 0.1; }}; }};
        material = {{ ktc_mpa = 1500; }};
        cut = {{ spindle_rpm = 500; width_mm = 60; {cut} }}; life = {{ {MILLING} }};""")
    return milldyn.json("run", case, "--summary-only")


def test_a_plain_cutter_has_the_life_of_its_nominal_regime(milldyn):
    summary = tooth_lives(milldyn, "diameter_mm = 100; teeth = 4;", "feed_per_tooth_mm = 0.2; depth_mm = 3;")
    expected = milling_life(50 * math.pi, 0.2, 3, 60, 100, 4)
    assert summary["tooth_life_minutes"] == pytest.approx([expected] * 4, rel=0.005)
    assert summary["life_length_m"] == pytest.approx(0.4 * expected, rel=0.005)


def test_the_tooth_behind_the_widest_gap_wears_out_first(milldyn):
    summary = tooth_lives(milldyn, "diameter_mm = 100; teeth = 3; pitch_deg = [150, 120, 90];",
                          "feed_per_rev_mm = 0.36; depth_mm = 3;")
    expected = [milling_life(50 * math.pi, feed, 3, 60, 100, 3) for feed in (0.09, 0.15, 0.12)]
    assert summary["tooth_life_minutes"] == pytest.approx(expected, rel=0.005)
    assert (summary["first_worn_tooth"], summary["life_minutes"]) == (2, summary["tooth_life_minutes"][1])


def test_each_step_has_its_own_depth_and_speed_and_an_idle_tooth_has_no_life(milldyn):
    table = ", ".join(f"{{ radius_mm = {50 + 5 * i}; angle_deg = {120 * i}; height_mm = {height}; }}"
                      for i, height in enumerate((0, 1, 4)))
    lives = tooth_lives(milldyn, f"table = ( {table} );",
                        "feed_per_rev_mm = 0.3; depth_mm = 3;")["tooth_life_minutes"]
    assert lives[:2] == pytest.approx([milling_life(50 * math.pi, 0.3, 1, 60, 100, 3),
                                       milling_life(55 * math.pi, 0.3, 2, 60, 110, 3)], rel=0.01)
    assert lives[2] is None


def test_a_life_at_the_nominal_speed_is_warned_of_where_the_edge_cuts_at_another(milldyn):
    """At 3 mm, a round insert of 6 mm reaches sqrt(27) mm beyond its lowest point."""
    case = milldyn.write("""
        cutter = { diameter_mm = 38; teeth = 4; edge = { shape = "round"; radius_mm = 6; }; };
        material = { ktc_mpa = 1000; };
        cut = { spindle_rpm = 1200; feed_per_tooth_mm = 0.2; depth_mm = 3; width_mm = 30; };
        life = { taylor = { cv = 445; m = 0.25; }; };""")
    said = milldyn("run", case, "--summary-only").stderr
    assert f"the life is {(19 / (19 + 27**0.5))**4:.3g} times as long" in said
    assert "nominal speed" not in milldyn("run", case, "--summary-only", "--set", "cutter.edge=unset").stderr
