#include "jobs/run_verdict.h"

#include <math.h>
#include <stdio.h>

#include "stability/steady_stability.h"

static const char *const answers[] = {"no", "yes", NULL};

static void warn_of_unsettled(const struct mill_run_verdict *found, const struct mill_schedule *schedule,
                              struct mill_result *result) {
  if (found->verdict.settled || (schedule->verdict_only && found->verdict.sure)) return;
  mill_result_warn(result,
                   "The cut has not settled after %ld revolutions, so its figures %s still change. %s.",
                   found->settling_revolutions, found->verdict.sure ? "may" : "and its verdict may",
                   schedule->revolutions > 0
                       ? "Raise simulation.revolutions, or leave it out"
                       : "It is close to its limit, or barely damped; raise simulation.max_revolutions");
}

static void warn_of_method(const struct mill_time_domain *run, const struct mill_schedule *schedule,
                           struct mill_result *result) {
  const enum mill_method_id used = run->simulation.def.method;
  if (schedule->method == MILL_METHOD_AUTO || schedule->method == used ||
      !mill_machining_system_moves(&run->system))
    return;
  mill_result_warn(result, "The figures are from the method \"%s\", since %s.", mill_method_names[used],
                   schedule->method == MILL_METHOD_CVODE
                       ? "a machine without mass leaves CVODE nothing to integrate"
                       : "\"periodic\" gives only a stable, steady cut, and no set number of revolutions");
}

/* Chatter has no steady figures to be accurate about, and the page says how far its size is known. */
static void warn_of_error(const struct mill_run_verdict *found, const struct mill_schedule *schedule,
                          struct mill_result *result) {
  const struct mill_machining_system *system = &found->figures->system;
  if (found->verdict.stability != MILL_STABLE || !found->verdict.settled) return;
  if (found->multiplier >= 1) return; /* see warn_of_unstable_steady_cut */
  if (isnan(found->error) && found->figures->steady.path && !schedule->verdict_only) {
    const bool sticks =
        found->figures->simulation.def.method != MILL_METHOD_CVODE &&
        mill_marcher_damped_steps(system->engine, &system->model) >= mill_coarse_steps(system);
    mill_result_warn(
        result, "The figures may be off by about 1 %%: no finer steady cut could be found to check them.%s",
        sticks ? " With so strong a process damping, the extreme forces may be several times too high; "
                 "simulation.method = \"cvode\" finds them."
               : "");
  }
  if (!(found->error > system->cut->tolerance)) return;
  mill_result_warn(result,
                   "The figures may be off by %.2g %%, which is more than simulation.tolerance (%.2g %%).",
                   100 * found->error, 100 * system->cut->tolerance);
}

static void warn_of_doubt(const struct mill_run_verdict *found, struct mill_result *result) {
  const double coarse = found->coarse_multiplier, fine = found->multiplier;
  if (isnan(coarse) || fabs(fine - coarse) <= fabs(fine - 1)) return;
  char finer[32] = "not found";
  if (!isnan(fine)) (void)snprintf(finer, sizeof finer, "%.4g", fine);
  mill_result_warn(
      result,
      "The cut is near its limit, and the verdict is in doubt: the multiplier is %.4g on one grid, and %s "
      "on a finer one. `milldyn lobes` may put the limit on either side; a lower "
      "simulation.tolerance tells more.",
      coarse, finer);
}

/* Where `lobes` would disagree. */
static void warn_of_unstable_steady_cut(const struct mill_run_verdict *found, struct mill_result *result) {
  if (found->verdict.stability != MILL_STABLE || !found->verdict.sure) return;
  if (found->multiplier >= 1)
    mill_result_warn(
        result,
        "The steady cut is unstable (multiplier %.3g), but the vibration that grows stays too small to be "
        "called chatter. The cut is just beyond the limit that `milldyn lobes` finds, or in a weak island "
        "below it. That vibration is hard to resolve, so the figures may be off by several percent.",
        found->multiplier);
  else if (found->figures->elsewhere)
    mill_result_warn(
        result,
        "The cut has left an unstable steady cut, and settled on another vibration that repeats with the "
        "rotation. It is beyond the limit that `milldyn lobes` finds; check the size of the vibration.");
}

void mill_run_report_verdict(const struct mill_run_verdict *found, const struct mill_schedule *schedule,
                             struct mill_result *result) {
  static const char *const stabilities[] = {"stable", "chatter", "period_doubling", NULL};
  const struct mill_time_domain *run = found->figures;
  mill_result_category(result, "stability", "stability", stabilities, (int)found->verdict.stability);
  mill_result_number(result, "chatter_frequency_hz", "chatter frequency", found->chatter_frequency);
  mill_result_number(result, "multiplier", "Floquet multiplier of the steady cut", found->multiplier);
  mill_result_category(result, "bistable", "whether a stable cut and chatter are both possible", answers,
                       found->bistable);
  mill_result_category(result, "settled", "whether the run has settled", answers, found->verdict.settled);
  mill_result_number(result, "revolutions", "revolutions simulated", (double)run->revolutions);
  mill_result_category(result, "method", "method that gave the figures", mill_method_names + 1,
                       (int)run->simulation.def.method - 1);
  mill_result_number(result, "chip_evaluations", "layers of sixteen slices worked out", found->work);
  mill_result_number(result, "error_percent", "estimated numerical error of the figures", 100 * found->error);
  if (found->bistable)
    mill_result_warn(
        result,
        "Both motions are possible: the steady cut is stable (multiplier %.3g), but the start throws it into "
        "a vibration that lasts. simulation.soft_start_revolutions shows the steady cut; a knock can upset "
        "it.",
        found->multiplier);
  warn_of_doubt(found, result);
  warn_of_unstable_steady_cut(found, result);
  warn_of_method(run, schedule, result);
  warn_of_unsettled(found, schedule, result);
  warn_of_error(found, schedule, result);
}
