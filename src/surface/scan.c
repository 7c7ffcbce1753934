/* A pass is one tooth in one revolution. The instant at which it crosses a point depends on where the spindle
 * is at that instant, so it is found by iteration. That is done at a few points of each pass; between them
 * the pose is interpolated, and the edge's own shape is always exact.
 *
 * Only passes that can cut below a level are tried. Heights that end up below it are final, and for the rest
 * the level is raised. */
#include "surface/face.h"

#include <math.h>

#include "model/silhouette.h"

#define ANGLE_TOLERANCE 2e-7 /* rad */
/* m. It is checked on a parabola twice as long as those used, so an eighth of it remains. */
#define POSE_TOLERANCE 1e-9
#define NEGLIGIBLE 1e-13  /* m; a pass that cannot lower a point by more is skipped */
#define LEAST_RELIEF 1e-7 /* m; the first level tried, when the last line was flat */

enum { MAX_ITERATIONS = 16, SOLVED_DIRECTLY = 3 };

struct points {
  double x, step;
  double *heights;
};

struct pass {
  struct mill_scan *scan;
  const struct mill_line *line;
  const struct points *points;
  const struct mill_face_band *band;
  double turned; /* spindle angle at the start of its revolution */
};

struct crossing {
  double x, angle;
  struct mill_pose pose; /* x is NaN when no crossing was found */
};

static void add_motion(const struct mill_scan *scan, const struct mill_tooth *tooth, double time,
                       double share, struct mill_pose *pose) {
  double vibration[MILL_AXES], retreat[MILL_RETREATS] = {0};
  mill_motion_at(scan->motion, time, vibration);
  if (tooth && scan->motion->teeth)
    mill_motion_retreat(scan->motion, (int)(tooth - scan->cut->cutter.teeth), time, retreat);
  pose->x += share * vibration[MILL_X];
  pose->y += share * vibration[MILL_Y];
  pose->z += share * (vibration[MILL_Z] + retreat[MILL_RETREAT_AXIAL]);
  pose->inward += share * retreat[MILL_RETREAT_RADIAL];
}

struct mill_pose mill_scan_pose(const struct mill_scan *scan, const struct mill_tooth *tooth, double angle) {
  const struct mill_drive *drive = &scan->cut->drive;
  const double time = mill_drive_time(drive, angle);
  struct mill_pose pose = {.x = mill_drive_position(drive, time)};
  double times[2];
  const double share = mill_loop_times(&scan->loop, scan->motion, time, times);
  add_motion(scan, tooth, times[0], 1 - share, &pose);
  if (share > 0) add_motion(scan, tooth, times[1], share, &pose);
  return pose;
}

double mill_scan_origin(const struct mill_scan *scan) {
  return scan->cut->drive.start + scan->cut->drive.feed_speed * scan->motion->from;
}

/* By the secant method. It can fail only beside the axis, where the edge moves slower than the spindle does.
 */
static struct crossing cross(const struct pass *pass, double x, double guess) {
  double angle = guess, last_angle = 0, last_miss = 0;
  for (int i = 0; i < MAX_ITERATIONS; i++) {
    pass->scan->work++;
    const struct mill_pose pose = mill_scan_pose(pass->scan, pass->band->tooth, angle);
    const double miss = pass->turned + pass->scan->face->aim(pass->line, pass->band, &pose, x) - angle;
    if (fabs(miss) < ANGLE_TOLERANCE) return (struct crossing){x, angle + miss, pose};
    const double gain = i > 0 && miss != last_miss ? (angle - last_angle) / (last_miss - miss) : 1;
    last_angle = angle;
    last_miss = miss;
    angle += mill_clamp(gain, -4, 4) * miss;
  }
  return (struct crossing){x, guess, {.x = NAN}};
}

/* On the parabola through three evenly spaced crossings. */
static struct crossing interpolate(const struct crossing *c, double x) {
  const double s = (x - c[1].x) / (c[2].x - c[1].x), left = s * (s - 1) / 2, right = s * (s + 1) / 2;
#define BLEND(field) (c[1].field + left * (c[0].field - c[1].field) + right * (c[2].field - c[1].field))
  return (struct crossing){
      x, BLEND(angle), {BLEND(pose.x), BLEND(pose.y), BLEND(pose.z), BLEND(pose.inward)}};
#undef BLEND
}

static double point_x(const struct points *points, size_t i) {
  return points->x + (double)i * points->step;
}

/* The first point at or past x, within [first, end]. */
static size_t point_from(const struct points *points, double x, size_t first, size_t end) {
  return (size_t)mill_clamp(ceil((x - points->x) / points->step), (double)first, (double)end);
}

static void lower(const struct pass *pass, size_t i, const struct crossing *crossing) {
  if (isnan(crossing->pose.x)) return;
  const double height = pass->scan->face->height(pass->line, pass->band, &crossing->pose, crossing->x);
  if (height < pass->points->heights[i]) pass->points->heights[i] = height;
}

static void fill(const struct pass *pass, const struct crossing *c, size_t first, size_t end) {
  const double sag = fabs(c[0].pose.z - 2 * c[1].pose.z + c[2].pose.z) / 8;
  const double least_z = mill_min(c[0].pose.z, mill_min(c[1].pose.z, c[2].pose.z)) - sag;
  const double lowest = pass->band->lowest + pass->band->z_gain * (least_z - pass->scan->motion->low[MILL_Z]);
  for (size_t i = first; i < end; i++) {
    if (pass->points->heights[i] <= lowest + NEGLIGIBLE) continue;
    const struct crossing crossing = interpolate(c, point_x(pass->points, i));
    lower(pass, i, &crossing);
  }
}

/* Solves half way between two of the crossings, and tells whether their parabola predicted the pose. */
static bool refine(const struct pass *pass, const struct crossing *c, int half, struct crossing *solved) {
  const struct crossing predicted = interpolate(c, (c[half].x + c[half + 1].x) / 2);
  *solved = cross(pass, predicted.x, predicted.angle);
  return fabs(solved->pose.x - predicted.pose.x) + fabs(solved->pose.y - predicted.pose.y) +
             fabs(solved->pose.z - predicted.pose.z) + fabs(solved->pose.inward - predicted.pose.inward) <
         POSE_TOLERANCE;
}

/* NOLINTNEXTLINE(misc-no-recursion): each level halves the points */
static void cover(const struct pass *pass, const struct crossing *c, size_t first, size_t end) {
  if (end - first < SOLVED_DIRECTLY) {
    for (size_t i = first; i < end; i++) {
      const double x = point_x(pass->points, i);
      const struct crossing crossing = cross(pass, x, interpolate(c, x).angle);
      lower(pass, i, &crossing);
    }
    return;
  }
  struct crossing finer[] = {c[0], c[0], c[1], c[2], c[2]};
  const bool left = refine(pass, c, 0, &finer[1]), right = refine(pass, c, 1, &finer[3]);
  const size_t middle = point_from(pass->points, c[1].x, first, end);
  (left && right ? fill : cover)(pass, finer, first, middle);
  (left && right ? fill : cover)(pass, finer + 2, middle, end);
}

static void cut_pass(const struct pass *pass, size_t first, size_t end) {
  double guess = pass->turned + (pass->band->angle_from + pass->band->angle_to) / 2;
  if (end - first <= SOLVED_DIRECTLY) {
    for (size_t i = first; i < end; i++) {
      const struct crossing crossing = cross(pass, point_x(pass->points, i), guess);
      lower(pass, i, &crossing);
      guess = crossing.angle;
    }
    return;
  }
  const double from = point_x(pass->points, first), to = point_x(pass->points, end - 1);
  struct crossing c[3];
  c[1] = cross(pass, (from + to) / 2, guess);
  c[0] = cross(pass, from, c[1].angle);
  c[2] = cross(pass, to, c[1].angle);
  cover(pass, c, first, end);
}

/* X of the axis at a spindle angle, on an even table. */
static double steady_position(const struct mill_drive *drive, double angle) {
  return drive->start + drive->feed_speed * mill_drive_time(drive, angle);
}

static void cut_band(struct pass *pass, size_t first, size_t end) {
  const struct mill_drive *drive = &pass->scan->cut->drive;
  const struct mill_face_band *band = pass->band;
  const struct points *points = pass->points;
  const double behind = band->u_from + pass->scan->motion->low[MILL_X] - drive->table.range;
  const double ahead = band->u_to + pass->scan->motion->high[MILL_X] + drive->table.range;
  for (double turn = -HUGE_VAL;;) {
    while (first < end && points->heights[first] <= band->lowest + NEGLIGIBLE)
      first++;
    if (first == end) return;
    /* The first revolution that reaches the first open point. */
    const double reached = (point_x(points, first) - ahead - drive->start) / drive->feed_speed;
    turn = mill_max(turn + 1, ceil((mill_drive_angle(drive, reached) - band->angle_to) / MILL_TURN));
    pass->turned = turn * MILL_TURN;
    first = point_from(points, steady_position(drive, pass->turned + band->angle_from) + behind, first, end);
    cut_pass(pass, first,
             point_from(points, steady_position(drive, pass->turned + band->angle_to) + ahead, first, end));
  }
}

static void cut_below(struct mill_scan *scan, const struct mill_line *line, const struct points *points,
                      double level, size_t first, size_t end) {
  const struct mill_cutter *cutter = &scan->cut->cutter;
  for (int side = 1; side >= -1; side -= 2) {
    for (int i = 0; i < cutter->count; i++) {
      struct mill_face_band band = {.tooth = &cutter->teeth[i], .side = side};
      if (!scan->face->band(line, level, &band)) continue;
      cut_band(&(struct pass){.scan = scan, .line = line, .points = points, .band = &band}, first, end);
    }
  }
}

static void cut_line(struct mill_scan *scan, const struct mill_line *line, const struct points *points,
                     size_t count) {
  const double *heights = points->heights;
  size_t first = 0, end = count;
  double level = line->base + mill_max(1.1 * scan->relief, LEAST_RELIEF), highest = -HUGE_VAL;
  while (first < end) {
    level = mill_min(level, line->ceiling);
    cut_below(scan, line, points, level, first, end);
    while (first < end && heights[first] <= level)
      first++;
    while (first < end && heights[end - 1] <= level)
      end--;
    highest = -HUGE_VAL;
    for (size_t i = 0; i < count; i++)
      highest = mill_max(highest, heights[i]);
    level = mill_min(highest, line->base + 3 * (level - line->base));
  }
  scan->relief = highest < line->ceiling ? highest - line->base : 0;
}

static long scan_moving(struct mill_scan *scan, double at, double x, double step, size_t count,
                        double *heights) {
  const struct mill_drive *drive = &scan->cut->drive;
  struct mill_line line = {
      .scan = scan, .at = at, .sin_tilt = sin(drive->tilt), .sin_cross_tilt = sin(drive->cross_tilt)};
  const bool cut = scan->face->prepare(&line);
  scan->work = 0;
  if (cut) {
    const double origin = mill_scan_origin(scan) + line.origin;
    for (size_t i = 0; i < count; i++)
      heights[i] = line.ceiling;
    cut_line(scan, &line, &(struct points){origin + x, step, heights}, count);
  }
  /* Where the tool is pushed clear of a narrow shoulder, the stock's own side is the wall. */
  const bool stays = cut && scan->side != 0 && line.ceiling < line.nominal;
  for (size_t i = 0; i < count; i++)
    heights[i] = stays || (cut && heights[i] < line.ceiling) ? heights[i] * line.scale : NAN;
  return scan->work;
}

/* The height on the tool's axis of the part of the edge that leaves a line. */
static double tool_height(const struct mill_scan *scan, double at) {
  const struct mill_cutter *cutter = &scan->cut->cutter;
  if (!cutter->lean.leans) return scan->side != 0 ? at : 0;
  const struct mill_silhouette_point point =
      mill_silhouette_at(cutter, scan->side != 0 ? MILL_Z : MILL_Y, scan->side, at);
  const double *tip = cutter->lean.tip;
  double own[MILL_AXES];
  mill_lean_to_tool(&cutter->lean,
                    (double[]){point.x - tip[MILL_X], point.y - tip[MILL_Y], point.z - tip[MILL_Z]}, own);
  return own[MILL_Z];
}

/* A tool that bends moves differently at each height. */
static long scan_line(void *context, double at, double x, double step, size_t count, double *heights) {
  struct mill_scan *scan = context;
  const struct mill_motion *tip = scan->motion;
  const double height = tool_height(scan, at);
  const struct mill_motion there = height > 0 ? mill_motion_at_height(tip, height) : *tip;
  scan->motion = &there;
  const long work = scan_moving(scan, at, x, step, count, heights);
  scan->motion = tip;
  return work;
}

struct mill_scan mill_scan_of(const struct mill_cut *cut, const struct mill_motion *motion, bool repeats,
                              const struct mill_face *face) {
  struct mill_scan scan = {
      .cut = cut, .motion = motion, .face = cut->cutter.lean.leans ? &mill_leaning_face : face};
  if (motion && !repeats) scan.loop = mill_loop_close(motion, &cut->drive);
  return scan;
}

struct mill_surface mill_scan_surface(struct mill_scan *scan) {
  const struct mill_drive *drive = &scan->cut->drive;
  const double turns = scan->loop.turns ? scan->loop.turns : scan->motion ? scan->motion->revolutions : 1;
  return (struct mill_surface){
      .line = scan_line,
      .context = scan,
      .feed = drive->feed_per_revolution,
      .marks = scan->cut->cutter.count,
      .pattern = mill_max(turns * drive->feed_per_revolution, drive->table.period * drive->feed_speed)};
}
