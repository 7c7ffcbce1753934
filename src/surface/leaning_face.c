/* The floor and the wall under a leaning tool. A point of either is a ray from inside the work. It meets the
 * solid that a tooth's edge sweeps about the tool's axis; that gives the height, and the angle at which the
 * edge is there. The solid is convex, so Newton's method on the distance to it finds the first meeting or
 * shows that there is none. */
#include <math.h>

#include "model/silhouette.h"
#include "numerics/bisection.h"
#include "surface/face.h"

#define MET 1e-12            /* m from the solid */
#define ANGLE_SLACK 0.6      /* rad; the angle need not be greatest at the points of a band that are tried */
#define LEAST_SQUARENESS 0.3 /* cosine between a ray and the sphere's normal */

enum { MOST_STEPS = 30, END_HALVINGS = 14 };

struct meeting {
  double height; /* along the ray; infinite if it misses */
  double angle;  /* of the spindle, give or take whole turns */
  double radius; /* from the tool's axis */
  double slope;  /* d height / d at */
};

/* The axis along which `at` is measured, and that of the rays. */
static enum mill_axis across(const struct mill_line *line) {
  return line->scan->side == 0 ? MILL_Y : MILL_Z;
}

static enum mill_axis along(const struct mill_line *line) {
  return line->scan->side == 0 ? MILL_Z : MILL_Y;
}

static double sense(const struct mill_line *line) {
  return line->scan->side == 0 ? 1 : -line->scan->side;
}

/* Where Newton's method starts along a ray in the tool's frame: on a ball's sphere if it meets that squarely,
 * which saves most of the steps, and else below the tool. */
static double first_guess(const struct mill_tooth *tooth, const double origin[MILL_AXES],
                          const double direction[MILL_AXES]) {
  const double below = -0.01 * tooth->edge.tooth_radius - fabs(tooth->radial_runout) - fabs(tooth->height);
  if (tooth->edge.def.shape != MILL_EDGE_BALL) return below;
  const struct mill_outline *outline = &tooth->edge.def.outline;
  const struct mill_vertex *arc = &outline->vertices[outline->tip + 1];
  const double x = origin[MILL_X], y = origin[MILL_Y], z = origin[MILL_Z] - tooth->height - arc->centre_z;
  const double nearest = -(x * direction[MILL_X] + y * direction[MILL_Y] + z * direction[MILL_Z]);
  const double half_chord_squared =
      mill_square(arc->arc_radius) - (x * x + y * y + z * z - nearest * nearest);
  if (half_chord_squared < mill_square(LEAST_SQUARENESS * arc->arc_radius + 4 * fabs(tooth->radial_runout)))
    return below;
  const double height = nearest - sqrt(half_chord_squared);
  return arc->centre_z + z + height * direction[MILL_Z] <= arc->z ? height : below;
}

/* The ray passes `u` ahead of the tool's lowest point and `at` beside or above it. Its height is 0 at the
 * nominal face. */
static struct meeting meet(const struct mill_line *line, const struct mill_tooth *tooth, double u,
                           double at) {
  const struct mill_lean *lean = &line->scan->cut->cutter.lean;
  double start[MILL_AXES] = {u, 0, 0}, ray[MILL_AXES] = {0}, origin[MILL_AXES], direction[MILL_AXES];
  start[across(line)] = at;
  start[along(line)] = -sense(line) * line->nominal;
  ray[along(line)] = sense(line);
  for (int axis = 0; axis < MILL_AXES; axis++)
    start[axis] -= lean->tip[axis];
  mill_lean_to_tool(lean, start, origin);
  mill_lean_to_tool(lean, ray, direction);
  const double *sideways = lean->rotation[across(line)];
  struct meeting found = {.height = HUGE_VAL};
  double x = 0, y = 0, height = first_guess(tooth, origin, direction);
  struct mill_outline_point near = {0};
  for (int step = 0; step < MOST_STEPS; step++) {
    x = origin[MILL_X] + height * direction[MILL_X], y = origin[MILL_Y] + height * direction[MILL_Y];
    found.radius = mill_max(sqrt(x * x + y * y), MET);
    const double z = origin[MILL_Z] + height * direction[MILL_Z] - tooth->height;
    const double distance =
        mill_outline_distance(&tooth->edge.def.outline, found.radius - tooth->radial_runout, z, &near);
    const double outward = near.normal_r / found.radius;
    const double closing =
        -outward * (x * direction[MILL_X] + y * direction[MILL_Y]) - near.normal_z * direction[MILL_Z];
    if (closing <= 1e-9) break;
    height += distance / closing;
    if (fabs(distance) > MET) continue;
    if (found.radius >= tooth->radial_runout) found.height = height;
    found.slope =
        (outward * (x * sideways[MILL_X] + y * sideways[MILL_Y]) + near.normal_z * sideways[MILL_Z]) /
        closing;
    break;
  }
  found.angle = tooth->angle + atan2(x, y) + mill_edge_ground_lag(&tooth->edge, near.r, near.z);
  return found;
}

/* The least height that the tooth can leave at u, whatever the vibration. The height is convex in `at`, so it
 * lies above its tangent at the place where the vibration brings the line nearest to the tool's bulge. */
static struct meeting least_left(const struct mill_line *line, const struct mill_tooth *tooth, double u) {
  const struct mill_motion *motion = line->scan->motion;
  const double from = line->at - motion->high[across(line)], to = line->at - motion->low[across(line)];
  const double at = line->scan->side == 0 ? mill_clamp(0, from, to) : to;
  struct meeting found = meet(line, tooth, u, at);
  found.height += mill_min(found.slope * (from - at), found.slope * (to - at)) +
                  mill_min(sense(line) * motion->low[along(line)], sense(line) * motion->high[along(line)]);
  return found;
}

/* The farthest that a part of the tool in the stock can be from its lowest point, along the feed. */
static double extent(const struct mill_line *line) {
  const struct mill_cut *cut = line->scan->cut;
  return cut->reach + mill_cut_lean_reach(cut);
}

/* The tool cuts deepest into a line where that line touches its silhouette. */
static bool prepare(struct mill_line *line) {
  const struct mill_cut *cut = line->scan->cut;
  const struct mill_motion *motion = line->scan->motion;
  const int side = line->scan->side;
  struct mill_silhouette_point point;
  if (side == 0) {
    point =
        mill_silhouette_at(&cut->cutter, MILL_Y, 0,
                           mill_clamp(0, line->at - motion->high[MILL_Y], line->at - motion->low[MILL_Y]));
    line->ceiling = mill_floor_ceiling(&cut->stock, line->at);
    line->scale = 1;
  } else {
    point = mill_silhouette_at(&cut->cutter, MILL_Z, side, line->at);
    line->nominal = side * point.y;
    line->ceiling = mill_wall_ceiling(line);
    line->scale = fabs(sin(point.angle));
    point = mill_silhouette_at(&cut->cutter, MILL_Z, side, line->at - motion->low[MILL_Z]);
  }
  line->deepest = point.x;
  line->base = HUGE_VAL;
  for (int i = 0; i < cut->cutter.count; i++)
    line->base = mill_min(line->base, least_left(line, &cut->cutter.teeth[i], line->deepest).height);
  return line->base < line->ceiling;
}

static double band_end(const struct mill_line *line, const struct mill_tooth *tooth, double level,
                       double beyond) {
  struct mill_bisection end = mill_bisection_start(line->deepest, beyond);
  while (end.halvings < END_HALVINGS)
    mill_bisect(&end, least_left(line, tooth, end.middle).height < level);
  return end.fails;
}

/* Near the tool's axis the edge may be anywhere in its turn. */
static void bound_angles(const struct mill_line *line, const struct meeting *middle,
                         struct mill_face_band *band) {
  const struct mill_motion *motion = line->scan->motion;
  const double width = band->u_to - band->u_from + motion->high[across(line)] - motion->low[across(line)];
  double half = MILL_PI;
  if (middle->radius > 2 * width) {
    const double behind = least_left(line, band->tooth, band->u_from).angle,
                 ahead = least_left(line, band->tooth, band->u_to).angle;
    half = mill_max(fabs(remainder(behind - middle->angle, MILL_TURN)),
                    fabs(remainder(ahead - middle->angle, MILL_TURN))) +
           ANGLE_SLACK;
  }
  band->angle_from = middle->angle - half;
  band->angle_to = middle->angle + half;
}

static bool find_band(const struct mill_line *line, double level, struct mill_face_band *band) {
  const struct mill_tooth *tooth = band->tooth;
  if (band->side < 0) return false; /* one band holds the whole solid */
  const struct meeting middle = least_left(line, tooth, line->deepest);
  /* Runout moves the deepest place a little. */
  band->lowest = middle.height - 1e-9 - 0.05 * (fabs(tooth->radial_runout) + fabs(tooth->height));
  if (band->lowest >= level) return false;
  band->u_from = band_end(line, tooth, level, -extent(line));
  band->u_to = band_end(line, tooth, level, extent(line));
  band->z_gain = line->scan->side == 0;
  bound_angles(line, &middle, band);
  return true;
}

static struct meeting meet_at(const struct mill_line *line, const struct mill_face_band *band,
                              const struct mill_pose *pose, double x) {
  const bool floor = line->scan->side == 0;
  struct meeting found = meet(line, band->tooth, x - pose->x, line->at - (floor ? pose->y : pose->z));
  found.height += sense(line) * (floor ? pose->z : pose->y);
  return found;
}

static double aim(const struct mill_line *line, const struct mill_face_band *band,
                  const struct mill_pose *pose, double x) {
  const double middle = (band->angle_from + band->angle_to) / 2;
  return middle + remainder(meet_at(line, band, pose, x).angle - middle, MILL_TURN);
}

static double height(const struct mill_line *line, const struct mill_face_band *band,
                     const struct mill_pose *pose, double x) {
  return meet_at(line, band, pose, x).height;
}

const struct mill_face mill_leaning_face = {prepare, find_band, aim, height};
