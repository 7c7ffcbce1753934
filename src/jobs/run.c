/* Stability is a property of the steady cut under a load that repeats. Where a case has more to it (noise, an
 * uneven table, the ends of the stock), that plainer cut gives the verdict, and further runs the figures. */
#include <math.h>

#include "analysis/chatter_frequency.h"
#include "analysis/load_summary.h"
#include "analysis/trace_sampler.h"
#include "jobs/run_setup.h"
#include "jobs/run_verdict.h"
#include "model/pass_sections.h"
#include "setup/special.h"
#include "stability/verdict.h"

struct run {
  const struct mill_job_options *options;
  struct mill_run_setup setup;
  struct mill_cut even_cut;
  struct mill_time_domain even, uneven, pass;
  struct mill_run_verdict found;
  struct mill_sampler sampler;
  struct mill_load_summary steady_summary, summary; /* the second is of a whole pass */
};

static enum mill_status sample_revolution(void *context, struct mill_simulation *simulation,
                                          struct mill_error *error) {
  struct run *run = context;
  return run->options->summary_only ? MILL_OK : mill_sampler_add(&run->sampler, simulation, error);
}

static enum mill_status summarise_revolution(void *context, struct mill_simulation *simulation,
                                             struct mill_error *error) {
  struct run *run = context;
  struct mill_motion motion = mill_simulation_motion(simulation, 1);
  motion.irregular = motion.history != NULL;
  MILL_TRY(mill_load_summary_add(&run->summary, simulation->engine, &motion, error));
  return sample_revolution(context, simulation, error);
}

static struct mill_observer observer_of(struct run *run, bool sampled) {
  return (struct mill_observer){sampled && !run->options->summary_only ? sample_revolution : NULL, run,
                                &run->options->progress};
}

static bool is_uneven(const struct mill_cut *cut) {
  return cut->drive.table.range > 0 || cut->given.noise > 0;
}

static enum mill_status take_verdict(struct mill_run_verdict *found, const struct mill_time_domain *run,
                                     struct mill_error *error) {
  *found = (struct mill_run_verdict){run->verdict,
                                     run->locked_frequency,
                                     run->multiplier,
                                     run->bistable,
                                     .settling_revolutions = run->revolutions,
                                     .coarse_multiplier = run->coarse_multiplier};
  if (run->verdict.stability == MILL_STABLE || !isnan(run->locked_frequency)) return MILL_OK;
  return mill_chatter_frequency(run, &found->chatter_frequency, error);
}

static enum mill_status find_verdict(struct run *run, struct mill_error *error) {
  const struct mill_run_setup *setup = &run->setup;
  const struct mill_observer observer = observer_of(run, !setup->has_pass && !is_uneven(&setup->cut));
  run->even_cut = setup->cut;
  run->even_cut.drive.table.range = 0;
  run->even_cut.given.noise = 0;
  MILL_TRY(mill_cut_settle(&run->even, &run->even_cut, &setup->machine, &setup->schedule, &observer, error));
  return take_verdict(&run->found, &run->even, error);
}

/* The heaviest section of a pass is stable. A lighter one, which meets the teeth at other angles, may not be.
 */
static enum mill_status check_section(struct run *run, const struct mill_pass_section *section,
                                      struct mill_result *result, struct mill_error *error) {
  struct mill_time_domain *other = &run->pass;
  struct mill_schedule schedule = run->setup.schedule;
  struct mill_cut cut = section->cut;
  cut.drive.table.range = cut.given.noise = 0;
  schedule.method = MILL_METHOD_AUTO;
  schedule.verdict_only = true;
  enum mill_status status =
      mill_cut_settle(other, &cut, &run->setup.machine, &schedule,
                      &(struct mill_observer){.progress = &run->options->progress}, error);
  if (status == MILL_OK && other->verdict.stability != MILL_STABLE) {
    status = take_verdict(&run->found, other, error);
    run->found.verdict.settled = other->verdict.sure;
    mill_result_warn(
        result,
        "The pass chatters between %g and %g mm along the stock, although its heaviest part does not.",
        section->from / MILL_MM, section->to / MILL_MM);
  }
  mill_time_domain_free(other);
  return status;
}

static enum mill_status check_sections(struct run *run, struct mill_result *result,
                                       struct mill_error *error) {
  struct mill_pass_section section = {0};
  for (bool found = run->setup.machine.count > 0; found && run->found.verdict.stability == MILL_STABLE;) {
    MILL_TRY(mill_pass_next_section(&run->setup.pass, &section, &found, error));
    if (!found) break;
    const enum mill_status status =
        section.from == run->setup.heaviest_from ? MILL_OK : check_section(run, &section, result, error);
    mill_cut_free(&section.cut);
    MILL_TRY(status);
  }
  return MILL_OK;
}

/* Enough revolutions to show the unevenness: the count that comes nearest to whole periods of the table. */
static int uneven_window(const struct mill_run_setup *setup) {
  const struct mill_drive *drive = &setup->cut.drive;
  const double period = drive->table.range > 0 ? drive->table.period * drive->spindle_speed / MILL_TURN : 1;
  const double least =
      mill_max(mill_time_domain_kept_revolutions(&setup->cut, &setup->machine), mill_min(period, 4096));
  int best = (int)ceil(least - 1e-9);
  for (int turns = best + 1; turns <= 4 * least && turns <= 4096; turns++)
    if (fabs(remainder(turns, period)) < fabs(remainder(best, period)) - 1e-9) best = turns;
  return best;
}

static enum mill_status follow_uneven(struct run *run, struct mill_error *error) {
  const struct mill_run_setup *setup = &run->setup;
  const struct mill_schedule *schedule = &setup->schedule;
  const struct mill_observer observer = observer_of(run, !setup->has_pass);
  int window = uneven_window(setup);
  const long turns = schedule->revolutions > 0 ? schedule->revolutions : run->even.revolutions + window;
  const long loaded = turns - schedule->start.perturbation_revolution;
  const long room = schedule->revolutions > 0 && run->even.motion.history ? (loaded + 1) / 2 : loaded;
  if (window > room) window = (int)room;
  const struct mill_schedule fixed = {schedule->method, schedule->start, .revolutions = turns};
  return mill_time_domain_follow(&run->uneven, &setup->cut, &run->even, &fixed, window, &observer, error);
}

static enum mill_status follow_pass(struct run *run, struct mill_error *error) {
  const struct mill_run_setup *setup = &run->setup;
  const struct mill_observer observer = {summarise_revolution, run, &run->options->progress};
  const struct mill_schedule fixed = {setup->schedule.method, .revolutions = (long)mill_pass_revolutions(
                                                                  &setup->pass, setup->pass.stock.length)};
  return mill_time_domain_follow(&run->pass, &setup->pass, &run->even, &fixed, 1, &observer, error);
}

/* Only a cut whose error is known is refined. */
static enum mill_status summarise_steady(struct run *run, struct mill_time_domain *steady,
                                         struct mill_error *error) {
  if (!steady->repeats || steady->verdict.stability != MILL_STABLE || isnan(steady->error))
    return mill_load_summary_add(&run->steady_summary, steady->system.engine, &steady->motion, error);
  double of_extremes;
  MILL_TRY(mill_load_summary_add_steady(&run->steady_summary, &steady->system, &steady->motion, &of_extremes,
                                        &steady->work, error));
  steady->error = mill_max(steady->error, of_extremes);
  return MILL_OK;
}

static void report_verdict(struct run *run, const struct mill_time_domain *figures,
                           struct mill_result *result) {
  struct mill_time_domain *const runs[] = {&run->even, &run->uneven, &run->pass};
  run->found.figures = figures;
  run->found.error = figures->error;
  for (size_t i = 0; i < sizeof runs / sizeof runs[0]; i++)
    if (runs[i]->system.engine) run->found.work += runs[i]->work + mill_engine_work(runs[i]->system.engine);
  mill_run_report_verdict(&run->found, &run->setup.schedule, result);
}

/* When only the verdict is wanted, vibration that outgrows the model is an answer. A static overload is not.
 */
static bool has_run_away(const struct run *run) {
  return run->setup.schedule.verdict_only && run->even.motion.revolutions == 0 &&
         run->even_cut.regeneration &&
         mill_static_deflection(&run->even.system) < 0.25 * mill_displacement_limit(&run->even_cut);
}

static enum mill_status perform(struct run *run, struct mill_result *result, struct mill_error *error) {
  const struct mill_run_setup *setup = &run->setup;
  const enum mill_status status = find_verdict(run, error);
  if (status == MILL_DIVERGED && has_run_away(run)) {
    run->found = (struct mill_run_verdict){{MILL_CHATTER, true, false},
                                           NAN,
                                           run->even.multiplier,
                                           run->even.multiplier < 1,
                                           .coarse_multiplier = NAN};
    report_verdict(run, &run->even, result);
    mill_result_warn(result, "The chatter grew past what the model can describe, so there are no figures.");
    return mill_result_status(result, error);
  }
  MILL_TRY(status);
  if (setup->has_pass) MILL_TRY(check_sections(run, result, error));
  struct mill_time_domain *steady = is_uneven(&setup->cut) ? &run->uneven : &run->even;
  if (steady == &run->uneven) MILL_TRY(follow_uneven(run, error));
  MILL_TRY(summarise_steady(run, steady, error));
  if (setup->has_pass) MILL_TRY(follow_pass(run, error));
  const struct mill_load_summary *summary = setup->has_pass ? &run->summary : &run->steady_summary;

  report_verdict(run, setup->has_pass ? &run->pass : steady, result);
  if (setup->has_pass) mill_result_number(result, "pass_time_s", "time of the pass", run->summary.duration);
  mill_load_summary_report_chips(summary, &setup->cut, result);
  mill_load_summary_report_loads(summary, &setup->cut, result);
  if (run->sampler.rows > 0) mill_result_plot(result, "trace/force_y");
  mill_sampler_report(&run->sampler, result);
  struct mill_subject subject = setup->subject;
  subject.engine = steady->simulation.engine;
  subject.motion = &steady->motion;
  subject.loads = &run->steady_summary;
  subject.repeats = steady->repeats;
  MILL_TRY(mill_reports_add(&subject, result, error));
  mill_add_exit_chip(&subject, result);
  return mill_warn_of_idle_teeth(&subject, result, error);
}

enum mill_status mill_job_run(const struct mill_case *settings, const struct mill_job_options *options,
                              struct mill_result *result, struct mill_error *error) {
  const struct mill_case_subjects has = mill_case_subjects(settings);
  if (has.planetary && !has.reamer) return mill_job_planetary_run(settings, options, result, error);
  struct run run = {.options = options, .sampler.sink = options->trace};
  result->kind = "run";
  enum mill_status status = mill_run_setup_read(settings, options, &run.setup, result, error);
  run.sampler.samples_per_revolution = run.setup.schedule.samples_per_revolution;
  if (status == MILL_OK) status = mill_run_setup_reserve(&run.setup, options->trace, error);
  if (status == MILL_OK) status = perform(&run, result, error);
  mill_load_summary_free(&run.steady_summary);
  mill_load_summary_free(&run.summary);
  mill_sampler_free(&run.sampler);
  mill_time_domain_free(&run.pass);
  mill_time_domain_free(&run.uneven);
  mill_time_domain_free(&run.even);
  mill_run_setup_free(&run.setup);
  return status;
}
