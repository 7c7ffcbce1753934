/* A burnishing ball is sprung, so it rides on the floor: its lowest point runs `indentation` below the mean
 * height of the floor under its patch of contact. It bears on the face once a revolution, ahead of the axis.
 * The metal that it pushes aside is not followed. */
#include <math.h>

#include "surface/face.h"

/* A prime, so that over any smaller number of revolutions the samples fall evenly on the feed marks. */
enum { PATCH_SAMPLES = 61, KEPT_TRACKS = 16 };

/* Where the ball crosses the line in one revolution. */
struct track {
  double turn;
  double axis_x, v; /* the spindle axis in the line's own x, and the line's distance from it */
  double bottom;    /* NaN where there is no floor */
};

struct burnished_line {
  struct mill_scan *scan;
  const struct mill_burnisher *ball;
  double at, origin;
  double ahead, phi;   /* where the ball crosses, from the axis at rest */
  double patch_turns;  /* the patch's length along the feed */
  bool periodic;       /* the floor repeats every revolution, and so has one mean height */
  double floor_height; /* under the last track */
  long work;
  struct track tracks[KEPT_TRACKS]; /* that of revolution n at n modulo their count */
};

static double mean_floor(struct burnished_line *line, double x) {
  const struct mill_surface floor = mill_scan_surface(line->scan);
  const double length = line->patch_turns * floor.feed, step = length / PATCH_SAMPLES;
  double heights[PATCH_SAMPLES], sum = 0;
  line->work += mill_surface_line(&floor, line->at, x - (length - step) / 2, step, PATCH_SAMPLES, heights);
  for (int i = 0; i < PATCH_SAMPLES; i++)
    sum += heights[i];
  return sum / PATCH_SAMPLES;
}

static const struct track *track_of(struct burnished_line *line, double turn) {
  struct track *track = &line->tracks[(int)(turn - KEPT_TRACKS * floor(turn / KEPT_TRACKS))];
  if (track->turn == turn) return track;
  const struct mill_pose pose =
      mill_scan_pose(line->scan, NULL, turn * MILL_TURN + line->ball->angle + line->phi);
  *track = (struct track){.turn = turn, .axis_x = pose.x - line->origin, .v = line->at - pose.y};
  if (!line->periodic || isnan(line->floor_height))
    line->floor_height = mean_floor(line, track->axis_x + line->ahead);
  track->bottom = line->floor_height - line->ball->indentation;
  return track;
}

/* Infinite beside the ball. */
static double track_height(const struct mill_burnisher *ball, const struct track *track, double x) {
  const double u = x - track->axis_x;
  const double aside =
      mill_guide_is_straight(&ball->guide) ? u - ball->guide.distance : hypot(u, track->v) - ball->radius;
  const double drop = mill_square(ball->ball_radius) - aside * aside;
  return drop > 0 ? track->bottom + aside * aside / (ball->ball_radius + sqrt(drop)) : HUGE_VAL;
}

static void press(struct burnished_line *line, double x, double step, size_t count, double *heights) {
  const struct mill_drive *drive = &line->scan->cut->drive;
  const struct mill_motion *motion = line->scan->motion;
  /* How many revolutions from the steadily nearest one the truly nearest track can be. */
  const double astray = drive->table.range + motion->high[MILL_X] - motion->low[MILL_X] +
                        (motion->high[MILL_Y] - motion->low[MILL_Y]) * fabs(line->at) / line->ahead;
  const int spread = (int)mill_min(1.5 + astray / drive->feed_per_revolution, (KEPT_TRACKS - 1) / 2.0);
  for (size_t i = 0; i < count; i++) {
    const double at = x + (double)i * step;
    const double time =
        (line->origin + at - line->ahead - drive->start - motion->mean[MILL_X]) / drive->feed_speed;
    const double nearest = round((mill_drive_angle(drive, time) - line->ball->angle - line->phi) / MILL_TURN);
    for (int turn = -spread; turn <= spread && !isnan(heights[i]); turn++) {
      const double height = track_height(line->ball, track_of(line, nearest + turn), at);
      if (height < heights[i]) heights[i] = height;
    }
  }
}

static long imprint_line(void *context, double at, double x, double step, size_t count, double *heights) {
  struct mill_scan *scan = context;
  const struct mill_surface floor = mill_scan_surface(scan);
  const struct mill_burnisher *ball = &scan->cut->cutter.fittings.burnisher;
  const bool straight = mill_guide_is_straight(&ball->guide);
  const double v = at - scan->motion->mean[MILL_Y];
  struct burnished_line line = {.scan = scan,
                                .ball = ball,
                                .at = at,
                                .periodic = floor.pattern <= floor.feed && scan->cut->drive.table.range == 0,
                                .floor_height = NAN,
                                .origin = mill_scan_origin(scan) + scan->cut->drive.tilt_pivot,
                                .work = mill_surface_line(&floor, at, x, step, count, heights)};
  if (!straight && fabs(v) >= ball->radius) return line.work;
  line.ahead = straight ? ball->guide.distance : sqrt(mill_max(ball->radius * ball->radius - v * v, 0));
  line.phi = atan2(line.ahead, v);
  const double patch = 2 * sqrt(2 * ball->ball_radius * ball->indentation) / (straight ? 1 : sin(line.phi));
  line.patch_turns = line.periodic ? 1 : mill_clamp(round(patch / floor.feed), 1, PATCH_SAMPLES - 1);
  for (int i = 0; i < KEPT_TRACKS; i++)
    line.tracks[i].turn = NAN;
  press(&line, x, step, count, heights);
  return line.work;
}

struct mill_surface mill_finished_floor(struct mill_scan *scan) {
  struct mill_surface surface = mill_scan_surface(scan);
  if (mill_fitting_presses(&scan->cut->cutter)) surface.line = imprint_line;
  return surface;
}
