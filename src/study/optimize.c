#include "study/optimize.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "formats/output.h"

void mill_optimum_free(struct mill_optimum *optimum) {
  for (int i = 0; i < MILL_MAX_VARIABLES; i++) {
    for (char **label = optimum->labels[i]; label && *label; label++)
      free(*label);
    free(optimum->labels[i]);
  }
  mill_design_log_close(&optimum->log, true);
  mill_history_free(&optimum->history);
  mill_base_case_free(&optimum->problem.base);
}

const struct mill_candidate *mill_optimum_best(const struct mill_optimum *optimum) {
  const struct mill_history *history = &optimum->history;
  return history->count > 0 && history->designs[history->best].violation == 0
             ? &history->designs[history->best]
             : NULL;
}

static void add_choice(const struct mill_variable *variable, double level, char ***labels,
                       struct mill_result *result) {
  char key[sizeof variable->name + 8];
  (void)snprintf(key, sizeof key, "best_%s", variable->name);
  if (variable->numeric) {
    mill_result_number(result, key, variable->key, mill_variable_coordinate(variable, level));
    return;
  }
  *labels = calloc((size_t)variable->count + 1, sizeof **labels);
  result->out_of_memory |= !*labels;
  for (long i = 0; *labels && !result->out_of_memory && i < variable->count; i++) {
    struct mill_buffer text = {0};
    mill_variable_print(variable, (double)i, &text);
    (*labels)[i] = mill_buffer_take(&text);
    result->out_of_memory = !(*labels)[i];
  }
  if (*labels) mill_result_category(result, key, variable->key, (const char *const *)*labels, (int)level);
}

static void add_search(struct mill_optimum *optimum, const struct mill_candidate *best,
                       enum mill_ending ending, struct mill_result *result) {
  static const char *const endings[] = {"all_tried", "no_better_nearby", "budget_spent", NULL};
  static const char *const answers[] = {"no", "yes", NULL};
  const struct mill_problem *problem = &optimum->problem;
  double levels[MILL_MAX_VARIABLES], failed = 0;
  mill_candidate_levels(problem, best, levels);
  for (int i = 0; i < problem->asked.variables.count; i++)
    add_choice(&problem->asked.variables.items[i], levels[i], &optimum->labels[i], result);
  for (long i = 0; i < optimum->history.count; i++)
    failed += isinf(optimum->history.designs[i].violation) != 0;
  char key[160];
  (void)snprintf(key, sizeof key, "given_%s", problem->asked.criteria[0].key);
  mill_result_number(result, key, "the goal's value for the case as given", optimum->given.values[0]);
  mill_result_category(result, "limits_met", "limits met", answers, best->violation == 0);
  mill_result_number(result, "evaluations", "designs tried", (double)optimum->history.count);
  mill_result_number(result, "evaluations_failed", "designs that failed", failed);
  mill_result_category(result, "search_end", "why the search ended", endings, ending);
  if (mill_candidate_beats(problem, &optimum->given, best) && optimum->given.violation == 0)
    mill_result_warn(
        result,
        "The case as given beats every design tried: widen the ranges, or raise optimize.max_evaluations.");
}

static enum mill_status describe_best(struct mill_optimum *optimum, enum mill_ending ending,
                                      const struct mill_progress *progress, struct mill_result *result,
                                      struct mill_error *error) {
  const struct mill_problem *problem = &optimum->problem;
  const struct mill_criterion *goal = &problem->asked.criteria[0];
  const struct mill_candidate *best = &optimum->history.designs[optimum->history.best];
  struct mill_result own = {0};
  const enum mill_status status = mill_candidate_run(problem, &problem->jobs, best, progress, &own, error);
  for (int i = 0; i < own.item_count; i++)
    mill_item_copy(&own.items[i], own.items[i].key, result);
  for (int i = 0; i < own.warning_count; i++)
    mill_result_warn(result, "%s", own.warnings[i]);
  mill_result_free(&own);
  if (status != MILL_CANCELLED && isinf(best->violation)) {
    const struct mill_error cause = *error;
    return MILL_REFUSE(&goal->group, goal->member, error, "none of %ld designs has a value of %s%s%s",
                       optimum->history.count, goal->key, status == MILL_OK ? "" : ". The first: ",
                       status == MILL_OK ? "" : mill_varied_reason(problem->base.name, &cause));
  }
  MILL_TRY(status);
  add_search(optimum, best, ending, result);
  mill_history_report(&optimum->history, result);
  return mill_result_status(result, error);
}

enum mill_status mill_optimum_find(struct mill_optimum *optimum, const struct mill_case *settings,
                                   const char *name, const struct mill_job_options *options,
                                   struct mill_result *result, struct mill_error *error) {
  struct mill_progress outer = options->progress;
  const struct mill_progress silent = mill_progress_silent(&outer);
  enum mill_ending ending;
  result->kind = "optimize";
  optimum->history.problem = &optimum->problem;
  optimum->given.as_given = true;
  MILL_TRY(mill_problem_make(settings, name, &silent, &optimum->problem, error));
  MILL_TRY(mill_design_log_open(&optimum->log, &optimum->problem, result, error));
  MILL_TRY(mill_candidate_evaluate(&optimum->problem, &optimum->given, &silent, error));
  const struct mill_design_pool *pool = optimum->log.pool;
  const int workers =
      pool ? pool->start(pool->context, &optimum->problem, options->threads) : options->threads;
  MILL_TRY(mill_find_best(&optimum->history, &optimum->log, workers, &outer, &ending, error));
  return describe_best(optimum, ending, &silent, result, error);
}

enum mill_status mill_optimum_write(const struct mill_optimum *optimum, const struct mill_target *target,
                                    struct mill_error *error) {
  const struct mill_problem *problem = &optimum->problem;
  struct mill_case *settings;
  enum mill_status status = mill_candidate_case(problem, mill_optimum_best(optimum), &settings, error);
  char *body = status == MILL_OK ? mill_case_text(settings) : NULL;
  struct mill_buffer text = {.out_of_memory = !body};
  mill_buffer_print(&text, "# The design with the %s %s, of %ld tried.\n%s",
                    problem->asked.criteria[0].sign > 0 ? "least" : "greatest",
                    problem->asked.criteria[0].key, optimum->history.count, body ? body : "");
  if (status == MILL_OK)
    status = text.out_of_memory ? MILL_OUT_OF_MEMORY(error) : mill_output_case(target, text.text, error);
  mill_buffer_free(&text);
  free(body);
  mill_case_free(settings);
  return status;
}
