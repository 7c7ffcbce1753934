#include "stability/chart.h"

#include <stdlib.h>

#include "base/parallel.h"

/* After a speed without a limit, the next search begins at this share of the range. */
static const double FAR_START = 0.75;
/* Each speed's limit is carried to the next within groups of this many, which do not depend on the threads;
 * and only where the two are within this share of each other. */
enum { GROUP = 4 };
static const double NEIGHBOURING_SPEEDS = 0.1;

struct mill_search mill_chart_search(const struct mill_chart *chart, double rpm) {
  return (struct mill_search){chart->cache, chart->request, rpm, .steady = chart->request->steady,
                              .progress = chart->progress};
}

double mill_chart_map_value(const struct mill_chart_request *request, int point) {
  const int skipped = request->varies_depth ? 1 : 0; /* there is no cut at no depth */
  const double value =
      mill_chart_value(request, (double)(point + skipped) / (request->map_points - 1 + skipped));
  return request->varies_depth ? mill_max(value, MILL_LEAST_DEPTH_MM) : value;
}

static enum mill_status compute_speed(const struct mill_chart *chart, int speed, bool follows,
                                      struct mill_error *error) {
  const struct mill_chart_request *request = chart->request;
  struct mill_search search = mill_chart_search(chart, request->rpm[speed]);
  search.islands = chart->islands;
  search.own_unstable = search.rpm == request->own_rpm && chart->own_stability == MILL_CASE_UNSTABLE;
  if (follows && fabs(search.rpm / request->rpm[speed - 1] - 1) < NEIGHBOURING_SPEEDS) {
    const struct mill_limit *last = &chart->limits[speed - 1];
    const double share = (last->crossings[0] - request->from) / (request->to - request->from);
    search.expected = last->kind == MILL_INSTABILITY_NONE ? FAR_START : share > 0 ? share : 0;
  }
  MILL_TRY(mill_search_limit(&search, &chart->limits[speed], error));
  for (int i = 0; chart->map && i < request->map_points; i++)
    MILL_TRY(mill_search_multiplier(&search, mill_chart_map_value(request, i),
                                    &chart->map[(size_t)speed * request->map_points + i], error));
  if (!chart->zero_order) return MILL_OK;
  struct mill_limit limit;
  search = (struct mill_search){chart->cache,      request,          search.rpm,
                                MILL_STEADY_RIGID, .averaged = true, .progress = chart->progress};
  MILL_TRY(mill_search_limit(&search, &limit, error));
  chart->zero_order[speed] = limit.crossings[0];
  return MILL_OK;
}

static enum mill_status compute_speeds(void *context, int group, struct mill_error *error) {
  const struct mill_chart *chart = context;
  for (int speed = group * GROUP; speed < (group + 1) * GROUP && speed < chart->request->speed_count; speed++)
    MILL_TRY(compute_speed(chart, speed, speed % GROUP > 0, error));
  return MILL_OK;
}

/* Where the multiplier is not known, a run decides. */
static enum mill_status judge_own_cut(struct mill_chart *chart, struct mill_error *error) {
  const struct mill_chart_request *request = chart->request;
  const struct mill_search search = mill_chart_search(chart, request->own_rpm);
  chart->own_stability = MILL_CASE_UNRESOLVED;
  MILL_TRY(mill_search_multiplier(&search, NAN, &chart->own_multiplier, error));
  if (request->own_rpm < request->least_rpm) return MILL_OK;
  bool stable = chart->own_multiplier < 1;
  if (isnan(chart->own_multiplier))
    MILL_TRY(mill_runs_stable(request, request->own_rpm, NAN, chart->progress, &stable, error));
  chart->own_stability = stable ? MILL_CASE_STABLE : MILL_CASE_UNSTABLE;
  return MILL_OK;
}

enum mill_status mill_chart_compute(const struct mill_chart_request *request,
                                    const struct mill_chart_options *options, struct mill_chart *chart,
                                    struct mill_error *error) {
  const size_t count = request->speed_count;
  const bool mapped = request->map_points > 0 && !options->summary_only;
  *chart =
      (struct mill_chart){.request = request,
                          .progress = options->progress,
                          .islands = !options->summary_only,
                          .limits = calloc(count, sizeof *chart->limits),
                          .zero_order = request->zero_order ? calloc(count, sizeof *chart->zero_order) : NULL,
                          .map = mapped ? calloc(count * request->map_points, sizeof *chart->map) : NULL};
  if (!chart->limits || (request->zero_order && !chart->zero_order) || (mapped && !chart->map))
    return MILL_OUT_OF_MEMORY(error);
  MILL_TRY(mill_linearisation_cache_create(request, &chart->cache, error));
  MILL_TRY(judge_own_cut(chart, error));
  return mill_parallel_for((request->speed_count + GROUP - 1) / GROUP, options->threads, options->progress,
                           compute_speeds, chart, error);
}

void mill_chart_free(struct mill_chart *chart) {
  mill_linearisation_cache_free(chart->cache);
  free(chart->limits);
  free(chart->zero_order);
  free(chart->map);
  *chart = (struct mill_chart){0};
}
