#include "model/silhouette.h"

#include <math.h>

#include "numerics/bisection.h"

static const double ROUNDING = 1e-14; /* m: so that the lowest point is not above itself */

/* The point at which the silhouette's normal is `angle` from straight down. The outline is convex up to
 * `top`. */
static void leaning_point(const struct mill_cutter *cutter, const struct mill_tooth *tooth, double top,
                          double angle, double point[MILL_AXES]) {
  mill_lean_furthest(&cutter->lean, &tooth->edge.def.outline, tooth->radial_runout, tooth->height, top,
                     (double[]){0, sin(angle), -cos(angle)}, point);
}

/* ---- A tilted spindle. Each height of an edge draws a circle, which the shear makes an ellipse. */

struct sheared {
  const struct mill_shear *shear;
  const struct mill_tooth *tooth;
  int side;
  double z;
};

static bool is_sheared(const struct mill_cutter *cutter) {
  return !cutter->lean.leans && (cutter->shear.along != 0 || cutter->shear.across != 0);
}

static double circle_radius(const struct sheared *seen, double height) {
  return mill_edge_outer_radius(&seen->tooth->edge, height) + seen->tooth->radial_runout;
}

/* How far below z that circle dips. */
static double dip_of(const struct sheared *seen, double height, double radius) {
  const struct mill_shear *shear = seen->shear;
  return seen->z + hypot(shear->along, shear->across) * radius -
         (seen->tooth->height + height + shear->along * shear->pivot);
}

static double circle_dip(const struct sheared *seen, double height) {
  return dip_of(seen, height, circle_radius(seen, height));
}

/* How far toward the side it reaches below z. One that stays above counts the less the higher it is. */
static double circle_reach(const struct sheared *seen, double height) {
  const struct mill_shear *shear = seen->shear;
  const double radius = circle_radius(seen, height), dip = dip_of(seen, height, radius);
  if (dip < 0) return dip - 2 * seen->tooth->edge.tooth_radius;
  const double arc = acos(mill_max(1 - dip / (hypot(shear->along, shear->across) * radius), -1));
  return radius * sin(mill_min(arc - atan2(seen->side * shear->across, fabs(shear->along)), MILL_PI / 2));
}

/* Over the heights of the edge up to `top`: the best of even samples, again and again between its neighbours.
 */
static double greatest_of(double (*measure)(const struct sheared *, double), const struct sheared *seen,
                          double top) {
  enum { SAMPLES = 8, ROUNDS = 12 };
  double best = 0, most = measure(seen, 0), span = top;
  for (int round = 0; round < ROUNDS; round++, span /= SAMPLES / 2.0) {
    const double from = mill_max(best - span / 2, 0);
    for (int i = 0; i <= SAMPLES; i++) {
      const double height = from + span * i / SAMPLES, value = measure(seen, height);
      if (value > most) most = value, best = height;
    }
  }
  return most;
}

/* Above this height of its edge, a tooth of no more than twice its radius stays above z. */
static double highest_below(const struct sheared *seen) {
  const struct mill_shear *shear = seen->shear;
  return mill_max(seen->z - seen->tooth->height, 0) +
         hypot(shear->along, shear->across) * (2 * seen->tooth->edge.tooth_radius + shear->pivot);
}

static double sheared_reach(const struct mill_cutter *cutter, const struct mill_tooth *tooth, int side,
                            double z) {
  const struct sheared seen = {&cutter->shear, tooth, side, z};
  return greatest_of(circle_reach, &seen, highest_below(&seen));
}

/* ---- Any cutter */

static double tooth_bottom(const struct mill_cutter *cutter, const struct mill_tooth *tooth) {
  const struct sheared seen = {&cutter->shear, tooth, .z = 0};
  if (is_sheared(cutter)) return -greatest_of(circle_dip, &seen, highest_below(&seen));
  if (!cutter->lean.leans) return tooth->height;
  double point[MILL_AXES];
  leaning_point(cutter, tooth, mill_outline_top(&tooth->edge.def.outline), 0, point);
  return point[MILL_Z];
}

/* Along a straight side the point jumps as the normal turns, so the last step is an interpolation. */
static struct mill_silhouette_point search(const struct mill_cutter *cutter, const struct mill_tooth *tooth,
                                           enum mill_axis axis, int side, double value) {
  const struct mill_outline *outline = &tooth->edge.def.outline;
  const struct mill_vertex *last = &outline->vertices[outline->count - 1];
  const double top = last->r < last->reach ? mill_outline_top(outline) : last->z; /* a neck is not convex */
  double low[MILL_AXES], high[MILL_AXES];
  struct mill_bisection normal = axis == MILL_Z ? mill_bisection_start(0, side * MILL_PI)
                                                : mill_bisection_start(-MILL_PI / 2, MILL_PI / 2);
  while (normal.halvings < 30) {
    leaning_point(cutter, tooth, top, normal.middle, low);
    mill_bisect(&normal, low[axis] <= value);
  }
  leaning_point(cutter, tooth, top, normal.holds, low);
  leaning_point(cutter, tooth, top, normal.fails, high);
  const double rise = high[axis] - low[axis],
               share = rise > 0 ? mill_clamp((value - low[axis]) / rise, 0, 1) : 0;
  for (int i = 0; i < MILL_AXES; i++)
    low[i] += share * (high[i] - low[i]);
  return (struct mill_silhouette_point){low[MILL_X], low[MILL_Y], low[MILL_Z], normal.middle};
}

struct mill_silhouette_point mill_silhouette_at(const struct mill_cutter *cutter, enum mill_axis axis,
                                                int side, double value) {
  return search(cutter, &(struct mill_tooth){.edge = cutter->teeth->edge}, axis, side, value);
}

double mill_silhouette_bottom(const struct mill_cutter *cutter) {
  double bottom = HUGE_VAL;
  for (int i = 0; i < cutter->count; i++)
    bottom = mill_min(bottom, tooth_bottom(cutter, &cutter->teeth[i]));
  return bottom;
}

double mill_silhouette_reach(const struct mill_cutter *cutter, int side, double z) {
  double reach = -HUGE_VAL;
  z = mill_max(z, mill_silhouette_bottom(cutter));
  for (const struct mill_tooth *tooth = cutter->teeth; tooth < cutter->teeth + cutter->count; tooth++) {
    if (z < tooth_bottom(cutter, tooth)) continue;
    if (is_sheared(cutter))
      reach = mill_max(reach, sheared_reach(cutter, tooth, side, z + ROUNDING));
    else if (!cutter->lean.leans)
      reach = mill_max(reach, mill_edge_outer_radius(&tooth->edge, z - tooth->height) + tooth->radial_runout);
    else if (tooth == cutter->teeth || tooth->height != tooth[-1].height ||
             tooth->radial_runout != tooth[-1].radial_runout)
      reach = mill_max(reach, side * search(cutter, tooth, MILL_Z, side, z).y);
  }
  return reach;
}

static bool passes_meet(const struct mill_cutter *cutter, double stepover, double z) {
  return mill_silhouette_reach(cutter, 1, z) + mill_silhouette_reach(cutter, -1, z) >= stepover;
}

double mill_silhouette_cusp(const struct mill_cutter *cutter, double stepover, double top) {
  enum { STEPS = 64 }; /* to find the lowest meeting, since an undercutting tool narrows again */
  const double bottom = mill_silhouette_bottom(cutter), step = (top - bottom) / STEPS;
  for (int i = 0; i <= STEPS; i++) {
    if (!passes_meet(cutter, stepover, bottom + i * step)) continue;
    struct mill_bisection height = mill_bisection_start(i * step, mill_max(i - 1, 0) * step);
    while (i > 0 && height.halvings < 40)
      mill_bisect(&height, passes_meet(cutter, stepover, bottom + height.middle));
    return height.holds;
  }
  return NAN;
}
