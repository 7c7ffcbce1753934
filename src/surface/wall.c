/* A wall. At one height each tooth is a point, which draws a trochoid. The scan's heights are the stock left
 * between that and the nominal wall: the outline of the cutter without runout, serrations, feed or vibration.
 */
#include "surface/face.h"

#include <math.h>

double mill_wall_ceiling(const struct mill_line *line) {
  const struct mill_stock *stock = &line->scan->cut->stock;
  const int side = line->scan->side;
  const bool shoulder = stock->position == (side > 0 ? MILL_POSITION_UP : MILL_POSITION_DOWN);
  const double open = shoulder ? mill_stock_side_at(stock, line->at) : side > 0 ? stock->y_from : stock->y_to;
  return line->nominal - mill_max(side * open, 0);
}

static bool prepare(struct mill_line *line) {
  const struct mill_scan *scan = line->scan;
  const struct mill_cutter *cutter = &scan->cut->cutter;
  struct mill_edge_point outermost = {0};
  double runout = -HUGE_VAL;
  for (const struct mill_tooth *tooth = cutter->teeth; tooth < cutter->teeth + cutter->count; tooth++) {
    const double z = line->at - (tooth->height - tooth->axial_runout);
    struct mill_edge_point point;
    if (z <= 0) continue;
    mill_edge_smooth_at_height(&tooth->edge, z, &point);
    if (point.r > outermost.r) outermost = point;
    runout = mill_max(runout, tooth->radial_runout);
  }
  line->nominal = outermost.r;
  line->scale = outermost.normal_r;
  line->base = -runout - (scan->side > 0 ? scan->motion->high[MILL_Y] : -scan->motion->low[MILL_Y]);
  line->ceiling = mill_wall_ceiling(line);
  return outermost.r > 0 && line->ceiling > 0;
}

/* The height on the tooth's own edge that is level with the line. */
static double edge_height(const struct mill_line *line, const struct mill_face_band *band, double pose_z,
                          double u) {
  return line->at - band->tooth->height - pose_z - mill_line_lift(line, u, band->side * line->nominal);
}

/* The stock that a tooth of no radius would leave. A spindle that leans across the feed makes the wall lean.
 */
static double distance(const struct mill_line *line, const struct mill_face_band *band, double pose_y) {
  return line->nominal - band->side * (pose_y - line->at * line->sin_cross_tilt);
}

static bool find_band(const struct mill_line *line, double level, struct mill_face_band *band) {
  const struct mill_motion *motion = line->scan->motion;
  const struct mill_tooth *tooth = band->tooth;
  if (band->side != line->scan->side) return false;
  const double nearest = distance(line, band, band->side > 0 ? motion->high[MILL_Y] : motion->low[MILL_Y]);
  const double highest =
      motion->high[MILL_Z] + mill_tooth_states_bound(motion->teeth, tooth, MILL_RETREAT_AXIAL);
  double reach = 2 * line->nominal, radius = 0, z_from = 0, z_to = 0;
  for (int round = 0; round < (line->sin_tilt == 0 ? 1 : 3); round++) {
    const double tilted = reach * fabs(line->sin_tilt);
    z_from = mill_max(edge_height(line, band, highest, 0) - tilted, 0);
    z_to = edge_height(line, band, motion->low[MILL_Z], 0) + tilted;
    if (z_to < 0) return false;
    radius = mill_edge_widest(&tooth->edge, z_from, z_to) + tooth->radial_runout;
    band->lowest = nearest - radius;
    if (band->lowest >= level || radius <= 0) return false;
    reach = sqrt(radius * radius - mill_square(mill_clamp(nearest - level, 0, radius)));
  }
  const double lags[] = {mill_edge_outer_lag(&tooth->edge, z_from), mill_edge_outer_lag(&tooth->edge, z_to)};
  const double middle = tooth->angle + (band->side > 0 ? 0 : MILL_PI),
               half = asin(mill_min(reach / radius, 1));
  band->u_from = -reach;
  band->u_to = reach;
  band->angle_from = middle - half + mill_min(lags[0], lags[1]);
  band->angle_to = middle + half + mill_max(lags[0], lags[1]);
  return true;
}

static double aim(const struct mill_line *line, const struct mill_face_band *band,
                  const struct mill_pose *pose, double x) {
  const struct mill_tooth *tooth = band->tooth;
  const double u = x - pose->x;
  struct mill_edge_point point;
  mill_edge_at_height(&tooth->edge, mill_max(edge_height(line, band, pose->z, u), 0), &point);
  const double turned =
      asin(mill_clamp(u / mill_max(point.r + tooth->radial_runout - pose->inward, 1e-12), -1, 1));
  return tooth->angle + (band->side > 0 ? turned : MILL_PI - turned) + point.lag;
}

static double height(const struct mill_line *line, const struct mill_face_band *band,
                     const struct mill_pose *pose, double x) {
  const double u = x - pose->x, z = edge_height(line, band, pose->z, u);
  if (z < 0) return HUGE_VAL;
  const double radius =
      mill_edge_outer_radius(&band->tooth->edge, z) + band->tooth->radial_runout - pose->inward;
  return fabs(u) <= radius ? distance(line, band, pose->y) - sqrt(radius * radius - u * u) : HUGE_VAL;
}

const struct mill_face mill_wall = {prepare, find_band, aim, height};
