"""A tilted spindle together with step-overs, walls and whole passes."""
import math

import numpy as np
import pytest
from options import settings

FACE_MILL = """cutter = { diameter_mm = 100; teeth = 6; edge = { entering_deg = 45; wiper_mm = 1.5; }; };
    material = { ktc_mpa = 1000; krc_mpa = 300; };
    cut = { spindle_rpm = 1000; feed_per_tooth_mm = 0.1; depth_mm = 0.5; };"""


def run(milldyn, *pairs):
    return milldyn.json("run", milldyn.write(FACE_MILL), *settings(*pairs))


@pytest.mark.parametrize("position, across", [("up", 0), ("down", 0), ("up", 0.1), ("down", 0.1)])
@pytest.mark.parametrize("along", [0.5, -0.1])
def test_each_pass_removes_the_step_over_times_the_mean_depth(milldyn, along, across, position):
    found = run(milldyn, 'cutter.edge={shape="round";radius_mm=6;}', "cut.stepover_mm=5",
                f"cut.position={position}", f"cut.spindle_tilt_deg={along}",
                f"cut.spindle_cross_tilt_deg={across}")
    # The floor is the lowest of the grooves of passes 5 mm apart.
    y, radius = np.linspace(-40, 40, 1601)[:-1], np.linspace(49, 51, 401)[:, None]
    tilt, cross = (math.sin(math.radians(angle)) for angle in (along, across))
    groove = (6 - np.sqrt(36 - (radius - 50)**2) + tilt * 50 - abs(tilt) * np.sqrt(radius**2 - y**2)
              + cross * y).min(axis=0)
    floor = groove.reshape(-1, 100).min(axis=0)
    assert found["removal_rate_cm3_per_min"] == pytest.approx(5 * (0.5 - floor.mean()) * 0.6, rel=0.004)
    assert found["cusp_height_um"] == pytest.approx(1000 * np.ptp(floor), rel=0.05)


@pytest.mark.parametrize("flaw", ["cut.spindle_cross_tilt_deg=-0.02", "cut.spindle_tilt_deg=0.02",
                                  "cutter.runout.axial_um=[10, 20, 15, 12, 25, 18]"])
def test_a_raised_floor_is_no_part_of_the_wall(milldyn, flaw):
    """The cross tilt leans the wall by 0.17 um over its height, and feed marks are 0.03 um high."""
    found = run(milldyn, "cutter.edge=unset", "cut.width_mm=30", "cut.position=down", flaw)
    assert abs(found["wall_error_um"]) < 0.2


def test_a_pass_lasts_until_the_lower_trailing_teeth_have_left(milldyn):
    found = run(milldyn, "cutter.edge=unset", "cut.width_mm=40", "cut.length_mm=30",
                "cut.feed_per_tooth_mm=0.2", "cut.spindle_tilt_deg=-0.1")
    y = np.linspace(-20, 20, 401)
    depth = 0.5 + math.sin(math.radians(0.1)) * (50 + np.sqrt(50**2 - y**2)).mean()
    volume = found["removal_rate_cm3_per_min"] * 1000 * found["pass_time_s"] / 60
    assert volume == pytest.approx(depth * 40 * 30, rel=0.01)
