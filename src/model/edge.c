#include "model/edge.h"

#include <math.h>

#include "base/numbers.h"
#include "numerics/bisection.h"

/* Throughout, u is a point's offset from the tooth radius R in the tooth's own radial plane, and t how far
 * the rake face puts it ahead of that plane: t = u tan(radial rake) - z tan(axial rake). Then r = |(R + u,
 * t)| and lag = -atan(t / (R + u)). */

enum side { INNER = -1, OUTER = 1 };

static double length(double a, double b) {
  return sqrt(a * a + b * b);
}

/* atan2(ahead, along). An insert lags so little that the series is exact to 1e-14. */
static inline double lead_angle(double ahead, double along) {
  if (fabs(ahead) > 0.05 * along) return atan2(ahead, along);
  const double t = ahead / along, x = t * t;
  return t * (1 - x * (1.0 / 3 - x * (1.0 / 5 - x * (1.0 / 7 - x * (1.0 / 9)))));
}

/* A circle in the rake face projects to the ellipse u = skew z +- squeeze sqrt(z (2 half_height - z)). */
static void init_round(struct mill_edge *edge) {
  const double a = edge->tan_radial, b = edge->tan_axial;
  const double across = 1 + a * a, stretch = across + b * b;
  edge->skew = a * b / across;
  edge->squeeze = sqrt(stretch) / across;
  edge->half_height = edge->def.radius * sqrt(across / stretch);
  const double lean = edge->skew / length(edge->skew, edge->squeeze);
  edge->arc_top = edge->half_height * (1 + lean);
  edge->inner_arc_top = edge->half_height * (1 - lean);
  edge->smooth_tip_radius = edge->tooth_radius;
}

static double round_root(const struct mill_edge *edge, double z) {
  return sqrt(z * (2 * edge->half_height - z));
}

static double round_radius(const struct mill_edge *edge, double z, enum side side) {
  z = mill_min(z, side == OUTER ? edge->arc_top : edge->inner_arc_top);
  const double u = edge->skew * z + side * edge->squeeze * round_root(edge, z);
  if (!edge->lags) return edge->tooth_radius + u;
  return length(edge->tooth_radius + u, u * edge->tan_radial - z * edge->tan_axial);
}

static void round_point(const struct mill_edge *edge, double z, enum side side,
                        struct mill_edge_point *point) {
  const double top = side == OUTER ? edge->arc_top : edge->inner_arc_top, on_arc = mill_min(z, top);
  const double root = round_root(edge, on_arc), u = edge->skew * on_arc + side * edge->squeeze * root;
  /* Derivatives by z are multiplied by `root`, which keeps them finite at the tip. */
  const double du = edge->skew * root + side * edge->squeeze * (edge->half_height - on_arc);
  double r = edge->tooth_radius + u, dr = du, lag = 0, dlag = 0;
  if (edge->lags) {
    const double along = r, t = u * edge->tan_radial - on_arc * edge->tan_axial;
    const double dt = du * edge->tan_radial - root * edge->tan_axial;
    r = length(along, t);
    dr = (along * du + t * dt) / r;
    lag = -lead_angle(t, along);
    dlag = (t * du - along * dt) / (r * r);
  }
  const double unit = side / length(dr, root);
  *point = z > top ? (struct mill_edge_point){r, z, lag, side, 0, 0}
                   : (struct mill_edge_point){r, z, lag, root * unit, -dr * unit, dlag * unit};
}

/* Infinite where the insert does not reach. */
static double round_height_at(const struct mill_edge *edge, double r) {
  const double m = mill_square(edge->skew) + mill_square(edge->squeeze);
  const double widest = sqrt(m) * edge->half_height;
  double u = r - edge->tooth_radius, z = 0;
  const enum side side = u < 0 ? INNER : OUTER;
  if (fabs(u) > edge->squeeze * edge->half_height / 2 && side * (r - round_radius(edge, HUGE_VAL, side)) > 0)
    return HUGE_VAL;
  if (edge->lags && r > 4 * widest) {
    /* R + u = r - t^2 / (2 r), with z from the parabola at the tip. Near the tip that needs no second step.
     */
    const double near_tip = u * u / (2 * mill_square(edge->squeeze) * edge->half_height);
    u -= mill_square(u * edge->tan_radial - near_tip * edge->tan_axial) / (2 * r);
  }
  for (int i = 0; i < 30; i++) {
    u = mill_clamp(u, edge->skew * edge->half_height - widest, edge->skew * edge->half_height + widest);
    const double p = u * edge->skew + mill_square(edge->squeeze) * edge->half_height;
    z = u * u / (p + sqrt(mill_max(p * p - m * u * u, 0)));
    if (!edge->lags) break;
    const double t = u * edge->tan_radial - z * edge->tan_axial;
    const double along = edge->tooth_radius + u;
    const double miss = (r * r - along * along - t * t) / 2; /* r times the miss in r, without a root */
    if (fabs(miss) <= 2e-12 * r) break;
    u += miss / (along + t * edge->tan_radial);
  }
  return z;
}

static bool round_at_radius(const struct mill_edge *edge, double r, struct mill_edge_point *point) {
  const double z = round_height_at(edge, r);
  if (z == HUGE_VAL) return false;
  round_point(edge, z, r < edge->tooth_radius ? INNER : OUTER, point);
  point->r = r;
  return true;
}

/* The corner's arc, the wiper and the minor edge are taken as ground to their shape in the section. Only the
 * major edge is a straight line in the rake face, which turns into a hyperbola (Latos 1978). */
double mill_edge_ground_lag(const struct mill_edge *edge, double r, double z) {
  return edge->helix_rate * z +
         (z * edge->tan_axial - (r - edge->tooth_radius) * edge->tan_radial) / edge->tooth_radius;
}

static void init_corner(struct mill_edge *edge) {
  const struct mill_edge_def *def = &edge->def;
  edge->cot_entering = fabs(def->entering - MILL_PI / 2) < 1e-12 ? 0 : 1 / tan(def->entering);
  edge->smooth_tip_radius = edge->tooth_radius - def->radius * tan(def->entering / 2);
  edge->arc_top = def->radius * (1 - cos(def->entering));
  edge->arc_top_radius = edge->tooth_radius + edge->arc_top * edge->cot_entering;
  edge->arc_top_lag = mill_edge_ground_lag(edge, edge->arc_top_radius, edge->arc_top);
  edge->lead_rate = edge->tan_radial * edge->cot_entering - edge->tan_axial;
  edge->tan_minor = tan(def->minor);
  edge->inner_arc_top = def->radius * (1 - cos(def->minor));
  edge->inner_arc_radius = edge->smooth_tip_radius - def->wiper - def->radius * sin(def->minor);
}

static double corner_root(const struct mill_edge *edge, double z) {
  return sqrt(z * (2 * edge->def.radius - z));
}

static void ground_point(const struct mill_edge *edge, double r, double z, double normal_r, double normal_z,
                         struct mill_edge_point *point) {
  /* Going up the outer side, the tangent is (-normal_z, normal_r). */
  const double lag_rate = edge->helix_rate * normal_r +
                          (normal_r * edge->tan_axial + normal_z * edge->tan_radial) / edge->tooth_radius;
  *point = (struct mill_edge_point){r, z, mill_edge_ground_lag(edge, r, z), normal_r, normal_z, lag_rate};
}

static void major_point(const struct mill_edge *edge, double rise, struct mill_edge_point *point) {
  double r = edge->arc_top_radius + rise * edge->cot_entering, dr = edge->cot_entering;
  double lag = edge->arc_top_lag + edge->helix_rate * rise, dlag = edge->helix_rate;
  if (edge->lead_rate != 0) {
    const double along = r, t = rise * edge->lead_rate;
    r = length(along, t);
    dr = (along * edge->cot_entering + t * edge->lead_rate) / r;
    lag -= lead_angle(t, along);
    dlag -= edge->arc_top_radius * edge->lead_rate / (r * r);
  }
  const double unit = dr == 0 ? 1 : 1 / length(dr, 1);
  *point = (struct mill_edge_point){r, edge->arc_top + rise, lag, unit, -dr * unit, dlag * unit};
}

static void arc_at_offset(const struct mill_edge *edge, double r, double offset,
                          struct mill_edge_point *point) {
  const double radius = edge->def.radius, drop = sqrt(mill_max(radius * radius - offset * offset, 0));
  ground_point(edge, r, offset * offset / (radius + drop), offset / radius, -drop / radius, point);
}

static bool corner_at_radius(const struct mill_edge *edge, double r, struct mill_edge_point *point) {
  const double heel = edge->smooth_tip_radius - edge->def.wiper;
  const double arc_reach =
      edge->cot_entering < 0 ? edge->smooth_tip_radius + edge->def.radius : edge->arc_top_radius;
  if (r < 0) return false;
  if (r < edge->inner_arc_radius) {
    const double z = edge->inner_arc_top + (edge->inner_arc_radius - r) * edge->tan_minor;
    const double cosine = 1 / length(edge->tan_minor, 1);
    ground_point(edge, r, z, -edge->tan_minor * cosine, -cosine, point);
  } else if (r < heel) {
    arc_at_offset(edge, r, r - heel, point);
  } else if (r <= edge->smooth_tip_radius) {
    ground_point(edge, r, 0, 0, -1, point);
  } else if (r <= arc_reach && edge->def.radius > 0) {
    arc_at_offset(edge, r, r - edge->smooth_tip_radius, point);
  } else {
    /* (r1 + rise cot)^2 + (rise lead_rate)^2 = r^2 */
    const double spread = mill_square(edge->cot_entering) + mill_square(edge->lead_rate);
    if (edge->cot_entering < 0 || spread == 0) return false;
    const double p = edge->arc_top_radius * edge->cot_entering;
    const double q = (r - edge->arc_top_radius) * (r + edge->arc_top_radius);
    major_point(edge, q / (p + sqrt(p * p + spread * q)), point);
  }
  return true;
}

static void outline_point(const struct mill_edge *edge, struct mill_outline_point at,
                          struct mill_edge_point *point) {
  ground_point(edge, at.r, at.z, at.normal_r, at.normal_z, point);
}

static bool has_outline(const struct mill_edge *edge) {
  return edge->def.outline.count > 0;
}

/* ---- Any shape, without its serration */

static double smooth_radius(const struct mill_edge *edge, double z) {
  if (edge->def.shape == MILL_EDGE_ROUND) return round_radius(edge, z, OUTER);
  if (has_outline(edge)) return mill_outline_at_height(&edge->def.outline, z).r;
  if (z < edge->arc_top) return edge->smooth_tip_radius + corner_root(edge, z);
  const double rise = z - edge->arc_top, along = edge->arc_top_radius + rise * edge->cot_entering;
  return edge->lead_rate == 0 ? along : length(along, rise * edge->lead_rate);
}

static double smooth_inner_radius(const struct mill_edge *edge, double z) {
  if (edge->def.shape == MILL_EDGE_ROUND) return round_radius(edge, z, INNER);
  if (has_outline(edge)) return mill_outline_inner_radius(&edge->def.outline, z);
  if (edge->tan_minor == 0) return 0;
  return z < edge->inner_arc_top ? edge->smooth_tip_radius - edge->def.wiper - corner_root(edge, z)
                                 : edge->inner_arc_radius - (z - edge->inner_arc_top) / edge->tan_minor;
}

static bool smooth_at_radius(const struct mill_edge *edge, double r, struct mill_edge_point *point) {
  if (edge->def.shape == MILL_EDGE_ROUND) return round_at_radius(edge, r, point);
  if (!has_outline(edge)) return corner_at_radius(edge, r, point);
  struct mill_outline_point at;
  if (!mill_outline_at_radius(&edge->def.outline, r, &at)) return false;
  outline_point(edge, at, point);
  return true;
}

/* ---- Serrations. The end edge moves in with the tip. */

static double serration_angle(const struct mill_serration *serration, double z) {
  return MILL_TURN * (z / serration->wavelength - serration->phase);
}

static double serration_at(const struct mill_serration *serration, double z) {
  return serration->depth / 2 * (1 - cos(serration_angle(serration, z)));
}

/* The first at or above z. */
static double next_crest(const struct mill_serration *serration, double z) {
  return serration->wavelength * (ceil(z / serration->wavelength - serration->phase) + serration->phase);
}

/* The groove is ground into the same rake face, so a point that moves inward also moves along that face. */
static void serrate(const struct mill_edge *edge, struct mill_edge_point *point) {
  const struct mill_serration *serration = &edge->def.serration;
  const double cut = mill_min(serration_at(serration, point->z), point->r),
               lag_per_cut = edge->tan_radial / edge->tooth_radius;
  /* Per length of the smooth edge, along which z grows by normal_r. */
  const double deepening = cut == point->r
                               ? 0
                               : point->normal_r * serration->depth * MILL_PI / serration->wavelength *
                                     sin(serration_angle(serration, point->z));
  const double unit = 1 / length(point->normal_r, point->normal_z + deepening);
  *point = (struct mill_edge_point){point->r - cut,
                                    point->z,
                                    point->lag + cut * lag_per_cut,
                                    point->normal_r * unit,
                                    (point->normal_z + deepening) * unit,
                                    (point->lag_rate + deepening * lag_per_cut) * unit};
}

/* Beyond the tip, the radius is first reached between the smooth edge's point and the crest above it. */
static bool serrated_at_radius(const struct mill_edge *edge, double r, struct mill_edge_point *point) {
  enum { STEPS_PER_WAVE = 8, HALVINGS = 26 };
  const struct mill_serration *serration = &edge->def.serration;
  const double inward = edge->smooth_tip_radius - edge->tip_radius,
               step = serration->wavelength / STEPS_PER_WAVE;
  if (r < 0 || !smooth_at_radius(
                   edge, r <= edge->tip_radius ? r + inward : mill_max(r, edge->smooth_tip_radius), point))
    return false;
  if (r <= edge->tip_radius) {
    point->r = r;
    point->lag = mill_edge_ground_lag(edge, r, point->z);
    return true;
  }
  const double crest = next_crest(serration, point->z);
  double below = point->z;
  for (int steps = (int)((crest - below) / step); steps >= 0; steps--) {
    const double z = crest - steps * step;
    if (mill_edge_outer_radius(edge, z) < r - 1e-15) {
      below = z;
      continue;
    }
    struct mill_bisection reach = mill_bisection_start(z, below);
    while (reach.halvings < HALVINGS)
      mill_bisect(&reach, mill_edge_outer_radius(edge, reach.middle) >= r);
    mill_edge_at_height(edge, reach.holds, point);
    point->r = r;
    return true;
  }
  return false;
}

/* ---- Any edge */

void mill_edge_init(struct mill_edge *edge, const struct mill_edge_def *def, double tooth_radius) {
  *edge = (struct mill_edge){.def = *def,
                             .tooth_radius = tooth_radius,
                             .lags = def->axial_rake != 0 || def->radial_rake != 0 || def->helix != 0,
                             .plain = def->outline.count == 0 && def->serration.depth == 0,
                             .tan_axial = tan(def->axial_rake),
                             .tan_radial = tan(def->radial_rake),
                             .helix_rate = tan(def->helix) / tooth_radius};
  if (def->shape == MILL_EDGE_ROUND) {
    init_round(edge);
  } else if (has_outline(edge)) {
    edge->smooth_tip_radius = def->outline.vertices[def->outline.tip].r;
    edge->arc_top = mill_outline_top(&def->outline);
  } else {
    init_corner(edge);
  }
  edge->tip_radius = def->serration.depth > 0 ? mill_edge_outer_radius(edge, 0) : edge->smooth_tip_radius;
}

void mill_edge_init_turned(struct mill_edge *turned, const struct mill_edge *edge, double angle) {
  struct mill_edge_def def = edge->def;
  def.radial_rake += angle;
  def.axial_rake = atan(edge->tan_axial * cos(edge->def.radial_rake) / cos(def.radial_rake));
  mill_edge_init(turned, &def, edge->tooth_radius);
}

double mill_edge_outer_radius(const struct mill_edge *edge, double z) {
  const double r = smooth_radius(edge, z);
  return edge->def.serration.depth > 0 ? mill_max(r - serration_at(&edge->def.serration, z), 0) : r;
}

double mill_edge_inner_radius(const struct mill_edge *edge, double z) {
  return mill_max(smooth_inner_radius(edge, z) - (edge->smooth_tip_radius - edge->tip_radius), 0);
}

void mill_edge_smooth_at_height(const struct mill_edge *edge, double z, struct mill_edge_point *point) {
  if (edge->def.shape == MILL_EDGE_ROUND) {
    round_point(edge, z, OUTER, point);
  } else if (has_outline(edge)) {
    outline_point(edge, mill_outline_at_height(&edge->def.outline, z), point);
  } else if (z < edge->arc_top) {
    const double root = corner_root(edge, z), radius = edge->def.radius;
    ground_point(edge, edge->smooth_tip_radius + root, z, root / radius, (z - radius) / radius, point);
  } else {
    major_point(edge, z - edge->arc_top, point);
  }
}

void mill_edge_at_height(const struct mill_edge *edge, double z, struct mill_edge_point *point) {
  mill_edge_smooth_at_height(edge, z, point);
  if (edge->def.serration.depth > 0) serrate(edge, point);
}

struct mill_edge_place mill_edge_outer_place(const struct mill_edge *edge, double z) {
  if (!edge->lags) return (struct mill_edge_place){mill_edge_outer_radius(edge, z), 0};
  if (!edge->plain) {
    struct mill_edge_point point;
    mill_edge_at_height(edge, z, &point);
    return (struct mill_edge_place){point.r, point.lag};
  }
  double along, ahead, lag = 0;
  if (edge->def.shape == MILL_EDGE_ROUND) {
    z = mill_min(z, edge->arc_top);
    const double u = edge->skew * z + edge->squeeze * round_root(edge, z);
    along = edge->tooth_radius + u;
    ahead = u * edge->tan_radial - z * edge->tan_axial;
  } else if (z < edge->arc_top) {
    const double r = edge->smooth_tip_radius + corner_root(edge, z);
    return (struct mill_edge_place){r, mill_edge_ground_lag(edge, r, z)};
  } else {
    const double rise = z - edge->arc_top;
    along = edge->arc_top_radius + rise * edge->cot_entering;
    ahead = rise * edge->lead_rate;
    lag = edge->arc_top_lag + edge->helix_rate * rise;
    if (ahead == 0) return (struct mill_edge_place){along, lag};
  }
  return (struct mill_edge_place){length(along, ahead), lag - lead_angle(ahead, along)};
}

double mill_edge_outer_lag(const struct mill_edge *edge, double z) {
  return edge->lags ? mill_edge_outer_place(edge, z).lag : 0;
}

bool mill_edge_at_radius(const struct mill_edge *edge, double r, struct mill_edge_point *point) {
  return edge->def.serration.depth > 0 ? serrated_at_radius(edge, r, point)
                                       : smooth_at_radius(edge, r, point);
}

double mill_edge_height_at_radius(const struct mill_edge *edge, double r) {
  if (edge->def.shape == MILL_EDGE_ROUND && edge->def.serration.depth == 0) return round_height_at(edge, r);
  struct mill_edge_point point;
  return mill_edge_at_radius(edge, r, &point) ? point.z : HUGE_VAL;
}

double mill_edge_widest(const struct mill_edge *edge, double from, double to) {
  const struct mill_serration *serration = &edge->def.serration;
  /* An overhanging corner is widest level with the centre of its arc. */
  const double widest =
      has_outline(edge)
          ? mill_outline_widest(&edge->def.outline, from, to)
          : mill_max(smooth_radius(edge, to), smooth_radius(edge, mill_clamp(edge->def.radius, from, to)));
  if (serration->depth == 0 || next_crest(serration, from) <= to) return widest;
  return mill_max(widest - mill_min(serration_at(serration, from), serration_at(serration, to)), 0);
}

double mill_edge_arc_radius(const struct mill_edge *edge, double z) {
  if (has_outline(edge)) return mill_outline_arc_radius(&edge->def.outline, z);
  return z < edge->arc_top ? edge->def.radius : 0;
}

double mill_edge_next_break(const struct mill_edge *edge, double z) {
  if (has_outline(edge)) return mill_outline_next_vertex(&edge->def.outline, z);
  return z < edge->arc_top ? edge->arc_top : HUGE_VAL;
}

bool mill_edge_same_shape(const struct mill_edge *a, const struct mill_edge *b) {
  const struct mill_edge_def *p = &a->def, *q = &b->def;
  return p->shape == q->shape && p->radius == q->radius && p->entering == q->entering &&
         p->minor == q->minor && p->wiper == q->wiper && p->helix == q->helix &&
         p->axial_rake == q->axial_rake && p->radial_rake == q->radial_rake &&
         p->serration.depth == q->serration.depth && p->serration.wavelength == q->serration.wavelength &&
         p->serration.phase == q->serration.phase && mill_outline_same(&p->outline, &q->outline);
}
