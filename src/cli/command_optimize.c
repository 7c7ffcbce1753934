#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command_sweep.h"
#include "cli/signals.h"
#include "cli/task.h"
#include "formats/output.h"
#include "study/optimize.h"
#include "text/number.h"

struct context {
  const struct mill_call *call;
  struct mill_optimum optimum;
  char *journal_path;
  char *case_path; /* of the best design; NULL when none is to be written */
};

/* Before the search, which may be long. */
static enum mill_status choose_case_path(const struct mill_call *call, const struct mill_case *settings,
                                         char **path, struct mill_error *error) {
  const char *given = mill_call_text(call, "--best");
  if (call->summary_only && !given) return MILL_OK;
  if (given && strcmp(given, "-") == 0)
    return MILL_FAIL(error, MILL_BAD_INPUT,
                     "--best: found \"-\", but the best design needs a file of its own");
  struct mill_buffer name = {0};
  char *result = given ? NULL : mill_call_result_path(call);
  const char *dot = result ? strrchr(result, '.') : NULL;
  if (given) mill_buffer_text(&name, given);
  if (result)
    mill_buffer_print(&name, "%.*s-best.cfg",
                      (int)(dot && strcmp(dot, ".h5") == 0 ? (size_t)(dot - result) : strlen(result)),
                      result);
  free(result);
  *path = mill_buffer_take(&name);
  if (!*path) return MILL_OUT_OF_MEMORY(error);
  const struct mill_target target = mill_call_target(call, *path, MILL_FILE_CASE);
  if (!given) MILL_TRY(mill_claim(call, settings, target, error));
  struct mill_output trial;
  MILL_TRY(mill_output_open(&target, &trial, error));
  (void)mill_output_close(&trial, MILL_CANCELLED, error);
  return MILL_OK;
}

/* Not named as a sweep's, since one case may have both a study and a search. */
static enum mill_status choose_journal(struct context *context, const struct mill_case *settings,
                                       struct mill_error *error) {
  const struct mill_call *call = context->call;
  const bool resume = mill_call_has(call, "--resume"), restart = mill_call_has(call, "--restart");
  if (resume && restart) return MILL_FAIL(error, MILL_BAD_INPUT, "give only one of --resume and --restart");
  if (call->summary_only)
    return resume ? MILL_FAIL(error, MILL_BAD_INPUT, "--resume needs a file, and --summary-only writes none")
                  : MILL_OK;
  struct mill_buffer name = {0};
  mill_call_output_name(call, "", &name);
  mill_buffer_text(&name, ".search-journal");
  context->optimum.log.path = context->journal_path = mill_buffer_take(&name);
  context->optimum.log.mode = resume    ? MILL_JOURNAL_RESUME
                              : restart ? MILL_JOURNAL_RESTART
                                        : MILL_JOURNAL_REFUSE;
  if (!context->journal_path) return MILL_OUT_OF_MEMORY(error);
  mill_remove_on_signal(context->journal_path, MILL_EMPTY_JOURNAL_SIZE);
  mill_say_on_signal("the same command goes on from the designs tried so far");
  return mill_claim(call, settings, mill_call_target(call, context->journal_path, MILL_FILE_NONE), error);
}

static enum mill_status work(void *pointer, const struct mill_case *settings,
                             const struct mill_job_options *options, struct mill_result *result,
                             struct mill_error *error) {
  struct context *context = pointer;
  MILL_TRY(choose_case_path(context->call, settings, &context->case_path, error));
  MILL_TRY(choose_journal(context, settings, error));
  const enum mill_status status =
      mill_optimum_find(&context->optimum, settings, context->call->operands[0], options, result, error);
  if (!context->case_path || !mill_optimum_best(&context->optimum)) return status;
  if (status != MILL_OK && status != MILL_CANCELLED) return status;
  struct mill_target target = mill_call_target(context->call, context->case_path, MILL_FILE_CASE);
  target.notes = result;
  MILL_TRY(mill_optimum_write(&context->optimum, &target, error));
  if (status == MILL_CANCELLED)
    return MILL_FAIL(error, MILL_FAILED, "interrupted; the best design so far is in %s%s", context->case_path,
                     context->journal_path ? ", and the same command goes on from here" : "");
  return MILL_OK;
}

static void print_choice(struct mill_page *page, const struct mill_variable *variable, double share) {
  const double level = mill_variable_quantile(variable, share);
  struct mill_buffer text = {0};
  const struct mill_shown_unit unit = mill_page_unit(page, variable->numeric ? variable->key : "");
  if (mill_choice_count(variable) > 0 && unit.factor == 1)
    mill_variable_print(variable, level, &text);
  else if (mill_choice_count(variable) > 0)
    mill_buffer_text(&text,
                     mill_number_round(mill_variable_coordinate(variable, level) / unit.factor, 6).text);
  else
    mill_buffer_print(&text, "%s%s", mill_number_round(level / unit.factor, 6).text,
                      fabs(share - 0.5) > 0.4999 ? "   (at the end of its range)" : "");
  mill_page_text(page, "%-34s %s", unit.factor == 1 ? variable->key : unit.key.text, mill_bytes_text(&text));
  mill_buffer_free(&text);
}

static void print_limit(struct mill_page *page, const struct mill_criterion *limit, double value,
                        double excess) {
  const struct mill_summary_item *item = mill_result_find(page->result, limit->key);
  const char *verdict = excess > 0 ? ": NOT MET" : !limit->label && excess > -1e-3 ? ": at the limit" : "";
  const struct mill_shown_unit unit = mill_page_unit(page, limit->key);
  if (limit->label)
    mill_page_text(page, "%-34s %s   (must be %s%s)", limit->key,
                   item && value >= 0 ? item->labels[(int)value] : "-", limit->label, verdict);
  else
    mill_page_text(page, "%-34s %s   (at %s %s%s)", unit.key.text, mill_figure(value / unit.factor).text,
                   limit->sign > 0 ? "most" : "least", mill_number_round(limit->bound / unit.factor, 12).text,
                   verdict);
}

static void print(struct mill_page *page) {
  static const char *const endings[] = {"every combination", "no better one is near the best",
                                        "a higher optimize.max_evaluations may find a better one"};
  const struct mill_optimum *optimum = &((const struct context *)page->context)->optimum;
  const struct mill_problem *problem = &optimum->problem;
  const struct mill_candidate *best = &optimum->history.designs[optimum->history.best];
  mill_page_heading(page, best->violation == 0 ? "Best design" : "Nearest to the limits");
  for (int i = 0; i < problem->asked.variables.count; i++)
    print_choice(page, &problem->asked.variables.items[i], best->shares[i]);
  mill_page_heading(page, "It gives");
  const struct mill_shown_unit unit = mill_page_unit(page, problem->asked.criteria[0].key);
  mill_page_text(page, "%-34s %s   (the case as given: %s%s)", unit.key.text,
                 mill_figure(best->values[0] / unit.factor).text,
                 mill_figure(optimum->given.values[0] / unit.factor).text,
                 optimum->given.violation > 0 && isfinite(optimum->given.violation) ? ", outside the limits"
                                                                                    : "");
  for (int i = 1; i < problem->asked.criterion_count; i++)
    print_limit(page, &problem->asked.criteria[i], best->values[i], best->excess[i]);
  mill_page_heading(page, "");
  mill_page_text(page, "Tried %ld designs: %s.", optimum->history.count,
                 endings[(int)mill_result_value(page->result, "search_end")]);
  if (optimum->log.resumed > 0)
    mill_page_text(page, "%ld of them were taken over from an interrupted search.", optimum->log.resumed);
  const double failed = mill_result_value(page->result, "evaluations_failed");
  if (failed > 0) mill_page_text(page, "%.0f of them were refused, diverged or had no value.", failed);
  /* The rest is for --json, and for running the design. */
  for (int i = 0; i < page->result->item_count; i++)
    page->shown[i] = true;
}

static void advise(struct mill_page *page) {
  const struct context *context = page->context;
  if (context->case_path && mill_optimum_best(&context->optimum))
    mill_page_text(page, "Wrote the best design as %s", context->case_path);
}

enum mill_status mill_call_optimize(const struct mill_call *call, const struct mill_design_pool *pool,
                                    struct mill_error *error) {
  struct context *context = calloc(1, sizeof *context);
  if (!context) return MILL_OUT_OF_MEMORY(error);
  context->call = call;
  context->optimum.log.pool = pool;
  enum mill_status status = mill_task_perform(
      call, &(struct mill_task){.work = work, .context = context, .print = print, .advise = advise}, error);
  /* Bad input that shows only after the search, such as an edited best case, must not cost its designs. */
  mill_design_log_close(&context->optimum.log, status != MILL_OK && (status != MILL_BAD_INPUT ||
                                                                     mill_optimum_best(&context->optimum)));
  if (status == MILL_OK && !mill_optimum_best(&context->optimum))
    status = MILL_FAIL(error, MILL_FAILED,
                       "none of the %ld designs tried meets the limits, so no case was written",
                       context->optimum.history.count);
  mill_optimum_free(&context->optimum);
  free(context->case_path);
  free(context->journal_path);
  free(context);
  return status;
}

static enum mill_status run(const struct mill_call *call, struct mill_error *error) {
  return mill_call_optimize(call, NULL, error);
}

static const struct mill_option options[] = {
    {.name = "--best",
     .value = "FILE.cfg",
     .help = "where to write the best design (default: OUT-best.cfg)",
     .writes = MILL_FILE_CASE},
    {.name = "--resume",
     .help = "go on from an interrupted search, as by default, but refuse a different one"},
    {.name = "--restart", .help = "drop the designs of an interrupted search"},
    {0}};

const struct mill_command mill_command_optimize = {
    .name = "optimize",
    .summary = "find the best design within limits",
    .operands = "CASE.cfg",
    .description =
        "Searches the ranges and lists of the case's `optimize` group for the least or greatest value of a "
        "summary key, within limits on others. Writes the best design as a case that runs, and every design "
        "tried to the result. The exit status is 1 if none meets the limits.\n"
        "The result is the same after an interruption, for any number of threads, and under MPI: mpirun "
        "milldyn-mpi optimize CASE.cfg.",
    .example = "milldyn optimize optimize-pitch.cfg --best pitch.cfg",
    .takes = MILL_TAKES_ALL,
    .options = options,
    .run = run,
};
