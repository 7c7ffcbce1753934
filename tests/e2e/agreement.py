"""What it means for the methods, and for `run` and `lobes`, to agree on a cut. The benchmarks share it."""
import re

from options import settings

METHODS = ("cvode", "impulse", "periodic")


def greatest_difference(first, second):
    """Of mean power, mean forces and the size of the vibration, each over the largest of its kind."""
    kinds = (["power_mean_w"], [f"force_{axis}_mean_n" for axis in "xyz"],
             [f"displacement_{axis}_pp_um" for axis in "xyz"])
    return max(abs(first[key] - second[key]) / max(abs(first[other]) for other in keys)
               for keys in kinds for key in keys)


def chatters(found):
    """A summary is None where the vibration has diverged."""
    return found is None or found["stability"] != "stable"


def compare_methods(summaries, tolerance=1e-3):
    """One of "agree", "warned" and "differ". Two figures that each keep the tolerance may be twice that
    apart. Chatter has no steady figures, so there only the verdict counts. A run without an estimate of
    its error says so."""
    if all(map(chatters, summaries)):
        return "agree"
    if any(map(chatters, summaries)):
        return "warned" if any(found and found["bistable"] == "yes" for found in summaries) else "differ"
    difference = max(greatest_difference(first, second) for first in summaries for second in summaries)
    if difference <= 2 * tolerance:
        return "agree"
    warned = any(found["settled"] == "no" or found["error_percent"] is None
                 or found["error_percent"] > 100 * tolerance for found in summaries)
    return "warned" if warned else "differ"


def is_in_doubt(found):
    """Two grids give multipliers that differ by more than the finer one does from 1."""
    return found is not None and "the verdict is in doubt" in found["warnings"]


def compare_run_with_lobes(summary, case, rpm):
    """At 90 % and at 110 % of the limit: "agree", "differ", or what the program gives as the reason.
    `summary` runs a command, and adds its "warnings"."""
    def at(depth, *command):
        return summary(*command, case, *settings(f"cut.depth_mm={depth}", "simulation.stop=verdict"))

    chart = summary("lobes", case, "--rpm", rpm)
    [limit] = chart["depth_limit_mm"]
    if limit is None:
        if chart["instability"] != ["none"]:
            return ["unresolved"]
        limit = chart["max_depth_mm"]
    below = at(0.9 * limit, "run")
    outcomes = ["agree" if not chatters(below) else "bistable" if below and below["bistable"] == "yes"
                else "in doubt" if is_in_doubt(below) else "differ"]
    if chart["instability"] == ["none"]:
        return outcomes
    above = at(1.1 * limit, "run")
    if chatters(above):
        return [*outcomes, "agree"]
    if re.search("steady cut is unstable|left an unstable steady cut", above["warnings"]):
        return [*outcomes, "another steady cut"]
    if is_in_doubt(above):
        return [*outcomes, "in doubt"]
    island = at(1.1 * limit, "lobes", "--rpm", rpm)["case_stability"] == "stable"
    return [*outcomes, "stable again" if island else "differ"]
