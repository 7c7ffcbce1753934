#include "jobs/run_setup.h"

#include "analysis/basis.h"
#include "analysis/trace_sampler.h"
#include "base/units.h"
#include "cutting/mean_load.h"
#include "model/pass_sections.h"
#include "setup/model_read.h"
#include "setup/schedule.h"

#define LARGE_TRACE 1e10 /* bytes: more than most computers can load */
/* Beyond the error of a mean load. A straight section that is as heavy lasts longer, and is kept. */
static const double CLEARLY_HEAVIER = 1.002;
static const char smaller_trace[] =
    "lower simulation.revolutions or simulation.samples_per_rev, or use --summary-only";

/* A run that goes on until it has settled takes at least one revolution. */
static double least_trace_bytes(const struct mill_run_setup *setup) {
  const double revolutions = setup->has_pass ? mill_pass_revolutions(&setup->pass, setup->pass.stock.length)
                                             : mill_max(1, (double)setup->schedule.revolutions);
  return revolutions * setup->schedule.samples_per_revolution * MILL_TRACE_COLUMNS * sizeof(double);
}

enum mill_status mill_run_setup_reserve(const struct mill_run_setup *setup, const struct mill_sink *trace,
                                        struct mill_error *error) {
  return trace && trace->reserve
             ? trace->reserve(trace->context, least_trace_bytes(setup), smaller_trace, error)
             : MILL_OK;
}

/* Gives the section's cut to the setup if it weighs more than `most`, and frees the other. */
static enum mill_status take_if_heavier(struct mill_run_setup *setup, struct mill_pass_section *section,
                                        double *most, struct mill_error *error) {
  struct mill_mean_load mean = {0};
  const enum mill_status status = mill_cut_mean_load(&section->cut, &mean, error);
  /* Without a material, the volume decides. */
  const double weight = mean.power > 0 ? mean.power : mean.removal_rate;
  mill_cut_free(weight > *most ? &setup->cut : &section->cut);
  if (weight > *most) setup->cut = section->cut, setup->heaviest_from = section->from, *most = weight;
  return status;
}

/* The verdict, the spindle's load and the tool's life must hold for the worst part of a pass. */
static enum mill_status take_heaviest_section(struct mill_run_setup *setup, struct mill_error *error) {
  struct mill_pass_section section = {0}, arc = {.from = NAN};
  double most = -1;
  bool found = setup->pass.stock.step_count > 0;
  while (found) {
    MILL_TRY(mill_pass_next_section(&setup->pass, &section, &found, error));
    if (found) MILL_TRY(take_if_heavier(setup, &section, &most, error));
  }
  if (setup->pass.stock.step_count > 1)
    MILL_TRY(mill_pass_fullest_arc(&setup->pass, &arc.cut, &found, error));
  most *= CLEARLY_HEAVIER;
  return found ? take_if_heavier(setup, &arc, &most, error) : MILL_OK;
}

enum mill_status mill_run_setup_read(const struct mill_case *settings, const struct mill_job_options *options,
                                     struct mill_run_setup *setup, struct mill_result *result,
                                     struct mill_error *error) {
  *setup = (struct mill_run_setup){.has_pass = mill_stock_has_ends(settings)};
  MILL_TRY(mill_cut_read(settings, true, &setup->cut, error));
  if (setup->has_pass) MILL_TRY(mill_cut_read(settings, false, &setup->pass, error));
  if (setup->has_pass) MILL_TRY(take_heaviest_section(setup, error));
  MILL_TRY(mill_machine_read(settings, &setup->machine, error));
  MILL_TRY(mill_schedule_read(settings, &setup->cut, &setup->machine, &setup->schedule, error));
  if (!options->summary_only && options->call && least_trace_bytes(setup) > LARGE_TRACE)
    mill_result_warn(result, "The trace of a run takes %s: %s.",
                     mill_size_text(least_trace_bytes(setup)).text, smaller_trace);
  setup->subject =
      (struct mill_subject){.settings = settings,
                            .cut = &setup->cut,
                            .whole_stock = setup->has_pass ? &setup->pass.stock : &setup->cut.stock,
                            .machine = &setup->machine,
                            .samples_per_revolution = setup->schedule.samples_per_revolution,
                            .summary_only = options->summary_only,
                            .floor_traces = options->floor_traces,
                            .progress = &options->progress};
  MILL_TRY(mill_engine_create(&setup->cut, &setup->subject.engine, error));
  mill_basis_report(&setup->cut, &setup->machine, result);
  mill_basis_warn_of_speed(&setup->cut, result);
  return mill_reports_add(&setup->subject, result, error);
}

void mill_run_setup_free(struct mill_run_setup *setup) {
  mill_engine_free(setup->subject.engine);
  mill_machine_free(&setup->machine);
  mill_cut_free(&setup->cut);
  mill_cut_free(&setup->pass);
}
