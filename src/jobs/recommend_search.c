/* For each width, the feed gives the material's chip load and the depth fills the first static limit; `lobes`
 * then lowers the depth and picks the speed. The cut that removes most is confirmed by a run. */
#include <math.h>
#include <stddef.h>

#include "jobs/recommend.h"
#include "numerics/bisection.h"

/* Roughing starts this share of the way up the material's speeds, for the edge's life. */
static const double ROUGHING_SPEED = 0.6;
/* To find a lobe the speed may fall to this share, but stays above the material's least after rounding. */
static const double SLOWEST_SHARE = 0.6, ABOVE_LEAST_SPEED = 1.01;
/* Feeds per revolution over the diameter. A cut whose feed exceeds the radius is refused. */
static const double FIRST_FEED = 0.4, MOST_FEED = 0.45;
static const double USUAL_FLUTES = 1.5; /* diameters that an end mill of unknown length can cut */
/* A face that is not given is as wide as the lesser of these shares of the diameter and the finisher's
 * radius. */
static const double FACE_WIDTH = 0.7, FINISHER_WIDTH = 1.5;
/* The searches end at this change of the feed, and at this ratio of the depths that bracket a limit. */
static const double FEED_TOLERANCE = 0.01, DEPTH_BRACKET = 1.03;
/* The least depth that is tried, and the least that is advised, in mm. */
static const double LEAST_DEPTH = 1e-4, LEAST_ADVISED = 1e-3;
/* An overloaded cut is lowered by a little more than its overload, to a power that grows with each try. */
static const double OVERSTEP = 1.02, BOLDER = 0.25;

/* Where no machine.spindle gives one: a common machining centre's. */
#define USUAL_MAX_RPM 12000
/* A thin chip is made up for by at most this much more feed; beyond it, a corner overloads the tool. */
#define MOST_THINNING 2.5
/* The share of the bending strength that a tool bears for millions of teeth. */
#define ENDURANCE 0.3
/* A face's side lies this far out on the finishing tooth's radius, so that the chip there has thinned to a
 * quarter. */
#define EXIT_RADIUS_SHARE 0.97

/* Of the diameter. Beyond it the teeth begin to enter on a thin chip and rub. */
#define WIDEST_SHARE 0.75

enum { MOST_WIDTHS = 3, BISECTIONS = 7, MOST_CONFIRMATIONS = 12 };

struct search {
  struct mill_trials *trials;
  const struct mill_shop_job *job;
  enum mill_purpose operation;
  double diameter; /* mm */
  double least_rpm;
};

/* Finishing takes the material's highest speed. */
static void choose_speeds(struct search *search, struct mill_trial *trial) {
  const struct mill_shop_job *job = search->job;
  const double least = job->data.speed.least / job->cutter.radius / MILL_RPM,
               most = job->data.speed.most / job->cutter.radius / MILL_RPM;
  const double wanted = search->operation == MILL_ROUGHING ? least + ROUGHING_SPEED * (most - least) : most;
  const double available =
      isfinite(job->spindle.max_speed) ? job->spindle.max_speed / MILL_RPM * (1 + 1e-13) : USUAL_MAX_RPM;
  trial->cut.rpm = mill_three_digits(mill_min(wanted, available));
  trial->speed_by = available < wanted ? MILL_BY_SPINDLE_SPEED : MILL_BY_MATERIAL;
  search->least_rpm = mill_max(ABOVE_LEAST_SPEED * least, SLOWEST_SHARE * trial->cut.rpm);
}

static double chip_load(const struct search *search) {
  return (search->operation == MILL_ROUGHING ? search->job->data.chip_load.most
                                             : search->job->data.chip_load.least) /
         MILL_MM;
}

/* The feed per tooth, in mm, whose marks have the job's Ra: f^2 / (32 r) on an arc, f tan(minor) / 4 from a
 * point. */
static double smooth_feed(const struct mill_shop_job *job) {
  const struct mill_cutter *cutter = &job->cutter;
  const struct mill_tooth *finisher = &cutter->teeth[cutter->finisher];
  const struct mill_edge_def *edge = &finisher->edge.def;
  if (!job->faces) return sqrt(32 * cutter->radius * job->feed_mark_ra) / MILL_MM;
  int finishers = 0;
  for (const struct mill_tooth *tooth = cutter->teeth; tooth < cutter->teeth + cutter->count; tooth++)
    finishers += fabs(tooth->height - tooth->axial_runout - finisher->height + finisher->axial_runout) < 1e-9;
  double mark = sqrt(32 * edge->radius * job->feed_mark_ra);
  if (edge->shape == MILL_EDGE_CORNER)
    mark = mill_max(mill_max(mark, edge->wiper), 4 * job->feed_mark_ra / mill_max(tan(edge->minor), 1e-9));
  return mark * finishers / cutter->count / MILL_MM;
}

/* From the chip that the trial's last run had. */
static void fit_feed(const struct search *search, struct mill_trial *trial) {
  const double load = chip_load(search),
               smooth = search->operation == MILL_FINISHING ? smooth_feed(search->job) : INFINITY;
  const double wanted = mill_min(trial->cut.feed * load / (trial->chip / MILL_MM), MOST_THINNING * load);
  const double most = MOST_FEED * search->diameter / search->job->cutter.count;
  trial->cut.feed = mill_three_digits(mill_min(mill_min(wanted, smooth), most));
  trial->feed_by = smooth < wanted ? MILL_BY_ROUGHNESS : MILL_BY_CHIP_LOAD;
}

/* The greatest share of a limit that the trial's last run took. */
static double usage(const struct search *search, const struct mill_trial *trial, enum mill_limiter *by) {
  const struct mill_shop_job *job = search->job;
  const double speed = trial->cut.rpm * MILL_RPM;
  /* The rotor's inertia carries a tooth's peak of power, but the drive still feels its torque. */
  struct mill_spindle drive = job->spindle;
  drive.power = INFINITY;
  const struct {
    double share;
    enum mill_limiter by;
  } limits[] = {
      {trial->power / (job->spindle_load * mill_spindle_power(&job->spindle, speed)), MILL_BY_POWER},
      {trial->torque * speed / mill_spindle_power(&drive, speed), MILL_BY_TORQUE},
      {trial->stress / (ENDURANCE * job->tool.strength), MILL_BY_TOOL_STRESS},
      {trial->deflection / job->deflection[search->operation], MILL_BY_DEFLECTION}};
  double most = 0;
  for (int i = 0; i < MILL_COUNT(limits); i++) {
    if (!(limits[i].share > most)) continue;
    most = limits[i].share;
    *by = limits[i].by;
  }
  return most;
}

static void lower_depth(struct mill_trial *trial, double depth, enum mill_limiter by) {
  if (depth >= trial->cut.depth) return;
  trial->cut.depth = mill_three_digits(depth);
  trial->depth_by = by;
}

/* Half a round insert's radius, or a small square insert's edge, above the highest step. */
static double usual_face_depth(const struct mill_cutter *cutter) {
  double depth = 0;
  for (const struct mill_tooth *tooth = cutter->teeth; tooth < cutter->teeth + cutter->count; tooth++) {
    const struct mill_edge_def *edge = &tooth->edge.def;
    const double own = edge->shape == MILL_EDGE_ROUND
                           ? edge->radius / 2
                           : mill_min(6 * MILL_MM, cutter->radius / 2) * sin(edge->entering);
    depth = mill_max(depth, tooth->height - tooth->axial_runout + own);
  }
  return depth;
}

/* An end mill's flutes clear a section of half the diameter squared: a slot half as deep as wide. */
static void start_depth(const struct search *search, struct mill_trial *trial) {
  const struct mill_shop_job *job = search->job;
  trial->cut.depth = INFINITY;
  if (job->faces && search->operation == MILL_FINISHING)
    lower_depth(trial, job->allowance / MILL_MM, MILL_BY_ALLOWANCE);
  if (!isnan(job->max_depth))
    lower_depth(trial, job->max_depth / MILL_MM, MILL_BY_CASE);
  else
    lower_depth(trial,
                job->faces ? usual_face_depth(&job->cutter) / MILL_MM : USUAL_FLUTES * search->diameter,
                MILL_BY_EDGE_LENGTH);
  if (job->tool.beam.count > 0) lower_depth(trial, job->tool.deepest_cut / MILL_MM, MILL_BY_EDGE_LENGTH);
  if (!job->faces)
    lower_depth(trial, 0.5 * mill_square(search->diameter) / trial->cut.width, MILL_BY_CHIP_ROOM);
}

/* A round edge thins its chip more as it cuts less deep, so each depth gets its own feed. */
static enum mill_status try_rigid(const struct search *search, struct mill_trial *trial, double *share,
                                  enum mill_limiter *by, struct mill_error *error) {
  for (int i = 0; i < 3; i++) {
    const double feed = trial->cut.feed;
    MILL_TRY(mill_trial_run_rigid(search->trials, trial, error));
    fit_feed(search, trial);
    if (fabs(trial->cut.feed / feed - 1) < FEED_TOLERANCE) break;
  }
  *share = usage(search, trial, by);
  return MILL_OK;
}

/* The loads rise more slowly than the depth, so the root is bracketed by steps of twice the overload. */
static enum mill_status fill_static_limits(const struct search *search, struct mill_trial *trial,
                                           struct mill_error *error) {
  enum mill_limiter by = trial->depth_by;
  double share, too_deep = trial->cut.depth;
  MILL_TRY(try_rigid(search, trial, &share, &by, error));
  for (int i = 0; share > 1 && i < BISECTIONS; i++) {
    too_deep = trial->cut.depth;
    lower_depth(trial, mill_max(trial->cut.depth / (2 * share), LEAST_DEPTH), by);
    MILL_TRY(try_rigid(search, trial, &share, &by, error));
  }
  struct mill_bisection limit = {.holds = trial->cut.depth, .fails = too_deep};
  while (limit.halvings < BISECTIONS && limit.fails > DEPTH_BRACKET * limit.holds) {
    struct mill_trial deeper = *trial;
    deeper.cut.depth = limit.middle = mill_three_digits(sqrt(limit.holds * limit.fails));
    MILL_TRY(try_rigid(search, &deeper, &share, &by, error));
    mill_bisect(&limit, share <= 1);
    if (share <= 1)
      *trial = deeper;
    else
      trial->depth_by = by;
  }
  return MILL_OK;
}

/* The face lies to the side where the teeth leave, so that the chip runs from thick to thin. */
static void place_face(const struct search *search, struct mill_trial *trial) {
  const struct mill_cutter *cutter = &search->job->cutter;
  const double side = EXIT_RADIUS_SHARE * cutter->teeth[cutter->finisher].edge.tip_radius / MILL_MM;
  const double given = search->job->width / MILL_MM;
  const bool fits = given <= 2 * side;
  trial->cut.width =
      fits ? given : mill_three_digits(mill_min(FACE_WIDTH * search->diameter, FINISHER_WIDTH * side));
  trial->width_by = fits ? MILL_BY_CASE : MILL_BY_DIAMETER;
  trial->cut.position = MILL_POSITION_CENTRE;
  const double offset = side - trial->cut.width / 2;
  trial->cut.offset = offset > 1e-3 ? -mill_three_digits(offset) : 0;
}

/* End mills climb. Returns how many widths there are to try. */
static int list_widths(const struct search *search, struct mill_trial start,
                       struct mill_trial trials[MOST_WIDTHS]) {
  static const double shares[MOST_WIDTHS] = {WIDEST_SHARE, 0.4, 0.15};
  const struct mill_shop_job *job = search->job;
  const bool finishing = search->operation == MILL_FINISHING, free = !finishing && isnan(job->width);
  start.cut.position = MILL_POSITION_DOWN;
  start.cut.steps_over = !job->faces && job->cutter.teeth[job->cutter.finisher].edge.def.radius > 0;
  for (int i = 0; i < MOST_WIDTHS; i++) {
    const double width = free        ? mill_three_digits(shares[i] * search->diameter)
                         : finishing ? mill_three_digits(job->allowance / MILL_MM)
                                     : job->width / MILL_MM;
    trials[i] = start;
    trials[i].cut.width = mill_min(width, search->diameter);
    trials[i].width_by = free                                    ? MILL_BY_REMOVAL_RATE
                         : width > search->diameter * (1 + 1e-9) ? MILL_BY_DIAMETER
                         : finishing                             ? MILL_BY_ALLOWANCE
                                                                 : MILL_BY_CASE;
  }
  if (job->faces) place_face(search, trials);
  return free && !job->faces ? MOST_WIDTHS : 1;
}

/* A rounded tool's passes must overlap at the top of the stock. */
static void keep_overlap(const struct search *search, struct mill_trial *trial) {
  const struct mill_cutter *cutter = &search->job->cutter;
  const double groove =
      2 * mill_edge_outer_radius(&cutter->teeth[cutter->finisher].edge, trial->cut.depth * MILL_MM) / MILL_MM;
  if (!trial->cut.steps_over || trial->width_by == MILL_BY_CASE ||
      trial->cut.width <= WIDEST_SHARE * groove * (1 + 1e-9))
    return;
  trial->cut.width = mill_three_digits(WIDEST_SHARE * groove);
  trial->width_by = MILL_BY_DIAMETER;
}

static double merit(const struct search *search, struct mill_trial trial) {
  keep_overlap(search, &trial);
  return trial.cut.rpm * trial.cut.feed * trial.cut.depth * trial.cut.width;
}

/* Chatter can only lower a trial's merit, so the search ends once the leading trial has had its lobes
 * charted. */
static enum mill_status choose(const struct search *search, struct mill_trial *trials, int count,
                               struct mill_trial *best, struct mill_error *error) {
  bool charted[MOST_WIDTHS] = {false};
  for (;;) {
    int leader = 0;
    for (int i = 1; i < count; i++)
      if (merit(search, trials[i]) > merit(search, trials[leader])) leader = i;
    *best = trials[leader];
    if (charted[leader] || !search->job->flexible) return MILL_OK;
    MILL_TRY(mill_trial_avoid_chatter(search->trials, search->least_rpm, &trials[leader], error));
    charted[leader] = true;
  }
}

static enum mill_status confirm(const struct search *search, struct mill_trial *trial,
                                struct mill_result *confirmed, struct mill_error *error) {
  for (int i = 0; i < MOST_CONFIRMATIONS && trial->cut.depth >= LEAST_ADVISED; i++) {
    enum mill_limiter by = MILL_BY_CHATTER;
    keep_overlap(search, trial);
    mill_result_free(confirmed);
    MILL_TRY(mill_trial_run(search->trials, trial, confirmed, error));
    const double share = trial->stable ? usage(search, trial, &by) : 2;
    if (share <= 1) return MILL_OK;
    lower_depth(trial, trial->cut.depth / pow(OVERSTEP * share, 1 + BOLDER * i), by);
  }
  return MILL_FAIL(error, MILL_BAD_INPUT,
                   "no depth down to %.2g mm keeps within the limits of chatter, deflection and the spindle; "
                   "shorten the stick-out, or check the modes, machine.spindle and the group recommend",
                   trial->cut.depth);
}

enum mill_status mill_recommend_find(struct mill_trials *trials, enum mill_purpose operation,
                                     struct mill_trial *best, struct mill_result *confirmed,
                                     struct mill_error *error) {
  struct search search = {trials, trials->job, operation, 2 * trials->job->cutter.radius / MILL_MM, 0};
  struct mill_trial start = {.cut.feed = mill_min(chip_load(&search),
                                                  FIRST_FEED * search.diameter / trials->job->cutter.count)},
                    list[MOST_WIDTHS];
  choose_speeds(&search, &start);
  const int count = list_widths(&search, start, list);
  for (int i = 0; i < count; i++) {
    start_depth(&search, &list[i]);
    if (trials->job->flexible && trials->compliance == 0) {
      struct mill_trial light = list[i];
      light.cut.depth = mill_max(light.cut.depth / 500, LEAST_DEPTH);
      MILL_TRY(mill_trials_find_compliance(trials, light, error));
    }
    MILL_TRY(fill_static_limits(&search, &list[i], error));
  }
  MILL_TRY(choose(&search, list, count, best, error));
  return confirm(&search, best, confirmed, error);
}
