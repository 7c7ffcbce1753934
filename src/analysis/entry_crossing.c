/* A point of the rake face at radius r meets the side y = const when its own angle is acos(y / r). The load
 * law is the distribution of those moments over the chip's area (Melnychuk et al. 2017, 2.3.1). */
#include "analysis/entry_crossing.h"

#include <math.h>
#include <string.h>

#include "model/working_angles.h"
#include "numerics/bisection.h"

enum { STEPS = MILL_LOAD_LAW_STEPS, EDGE_COLUMN = MILL_CHIP_COLUMNS - 1 };

/* A chip that meets the side with less than this share of its fullest area enters gradually. */
#define GRADUAL_SHARE 0.1

/* One tooth at one side of the work. */
struct side {
  const struct mill_cut *cut;
  struct mill_engine *engine;
  int tooth;
  double y;
  double top; /* of the stock there, above the tooth's tip */
};

static struct side find_side(const struct mill_cut *cut, struct mill_engine *engine, int tooth,
                             enum mill_crossing_way way) {
  const double outward = way == MILL_ENTERING ? 1 : -1;
  struct side side = {cut, engine, tooth, -outward * HUGE_VAL, 0};
  for (const struct mill_box *box = cut->stock.boxes; box < cut->stock.boxes + cut->stock.box_count; box++) {
    const double y = way == MILL_ENTERING ? box->y_to : box->y_from;
    const double top = cut->cutter.lean.leans ? mill_cut_tooth_depth(cut, &cut->cutter.teeth[tooth])
                                              : box->top - cut->cutter.teeth[tooth].height;
    const double reach = mill_cut_tooth_reach(cut, &cut->cutter.teeth[tooth]);
    if (top <= 0 || box->y_from >= reach || box->y_to <= -reach || outward * y <= outward * side.y) continue;
    side.y = y;
    side.top = top;
  }
  return side;
}

/* Where a point at this radius meets the side; `behind` is the angle by which it follows its tooth. */
static struct mill_chip_point meet_side(const struct side *side, double radius, double z, double behind) {
  const struct mill_tooth *tooth = &side->cut->cutter.teeth[side->tooth];
  const double phi = mill_tooth_immersion(tooth, radius, side->y);
  return (struct mill_chip_point){radius, z, phi, mill_tooth_crossing(tooth, radius, behind, phi)};
}

/* Fills a row, and says whether the chip has any width there. */
static bool find_row(const struct side *side, double z, struct mill_chip_point row[MILL_CHIP_COLUMNS]) {
  const struct mill_tooth *tooth = &side->cut->cutter.teeth[side->tooth];
  struct mill_edge_point point;
  mill_edge_at_height(&tooth->edge, z, &point);
  const double angle =
      meet_side(side, point.r + tooth->radial_runout - mill_tooth_inset(tooth), z, point.lag).angle;
  double inner = 0, outer = 0;
  const bool cuts = mill_engine_slice(side->engine, side->tooth, mill_drive_time(&side->cut->drive, angle), z,
                                      &inner, &outer);
  const double lag_per_depth =
      mill_working_angles(&tooth->edge, &point).tan_radial_rake / mill_max(point.r, 1e-9);
  for (int column = 0; column < MILL_CHIP_COLUMNS; column++) {
    const double radius = inner + (outer - inner) * column / EDGE_COLUMN;
    row[column] = meet_side(side, radius, z, point.lag + (outer - radius) * lag_per_depth);
  }
  return cuts;
}

/* Closer together low down, where a round edge is nearly level. */
static double graded(double from, double to, double share) {
  return mill_square(sqrt(from) + (sqrt(to) - sqrt(from)) * share);
}

/* The end of the chip, between a height that cuts and one that may not. */
static double chip_end(const struct side *side, double cutting, double beyond) {
  struct mill_chip_point row[MILL_CHIP_COLUMNS];
  struct mill_bisection end = mill_bisection_start(cutting, beyond);
  while (end.halvings < 36)
    mill_bisect(&end, find_row(side, end.middle, row));
  return end.holds;
}

static bool find_heights(const struct side *side, double *from, double *to) {
  const int count = 128;
  struct mill_chip_point row[MILL_CHIP_COLUMNS];
  int lowest = -1, highest = -1;
  for (int i = 0; i <= count && side->top > 0; i++) {
    if (!find_row(side, graded(0, side->top, (double)i / count), row)) continue;
    if (lowest < 0) lowest = i;
    highest = i;
  }
  if (lowest < 0) return false;
  *from = chip_end(side, graded(0, side->top, (double)lowest / count),
                   graded(0, side->top, mill_max(lowest - 1, 0) / count));
  *to = chip_end(side, graded(0, side->top, (double)highest / count),
                 graded(0, side->top, mill_min(highest + 1, count) / count));
  return true;
}

/* Half of the row's width times the rise to the next: the triangles that stand on this row, or hang from it.
 */
static double half_strip(const struct mill_chip_point *row, const struct mill_chip_point *next) {
  return (row[EDGE_COLUMN].radius - row[0].radius) * fabs(next->z - row->z) / 2;
}

static void find_grid(const struct side *side, struct mill_chip_grid *grid) {
  double from = 0, to = 0;
  grid->area = 0;
  if (!find_heights(side, &from, &to)) return;
  for (int i = 0; i < MILL_CHIP_ROWS; i++) {
    find_row(side, graded(from, to, (double)i / (MILL_CHIP_ROWS - 1)), grid->points[i]);
    if (i > 0)
      grid->area +=
          half_strip(grid->points[i - 1], grid->points[i]) + half_strip(grid->points[i], grid->points[i - 1]);
  }
}

/* The point of one column with the least sign * angle: the best row, then a search between its neighbours. */
static struct mill_chip_point extreme(const struct side *side, const struct mill_chip_grid *grid, int column,
                                      double sign) {
  const double rounding = 1e-12; /* rad; of points that tie, the lowest wins */
  int best = 0;
  for (int i = 1; i < MILL_CHIP_ROWS; i++)
    if (sign * (grid->points[best][column].angle - grid->points[i][column].angle) > rounding) best = i;
  double low = grid->points[best > 0 ? best - 1 : best]->z;
  double high = grid->points[best < MILL_CHIP_ROWS - 1 ? best + 1 : best]->z;
  struct mill_chip_point lower[MILL_CHIP_COLUMNS], upper[MILL_CHIP_COLUMNS];
  for (int i = 0; i < 30; i++) {
    find_row(side, graded(low, high, 0.45), lower);
    find_row(side, graded(low, high, 0.55), upper);
    if (sign * (lower[column].angle - upper[column].angle) > 0)
      low = lower->z;
    else
      high = upper->z;
  }
  const struct mill_chip_point *on_grid = &grid->points[best][column];
  return sign * (on_grid->angle - lower[column].angle) > rounding ? lower[column] : *on_grid;
}

/* Adds the part of a triangle that has crossed at each step; its corners cross at steps a, b and c. What has
 * crossed for good goes into `whole` once, to be summed afterwards. */
static void add_triangle(double a, double b, double c, double area, double *partial, double *whole) {
  const double first = mill_min(a, mill_min(b, c)), last = mill_max(a, mill_max(b, c));
  const double middle = mill_clamp(a + b + c - first - last, first, last);
  const int done = (int)mill_clamp(ceil(last), 1, STEPS);
  for (int step = (int)mill_max(floor(first) + 1, 1); step < done; step++)
    partial[step] +=
        area * (step <= middle ? mill_square(step - first) / ((last - first) * (middle - first))
                               : 1 - mill_square(last - step) / ((last - first) * (last - middle)));
  whole[done] += area;
}

static void add_strip(const struct mill_chip_point *row, const struct mill_chip_point *next, double start,
                      double per_angle, double *partial, double *whole) {
  for (int column = 0; column < EDGE_COLUMN; column++) {
    const double a = (row[column].angle - start) * per_angle, b = (row[column + 1].angle - start) * per_angle;
    const double c = (next[column].angle - start) * per_angle,
                 d = (next[column + 1].angle - start) * per_angle;
    add_triangle(a, b, d, half_strip(row, next) / EDGE_COLUMN, partial, whole);
    add_triangle(a, c, d, half_strip(next, row) / EDGE_COLUMN, partial, whole);
  }
}

static void cross_side(const struct side *side, struct mill_crossing *crossing) {
  const struct mill_chip_grid *grid = &crossing->chip;
  const struct mill_chip_point on_edge = extreme(side, grid, EDGE_COLUMN, 1),
                               on_face = extreme(side, grid, 0, 1);
  crossing->first_on_edge = on_edge.angle <= on_face.angle + 1e-9;
  crossing->first = crossing->first_on_edge ? on_edge : on_face;
  const double last = mill_max(extreme(side, grid, EDGE_COLUMN, -1).angle, extreme(side, grid, 0, -1).angle);
  const double turned = last - crossing->first.angle;

  struct mill_load_law *law = &crossing->law;
  if (turned < 1e-9) {
    mill_load_law_sudden(law);
    return;
  }
  double whole[STEPS + 1] = {0}, sum = 0;
  *law = (struct mill_load_law){.duration = turned / side->cut->drive.spindle_speed};
  law->span = law->duration;
  for (int i = 1; i < MILL_CHIP_ROWS; i++)
    add_strip(grid->points[i - 1], grid->points[i], crossing->first.angle, STEPS / turned, law->share, whole);
  for (int step = 0; step <= STEPS; step++) {
    sum += whole[step];
    law->share[step] = (law->share[step] + sum) / grid->area;
  }
}

/* Areas at STEPS + 1 spindle angles from `from` to `to`, which may run backwards. Returns the greatest. */
static double sample_areas(const struct side *side, double from, double to, double *areas) {
  double most = 0;
  for (int step = 0; step <= STEPS; step++) {
    const double time = mill_drive_time(&side->cut->drive, from + (to - from) * step / STEPS);
    const struct mill_chip *chip = mill_engine_chip(side->engine, side->tooth, time, NULL);
    areas[step] = 0;
    for (int i = 0; i < chip->count; i++)
      areas[step] += chip->elements[i].thickness * chip->elements[i].width;
    most = mill_max(most, areas[step]);
  }
  return most;
}

/* From no chip to the fullest. Leaving is the same, backwards in time. */
static bool cross_gradually(const struct side *side, enum mill_crossing_way way, struct mill_load_law *law) {
  const struct mill_tooth *tooth = &side->cut->cutter.teeth[side->tooth];
  const double lag = mill_edge_outer_lag(&tooth->edge, side->top / 2);
  const double sense = way == MILL_ENTERING ? 1 : -1, ahead = tooth->angle + lag + MILL_PI / 2;
  double from = ahead - sense * MILL_PI, to = ahead + sense * MILL_PI, areas[STEPS + 1];
  double most = sample_areas(side, from, to, areas);
  if (areas[0] > 0 || most <= 0) return false;
  for (int pass = 0; pass < 2; pass++) {
    int touch = 0, full = 0;
    while (areas[touch + 1] <= 0)
      touch++;
    while (areas[full] < most * (1 - 1e-9))
      full++;
    const double step = (to - from) / STEPS;
    to = from + step * (pass == 0 ? full + 1 : full);
    from += step * touch;
    most = sample_areas(side, from, to, areas);
  }
  law->span = law->duration = fabs(to - from) / side->cut->drive.spindle_speed;
  for (int step = 0; step <= STEPS; step++)
    law->share[step] =
        way == MILL_ENTERING ? areas[step] / areas[STEPS] : 1 - areas[STEPS - step] / areas[STEPS];
  return true;
}

double mill_crossing_fullest(const struct mill_cut *cut, struct mill_engine *engine, int tooth) {
  struct side side = find_side(cut, engine, tooth, MILL_ENTERING);
  if (side.top <= 0) return 0;
  side.y = mill_clamp(0, find_side(cut, engine, tooth, MILL_LEAVING).y, side.y);
  struct mill_chip_grid grid;
  find_grid(&side, &grid);
  return grid.area;
}

bool mill_crossing_find(const struct mill_cut *cut, struct mill_engine *engine, int tooth,
                        enum mill_crossing_way way, struct mill_crossing *crossing) {
  const struct side side = find_side(cut, engine, tooth, way);
  memset(crossing, 0, sizeof *crossing);
  /* A side that is curved, or askew to the tool, is not met at one Y: the law then comes from the chip's
   * area. */
  const bool plane = cut->stock.side.count == 0 && !cut->cutter.lean.leans;
  if (plane && fabs(side.y) < mill_cut_tooth_reach(cut, &cut->cutter.teeth[tooth]))
    find_grid(&side, &crossing->chip);
  crossing->gradual = crossing->chip.area < GRADUAL_SHARE * mill_crossing_fullest(cut, engine, tooth);
  if (!crossing->gradual) cross_side(&side, crossing);
  return !crossing->gradual || cut->given.entry_rate > 0 || cross_gradually(&side, way, &crossing->law);
}
