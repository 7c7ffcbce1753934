/* The floor. A point at (u, v) from the axis meets the part of an edge that is at radius |(u, v)|, once when
 * the tooth passes ahead of the axis and again when it passes behind. Where the tooth goes along a
 * straight line, its section is normal to that line, and the part at u meets the point. */
#include "surface/face.h"

#include <math.h>

#define LAG_SLACK 0.05 /* rad; the lag need not be greatest at an end of a band */

static double root(double square) {
  return sqrt(mill_max(square, 0));
}

static bool is_straight(const struct mill_face_band *band) {
  return band->side > 0 && mill_tooth_goes_straight(band->tooth);
}

/* How far from the axis along the feed the band's tooth passes, where on its circle it would pass at u. */
static double path_u(const struct mill_face_band *band, double u) {
  return band->side > 0 ? mill_tooth_ahead(band->tooth, u) : u;
}

/* From a radius of the edge to its distance from the axis, on its stop. */
static double setting(const struct mill_face_band *band) {
  return band->tooth->radial_runout - (is_straight(band) ? mill_tooth_inset(band->tooth) : 0);
}

/* The part of the edge that meets the point at (u, v) from the axis. */
static double edge_radius(const struct mill_face_band *band, const struct mill_pose *pose, double u,
                          double v) {
  return (is_straight(band) ? u : sqrt(u * u + v * v)) - setting(band) + pose->inward;
}

/* The least and greatest distance of the line from the vibrating axis. */
static void lateral_range(const struct mill_line *line, double *near, double *far) {
  const double low = line->at - line->scan->motion->high[MILL_Y],
               high = line->at - line->scan->motion->low[MILL_Y];
  *near = fabs(mill_clamp(0, low, high));
  *far = mill_max(fabs(low), fabs(high));
}

/* The lowest part of the edge that is at least `near` from the axis; infinite when there is none. */
static double edge_lowest(const struct mill_tooth *tooth, double near) {
  const double r = near - tooth->radial_runout;
  return r <= tooth->edge.tip_radius ? 0 : mill_edge_height_at_radius(&tooth->edge, r);
}

static bool prepare(struct mill_line *line) {
  const struct mill_cut *cut = line->scan->cut;
  double near = 0, far = 0;
  lateral_range(line, &near, &far);
  line->origin = cut->drive.tilt_pivot;
  line->ceiling = mill_floor_ceiling(&cut->stock, line->at);
  line->scale = 1;
  line->base = HUGE_VAL;
  for (const struct mill_tooth *tooth = cut->cutter.teeth; tooth < cut->cutter.teeth + cut->cutter.count;
       tooth++) {
    const double circle = copysign(root(mill_square(tooth->edge.tip_radius) - near * near), line->sin_tilt);
    const double u = line->sin_tilt >= 0 ? mill_tooth_ahead(tooth, circle) : circle;
    line->base =
        mill_min(line->base, tooth->height + edge_lowest(tooth, near) + mill_line_lift(line, u, line->at));
  }
  line->base += line->scan->motion->low[MILL_Z];
  return isfinite(line->base) && isfinite(line->ceiling);
}

/* The spindle angles at which the band's part of the edge can be over the line. */
static void bound_angles(const struct mill_line *line, struct mill_face_band *band) {
  const struct mill_motion *motion = line->scan->motion;
  const struct mill_edge *edge = &band->tooth->edge;
  const double u[] = {fabs(band->u_from), fabs(band->u_to)};
  const double v[] = {line->at - motion->high[MILL_Y], line->at - motion->low[MILL_Y]};
  double least = HUGE_VAL, most = -HUGE_VAL, least_lag = 0, most_lag = 0;
  for (int i = 0; i < 4; i++) {
    const double phi = band->side * atan2(path_u(band, u[i / 2]), v[i % 2]);
    least = mill_min(least, phi);
    most = mill_max(most, phi);
  }
  for (int i = 0; i < 2 && edge->lags; i++) {
    struct mill_edge_point point;
    if (!mill_edge_at_radius(edge, i ? band->r_to : band->r_from, &point)) continue;
    least_lag = mill_min(least_lag, point.lag - LAG_SLACK);
    most_lag = mill_max(most_lag, point.lag + LAG_SLACK);
  }
  band->angle_from = band->tooth->angle + least + least_lag;
  band->angle_to = band->tooth->angle + most + most_lag;
}

static bool find_band(const struct mill_line *line, double level, struct mill_face_band *band) {
  const struct mill_tooth *tooth = band->tooth;
  const struct mill_motion *motion = line->scan->motion;
  double near = 0, far = 0;
  if (!is_straight(band)) lateral_range(line, &near, &far);
  const double outmost = setting(band),
               inmost = outmost - mill_tooth_states_bound(motion->teeth, tooth, MILL_RETREAT_RADIAL);
  /* With w = |u|, the tooth leaves at least offset + slope w + the edge's own height. */
  const double v = line->at - (line->sin_cross_tilt > 0 ? motion->high[MILL_Y] : motion->low[MILL_Y]);
  const double offset = tooth->height + motion->low[MILL_Z] + mill_line_lift(line, 0, v);
  const double slope = -band->side * line->sin_tilt, edge_least = edge_lowest(tooth, near);
  const double room = level - offset - edge_least;
  /* Each bound on w tightens the bound on the edge's height, and that in turn the bound on w. */
  double w_from = 0,
         w_to = mill_edge_widest(&tooth->edge, 0,
                                 mill_max(line->ceiling - tooth->height, 0) + fabs(offset - tooth->height)) +
                fabs(tooth->radial_runout);
  for (int round = 0; round < (slope == 0 ? 1 : 3); round++) {
    band->lowest = offset + edge_least + slope * (slope > 0 ? w_from : w_to);
    if (band->lowest >= level) return false;
    const double z = level - band->lowest + edge_least;
    band->r_from = mill_edge_inner_radius(&tooth->edge, z);
    band->r_to = mill_edge_widest(&tooth->edge, 0, z);
    w_from = root(mill_square(mill_max(band->r_from + inmost, 0)) - far * far);
    w_to = root(mill_square(band->r_to + outmost) - near * near);
    if (slope > 0) w_to = mill_min(w_to, room / slope);
    if (slope < 0) w_from = mill_max(w_from, room / slope);
    if (w_from >= w_to) return false;
  }
  /* Rounding must not put the ends off the edge. */
  band->r_from += 1e-12;
  band->r_to -= 1e-12;
  band->u_from = band->side > 0 ? w_from : -w_to;
  band->u_to = band->side > 0 ? w_to : -w_from;
  band->z_gain = 1;
  bound_angles(line, band);
  return true;
}

static double aim(const struct mill_line *line, const struct mill_face_band *band,
                  const struct mill_pose *pose, double x) {
  const struct mill_tooth *tooth = band->tooth;
  const double u = x - pose->x, v = line->at - pose->y;
  /* phi, with its jump on the far side of the axis */
  const double phi = band->side * (MILL_PI / 2 - atan2(v, path_u(band, band->side * u)));
  struct mill_edge_point point = {0};
  if (tooth->edge.lags)
    mill_edge_at_radius(&tooth->edge, mill_clamp(edge_radius(band, pose, u, v), band->r_from, band->r_to),
                        &point);
  return tooth->angle + phi + point.lag;
}

static double height(const struct mill_line *line, const struct mill_face_band *band,
                     const struct mill_pose *pose, double x) {
  const struct mill_tooth *tooth = band->tooth;
  const double u = x - pose->x, v = line->at - pose->y, r = edge_radius(band, pose, u, v);
  if (r < band->r_from || r > band->r_to) return HUGE_VAL;
  return mill_edge_height_at_radius(&tooth->edge, r) + tooth->height + pose->z + mill_line_lift(line, u, v);
}

const struct mill_face mill_floor = {prepare, find_band, aim, height};
