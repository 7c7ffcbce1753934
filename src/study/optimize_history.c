#include "study/optimize_history.h"

#include <math.h>
#include <stdlib.h>

#include "base/result_path.h"
#include "base/units.h"
#include "text/number.h"

void mill_history_free(struct mill_history *history) {
  free(history->designs);
  mill_dictionary_free(&history->levels);
  *history = (struct mill_history){0};
}

static size_t levels_of(const struct mill_history *history, const struct mill_candidate *design,
                        double *levels) {
  mill_candidate_levels(history->problem, design, levels);
  return (size_t)history->problem->asked.variables.count * sizeof *levels;
}

const struct mill_candidate *mill_history_find(const struct mill_history *history,
                                               const struct mill_candidate *design) {
  double levels[MILL_MAX_VARIABLES];
  const long number = mill_dictionary_find(&history->levels, levels, levels_of(history, design, levels));
  return number < 0 ? NULL : &history->designs[number];
}

enum mill_status mill_history_add(struct mill_history *history, const struct mill_candidate *design,
                                  struct mill_error *error) {
  if (history->count == history->capacity) {
    const long capacity = 2 * history->capacity + 16;
    struct mill_candidate *designs = realloc(history->designs, (size_t)capacity * sizeof *designs);
    if (!designs) return MILL_OUT_OF_MEMORY(error);
    history->designs = designs;
    history->capacity = capacity;
  }
  double levels[MILL_MAX_VARIABLES];
  const long number = mill_dictionary_number(&history->levels, levels, levels_of(history, design, levels));
  if (number < 0) return MILL_OUT_OF_MEMORY(error);
  if (number < history->count) return MILL_OK;
  history->designs[history->count++] = *design;
  if (mill_candidate_beats(history->problem, design, &history->designs[history->best]))
    history->best = number;
  return MILL_OK;
}

static const char counter[] = "search/evaluation";

static double *add_series(const struct mill_history *history, const char *name, const char *units,
                          const char *long_name, struct mill_result *result) {
  return mill_result_series(result, mill_path_join("search", name).text, units, long_name, NULL,
                            (size_t)history->count, counter);
}

static void report_progress(const struct mill_history *history, struct mill_result *result) {
  const char *goal = history->problem->asked.criteria[0].key;
  double *numbers =
      mill_result_series(result, counter, "1", "designs tried", NULL, (size_t)history->count, NULL);
  double *stages = add_series(history, "stage", "1", "stage of the search", result);
  double *states = add_series(history, "status", "1", "what became of the design", result);
  double *records =
      add_series(history, "best", mill_unit_of(goal)->text, "best so far within the limits", result);
  mill_result_attribute(result, "search/stage", "labels", "scatter\nswap\nrefine");
  mill_result_attribute(result, "search/status", "labels", "within_limits\noutside_limits\nfailed");
  mill_result_attribute(result, "search", history->problem->asked.criteria[0].member, goal);
  mill_result_plot(result, "search/best");
  if (!numbers || !stages || !states || !records) return;
  const struct mill_candidate *best = history->designs;
  for (long i = 0; i < history->count; i++) {
    const struct mill_candidate *design = &history->designs[i];
    if (mill_candidate_beats(history->problem, design, best)) best = design;
    numbers[i] = (double)i + 1;
    stages[i] = design->stage;
    states[i] = isinf(design->violation) ? 2 : design->violation > 0;
    records[i] = best->violation == 0 ? best->values[0] : NAN;
  }
}

static void report_criterion(const struct mill_history *history, int index, struct mill_result *result) {
  const struct mill_criterion *criterion = &history->problem->asked.criteria[index];
  const struct mill_path path = mill_path_join("search", criterion->key);
  const struct mill_summary_item *item = mill_result_find(result, criterion->key);
  if (!mill_result_find_array(result, path.text)) {
    double *values = add_series(history, criterion->key, mill_unit_of(criterion->key)->text,
                                item ? item->long_name : criterion->key, result);
    for (long i = 0; values && i < history->count; i++)
      values[i] = history->designs[i].values[index];
  }
  if (index > 0 && !criterion->label)
    mill_result_attribute(result, path.text, criterion->sign > 0 ? "max" : "min",
                          mill_number_format(criterion->bound).text);
  if (!item || !item->labels) return;
  struct mill_buffer labels = {0};
  mill_bytes_add_labels(&labels, item->labels);
  mill_result_attribute(result, path.text, "labels", mill_bytes_text(&labels));
  result->out_of_memory |= labels.out_of_memory;
  mill_buffer_free(&labels);
}

void mill_history_report(const struct mill_history *history, struct mill_result *result) {
  const struct mill_problem *problem = history->problem;
  report_progress(history, result);
  for (int i = 0; i < problem->asked.criterion_count; i++)
    report_criterion(history, i, result);
  for (int i = 0; i < problem->asked.variables.count; i++) {
    const struct mill_variable *variable = &problem->asked.variables.items[i];
    const struct mill_path path = mill_path_join("search", variable->name);
    double *values = mill_variable_series(variable, path.text, (size_t)history->count, counter, result);
    for (long k = 0; values && k < history->count; k++)
      values[k] =
          mill_variable_coordinate(variable, mill_variable_quantile(variable, history->designs[k].shares[i]));
  }
}
