#include "api/public_jobs.h"

#include <stdlib.h>
#include <string.h>

#include "api/trace_store.h"
#include "study/optimize.h"
#include "study/sweep.h"
#include "study/tolerances.h"

static enum mill_status find_tolerances(const struct mill_case *settings,
                                        const struct mill_job_options *options, struct mill_result *result,
                                        struct mill_error *error) {
  return mill_tolerances_find(settings, options, NULL, result, error);
}

/* These run many jobs, so they stand above the table of jobs. Those without `perform` have a function below.
 */
static const struct mill_job_type studies[] = {
    {.name = "sweep"}, {.name = "optimize"}, {.name = "tolerances", .perform = find_tolerances}};

static const struct mill_job_type *job_at(size_t index) {
  size_t count = 0;
  while (mill_jobs[count].name)
    count++;
  if (index < count) return &mill_jobs[index];
  return index - count < sizeof studies / sizeof *studies ? &studies[index - count] : NULL;
}

const struct mill_job_type *mill_public_job_find(const char *name) {
  for (size_t i = 0; name && job_at(i); i++)
    if (strcmp(job_at(i)->name, name) == 0) return job_at(i);
  return NULL;
}

const char *milldyn_job_name(size_t index) {
  return job_at(index) ? job_at(index)->name : NULL;
}

int milldyn_job_needs_case(const char *job) {
  const struct mill_job_type *type = mill_public_job_find(job);
  return type && !type->reads_data;
}

static const struct mill_option *option_of(const char *job, size_t index) {
  const struct mill_job_type *type = mill_public_job_find(job);
  const struct mill_option *option = type ? type->options : NULL;
  for (; option && option->name && index > 0; index--)
    option++;
  return option;
}

const char *milldyn_job_option_value(const char *job, size_t index) {
  const struct mill_option *option = option_of(job, index);
  return option ? option->value : NULL;
}

const char *milldyn_job_option(const char *job, size_t index, const char **help) {
  const struct mill_option *option = option_of(job, index);
  if (help) *help = option ? option->help : NULL;
  return option && option->name ? option->name + strlen("--") : NULL;
}

/* A study's result borrows its labels, so it is copied while the study lasts. */
static enum mill_status hand_over(enum mill_status status, const struct mill_case *settings,
                                  struct mill_result *own, milldyn_result *result, struct mill_error *error) {
  char *config = status == MILL_OK ? mill_case_text(settings) : NULL;
  if (status == MILL_OK)
    status = config ? mill_public_result_fill(result, own, config, error) : MILL_OUT_OF_MEMORY(error);
  free(config);
  mill_result_free(own);
  return status;
}

static enum mill_status perform_sweep(const struct mill_case *settings,
                                      const struct mill_job_options *options, milldyn_result *result,
                                      struct mill_error *error) {
  struct mill_study *study = NULL;
  struct mill_result own = {0};
  struct mill_case *copy = mill_case_copy(settings);
  if (!copy) return MILL_OUT_OF_MEMORY(error);
  enum mill_status status =
      options->summary_only ? mill_case_set(copy, "study.surface", "false", error) : MILL_OK;
  if (status == MILL_OK) status = mill_study_read(copy, options->call->operands[0], &study, error);
  if (status == MILL_OK) status = mill_work_check_traces(study, &options->progress, error);
  if (status == MILL_OK) {
    const struct mill_sweep sweep = {.study = study,
                                     .shard = {.number = 1, .count = 1, .points = study->asked.points},
                                     .threads = options->threads,
                                     .progress = options->progress};
    long resumed;
    status = mill_sweep_run(&sweep, &resumed, &own, error);
  }
  status = hand_over(status, copy, &own, result, error);
  mill_study_free(study);
  mill_case_free(copy);
  return status;
}

static enum mill_status add_best_case(const struct mill_optimum *optimum, struct mill_result *own,
                                      struct mill_error *error) {
  const struct mill_candidate *best = mill_optimum_best(optimum);
  if (!best) {
    mill_result_warn(own,
                     "None of the %ld designs tried meets the limits; the figures are the nearest one's.",
                     optimum->history.count);
    return MILL_OK;
  }
  struct mill_case *settings = NULL;
  const enum mill_status status = mill_candidate_case(&optimum->problem, best, &settings, error);
  char *text = status == MILL_OK ? mill_case_text(settings) : NULL;
  if (text) mill_result_attribute(own, "", "best_case", text);
  own->out_of_memory |= !text;
  free(text);
  mill_case_free(settings);
  return status;
}

static enum mill_status perform_search(const struct mill_case *settings,
                                       const struct mill_job_options *options, milldyn_result *result,
                                       struct mill_error *error) {
  struct mill_optimum *optimum = calloc(1, sizeof *optimum);
  if (!optimum) return MILL_OUT_OF_MEMORY(error);
  struct mill_result own = {0};
  mill_case_warn(settings, &own);
  enum mill_status status =
      mill_optimum_find(optimum, settings, options->call->operands[0], options, &own, error);
  if (status == MILL_OK) status = add_best_case(optimum, &own, error);
  status = hand_over(status, settings, &own, result, error);
  mill_optimum_free(optimum);
  free(optimum);
  return status;
}

enum mill_status mill_public_job_perform(const struct mill_job_type *job, const struct mill_case *settings,
                                         const struct mill_job_options *options, milldyn_result *result,
                                         struct mill_error *error) {
  if (strcmp(job->name, "sweep") == 0) return perform_sweep(settings, options, result, error);
  if (strcmp(job->name, "optimize") == 0) return perform_search(settings, options, result, error);
  struct mill_trace_store traces = {0};
  struct mill_result own = {0};
  const struct mill_sink sink = mill_trace_store_sink(&traces);
  struct mill_job_options with_sink = *options;
  with_sink.trace = options->summary_only ? NULL : &sink;
  const enum mill_status status = mill_job_perform(job, settings, &with_sink, &own, error);
  mill_trace_store_move(&traces, &result->contents);
  return hand_over(status, settings, &own, result, error);
}
