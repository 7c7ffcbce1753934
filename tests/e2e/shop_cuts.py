"""Seeded cuts as shops make them: runout, edge forces, several modes, low speeds and deep cuts.

`draw(seed)` gives a case as a dictionary, and `case(seed)` as text. As a script: shop_cuts.py SEED > cut.cfg
"""
import math
import random
import sys
from collections import namedtuple

KINDS = ("square", "square", "unequal", "bull", "ball", "face", "round", "stepped")
# Ranges: MPa, two shares of ktc, N/mm, m/min for end mills and for face mills, feed per tooth over diameter.
Work = namedtuple("Work", "ktc radial axial kte end_speed face_speed feed")
WORK = {
    "aluminium": Work((650, 900), (.2, .35), (.1, .3), (10, 28), (250, 900), (600, 1800), (.005, .011)),
    "steel": Work((1700, 2500), (.3, .5), (.1, .25), (20, 60), (80, 220), (140, 300), (.003, .007)),
    "titanium": Work((1600, 2100), (.2, .4), (.15, .35), (20, 45), (40, 90), (35, 70), (.003, .006))}


class Dice(random.Random):
    def log_uniform(self, low, high):
        return math.exp(self.uniform(math.log(low), math.log(high)))


def rounded(value, digits=4):
    return float(f"{value:.{digits}g}")


def mode(hertz, stiffness, damping):
    return dict(frequency_hz=rounded(hertz), damping_ratio=rounded(damping, 3),
                stiffness_n_per_um=rounded(stiffness))


def material(dice, name, ktc):
    work = WORK[name]
    found = dict(law="linear", ktc_mpa=rounded(ktc), krc_mpa=rounded(ktc * dice.uniform(*work.radial)),
                 kac_mpa=rounded(ktc * dice.uniform(*work.axial)))
    if dice.random() < .85:
        kte = dice.uniform(*work.kte)
        found.update(kte_n_per_mm=rounded(kte), kre_n_per_mm=rounded(kte * dice.uniform(.9, 1.7)),
                     kae_n_per_mm=rounded(kte * dice.uniform(0, .2)))
    if name != "aluminium" and dice.random() < .5:
        found["process_damping_n_per_mm"] = round(dice.uniform(120, 400))
    return found


def end_mill(dice, kind, name, diameter):
    teeth = dice.choice([2, 3, 3] if name == "aluminium" else [3, 4, 4, 5, 6])
    if kind == "ball":
        teeth = dice.choice([2, 2, 4])
    edge = dict(shape="corner", helix_deg=dice.choice([30, 35, 38, 45]))
    if kind == "bull":
        edge["corner_radius_mm"] = rounded(diameter * dice.choice([.05, .1, .2]))
    if kind == "ball":
        edge["corner_radius_mm"] = diameter / 2
    cutter = dict(diameter_mm=diameter, teeth=teeth, edge=edge)
    if kind == "unequal" or (kind == "bull" and dice.random() < .4):
        even, uneven = 360 // teeth, dice.choice([2, 3, 5, 7])
        cutter["pitch_deg"] = [even + uneven, even - uneven] * (teeth // 2) + [even] * (teeth % 2)
    if dice.random() < .8:
        size, angle = dice.uniform(1, 8), dice.uniform(0, 6.28)
        cutter["runout"] = dict(radial_um=[round(size * math.cos(angle + 2 * math.pi * i / teeth), 2)
                                           for i in range(teeth)])
    return cutter


def overhung_modes(dice, diameter):
    """That of a fluted carbide cantilever, and up to three of the spindle: (Hz, N/um, damping ratio)."""
    length, core = dice.uniform(2.5, 4.5) * diameter, .8 * diameter
    stiffness = 3 * 580e3 * math.pi * core ** 4 / 64 / length ** 3 / 1e3 * dice.uniform(.5, .8)
    hertz = min(5500, .55 * 8.9e5 * core / length ** 2 * dice.uniform(.8, 1.1))
    own = (hertz, stiffness * dice.uniform(1, 1.6), dice.uniform(.02, .05))
    bands = dice.sample([(450, 900), (900, 1600), (1600, 3000)], dice.randint(0, 3))
    return [own] + [(dice.log_uniform(*band), dice.log_uniform(15, 80), dice.uniform(.025, .06))
                    for band in bands]


def end_milling(dice, kind, name, ktc):
    between, work = dice.uniform, WORK[name]
    diameter = dice.choice([6, 8, 10, 12, 16, 20, 25])
    cutter, modes = end_mill(dice, kind, name, diameter), overhung_modes(dice, diameter)
    machine = {axis: [mode(hertz * between(.97, 1.03), stiffness * between(.9, 1.1), zeta * between(.9, 1.1))
                      for hertz, stiffness, zeta in modes] for axis in "xy"}
    if kind in ("ball", "bull") and dice.random() < .3:
        machine["z"] = [mode(dice.log_uniform(300, 900), dice.log_uniform(80, 300), between(.03, .06))]
    immersion = dice.choice([.05, .1, .2, .3, .5, .75, 1])
    rpm = min(24000, between(*work.end_speed) * 1e3 / math.pi / diameter)
    depth = diameter * between(*((.8, 2) if immersion <= .1 else (.3, 1) if immersion <= .3 else (.1, .5)))
    if kind == "ball":
        depth, immersion = diameter * between(.03, .3), dice.choice([.5, .75, 1])
    # A machinist keeps within a few times the limit of chatter; one in six takes the catalogue's depth.
    engaged = cutter["teeth"] * math.acos(1 - 2 * immersion) / 2 / math.pi
    limit = min(2e3 * stiffness * zeta for _, stiffness, zeta in modes) / (.5 * ktc * engaged)
    if dice.random() > 1 / 6:
        depth = min(depth, limit * dice.log_uniform(.7, 5))
    cut = dict(spindle_rpm=round(rpm), feed_per_tooth_mm=rounded(diameter * between(*work.feed), 3),
               depth_mm=rounded(depth, 3), width_mm=rounded(diameter * immersion),
               position="down" if dice.random() < .75 else "up")
    return diameter, cutter, machine, cut


def insert(dice, kind):
    if kind == "face":
        edge = dict(shape="corner", entering_deg=dice.choice([45, 45, 75, 90]),
                    corner_radius_mm=dice.choice([.4, .8, 1.2]), minor_deg=dice.choice([2, 5]),
                    axial_rake_deg=dice.choice([0, 7, 15]), radial_rake_deg=dice.choice([-8, 0, 4]))
        return dict(edge, wiper_mm=1.5) if dice.random() < .5 else edge
    edge = dict(shape="round", radius_mm=dice.choice([5, 6, 8]))
    if dice.random() < .5:
        edge.update(axial_rake_deg=dice.choice([-5, 5]), radial_rake_deg=dice.choice([-10, -5]))
    return edge


def face_milling(dice, kind, name, _):
    between = dice.uniform
    diameter = dice.choice(([] if kind == "stepped" else [50, 63, 80, 100]) + [125, 160, 200, 250, 315])
    teeth, depth = max(4, min(20, round(diameter / between(11, 18)))), between(1, 4)
    edge = insert(dice, kind)
    if kind != "face":
        depth = between(.8, 2.5)
    feed = between(.08, .25)
    cutter = dict(diameter_mm=diameter, teeth=teeth, edge=edge)
    if kind == "stepped":
        arms, steps, rise = dice.choice([2, 3, 4]), dice.choice([3, 4, 5]), rounded(between(.5, 1.2), 2)
        spiral = dict(curve=dice.choice(["archimedean", "logarithmic"]), arms=arms, steps=steps,
                      inner_radius_mm=diameter / 2 - steps * 1.5, radial_step_mm=dice.choice([.5, 1, 1.5]),
                      axial_step_mm=rise)
        cutter = dict(spiral=spiral, edge=edge)
        teeth, depth, feed = arms * steps, rise * steps * between(.8, 1), feed / steps
    if dice.random() < .85:
        cutter["runout"] = dict(radial_um=[round(between(-15, 15), 1) for _ in range(teeth)],
                                axial_um=[round(between(-6, 6), 1) for _ in range(teeth)])
    machine = {}
    for axis in "xyz" if dice.random() < .7 else "xy":
        bands = dice.sample([(30, 90), (90, 250), (250, 600), (600, 1500)], dice.randint(1, 4))
        machine[axis] = [mode(dice.log_uniform(*band), dice.log_uniform(25, 200) * (2 if axis == "z" else 1),
                              between(.025, .07)) for band in bands]
    immersion = between(.4, .8)
    cut = dict(spindle_rpm=round(min(12000, between(*WORK[name].face_speed) * 1e3 / math.pi / diameter)),
               feed_per_tooth_mm=rounded(feed, 3), depth_mm=rounded(depth, 3),
               width_mm=rounded(diameter * immersion, 3),
               offset_mm=rounded(-between(0, .8) * diameter * (.9 - immersion) / 2, 3))
    return diameter, cutter, machine, cut


def draw(seed):
    """The kind of cutter goes round KINDS with the seed."""
    dice, kind, end = Dice(7919 * seed + 13), KINDS[seed % 8], seed % 8 < 5
    name = dice.choice(list(WORK) if end else ["steel", "steel", "aluminium", "titanium"])
    ktc = dice.uniform(*WORK[name].ktc)
    law = material(dice, name, ktc)
    diameter, cutter, machine, cut = (end_milling if end else face_milling)(dice, kind, name, ktc)
    return dict(title=f"shop cut {seed}: {kind}, {diameter} mm, {name}", cutter=cutter, material=law,
                machine=machine, cut=cut)


def written(value):
    if isinstance(value, dict):
        return "{ " + " ".join(f"{key} = {written(item)};" for key, item in value.items()) + " }"
    if isinstance(value, list):
        items = ", ".join(map(written, value))
        return f"( {items} )" if isinstance(value[0], dict) else f"[{items}]"
    return f'"{value}"' if isinstance(value, str) else f"{value:.10g}"


def text(settings):
    return "".join(f"{key} = {written(value)};\n" for key, value in settings.items())


def case(seed):
    return text(draw(seed))


if __name__ == "__main__":
    sys.stdout.write(case(int(sys.argv[1])))
