/* The cut that removes most at a stated risk, and the test that is worth most. A test's worth is its
 * knowledge gradient: the removal rate that can be advised once its outcome is known, on average. */
#include <stdlib.h>

#include "stability/risk.h"

enum { MOST_TEST_SPEEDS = 200 };
/* Tests are tried at these risks. One whose outcome is nearly sure teaches little. */
static const double TEST_RISKS[] = {0.2, 0.35, 0.5, 0.65};

struct advisor {
  const struct mill_risk_chart *chart;
  double risk;
  struct mill_range rpm;
  struct mill_advised *ceilings; /* [speed]: the most that the range and the spindle allow */
  double *weights;               /* [sample] */
};

static struct mill_advised cut_at(const struct advisor *a, int speed, double limit) {
  struct mill_advised cut = a->ceilings[speed];
  if (limit >= cut.value) return cut;
  cut.value = limit > a->chart->request->from ? limit : 0;
  cut.bound = MILL_BOUND_CHATTER;
  return cut;
}

/* The best merit at the stated risk, with the samples weighted; `total` is the sum of the weights. */
static double best_merit(const struct advisor *a, double total) {
  const struct mill_risk_chart *chart = a->chart;
  double best = 0;
  for (int speed = 0; speed < chart->request->speed_count; speed++) {
    const struct mill_sample_limit *limit = chart->limits + (size_t)speed * chart->count;
    for (double below = a->weights[limit->sample]; below < a->risk * total;
         below += a->weights[limit->sample])
      limit++;
    const struct mill_advised cut = cut_at(a, speed, limit->value);
    best = mill_max(best, mill_merit(chart->request, &cut));
  }
  return best;
}

static double expected_merit(const struct advisor *a, int speed, double value, double label_error) {
  const struct mill_risk_chart *chart = a->chart;
  const struct mill_sample_limit *limits = chart->limits + (size_t)speed * chart->count;
  double chatter = 0;
  for (int k = 0; k < chart->count; k++)
    chatter += a->weights[limits[k].sample] =
        mill_chance_of_chatter(log(value / limits[k].value), label_error);
  const double if_chatter = best_merit(a, chatter), stable = chart->count - chatter;
  for (int k = 0; k < chart->count; k++)
    a->weights[k] = 1 - a->weights[k];
  return (chatter * if_chatter + stable * best_merit(a, stable)) / chart->count;
}

/* Returns the speed's index. */
static int choose_test(const struct advisor *a, double label_error, struct mill_risk_advice *advice) {
  const struct mill_risk_chart *chart = a->chart;
  for (int k = 0; k < chart->count; k++)
    a->weights[k] = 1;
  const double present = best_merit(a, chart->count);
  double best = 0;
  int chosen = 0;
  for (int speed = 0; speed < chart->request->speed_count;
       speed += 1 + (chart->request->speed_count - 1) / MOST_TEST_SPEEDS)
    for (int i = 0; i < MILL_COUNT(TEST_RISKS); i++) {
      const struct mill_advised test = cut_at(a, speed, mill_risk_limit(chart, speed, TEST_RISKS[i]));
      /* Only a cut that would itself be a gain is worth the stock and the time. */
      if (mill_merit(chart->request, &test) <= present) continue;
      const double expected = expected_merit(a, speed, test.value, label_error);
      if (expected <= best) continue;
      best = expected;
      chosen = speed;
      advice->test = test;
      advice->test_gain = present > 0 ? mill_max(expected / present - 1, 0) : NAN;
    }
  return chosen;
}

static enum mill_status finish(const struct mill_chart_request *request, struct mill_advised *cut,
                               struct mill_error *error) {
  if (cut->value == 0) return MILL_OK;
  const double typed = mill_floor_three_digits(cut->value);
  if (typed > request->from) cut->value = typed;
  return mill_mean_load_find(request, cut->rpm, cut->value, &cut->mean, error);
}

static enum mill_status advise(const struct advisor *a, const struct mill_spindle *spindle,
                               double label_error, struct mill_risk_advice *advice,
                               struct mill_error *error) {
  const struct mill_chart_request *request = a->chart->request;
  for (int speed = 0; speed < request->speed_count; speed++) {
    a->ceilings[speed] = (struct mill_advised){request->rpm[speed], request->to, .bound = MILL_BOUND_RANGE};
    if (request->rpm[speed] < a->rpm.least || request->rpm[speed] > a->rpm.most) a->ceilings[speed].value = 0;
    MILL_TRY(mill_keep_within_spindle(request, spindle, &a->ceilings[speed], error));
    const struct mill_advised cut = cut_at(a, speed, mill_risk_limit(a->chart, speed, a->risk));
    if (mill_merit(request, &cut) > mill_merit(request, &advice->cut)) advice->cut = cut;
  }
  MILL_TRY(finish(request, &advice->cut, error));
  if (isnan(label_error)) return MILL_OK;
  const int speed = choose_test(a, label_error, advice);
  MILL_TRY(finish(request, &advice->test, error));
  if (advice->test.value > 0) advice->test_risk = mill_risk_at(a->chart, speed, advice->test.value);
  return MILL_OK;
}

enum mill_status mill_risk_advise(const struct mill_risk_chart *chart, const struct mill_spindle *spindle,
                                  struct mill_range rpm, double risk, double label_error,
                                  struct mill_risk_advice *advice, struct mill_error *error) {
  *advice = (struct mill_risk_advice){.test_risk = NAN, .test_gain = NAN};
  const struct advisor a = {chart, risk, rpm, calloc(chart->request->speed_count, sizeof *a.ceilings),
                            calloc(chart->count, sizeof *a.weights)};
  const enum mill_status status =
      a.ceilings && a.weights ? advise(&a, spindle, label_error, advice, error) : MILL_OUT_OF_MEMORY(error);
  free(a.ceilings);
  free(a.weights);
  return status;
}
