#include "stability/verdict.h"

#include <math.h>
#include <stdlib.h>

#include "stability/locked_chatter.h"
#include "stability/period_doubling.h"
#include "stability/refinement.h"
#include "stability/steady_stability.h"

/* A run that ends further than this share of the feed per tooth from the steady cut has found another. */
static const double OTHER_CUT = 0.03;
/* Of the logarithm of the multiplier, for the pass of one tooth. */
static const double NEAR_LIMIT = 0.04;
/* Below this multiplier, the coarse grid agrees with the fine one on the verdict. */
static const double CLEARLY_STABLE = 0.95;
enum { MANY_REVOLUTIONS = 100 };
/* See spares_fine_grid: a ratio of steps, and the logarithm of the decay that leaves nothing of the start. */
static const double MUCH_FINER = 4, SURE_DECAY = 20;
/* On the tolerance of a steady cut whose figures are not wanted. */
static const double VERDICT_SLACK = 10;
/* See mill_schedule.sparing. Layers of slices times steps, at a tolerance of 0.1 %: about half a second. */
static const double MOST_WORK = 1.2e7;
enum { LEAST_REVOLUTIONS = 48 };
/* Of the tolerance, for the steady cut that a run by CVODE is checked against. */
static const double STEADY_SHARE = 0.7;
/* Each tightening of CVODE's steps, and the last one. */
static const double TIGHTER = 0.2, TIGHTEST = 0.005;

struct settling {
  struct mill_time_domain *run;
  const struct mill_schedule *schedule;
  const struct mill_observer *observer;
  struct mill_chatter_detector detector;
  double steady_error;    /* estimated, once the steady cut has been refined; or NaN */
  double modulus;         /* of the last multiplier, even where it does not count */
  double persistence;     /* see mill_floquet_persistence */
  double left_multiplier; /* of the unstable steady cut that the run has left */
  bool refined;
  bool coarse;  /* marching keeps to the coarse grid all the same */
  bool gave_up; /* marching has used up its work: see mill_schedule.sparing */
  int level;    /* of the grids, before any refinement: see mill_steady_multipliers */
  bool finer;   /* marching has contradicted theory, and is tried again with more steps */
};

static bool has_stable_steady_cut(const struct mill_time_domain *run) {
  return run->steady.found && !(run->multiplier >= 1);
}

/* ---- Theory */

/* Where no steady cut is found, the chips of a rigid machine give a multiplier that counts only if it is
 * unstable. */
static enum mill_status find_steady_cut(struct settling *settling, const struct mill_steady_cut *guess,
                                        struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  const struct mill_machining_system *system = &run->system;
  struct mill_floquet floquet = {0};
  mill_steady_cut_free(&run->steady);
  settling->refined = false;
  const double slack = settling->schedule->verdict_only ? VERDICT_SLACK : 1;
  MILL_TRY(mill_steady_cut_solve(system, mill_coarse_steps(system) << settling->level,
                                 slack * system->cut->tolerance, guess, settling->observer->progress,
                                 &run->steady, &floquet, error));
  if (system->cut->drive.variation > 0) return MILL_OK;
  if (run->steady.found || floquet.period == 0)
    MILL_TRY(mill_steady_multipliers(system, run->steady.found ? &run->steady : NULL, settling->level, false,
                                     &floquet, error));
  settling->persistence = mill_floquet_persistence(&floquet);
  const double modulus = settling->modulus = mill_floquet_modulus(&floquet);
  run->multiplier = mill_floquet_is_sound(&floquet) && (run->steady.found || modulus >= 1) ? modulus : NAN;
  return MILL_OK;
}

/* Close to the limit, theory and marching both go on to twice the slices and steps. */
static enum mill_status find_multiplier(struct settling *settling, struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  struct mill_machining_system *system = &run->system;
  const struct mill_cut *cut = system->cut;
  if (mill_teeth_retreat(&cut->cutter)) return MILL_OK;
  MILL_TRY(find_steady_cut(settling, NULL, error));
  if (!cut->regeneration || !mill_multiplier_is_close(settling->modulus, mill_multiplier_is_rough(cut)))
    return MILL_OK;
  run->coarse_multiplier = settling->modulus;
  settling->level = 1;
  run->work += mill_engine_work(system->engine);
  mill_engine_free(system->engine);
  MILL_TRY(mill_engine_create_for(cut, system->machine, system->refinement *= 2, &system->engine, error));
  struct mill_steady_cut coarse = run->steady;
  run->steady = (struct mill_steady_cut){0};
  const enum mill_status status = find_steady_cut(settling, coarse.found ? &coarse : NULL, error);
  mill_steady_cut_free(&coarse);
  return status;
}

static enum mill_status refine(struct settling *settling, double share, struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  if (settling->refined) return MILL_OK;
  settling->refined = true;
  const struct mill_refinement_request request = {share * run->system.cut->tolerance, settling->persistence,
                                                  settling->schedule->revolutions > MANY_REVOLUTIONS,
                                                  settling->observer->progress};
  return mill_steady_cut_refine(&run->system, &request, &run->steady, &settling->steady_error, &run->work,
                                error);
}

/* ---- Marching */

/* Of the last period's size and mean from the steady cut's, as mill_steady_cut_difference; or with `path`, of
 * its displacement, over the feed per tooth or twice its size. */
static double distance_from_steady_cut(struct mill_time_domain *run, bool path) {
  const struct mill_cut *cut = run->system.cut;
  const struct mill_motion motion = mill_simulation_motion(&run->simulation, run->period.revolutions);
  const struct mill_modal_model *model = &run->system.model;
  double distance = 0;
  for (int c = 0; c < model->channel_count; c++) {
    const enum mill_axis axis = model->channels[c].axis;
    if (model->channels[c].curve > 0) continue;
    const double size =
        path ? mill_max(cut->drive.feed_per_revolution / cut->cutter.count, 2 * run->steady.size[c])
             : mill_steady_cut_scale(&run->steady, c);
    distance = mill_max(distance, fabs(motion.high[axis] - motion.low[axis] - run->steady.size[c]) / size);
    distance = mill_max(distance, fabs(motion.mean[axis] - run->steady.mean[c]) /
                                      mill_max(size, path ? 0 : fabs(run->steady.mean[c])));
  }
  return distance;
}

/* A run that has stopped changing may still be off by the error of its steps, which only CVODE's can be told
 * to lower. */
static bool has_settled(struct settling *settling) {
  struct mill_time_domain *run = settling->run;
  struct mill_simulation *simulation = &run->simulation;
  struct mill_change_watch *watch = &settling->detector.watch;
  struct mill_verdict *verdict = &settling->detector.verdict;
  if (verdict->stability != MILL_STABLE || !verdict->sure || !(verdict->settled || watch->stalled))
    return verdict->settled;
  const double miss = settling->refined ? distance_from_steady_cut(run, false) : 0;
  const bool off = !verdict->settled || (miss > 0.5 * run->system.cut->tolerance &&
                                         distance_from_steady_cut(run, true) < OTHER_CUT);
  if (!off || simulation->error_factor < TIGHTEST) return verdict->settled = true;
  /* For the other methods this only counts the tries, in which the last of the transient dies. */
  simulation->error_factor *= TIGHTER;
  watch->series = (struct mill_sizes){0};
  watch->calm_groups = -(long)ceil(2 * watch->time_constant);
  return verdict->settled = false;
}

/* Near the limit, a coarse grid must not tip the balance. Without a steady cut, nothing tells the error. */
static int steps_for_marching(const struct settling *settling) {
  const struct mill_time_domain *run = settling->run;
  const struct mill_machining_system *system = &run->system;
  if (!run->steady.path) return 4 * mill_coarse_steps(system);
  if (settling->finer && !settling->refined) return 3 * mill_coarse_steps(system);
  const double per_pass = log(run->multiplier) * run->period.periods / system->cut->cutter.count;
  const int careful =
      fabs(per_pass) > NEAR_LIMIT
          ? 0
          : mill_marcher_steps(system->engine, &system->model, 16, fabs(per_pass) < NEAR_LIMIT / 2 ? 2 : 0);
  return (int)mill_max(settling->coarse ? mill_coarse_steps(system) : run->steady.steps, careful);
}

/* With `until_sure`, the figures of a stable cut are not waited for. */
static enum mill_status march(struct settling *settling, enum mill_method_id method, bool observed,
                              bool until_sure, struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  const struct mill_schedule *schedule = settling->schedule;
  const struct mill_observer silent = {.progress = settling->observer->progress};
  struct mill_simulation_def def = {
      method, steps_for_marching(settling), schedule->start,
      .kept_revolutions = mill_time_domain_kept_revolutions(run->system.cut, run->system.machine),
      .progress = silent.progress};
  const bool traced = observed && settling->observer->revolution;
  /* With the usual samples of a trace on the grid, their loads come free. */
  if (method == MILL_METHOD_IMPULSE && traced && schedule->usual_samples > 0 &&
      run->system.cut->drive.variation == 0) {
    def.kept_loads = schedule->usual_samples;
    def.steps = def.kept_loads * (int)ceil((double)def.steps / def.kept_loads);
  }
  mill_chatter_detector_free(&settling->detector);
  MILL_TRY(mill_time_domain_start(run, def, error));
  MILL_TRY(mill_chatter_detector_init(&settling->detector, &run->simulation, run->multiplier, error));
  const struct mill_verdict *verdict = &settling->detector.verdict;
  const bool sparing = schedule->sparing && !traced;
  const double most_work = mill_engine_work(run->system.engine) +
                           MOST_WORK * mill_max(MILL_USUAL_TOLERANCE / run->system.cut->tolerance, 1);
  bool settled = false;
  for (struct mill_simulation *simulation = &run->simulation;
       simulation->revolutions < schedule->most_revolutions;) {
    const double guess = mill_max(12 * settling->detector.watch.time_constant * run->period.revolutions,
                                  1.25 * (double)simulation->revolutions + 2);
    const double most = (double)schedule->most_revolutions;
    /* Of a set number of revolutions, only the last count once the cut repeats. */
    simulation->unrecorded =
        settled && verdict->stability == MILL_STABLE && method == MILL_METHOD_IMPULSE && !traced &&
        schedule->revolutions - simulation->revolutions > def.kept_revolutions + 4L * run->period.revolutions;
    MILL_TRY(mill_time_domain_advance(run, observed ? settling->observer : &silent,
                                      schedule->revolutions > 0 ? most : mill_min(guess, most), error));
    if (simulation->unrecorded) continue;
    mill_chatter_detector_observe(&settling->detector);
    if (simulation->revolutions % run->period.revolutions != 0) continue;
    const bool enough = verdict->sure && simulation->stepper &&
                        (schedule->verdict_only || (until_sure && verdict->stability == MILL_STABLE));
    if (settled && verdict->settled) continue;
    settled = enough || has_settled(settling);
    if (settled && schedule->revolutions == 0) break;
    settling->gave_up = sparing && simulation->revolutions >= LEAST_REVOLUTIONS &&
                        mill_engine_work(run->system.engine) > most_work;
    if (settling->gave_up) break;
  }
  run->verdict = *verdict;
  run->faint = settling->detector.watch.faint_groups > 0;
  return MILL_OK;
}

/* A run that has come to repeat has found a steady cut, though maybe not the one that shooting did. */
static enum mill_status adopt_steady_cut(struct settling *settling, struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  if (run->verdict.stability != MILL_STABLE || !run->verdict.sure || !run->steady.path) return MILL_OK;
  const bool same = run->steady.found && distance_from_steady_cut(run, true) < OTHER_CUT;
  if (same) return MILL_OK;
  run->elsewhere = run->multiplier >= 1;
  struct mill_steady_cut guess;
  enum mill_status status =
      mill_simulation_last_period(&run->simulation, mill_coarse_steps(&run->system), &guess)
          ? MILL_OK
          : MILL_OUT_OF_MEMORY(error);
  settling->left_multiplier = run->multiplier;
  if (status == MILL_OK && run->elsewhere && run->steady.found)
    status = mill_locked_chatter_find(&run->steady, &guess, &run->locked_frequency, error);
  if (status == MILL_OK) status = find_steady_cut(settling, &guess, error);
  mill_steady_cut_free(&guess);
  return status;
}

/* The figures come from the steady cut itself. */
static enum mill_status record_steady_cut(struct settling *settling, const struct mill_observer *observer,
                                          struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  const long marched = run->simulation.revolutions;
  mill_simulation_free(&run->simulation);
  if (!settling->schedule->verdict_only) MILL_TRY(refine(settling, 1, error));
  const struct mill_simulation_def def = {MILL_METHOD_PERIODIC, run->steady.steps,
                                          .kept_revolutions = run->period.revolutions,
                                          .progress = settling->observer->progress};
  MILL_TRY(mill_time_domain_start(run, def, error));
  while (run->simulation.revolutions < run->period.revolutions)
    MILL_TRY(mill_time_domain_advance(run, observer, run->period.revolutions, error));
  run->revolutions = marched;
  run->verdict.settled = !settling->schedule->verdict_only;
  /* The figures are read from the record, which may round off a kink. */
  run->error = hypot(settling->steady_error, distance_from_steady_cut(run, false));
  return MILL_OK;
}

static enum mill_status by_steady_cut(struct settling *settling, struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  const bool observed = settling->observer->revolution;
  if (!observed || has_stable_steady_cut(run)) {
    MILL_TRY(march(settling, MILL_METHOD_IMPULSE, false, true, error));
    /* A coarse grid can keep up a small vibration of its own. */
    settling->finer = settling->modulus < 1 && run->verdict.stability != MILL_STABLE && !settling->gave_up;
    if (settling->finer) MILL_TRY(march(settling, MILL_METHOD_IMPULSE, false, true, error));
    const double assumed = run->multiplier;
    MILL_TRY(adopt_steady_cut(settling, error));
    /* The steady cut that it has reached may be unstable, and slow to show it. */
    if (run->multiplier >= 1 && run->multiplier != assumed)
      MILL_TRY(march(settling, MILL_METHOD_IMPULSE, false, true, error));
    if (run->verdict.stability == MILL_STABLE && run->verdict.sure && run->steady.found)
      return record_steady_cut(settling, settling->observer, error);
    if (!observed && (run->verdict.settled || run->verdict.stability != MILL_STABLE || !run->verdict.sure ||
                      settling->schedule->verdict_only))
      return MILL_OK;
  }
  return march(settling, MILL_METHOD_IMPULSE, true, false, error);
}

/* Whether a summary after a set number of revolutions is better had by marching them on the coarse grid, and
 * reading the figures from the steady cut which they must reach. */
static bool spares_fine_grid(const struct settling *settling) {
  const struct mill_time_domain *run = settling->run;
  const struct mill_schedule *schedule = settling->schedule;
  const double periods = (double)(schedule->revolutions - schedule->start.perturbation_revolution) *
                         run->period.periods / run->period.revolutions;
  return schedule->method == MILL_METHOD_AUTO && !settling->observer->revolution && settling->refined &&
         run->steady.steps >= MUCH_FINER * mill_coarse_steps(&run->system) &&
         -log(run->multiplier) * periods > SURE_DECAY;
}

static enum mill_status by_marching(struct settling *settling, enum mill_method_id method,
                                    struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  if (has_stable_steady_cut(run) && !settling->schedule->verdict_only)
    MILL_TRY(refine(settling, method == MILL_METHOD_CVODE ? STEADY_SHARE : 1, error));
  if (spares_fine_grid(settling)) {
    settling->coarse = true;
    MILL_TRY(march(settling, method, false, false, error));
    settling->coarse = false;
    if (run->verdict.stability == MILL_STABLE && run->verdict.settled &&
        distance_from_steady_cut(run, true) < OTHER_CUT)
      return record_steady_cut(settling, settling->observer, error);
  }
  MILL_TRY(march(settling, method, true, false, error));
  if (run->verdict.stability == MILL_STABLE && run->verdict.settled && settling->refined &&
      distance_from_steady_cut(run, true) < OTHER_CUT)
    run->error = hypot(settling->steady_error, distance_from_steady_cut(run, false));
  return adopt_steady_cut(settling, error);
}

/* A long trace is marched on the coarse grid, and only the one period of the figures on the fine one. */
static enum mill_status by_trace_and_steady_cut(struct settling *settling, struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  MILL_TRY(march(settling, MILL_METHOD_IMPULSE, true, false, error));
  MILL_TRY(adopt_steady_cut(settling, error));
  if (run->verdict.stability != MILL_STABLE || !run->verdict.settled || !run->steady.found) return MILL_OK;
  return record_steady_cut(settling, &(struct mill_observer){.progress = settling->observer->progress},
                           error);
}

/* ---- The whole */

static int describing_revolutions(const struct mill_time_domain *run, const struct mill_schedule *schedule) {
  const struct mill_simulation *simulation = &run->simulation;
  const long loaded = simulation->revolutions - simulation->def.start.perturbation_revolution;
  const int period = run->period.revolutions,
            wanted = mill_time_domain_telling_revolutions(run->system.cut, run->system.machine);
  int revolutions = run->verdict.stability == MILL_STABLE ? period : 2 * period;
  if (run->verdict.stability == MILL_CHATTER && !schedule->verdict_only)
    while (revolutions + 2 * period <= wanted && 2L * (revolutions + 2 * period) <= loaded)
      revolutions += 2 * period;
  return revolutions < loaded ? revolutions : (int)loaded;
}

/* A motion that repeats with the cutter may be a doubling or chatter all the same. */
static enum mill_status name_locked_motion(struct settling *settling, struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  double doubled;
  MILL_TRY(mill_doubling_find(&run->system, &run->motion, &doubled, error));
  if (!isnan(doubled)) {
    run->verdict.stability = MILL_PERIOD_DOUBLING;
    run->locked_frequency = doubled;
  } else if (!isnan(run->locked_frequency)) {
    run->verdict.stability = MILL_CHATTER;
    run->multiplier = settling->left_multiplier;
  }
  return MILL_OK;
}

static enum mill_status settle(struct settling *settling, struct mill_error *error) {
  struct mill_time_domain *run = settling->run;
  const struct mill_schedule *schedule = settling->schedule;
  const bool moves = mill_machining_system_moves(&run->system);
  MILL_TRY(moves ? find_multiplier(settling, error)
                 : mill_rigid_cut_refine(&run->system, &run->error, &run->work, error));
  const double growth = fabs(log(run->multiplier)) * run->period.periods / run->period.revolutions;
  const enum mill_method_id method =
      mill_time_domain_method(&run->system, schedule, settling->observer->revolution, growth);
  if (method == MILL_METHOD_PERIODIC && moves)
    MILL_TRY(by_steady_cut(settling, error));
  else if (method == MILL_METHOD_IMPULSE && schedule->method == MILL_METHOD_AUTO &&
           schedule->revolutions == 0 && !schedule->verdict_only && has_stable_steady_cut(run) &&
           run->multiplier < CLEARLY_STABLE)
    MILL_TRY(by_trace_and_steady_cut(settling, error));
  else
    MILL_TRY(by_marching(settling, method, error));
  run->repeats = run->verdict.stability != MILL_CHATTER;
  run->motion = mill_simulation_motion(&run->simulation, describing_revolutions(run, schedule));
  run->motion.irregular = !run->repeats;
  run->motion.rough = schedule->verdict_only && moves && !run->verdict.settled;
  if (run->verdict.stability != MILL_STABLE) {
    run->locked_frequency = NAN;
    run->bistable = run->multiplier < 1 && run->verdict.sure;
    if (run->verdict.settled)
      run->error = mill_max(settling->detector.watch.uncertainty, run->system.cut->tolerance);
    return MILL_OK;
  }
  /* No halving tells how large a vibration about an unstable steady cut becomes. */
  if (run->multiplier >= 1) run->error = NAN;
  if ((run->verdict.settled || run->motion.wraps) && run->period.revolutions == 1)
    run->motion.symmetry = run->period.periods;
  return name_locked_motion(settling, error);
}

enum mill_status mill_cut_settle(struct mill_time_domain *run, const struct mill_cut *cut,
                                 const struct mill_machine *machine, const struct mill_schedule *schedule,
                                 const struct mill_observer *observer, struct mill_error *error) {
  MILL_TRY(mill_time_domain_init(run, cut, machine, 1, error));
  struct settling settling = {run, schedule, observer, .steady_error = NAN, .modulus = NAN, .persistence = 1};
  const enum mill_status status = settle(&settling, error);
  mill_chatter_detector_free(&settling.detector);
  return status;
}

enum mill_status mill_cut_verdict(const struct mill_cut *cut, const struct mill_machine *machine,
                                  const struct mill_progress *progress, enum mill_stability *stability,
                                  struct mill_error *error) {
  const struct mill_schedule schedule = {.most_revolutions = 300, .sparing = true, .verdict_only = true};
  struct mill_time_domain *run = malloc(sizeof *run);
  if (!run) return MILL_OUT_OF_MEMORY(error);
  const enum mill_status status =
      mill_cut_settle(run, cut, machine, &schedule, &(struct mill_observer){.progress = progress}, error);
  *stability = status == MILL_OK && !run->elsewhere ? run->verdict.stability : MILL_CHATTER;
  if (status == MILL_OK && !run->verdict.sure && run->faint) *stability = MILL_STABLE;
  mill_time_domain_free(run);
  free(run);
  return status == MILL_DIVERGED ? MILL_OK : status;
}
