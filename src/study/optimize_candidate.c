#include "study/optimize_candidate.h"

#include <math.h>

#include "base/numbers.h"
#include "text/words.h"

long mill_choice_count(const struct mill_variable *variable) {
  return variable->count == 0 && variable->whole ? (long)(variable->to - variable->from) + 1
                                                 : variable->count;
}

void mill_candidate_levels(const struct mill_problem *problem, const struct mill_candidate *design,
                           double levels[MILL_MAX_VARIABLES]) {
  for (int i = 0; i < problem->asked.variables.count; i++)
    levels[i] = mill_variable_quantile(&problem->asked.variables.items[i], design->shares[i]);
}

enum mill_status mill_candidate_case(const struct mill_problem *problem, const struct mill_candidate *design,
                                     struct mill_case **settings, struct mill_error *error) {
  static const struct mill_variables none;
  double levels[MILL_MAX_VARIABLES];
  mill_candidate_levels(problem, design, levels);
  return mill_base_case_vary(&problem->base, design->as_given ? &none : &problem->asked.variables, levels,
                             settings, error);
}

enum mill_status mill_candidate_run(const struct mill_problem *problem, const struct mill_job_list *jobs,
                                    const struct mill_candidate *design, const struct mill_progress *progress,
                                    struct mill_result *result, struct mill_error *error) {
  struct mill_case *settings;
  MILL_TRY(mill_progress_report(progress, 0, 0, error));
  enum mill_status status = mill_candidate_case(problem, design, &settings, error);
  if (status == MILL_OK) status = mill_job_list_run(jobs, settings, NULL, progress, result, error);
  mill_case_free(settings);
  return status;
}

/* Items that are NaN, such as those of idle teeth, do not count. */
double mill_criterion_value(const struct mill_criterion *criterion, const struct mill_result *result) {
  const struct mill_summary_item *item = mill_result_find(result, criterion->key);
  double worst = NAN;
  for (int i = 0; item && i < item->count; i++) {
    const char *label = criterion->label ? mill_item_label(item, i) : NULL;
    if (criterion->label && !(label && mill_same_word(label, criterion->label))) return item->values[i];
    worst = criterion->sign * fmax(criterion->sign * worst, criterion->sign * item->values[i]);
  }
  return isnan(worst) ? mill_result_value(result, mill_summary_ceiling(criterion->key).text) : worst;
}

double mill_criterion_excess(const struct mill_criterion *criterion, double value,
                             const struct mill_result *result) {
  if (isnan(value)) return 1;
  if (!criterion->label)
    return mill_clamp(criterion->sign * (value - criterion->bound) /
                          (criterion->bound != 0 ? fabs(criterion->bound) : 1),
                      -1e12, 1e12);
  return value >= 0 && mill_same_word(mill_result_find(result, criterion->key)->labels[(int)value],
                                      criterion->label)
             ? -1
             : 1;
}

enum mill_status mill_candidate_evaluate(const struct mill_problem *problem, struct mill_candidate *design,
                                         const struct mill_progress *progress, struct mill_error *error) {
  struct mill_result result = {0};
  const enum mill_status status =
      mill_candidate_run(problem, &problem->jobs, design, progress, &result, error);
  design->violation = 0;
  for (int i = 0; i < problem->asked.criterion_count; i++) {
    design->values[i] = status == MILL_OK ? mill_criterion_value(&problem->asked.criteria[i], &result) : NAN;
    design->excess[i] =
        i > 0 ? mill_criterion_excess(&problem->asked.criteria[i], design->values[i], &result) : 0;
    design->violation += mill_max(design->excess[i], 0);
  }
  if (!isfinite(design->values[0])) design->violation = INFINITY;
  mill_result_free(&result);
  return status == MILL_CANCELLED ? status : MILL_OK;
}

bool mill_candidate_beats(const struct mill_problem *problem, const struct mill_candidate *design,
                          const struct mill_candidate *rival) {
  if (design->violation != rival->violation) return design->violation < rival->violation;
  return problem->asked.criteria[0].sign * (design->values[0] - rival->values[0]) < 0;
}
