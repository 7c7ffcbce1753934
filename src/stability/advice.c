/* The chart proposes speeds. Each is then searched afresh at both ends of the speed margin, so that a coarse
 * chart cannot flatter it, and run from a sudden start. With light damping, so are speeds within the margin.
 */
#include "stability/advice.h"

#include <math.h>
#include <stdlib.h>

#include "numerics/median.h"

const char *const mill_bound_names[] = {"chatter", "spindle", "range", NULL};

enum { MAX_PROPOSALS = 2 * MILL_MAX_ADVICE, MOST_MARGIN_STEPS = 4 };

/* A cut that chatters from a sudden start is lowered to this share, up to so many times. */
static const double LOWERING = 0.85;
enum { MOST_LOWERINGS = 12 };

static const double NEIGHBOURS = 0.03; /* speeds within this share of each other are one piece of advice */
static const double NEXT_LOBE = 1.15;  /* the next lobe begins where the removal rate has risen this far */
static const double LEAST_LOBE = 1.25; /* times the lowest limit; below it, any speed does about as well */

enum mill_status mill_mean_load_find(const struct mill_chart_request *request, double rpm, double value,
                                     struct mill_mean_load *mean, struct mill_error *error) {
  struct mill_cut cut;
  MILL_TRY(request->make_cut(request->context, rpm, value, &cut, NULL, error));
  const enum mill_status status = mill_cut_mean_load(&cut, mean, error);
  mill_cut_free(&cut);
  return status;
}

static double least_value(const struct mill_chart_request *request) {
  return request->varies_depth ? request->from + MILL_LEAST_DEPTH_MM : request->from;
}

static double less_margin(const struct mill_chart_request *request, double value) {
  return value - request->margin * (value - (request->varies_depth ? request->from : 0));
}

/* Lowers the cut to the margin below a limit. Its value becomes 0 where nothing is known to be stable. */
static void keep_below(const struct mill_chart_request *request, const struct mill_limit *limit,
                       struct mill_advised *cut) {
  if (limit->kind == MILL_INSTABILITY_NONE) return;
  const double allowed = less_margin(request, limit->crossings[0]);
  if (allowed >= cut->value) return;
  cut->value = allowed >= least_value(request) ? allowed : 0;
  cut->bound = MILL_BOUND_CHATTER;
}

/* Chatter may begin just past the range, so the margin holds there too. */
static struct mill_advised deepest_cut(const struct mill_chart_request *request, double rpm) {
  const double value = less_margin(request, request->to);
  return (struct mill_advised){rpm, value >= least_value(request) ? value : 0, .bound = MILL_BOUND_RANGE};
}

enum mill_status mill_keep_within_spindle(const struct mill_chart_request *request,
                                          const struct mill_spindle *spindle, struct mill_advised *cut,
                                          struct mill_error *error) {
  const double available = mill_spindle_power(spindle, cut->rpm * MILL_RPM);
  if (available == 0) cut->value = 0;
  if (isinf(available) || cut->value == 0) return MILL_OK;
  double low = least_value(request), high = cut->value, driven = 0;
  for (double value = high; high - low > 1e-3 * high;) {
    struct mill_mean_load mean;
    MILL_TRY(mill_mean_load_find(request, cut->rpm, value, &mean, error));
    if (mean.power <= available) {
      driven = low = value;
    } else {
      high = value;
      cut->bound = MILL_BOUND_SPINDLE;
    }
    /* Power is nearly proportional to the value; aiming just past the root closes the bracket from both
     * sides. */
    const double aim = value * available / mean.power * (value == low ? 1 + 4e-4 : 1 - 4e-4);
    value = aim > low && aim < high ? aim : (low + high) / 2;
  }
  cut->value = driven;
  return MILL_OK;
}

struct candidate {
  struct mill_advised cut; /* first, since the list is sorted by its speed */
  const struct mill_limit *limit;
  bool taken;
};

static bool are_within(const struct candidate *a, const struct candidate *b, double share) {
  return fabs(b->cut.rpm - a->cut.rpm) <= share * a->cut.rpm;
}

static enum mill_status list_candidates(const struct mill_chart *chart, const struct mill_spindle *spindle,
                                        struct mill_range rpm, const struct mill_progress *progress,
                                        struct candidate *list, struct mill_error *error) {
  const struct mill_chart_request *request = chart->request;
  const int count = request->speed_count;
  for (int i = 0; i < count; i++)
    list[i] = (struct candidate){deepest_cut(request, request->rpm[i]), &chart->limits[i], false};
  qsort(list, count, sizeof *list, mill_ascending);
  for (int i = 0; i < count; i++) {
    for (int step = -1; step <= 1; step += 2)
      for (int j = i; j >= 0 && j < count && are_within(list + i, list + j, request->speed_margin); j += step)
        keep_below(request, list[j].limit, &list[i].cut);
    if (list[i].cut.rpm < rpm.least || list[i].cut.rpm > rpm.most) list[i].cut.value = 0;
    MILL_TRY(mill_keep_within_spindle(request, spindle, &list[i].cut, error));
    MILL_TRY(mill_progress_report(progress, 0, 0, error));
  }
  return MILL_OK;
}

/* The best that is left, or NULL. Its lobe, down to the valley on either side, is taken with it. */
static const struct candidate *take_best(const struct mill_chart_request *request, struct candidate *list) {
  const int count = request->speed_count;
  struct candidate *best = NULL;
  for (struct candidate *c = list; c < list + count; c++)
    if (!c->taken && c->cut.value > 0 &&
        (!best || mill_merit(request, &c->cut) > mill_merit(request, &best->cut)))
      best = c;
  if (!best) return NULL;
  best->taken = true;
  for (int step = -1; step <= 1; step += 2) {
    double valley = mill_merit(request, &best->cut);
    for (long i = best - list + step; i >= 0 && i < count; i += step) {
      if (mill_merit(request, &list[i].cut) > NEXT_LOBE * valley && !are_within(best, list + i, NEIGHBOURS))
        break;
      valley = mill_min(valley, mill_merit(request, &list[i].cut));
      list[i].taken = true;
    }
  }
  return best;
}

/* Speeds to try on either side of an advised one. A resonance is about twice its damping ratio wide, so a
 * lightly damped one may lie wholly within the margin. */
static int margin_steps(const struct mill_chart_request *request) {
  if (request->speed_margin == 0) return 0;
  return (int)mill_clamp(ceil(request->speed_margin / (1.5 * request->least_damping + 1e-9)), 1,
                         MOST_MARGIN_STEPS);
}

static double speed_in_margin(const struct mill_chart_request *request, double rpm, int step) {
  return step == 0 ? rpm
                   : mill_clamp(rpm * (1 + request->speed_margin * step / margin_steps(request)), 0.1, 1e6);
}

/* Only a limit that would lower the cut is sought. */
static enum mill_status keep_stable(struct mill_search search, struct mill_advised *cut,
                                    struct mill_error *error) {
  const struct mill_chart_request *request = search.request;
  const double base = request->varies_depth ? request->from : 0;
  const double needed =
      (base + (cut->value - base) / (1 - request->margin) - request->from) / (request->to - request->from);
  struct mill_limit limit;
  search.expected = search.ceiling = mill_min(needed, 1);
  /* The margin covers what a rough search misses, and the cut is run afterwards. */
  search.rough = true;
  if (mill_search_is_dear(&search) && search.steady == MILL_STEADY_CAUTIOUS)
    search.steady = MILL_STEADY_RIGID;
  MILL_TRY(mill_search_limit(&search, &limit, error));
  keep_below(request, &limit, cut);
  return MILL_OK;
}

/* Runs the cut from a sudden start, and lowers it until that is stable. This also finds an island of the
 * forced vibration. */
static enum mill_status confirm_by_running(const struct mill_chart_request *request,
                                           const struct mill_progress *progress, struct mill_advised *advised,
                                           struct mill_error *error) {
  for (int tries = 0; advised->value > 0; tries++) {
    advised->value = mill_max(mill_floor_three_digits(advised->value), least_value(request));
    bool stable = true;
    const int steps = margin_steps(request) > 1 ? margin_steps(request) : 0;
    for (int step = -steps; step <= steps && stable; step++)
      MILL_TRY(mill_runs_stable(request, speed_in_margin(request, advised->rpm, step), advised->value,
                                progress, &stable, error));
    if (stable) break;
    const double lower = request->from + LOWERING * (advised->value - request->from);
    advised->value = tries < MOST_LOWERINGS && lower >= least_value(request) ? lower : 0;
    advised->bound = MILL_BOUND_CHATTER;
  }
  return MILL_OK;
}

static enum mill_status verify(const struct mill_chart *chart, const struct mill_progress *progress,
                               struct mill_advised *cut, struct mill_error *error) {
  const struct mill_chart_request *request = chart->request;
  const int steps = margin_steps(request);
  for (int step = -steps; step <= steps && cut->value > 0; step++)
    if (step != 0)
      MILL_TRY(keep_stable(mill_chart_search(chart, speed_in_margin(request, cut->rpm, step)), cut, error));
  MILL_TRY(confirm_by_running(request, progress, cut, error));
  return cut->value > 0 ? mill_mean_load_find(request, cut->rpm, cut->value, &cut->mean, error) : MILL_OK;
}

static void rank(struct mill_advice *advice, const struct mill_advised *cut) {
  int place = advice->count;
  if (advice->count < MILL_MAX_ADVICE) advice->count++;
  for (; place > 0 && cut->mean.removal_rate > advice->cuts[place - 1].mean.removal_rate; place--)
    if (place < MILL_MAX_ADVICE) advice->cuts[place] = advice->cuts[place - 1];
  if (place < MILL_MAX_ADVICE) advice->cuts[place] = *cut;
}

/* A ripple on the floor between two lobes is no alternative to them. */
static bool is_on_floor(const struct mill_chart *chart, const struct mill_advised *cut) {
  double lowest = INFINITY;
  for (int i = 0; i < chart->request->speed_count; i++)
    lowest = fmin(lowest, chart->limits[i].crossings[0]);
  return cut->bound == MILL_BOUND_CHATTER && isfinite(lowest) &&
         cut->value < LEAST_LOBE * less_margin(chart->request, lowest);
}

static enum mill_status choose(const struct mill_chart *chart, struct candidate *list,
                               const struct mill_progress *progress, struct mill_advice *advice,
                               struct mill_error *error) {
  for (int i = 0; i < MAX_PROPOSALS; i++) {
    const struct candidate *best = take_best(chart->request, list);
    if (!best) break;
    struct mill_advised cut = best->cut;
    if (advice->count == MILL_MAX_ADVICE &&
        mill_merit(chart->request, &cut) <= mill_merit(chart->request, &advice->cuts[MILL_MAX_ADVICE - 1]))
      break;
    if (advice->count > 0 && is_on_floor(chart, &cut) &&
        mill_merit(chart->request, &cut) < mill_merit(chart->request, advice->cuts))
      continue;
    MILL_TRY(verify(chart, progress, &cut, error));
    MILL_TRY(mill_progress_report(progress, 0, 0, error));
    if (cut.value > 0) rank(advice, &cut);
  }
  return MILL_OK;
}

enum mill_status mill_advise(const struct mill_chart *chart, const struct mill_spindle *spindle,
                             struct mill_range rpm, const struct mill_progress *progress,
                             struct mill_advice *advice, struct mill_error *error) {
  advice->count = 0;
  struct candidate *list = calloc(chart->request->speed_count, sizeof *list);
  if (!list) return MILL_OUT_OF_MEMORY(error);
  enum mill_status status = list_candidates(chart, spindle, rpm, progress, list, error);
  if (status == MILL_OK) status = choose(chart, list, progress, advice, error);
  free(list);
  return status;
}
