/* What a user must know before trusting a stability chart. */
#include <math.h>

#include "analysis/law_range.h"
#include "jobs/lobes.h"

/* A perturbation that grows more than this upsets a real cut long before it dies away. */
static const double WORST_TRANSIENT_GROWTH = 1000;

static const char UNRESOLVED[] = "the multipliers cannot be resolved, so no limit is given; that does not "
                                 "mean stable. This happens at very low speeds, and where a tooth barely "
                                 "touches the work: use `run` there";

enum { WARNING_KINDS = 8 };

/* The text of one kind of warning, or NULL if the limit does not call for it. */
static const char *warning_of(const struct mill_chart_request *request, const struct mill_limit *limit,
                              int kind) {
  const struct {
    bool applies;
    const char *text;
  } warnings[WARNING_KINDS] = {
      {limit->kind == MILL_INSTABILITY_UNRESOLVED, UNRESOLVED},
      {limit->error > request->tolerance && limit->wavers,
       "edge forces on unlike teeth make the stability waver with the depth, so the estimated error is above "
       "lobes.tolerance; limit_error_percent gives it, and a lower tolerance tells more"},
      {limit->error > request->tolerance && !limit->wavers,
       "the estimated error is above lobes.tolerance; limit_error_percent gives it"},
      {limit->unsettled,
       "no steady cut was found beyond the limit, which is taken as unstable; check with `run`"},
      {limit->understated,
       "the forced vibration changes the chips and moves the limit on by more than 4 %; the cautious one is "
       "given. --set lobes.steady_cut=vibrating gives the one that `run` finds"},
      {limit->weak_islands, "the steady cut is unstable at some smaller depths too, but the vibration that "
                            "grew there in a run stayed too "
                            "small to be called chatter; check a chosen depth with `run`"},
      {limit->condition > WORST_TRANSIENT_GROWTH,
       "a knock swells more than a thousandfold before it dies away, so a real cut may chatter below the "
       "limit; check with `run`"},
      {limit->crossings[0] == request->from,
       "the cut is unstable from the start of the range, which is given as its limit; check the range, and "
       "the damping and stiffness of the modes"}};
  return warnings[kind].applies ? warnings[kind].text : NULL;
}

static void warn_of_limits(const struct mill_chart *chart, struct mill_result *result) {
  const struct mill_chart_request *request = chart->request;
  for (int kind = 0; kind < WARNING_KINDS; kind++) {
    const char *text = NULL;
    int count = 0;
    double low = INFINITY, high = 0;
    for (int i = 0; i < request->speed_count; i++) {
      if (!warning_of(request, &chart->limits[i], kind)) continue;
      text = warning_of(request, &chart->limits[i], kind);
      count++;
      low = mill_min(low, request->rpm[i]);
      high = mill_max(high, request->rpm[i]);
    }
    if (count == 1) mill_result_warn(result, "At %g rpm %s.", low, text);
    if (count > 1) mill_result_warn(result, "At %d speeds from %g to %g rpm %s.", count, low, high, text);
  }
}

static double last_value(const struct mill_chart *chart, int speed) {
  const double limit = chart->limits[speed].crossings[0];
  return isnan(limit) || limit == chart->request->from ? chart->request->to : limit;
}

/* At the slowest and the fastest speed, and at the lowest and the highest limit. */
static enum mill_status warn_of_law(const struct mill_lobes_setup *setup, const struct mill_chart *chart,
                                    struct mill_result *result, struct mill_error *error) {
  const struct mill_chart_request *request = chart->request;
  int extremes[4] = {0};
  for (int i = 0; i < request->speed_count; i++) {
    if (request->rpm[i] < request->rpm[extremes[0]]) extremes[0] = i;
    if (request->rpm[i] > request->rpm[extremes[1]]) extremes[1] = i;
    if (last_value(chart, i) < last_value(chart, extremes[2])) extremes[2] = i;
    if (last_value(chart, i) > last_value(chart, extremes[3])) extremes[3] = i;
  }
  struct mill_law_use use = {0};
  for (int i = 0; i < (request->speed_count > 1 ? MILL_COUNT(extremes) : 1); i++) {
    struct mill_cut cut;
    struct mill_engine *engine = NULL;
    MILL_TRY(request->make_cut(setup, request->rpm[extremes[i]], last_value(chart, extremes[i]), &cut, NULL,
                               error));
    enum mill_status status = mill_engine_create(&cut, &engine, error);
    if (status == MILL_OK) status = mill_law_use_note(&use, engine, error);
    mill_engine_free(engine);
    mill_cut_free(&cut);
    MILL_TRY(status);
  }
  mill_law_range_warn(&use, &setup->cut, result);
  return MILL_OK;
}

enum mill_status mill_lobes_warn_chart(const struct mill_lobes_setup *setup, const struct mill_chart *chart,
                                       struct mill_result *result, struct mill_error *error) {
  const struct mill_chart_request *request = chart->request;
  const struct mill_group group = mill_case_group(setup->steady, "lobes");
  for (int i = 0; chart->limits[i].kind == MILL_INSTABILITY_UNRESOLVED; i++)
    if (i + 1 == request->speed_count)
      return MILL_REFUSE(&group, NULL, error, "at %g rpm%s %s", request->rpm[0],
                         i > 0 ? " and every other speed" : "", UNRESOLVED);
  warn_of_limits(chart, result);
  return warn_of_law(setup, chart, result, error);
}

enum mill_status mill_lobes_warn_advice(const struct mill_lobes_setup *setup, const struct mill_advised *cut,
                                        struct mill_result *result, struct mill_error *error) {
  const struct mill_job_options options = {.summary_only = true, .threads = 1};
  struct mill_case *settings;
  struct mill_result check = {0};
  enum mill_status status = mill_lobes_case(setup, cut->rpm, cut->value, &settings, error);
  if (status == MILL_OK) status = mill_job_check(settings, &options, &check, error);
  for (int i = 0; status == MILL_OK && i < check.warning_count; i++)
    if (!mill_result_has_warning(result, check.warnings[i]))
      mill_result_warn(result, "Of the best advised cut: %s", check.warnings[i]);
  mill_result_free(&check);
  mill_case_free(settings);
  return status;
}
