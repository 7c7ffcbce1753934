/* Adaptive Simpson's rule within each span gives the means. The parabola through each of its triples names
 * the likeliest place of an extreme, and a golden-section search finds it, at a kink too. */
#include "analysis/load_statistics.h"

#include <math.h>
#include <stddef.h>

/* The least numbers of panels, of five samples each, in a revolution. Chatter has many like cycles, over
 * which the misses cancel, so its panels are not halved but are finer to begin with. */
static const double PANELS = 12, CHATTER_PANELS = 30;
/* Divided by the tolerance, the most panels that are spent on giving each cycle of a motion two. */
static const double PLENTY = 0.1, CHATTER_PLENTY = 0.3;
/* A panel with this many cycles of vibration still shows the ringing that calls for halving it. */
static const double MOST_CYCLES = 2.6;

enum { MAX_HALVINGS = 14, MAX_SPLITS = 100 };
/* The fourth difference of five samples that counts as smooth. Simpson's rule misses by a 180th of it. */
static const double CUTTER_TOLERANCES = 2, TOOTH_TOLERANCES = 8;
static const double ROUGH_TOLERANCE = 0.02, ROUGH_PANELS = 6; /* see mill_motion.rough */
/* Of the panels, for one tooth in chatter, whose own figures vary from pass to pass anyway. */
static const double TOOTH_SHARE = 0.6;

struct sample {
  double time, values[MILL_STATISTICS_MAX_VALUES];
};

/* Of sign * value. */
struct peak {
  double found, time;
  double expected; /* by the best parabola, which lies between `from` and `to` */
  double from, to;
  struct mill_span span;
};

struct sampling {
  struct mill_engine *engine;
  const struct mill_cut *cut;
  const struct mill_motion *motion;
  int tooth, count;
  mill_tooth_measure *measure;
  void *context;
  double tolerance;
  struct mill_span span;
  double sums[MILL_STATISTICS_MAX_VALUES], scales[MILL_STATISTICS_MAX_VALUES];
  struct peak peaks[MILL_STATISTICS_MAX_VALUES][2]; /* the high, then the low */
};

static void note(struct sampling *sampling, const struct sample *sample) {
  for (int i = 0; i < sampling->count; i++) {
    sampling->scales[i] = mill_max(sampling->scales[i], fabs(sample->values[i]));
    for (int side = 0; side < 2; side++) {
      struct peak *peak = &sampling->peaks[i][side];
      const double value = side ? -sample->values[i] : sample->values[i];
      if (value <= peak->found) continue;
      peak->found = value;
      peak->time = sample->time;
    }
  }
}

static void take(struct sampling *sampling, double time, struct sample *sample) {
  const double inside = mill_span_inside(&sampling->span, sampling->cut->drive.spindle_speed, time);
  const struct mill_vibration vibration = mill_motion_vibration(sampling->motion, inside);
  const struct mill_vibration *moving = sampling->motion->history ? &vibration : NULL;
  *sample = (struct sample){.time = inside};
  if (sampling->tooth == MILL_ALL_TEETH) {
    struct mill_load load;
    mill_engine_load(sampling->engine, inside, moving, &load, NULL);
    for (int axis = 0; axis < MILL_AXES; axis++)
      sample->values[axis] = load.force[axis];
    sample->values[MILL_LOAD_TANGENTIAL] = load.tangential;
    sample->values[MILL_LOAD_TORQUE] = load.torque;
    sample->values[MILL_LOAD_POWER] = load.torque * mill_drive_speed(&sampling->cut->drive, inside);
  } else {
    const struct mill_tooth_work work =
        mill_engine_tooth_work(sampling->engine, sampling->tooth, inside, moving);
    sampling->measure(sampling->context, &work, sample->values);
  }
  note(sampling, sample);
  sample->time = time;
}

static void accept(struct sampling *sampling, const struct sample *a, const struct sample *b,
                   const struct sample *c) {
  for (int i = 0; i < sampling->count; i++) {
    sampling->sums[i] += (c->time - a->time) / 6 * (a->values[i] + 4 * b->values[i] + c->values[i]);
    const double slope = 0.5 * (c->values[i] - a->values[i]);
    const double bend = a->values[i] - 2 * b->values[i] + c->values[i];
    for (int side = 0; side < 2; side++) {
      const double sign = side ? -1 : 1;
      const bool has_vertex = sign * bend < 0 && fabs(slope) < fabs(bend);
      const double expected = has_vertex ? sign * (b->values[i] - 0.5 * slope * slope / bend)
                                         : mill_max(sign * a->values[i], sign * c->values[i]);
      struct peak *peak = &sampling->peaks[i][side];
      if (expected <= peak->expected) continue;
      const double reach = 0.5 * (c->time - a->time);
      peak->expected = expected;
      peak->from = mill_max(a->time - reach, sampling->span.from);
      peak->to = mill_min(c->time + reach, sampling->span.to);
      peak->span = sampling->span;
    }
  }
}

/* The teeth's forces along an axis may cancel, so a tenth of the tangential force is their least scale. */
static double scale_of(const struct sampling *sampling, int index) {
  const bool force = sampling->tooth == MILL_ALL_TEETH && index < MILL_AXES;
  return mill_max(sampling->scales[index], force ? 0.1 * sampling->scales[MILL_LOAD_TANGENTIAL] : 0);
}

/* Whether a value within `margin` of these could be a new extreme. A value that rests at 0 is taken to stop
 * there. */
static bool may_hold_extreme(const struct sampling *sampling, int index, const struct sample five[5],
                             double margin) {
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (int k = 0; k < 5; k++) {
    low = mill_min(low, five[k].values[index]);
    high = mill_max(high, five[k].values[index]);
  }
  const struct peak *peaks = sampling->peaks[index];
  return (peaks[0].found != 0 && high + margin > peaks[0].found) ||
         (peaks[1].found != 0 && margin - low > peaks[1].found);
}

/* A part that is `share` of its panel matters that much less to the mean, but no less to an extreme. */
static bool is_smooth(const struct sampling *sampling, const struct sample five[5], double share) {
  for (int i = 0; i < sampling->count; i++) {
    const double fourth = fabs(five[0].values[i] + five[4].values[i] + 6 * five[2].values[i] -
                               4 * (five[1].values[i] + five[3].values[i]));
    const double allowed = (sampling->tooth == MILL_ALL_TEETH ? CUTTER_TOLERANCES : TOOTH_TOLERANCES) *
                           sampling->tolerance * scale_of(sampling, i);
    if (fourth > allowed && (fourth * share > allowed || may_hold_extreme(sampling, i, five, fourth)))
      return false;
  }
  return true;
}

/* From *start to `to`, where it leaves *start. */
static void integrate_panel(struct sampling *sampling, struct sample *start, double to) {
  struct sample ahead[MAX_HALVINGS + 1][2]; /* the middle and end of each part still to do */
  int count = 1;
  take(sampling, 0.5 * (start->time + to), &ahead[0][0]);
  take(sampling, to, &ahead[0][1]);
  const double length = to - start->time;
  for (int splits = 0; count > 0;) {
    struct sample five[5] = {*start, [2] = ahead[count - 1][0], [4] = ahead[count - 1][1]};
    take(sampling, 0.5 * (five[0].time + five[2].time), &five[1]);
    take(sampling, 0.5 * (five[2].time + five[4].time), &five[3]);
    const double share = (five[4].time - five[0].time) / length;
    if (sampling->motion->irregular || count > MAX_HALVINGS || splits > MAX_SPLITS ||
        share < 1.5 / (1 << MAX_HALVINGS) || is_smooth(sampling, five, share)) {
      accept(sampling, &five[0], &five[1], &five[2]);
      accept(sampling, &five[2], &five[3], &five[4]);
      *start = five[4];
      count--;
    } else {
      splits++;
      ahead[count - 1][0] = five[3];
      ahead[count][0] = five[1];
      ahead[count++][1] = five[2];
    }
  }
}

/* Panels in a second, before any is halved. */
static double panel_rate(const struct sampling *sampling) {
  const struct mill_motion *motion = sampling->motion;
  const double cycles = motion->fastest / MILL_TURN;
  const double panels = motion->rough ? ROUGH_PANELS : motion->irregular ? CHATTER_PANELS : PANELS;
  const double plenty =
      (motion->irregular ? CHATTER_PLENTY : PLENTY) / sampling->tolerance / (motion->to - motion->from);
  const double rate = mill_max(sampling->cut->drive.spindle_speed * panels / MILL_TURN,
                               mill_clamp(plenty, motion->irregular ? 0 : cycles / MOST_CYCLES, 2 * cycles));
  return motion->irregular && sampling->tooth != MILL_ALL_TEETH ? TOOTH_SHARE * rate : rate;
}

static void integrate_span(struct sampling *sampling) {
  const struct mill_span *span = &sampling->span;
  struct sample start = {.time = span->from};
  if (!span->cutting) {
    note(sampling, &start);
    return;
  }
  const long panels = 1 + (long)((span->to - span->from) * panel_rate(sampling));
  take(sampling, span->from, &start);
  for (long i = 1; i <= panels; i++)
    integrate_panel(sampling, &start, span->from + (span->to - span->from) * (double)i / (double)panels);
}

static void refine(struct sampling *sampling, int index, int side) {
  const struct peak *peak = &sampling->peaks[index][side];
  const double sign = side ? -1 : 1, golden = 0.3819660112501051;
  if (peak->expected == -HUGE_VAL || peak->expected == 0) return;
  if (side && peak->found == 0 && sampling->tooth != MILL_ALL_TEETH) return; /* a tooth in the air */
  sampling->span = peak->span;
  double near = peak->from, far = peak->to;
  struct sample best, trial;
  take(sampling, near + golden * (far - near), &best);
  for (int i = (int)(4 - 2 * log10(sampling->tolerance)); i > 0; i--) {
    take(sampling, best.time + golden * (far - best.time), &trial);
    if (sign * trial.values[index] > sign * best.values[index]) {
      near = best.time;
      best = trial;
    } else {
      far = near;
      near = trial.time;
    }
  }
}

static enum mill_status integrate_revolutions(struct sampling *sampling, struct mill_error *error) {
  for (int k = 0; k < sampling->motion->revolutions; k++) {
    const long turn = sampling->motion->first_revolution + k;
    const struct mill_span *spans = NULL;
    int count = 0;
    MILL_TRY(mill_engine_spans(sampling->engine, sampling->tooth, turn, &spans, &count, error));
    /* A first look sets the scales, so that the faint start of a chip is not resolved for its own sake. */
    for (int pass = k == 0 ? 0 : 1; pass < 2; pass++)
      for (int i = 0; i < count; i++) {
        struct sample middle;
        sampling->span = spans[i];
        if (pass == 1)
          integrate_span(sampling);
        else if (spans[i].cutting)
          take(sampling, 0.6 * spans[i].from + 0.4 * spans[i].to, &middle);
      }
  }
  return MILL_OK;
}

static enum mill_status perform(struct sampling sampling, struct mill_statistic *statistics,
                                struct mill_error *error) {
  sampling.cut = mill_engine_cut(sampling.engine);
  const struct mill_motion rigid = mill_motion_rigid(sampling.cut);
  if (!sampling.motion) sampling.motion = &rigid;
  sampling.tolerance = mill_max(sampling.cut->tolerance, sampling.motion->rough ? ROUGH_TOLERANCE : 0);
  for (int i = 0; i < sampling.count; i++)
    sampling.peaks[i][0] = sampling.peaks[i][1] = (struct peak){.found = -HUGE_VAL, .expected = -HUGE_VAL};
  MILL_TRY(integrate_revolutions(&sampling, error));
  for (int i = 0; i < 2 * sampling.count && !sampling.motion->rough; i++)
    refine(&sampling, i / 2, i % 2);
  for (int i = 0; i < sampling.count; i++)
    statistics[i] = (struct mill_statistic){sampling.sums[i] / (sampling.motion->to - sampling.motion->from),
                                            0 - sampling.peaks[i][1].found, sampling.peaks[i][0].found,
                                            sampling.peaks[i][0].time, sampling.peaks[i][1].time};
  return MILL_OK;
}

enum mill_status mill_statistics_of_tooth(struct mill_engine *engine, const struct mill_motion *motion,
                                          int tooth, mill_tooth_measure *measure, void *context, int count,
                                          struct mill_statistic *statistics, struct mill_error *error) {
  const struct sampling sampling = {engine,         .motion = motion, .tooth = tooth,
                                    .count = count, measure,          context};
  return perform(sampling, statistics, error);
}

enum mill_status mill_statistics_of_cutter(struct mill_engine *engine, const struct mill_motion *motion,
                                           struct mill_statistic statistics[MILL_LOADS],
                                           struct mill_error *error) {
  const struct sampling sampling = {
      .engine = engine, .motion = motion, .tooth = MILL_ALL_TEETH, .count = MILL_LOADS};
  return perform(sampling, statistics, error);
}
