#include "dynamics/chatter_detector.h"

#include <math.h>
#include <stdlib.h>

/* ---- The verdict from a series */

/* Shares of the feed per tooth. Below the first, r hardly changes where teeth cut, so the linear theory
 * holds; and it is not called chatter if it lasts, as edge forces can make it. Above the second, teeth leave
 * the cut. */
static const double FAINT = 0.01, LARGE = 0.1;
/* A size is level when it changes by less than this many tolerances, over a time in which the linear theory
 * would change it by the logarithm below, and which holds this many of the machine's time constants. */
static const double LEVEL_TOLERANCES = 5, TELLING_GROWTH = 0.2, TELLING_TIME_CONSTANTS = 2;
static const double PATIENT_SPAN = 12; /* groups of revolutions */
/* Without a multiplier, the slowest decay that is told from lasting, as a share of the machine's own. */
static const double SLOWEST_DECAY = 0.02;
/* The logarithm of the growth that would have raised the rounding errors into view, were the cut unstable. */
static const double SURE_GROWTH = 12;
/* A faint r that looks level may be the last of the start, with a growing vibration under it. That shows once
 * the logarithm of its growth is this much. A slower one is waited for during this many groups. */
static const double HIDDEN_GROWTH = 5;
enum { LONGEST_WAIT = 100 };
/* In one group of revolutions. So fast a growth is not expected to stop while it is faint. */
static const double CLEAR_GROWTH = 0.3;

/* Groups of revolutions before chatter is sure: so that the last two hold none of the start, and where it
 * grows slowly so that the start has had time to die. */
enum { GROUPS_PAST_THE_START = 4, GROUPS_OF_SLOW_GROWTH = 8 };
/* The machine's time constants after which a large r, or a small one, is no longer the start's. */
static const double SHORT_AGE = 2, LONG_AGE = 8;
/* Of its peak. Without a multiplier, an r that stays above this is guessed to last. */
static const double LASTING_SHARE = 0.3;
/* This leaves no room for a frequency that differs from half the period's by a hundredth of that. */
static const double ALTERNATING = 0.999;
static const double FINEST_LEVEL = 2e-4; /* no lower tolerance is asked of the size of chatter */

static enum mill_trend find_trend(struct mill_change_watch *watch, double size) {
  const double rate = isnan(watch->growth) ? SLOWEST_DECAY / watch->time_constant : fabs(watch->growth);
  /* A small vibration about a stable steady cut dies unevenly, as the teeth wear away the start's marks. */
  const double least = watch->growth < 0 && size > FAINT && size < LARGE ? PATIENT_SPAN : 0;
  const struct mill_trend_test test = {
      mill_max(mill_max(TELLING_GROWTH / rate, TELLING_TIME_CONSTANTS * watch->time_constant), least),
      LEVEL_TOLERANCES * mill_max(watch->tolerance, FINEST_LEVEL)};
  double change = 0, error = 0;
  const enum mill_trend trend = mill_sizes_trend(&watch->series, &test, &change, &error);
  watch->uncertainty = hypot(change, error);
  /* Beats may scatter the series so much that the decay which theory expects would look level too. */
  const double expected = watch->growth * (double)watch->series.count / 4;
  const bool may_decay = watch->growth < 0 && change - expected < 2 * error;
  return trend == MILL_TREND_LEVEL && may_decay ? MILL_TREND_UNKNOWN : trend;
}

/* A faint r is the end of the matter where the steady cut is stable. Where that is unstable or unknown, the
 * run may have found another steady cut, or it may not yet have left this one. */
static bool stays_faint(const struct mill_change_watch *watch, const struct mill_change *change,
                        enum mill_trend trend) {
  if ((double)watch->faint_groups < mill_max(watch->cycle, watch->relapsed ? PATIENT_SPAN : 1)) return false;
  if (watch->growth < 0) return true;
  if (trend == MILL_TREND_RISING) return false;
  const double grown = (double)watch->faint_groups * watch->growth;
  const bool waited = grown > HIDDEN_GROWTH || watch->faint_groups > LONGEST_WAIT;
  if (watch->growth >= 0)
    return grown > SURE_GROWTH || (waited && trend == MILL_TREND_LEVEL && change->rms > FAINT / 10);
  return change->rms <= FAINT * watch->peak || trend == MILL_TREND_LEVEL;
}

struct mill_verdict mill_change_watch_add(struct mill_change_watch *watch, const struct mill_change *change) {
  mill_sizes_add(&watch->series, change->rms);
  watch->peak = mill_max(watch->peak, change->rms);
  const enum mill_trend trend = find_trend(watch, change->rms);
  const bool faint = change->rms < FAINT, calm = change->remaining < 0.5 * watch->tolerance;
  watch->relapsed |= !faint && watch->faint_groups > 0;
  watch->faint_groups = faint ? watch->faint_groups + 1 : 0;
  watch->calm_groups = calm ? watch->calm_groups + 1 : 0;
  watch->stalled = faint && !calm && trend == MILL_TREND_LEVEL;
  if (stays_faint(watch, change, trend))
    return (struct mill_verdict){MILL_STABLE, true, (double)watch->calm_groups >= mill_max(watch->cycle, 1)};

  const enum mill_stability kind = change->alternation > ALTERNATING ? MILL_PERIOD_DOUBLING : MILL_CHATTER;
  if (!faint && trend == MILL_TREND_LEVEL) return (struct mill_verdict){kind, true, true};
  const double age = (double)watch->series.count / watch->time_constant;
  /* Where the steady cut is barely unstable, r may be the start's transient on its way to becoming faint. */
  const bool falls =
      watch->growth < CLEAR_GROWTH && change->rms < 0.5 * watch->peak && trend != MILL_TREND_RISING;
  const long groups = watch->growth < CLEAR_GROWTH ? GROUPS_OF_SLOW_GROWTH : GROUPS_PAST_THE_START;
  if (watch->growth >= 0)
    return (struct mill_verdict){kind,
                                 watch->series.count >= groups && !faint && !falls &&
                                     age > (change->rms > LARGE ? SHORT_AGE : LONG_AGE),
                                 false};
  /* A stable steady cut is taken to be reached, unless a large vibration shows no sign of falling. */
  const bool lasts = watch->growth < 0 ? change->rms > LARGE && change->rms > 0.5 * watch->peak &&
                                             age > LONG_AGE && trend != MILL_TREND_FALLING
                                       : !faint && trend != MILL_TREND_FALLING &&
                                             change->rms > LASTING_SHARE * watch->peak && age > SHORT_AGE;
  return (struct mill_verdict){lasts ? kind : MILL_STABLE, false, false};
}

/* ---- The series from a run */

enum mill_status mill_chatter_detector_init(struct mill_chatter_detector *detector,
                                            struct mill_simulation *simulation, double multiplier,
                                            struct mill_error *error) {
  const struct mill_cut *cut = simulation->cut;
  const struct mill_structure *structure = &simulation->structure;
  *detector = (struct mill_chatter_detector){
      .verdict = {MILL_STABLE, !simulation->stepper, false},
      .simulation = simulation,
      .period = mill_period_of(cut, structure->model ? structure->model->unbalance : 0)};
  if (!simulation->stepper) return MILL_OK;
  const double group_time = detector->period.revolutions * MILL_TURN / cut->drive.spindle_speed;
  double fastest = 0, slowest = HUGE_VAL, time_constant = 0;
  for (const struct mill_oscillator *mode = structure->oscillators;
       mode < structure->oscillators + structure->count; mode++) {
    fastest = mill_max(fastest, mode->omega);
    slowest = mill_min(slowest, mode->omega);
    time_constant = mill_max(time_constant, mill_time_constant(mode->omega, mode->damping_ratio));
  }
  detector->points =
      (int)mill_clamp(3 * fastest * group_time / MILL_TURN / detector->period.periods, 16, 1 << 12) | 1;
  /* Without regeneration a disturbance dies as the machine's own vibration does. */
  if (!cut->regeneration) multiplier = exp(-group_time / detector->period.periods / time_constant);
  detector->watch = (struct mill_change_watch){
      log(multiplier) * detector->period.periods,
      time_constant / group_time + 1.0 / (detector->period.revolutions * cut->cutter.nominal_symmetry),
      MILL_TURN / slowest / group_time, .tolerance = cut->tolerance};
  detector->samples = calloc((size_t)detector->points, sizeof *detector->samples);
  return detector->samples ? MILL_OK : MILL_OUT_OF_MEMORY(error);
}

void mill_chatter_detector_free(struct mill_chatter_detector *detector) {
  free(detector->samples);
  detector->samples = NULL;
}

/* A transient that is multiplied by mu in each period has r (mu - 1) / mu as its second difference, and
 * r mu / (mu - 1) still to go. */
static void weigh_axis(const struct mill_chatter_detector *detector, double mean_square,
                       double second_mean_square, double size, struct mill_change *change) {
  if (mean_square == 0) return;
  const double relative = 2 * sqrt(2 * mean_square) / size;
  const double slowest = 2 + 2 * detector->watch.time_constant * detector->period.periods;
  change->relative = mill_max(change->relative, relative);
  change->remaining =
      mill_max(change->remaining, relative * mill_clamp(sqrt(mean_square / second_mean_square), 1, slowest));
}

static struct mill_change measure_change(struct mill_chatter_detector *detector) {
  const struct mill_simulation *simulation = detector->simulation;
  const struct mill_cut *cut = simulation->cut;
  const int count = detector->period.periods * detector->points;
  const double first = MILL_TURN * (double)(simulation->revolutions - detector->period.revolutions);
  double squares[MILL_AXES] = {0}, second_squares[MILL_AXES] = {0}, sum = 0, earlier = 0, product = 0;
  for (int i = 0, point = 0; i < count; i++, point = point + 1 < detector->points ? point + 1 : 0) {
    const double angle = first + (i + 0.5) * (MILL_TURN * detector->period.revolutions / count);
    double(*sample)[MILL_AXES] = detector->samples[point], now[MILL_AXES];
    mill_delay_history_at(mill_structure_gauge(&simulation->structure), mill_drive_time(&cut->drive, angle),
                          now);
    for (int axis = 0; axis < MILL_AXES; axis++) {
      const double change = now[axis] - sample[0][axis], before = sample[1][axis];
      squares[axis] += change * change;
      second_squares[axis] += mill_square(change - before);
      sum += change * change;
      earlier += before * before;
      product += change * before;
      sample[0][axis] = now[axis];
      sample[1][axis] = change;
    }
  }
  struct mill_change change = {.rms = sqrt(sum / count) * cut->cutter.count / cut->drive.feed_per_revolution,
                               .alternation = sum * earlier > 0 ? -product / sqrt(sum * earlier) : 0};
  for (int axis = 0; axis < MILL_AXES; axis++)
    weigh_axis(detector, squares[axis] / count, second_squares[axis] / count, simulation->size[axis],
               &change);
  return change;
}

void mill_chatter_detector_observe(struct mill_chatter_detector *detector) {
  const struct mill_simulation *simulation = detector->simulation;
  if (simulation->revolutions % detector->period.revolutions != 0) return;
  const bool started =
      simulation->revolutions - detector->period.revolutions >= simulation->def.start.perturbation_revolution;
  if (!simulation->stepper) {
    detector->verdict.settled = started;
    return;
  }
  const struct mill_change change = measure_change(detector);
  if (started) detector->verdict = mill_change_watch_add(&detector->watch, &change);
}
