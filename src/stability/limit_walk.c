/* Walks up the range and halves every interval that holds a crossing or might hide an island. The points
 * about rigid chips are binary fractions of the range, so different speeds ask the cache for the same ones.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "stability/limit_search.h"

enum { LAST_LEVEL = 4, MAX_POINTS = 256 };

/* Smooth measures of the room left, each of which is negative somewhere in an island. A pair of multipliers
 * can meet on the real axis and leap out of the unit circle, which their modulus does not foretell, but the
 * product of their distances from -1 or +1 does. */
enum { LARGEST, RUNNER_UP, FLIP, FOLD, MARGINS };

static const double WIDEST_STEP = 1.0 / 16, LEAST_SHARE = 1.0 / (1 << 24);  /* of the range */
static const double LONGEST_STEP = 1.0 / 4, SHALLOW = 1.0 / 128;            /* of the range */
static const double WIDEST_BRACKET = 1.0 / 14, THINNEST_ISLAND = 1.0 / 200; /* of the value */
/* Where the multiplier wavers, two levels may agree by chance. The error is then taken as at least this,
 * halved for each level. */
static const double WAVERING_ERROR = 0.04;
static const double SAFE_GAIN = 0.5;   /* a loop gain below which no island is looked for */
static const double FAR_OUTSIDE = 2.5; /* a modulus from which no return to stability is looked for */
/* A finer level moves a limit by at most this share before it is walked itself. */
static const double MOST_MOVE = 0.5;
static const double FAIR_ERROR = 0.05;      /* below it, a walk that is dear is not repeated */
static const double NEAR_MISS = 0.02;       /* a margin that a finer level might close */
static const double USUAL_TOLERANCE = 3e-3; /* that level 0 mostly keeps */
static const double FAR_ON = 0.1;           /* of the value: see keep_cautious */
static const double UNCHANGED = 1e-3;       /* of a margin: see chord_error */
/* Of the move from one level to the next. A smooth error would leave a third; that of a rough multiplier only
 * halves. */
static const double LEFT_BY_LEVEL = 0.6, LEFT_BY_ROUGH_LEVEL = 1;
/* Of the fastest mode in a revolution. With fewer, even a multiplier that wavers is worth a further level. */
static const double FEW_CYCLES = 25;
/* Of the feed per tooth. In a shallower cut the tips of round edges only skim the work. Their edge forces
 * keep the loop gain up along Z, and raise islands that any vibration undoes, so none is looked for there. */
static const double SHALLOWEST_ISLAND = 0.5;
/* Teeth that leave the cut make the vibrating cut's multiplier uneven, so its steps, as shares of the value,
 * go by the room that is left. */
static const double LEAST_VIBRATING_STEP = 1.0 / 32, MOST_VIBRATING_STEP = 1.0 / 4;
/* A multiplier that falls to this share of the last one wavers. Its islands can be 4 % of the depth wide, so
 * its steps take only this share of the room. */
static const double CLEAR_FALL = 0.95, WAVERING_ROOM = 1.0 / 3;
/* The margin of a point whose steady cut is not found, unless the rigid chips' is less. */
static const double UNSETTLED_MARGIN = -0.05;

struct point {
  double share; /* of the range */
  double margins[MARGINS];
  bool unsettled;
  struct mill_floquet floquet;
};

struct walk {
  const struct mill_search *search;
  int level;
  double from, ceiling; /* shares */
  bool smooth;          /* see mill_search_is_smooth */
  int count;
  struct point points[MAX_POINTS]; /* by rising share */
  int bracket;                     /* the point before the first crossing, or -1 */
  bool unreliable;
};

static double nearest_pair(const double complex *values, double place) {
  double complex first = INFINITY, second = INFINITY;
  for (int i = 0; i < MILL_EIGEN_COUNT; i++) {
    const double complex offset = 1 - place * values[i];
    if (cabs(offset) < cabs(second)) second = offset;
    if (cabs(second) < cabs(first)) {
      second = first;
      first = offset;
    }
  }
  return cimag(first) == 0 && cimag(second) == 0 ? creal(first) * creal(second) : cabs(first * second);
}

/* The modulus is taken for one tooth's pass, in which it is nearly straight in the depth. */
static enum mill_status evaluate(struct walk *walk, double share, int level, bool frequency,
                                 struct point *point, struct mill_error *error) {
  MILL_TRY(mill_search_floquet(walk->search, mill_chart_value(walk->search->request, share), level, frequency,
                               &point->floquet, &point->unsettled, error));
  const double complex *values = point->floquet.multipliers.values;
  const double root = 1.0 / point->floquet.passes;
  point->share = share;
  point->margins[LARGEST] = 1 - pow(mill_min(mill_floquet_modulus(&point->floquet), 1e30), root);
  point->margins[RUNNER_UP] = 1 - pow(cabs(values[cimag(values[0]) == 0 ? 1 : 2]), root);
  point->margins[FLIP] = nearest_pair(values, -1);
  point->margins[FOLD] = nearest_pair(values, 1);
  point->unsettled &= point->margins[LARGEST] > UNSETTLED_MARGIN;
  if (point->unsettled) point->margins[LARGEST] = UNSETTLED_MARGIN;
  return MILL_OK;
}

static bool is_stable(const struct point *point) {
  return point->margins[LARGEST] > 0;
}

static enum mill_status insert(struct walk *walk, int index, double share, struct mill_error *error) {
  if (walk->count == MAX_POINTS) {
    walk->unreliable = true;
    return MILL_OK;
  }
  struct point *point = walk->points + index;
  memmove(point + 1, point, (walk->count++ - index) * sizeof *point);
  return evaluate(walk, share, walk->level, false, point, error);
}

/* The second divided difference about a point; 0 at the ends. */
static double curvature(const struct walk *walk, int index, int margin) {
  if (index < 1 || index + 1 >= walk->count) return 0;
  const struct point *a = walk->points + index - 1, *b = a + 1, *c = a + 2;
  return ((c->margins[margin] - b->margins[margin]) / (c->share - b->share) -
          (b->margins[margin] - a->margins[margin]) / (b->share - a->share)) /
         (c->share - a->share);
}

/* Whether a margin would change sign after a point if it were thrice as curved as it is seen to be. */
static bool may_hide_island(const struct walk *walk, int index) {
  const struct point *a = walk->points + index, *b = a + 1;
  const double width = b->share - a->share, sign = is_stable(a) ? 1 : -1;
  if (width < THINNEST_ISLAND * mill_chart_magnitude(walk->search->request, b->share)) return false;
  for (int m = 0; m < (is_stable(a) ? MARGINS : 1); m++) {
    const double sag =
        3 * width * width * mill_max(sign * curvature(walk, index, m), sign * curvature(walk, index + 1, m));
    if (sag > mill_square(sqrt(sign * a->margins[m]) + sqrt(sign * b->margins[m]))) return true;
  }
  return false;
}

static double chord_root(const struct point *a, const struct point *b) {
  return a->share + (b->share - a->share) * a->margins[LARGEST] / (a->margins[LARGEST] - b->margins[LARGEST]);
}

/* Relative error of the chord's root after a point. */
static double chord_error(const struct walk *walk, int index) {
  const struct point *a = walk->points + index, *b = a + 1;
  const double root = chord_root(a, b), width = b->share - a->share;
  const double bend =
      mill_max(fabs(curvature(walk, index, LARGEST)), fabs(curvature(walk, index + 1, LARGEST)));
  const double slope = fabs(b->margins[LARGEST] - a->margins[LARGEST]) / width;
  /* A margin that does not change belongs to a mode that the cut leaves alone, and says nothing of the root.
   */
  if (index > 0 && fabs(a[-1].margins[LARGEST] - a->margins[LARGEST]) < UNCHANGED * fabs(a->margins[LARGEST]))
    return width / mill_chart_magnitude(walk->search->request, root);
  return mill_min(2 * bend * (root - a->share) * (b->share - root) / slope, width) /
         mill_chart_magnitude(walk->search->request, root);
}

static bool wavers(const struct mill_search *search) {
  return search->request->rough_multiplier && search->steady == MILL_STEADY_VIBRATING;
}

static bool needs_halving(const struct walk *walk, int index) {
  const struct point *a = walk->points + index, *b = a + 1;
  if (is_stable(a) == is_stable(b)) return !walk->smooth && may_hide_island(walk, index);
  /* Later crossings are only drawn. */
  const double slack = walk->bracket < 0 ? 1 : 4;
  return b->share - a->share >
             slack * WIDEST_BRACKET * mill_chart_magnitude(walk->search->request, b->share) ||
         chord_error(walk, index) > slack * walk->search->request->tolerance / 2;
}

/* The greatest power of two that is not above x. */
static double binary_step(double x) {
  return ldexp(1, ilogb(x));
}

/* Where the limit is smooth, a step goes to a little past where the last two points put it, or doubles the
 * depth. */
static double smooth_step(const struct walk *walk) {
  const struct point *last = walk->points + walk->count - 1;
  if (walk->count == 1) return last->share / (walk->from > 0 ? 16 : 1);
  const double fall = (last[-1].margins[LARGEST] - last->margins[LARGEST]) / (last->share - last[-1].share);
  return fall > 0 ? mill_clamp(2 * last->margins[LARGEST] / fall, last->share / 32, last->share)
                  : last->share;
}

/* Far from the limit, a step may use up half the room that is left, by the slope of the last two points. */
static double long_step(const struct walk *walk) {
  const struct point *last = walk->points + walk->count - 1;
  const bool shallow = last->share < SHALLOW;
  if (walk->count < 2 || !is_stable(last) || !(shallow || mill_search_is_dear(walk->search))) return 0;
  const double slope =
      fabs(last[-1].margins[LARGEST] - last->margins[LARGEST]) / (last->share - last[-1].share);
  return mill_min(last->margins[LARGEST] / 2 / slope,
                  shallow ? 4 * last->share : mill_min(last->share, LONGEST_STEP));
}

/* The margin over a quarter of the period, where that is more than a tooth's pass. */
static double room_at(const struct point *point) {
  return fabs(point->margins[LARGEST]) * mill_max(point->floquet.passes / 4.0, 1);
}

/* Whether the multiplier has been seen to fall as the cut deepens. It may then rise as abruptly. */
static bool has_fallen(const struct walk *walk) {
  for (const struct point *point = walk->points + 1; point < walk->points + walk->count; point++)
    if (mill_floquet_modulus(&point->floquet) < CLEAR_FALL * mill_floquet_modulus(&point[-1].floquet))
      return true;
  return false;
}

/* A multiplier that hardly changes with the depth is that of the machine's own decay. */
static double vibrating_step(const struct walk *walk) {
  const struct point *last = walk->points + walk->count - 1;
  const double margin = last->margins[LARGEST];
  const bool level = walk->count > 2 && fabs(last[-1].margins[LARGEST] - margin) < margin / 20 &&
                     fabs(last[-2].margins[LARGEST] - margin) < margin / 10;
  const double stride = level ? 2 * (last->share / last[-1].share - 1) : 0;
  const double room = room_at(last) * (wavers(walk->search) && has_fallen(walk) ? WAVERING_ROOM : 1);
  return mill_clamp(mill_max(room, stride), LEAST_VIBRATING_STEP, MOST_VIBRATING_STEP);
}

static double next_share(const struct walk *walk) {
  const struct point *last = walk->points + walk->count - 1;
  double step = WIDEST_STEP;
  if (walk->search->request->varies_depth) step = mill_min(last->share / 2, WIDEST_STEP);
  if (walk->search->request->varies_depth && walk->smooth) step = smooth_step(walk);
  if (walk->search->request->varies_depth) step = mill_max(step, long_step(walk));
  if (walk->search->request->varies_depth && !walk->smooth && walk->search->steady == MILL_STEADY_VIBRATING)
    return mill_min(last->share * (1 + vibrating_step(walk)), walk->ceiling);
  step = binary_step(step);
  return mill_min((floor(last->share / step + 1e-9) + 1) * step, walk->ceiling);
}

static bool can_cut(const struct walk *walk, double share) {
  const struct mill_chart_request *request = walk->search->request;
  return share >= LEAST_SHARE && share * (request->to - request->from) >= MILL_LEAST_DEPTH_MM;
}

/* Goes down from the walk's start, in growing steps, until the cut is stable. */
static enum mill_status start_near(struct walk *walk, struct mill_error *error) {
  const struct mill_chart_request *request = walk->search->request;
  double step = binary_step(WIDEST_BRACKET * mill_chart_magnitude(request, walk->from) * 0.8);
  const bool cached = walk->search->steady == MILL_STEADY_RIGID && walk->from < walk->ceiling;
  MILL_TRY(
      insert(walk, 0, cached ? floor(walk->from / step) * step : mill_min(walk->from, walk->ceiling), error));
  for (; !is_stable(walk->points) && !walk->unreliable; step *= 2) {
    const double last = walk->points->share;
    const double share = mill_max(last - step, request->varies_depth ? last / 2 : 0);
    if (request->varies_depth ? !can_cut(walk, share) : last == 0) break;
    MILL_TRY(insert(walk, 0, share, error));
  }
  return MILL_OK;
}

/* A depth starts from where the cut is too weak to chatter. */
static enum mill_status start(struct walk *walk, struct mill_error *error) {
  walk->count = 0;
  walk->bracket = -1;
  if (walk->from > 0) return start_near(walk, error);
  if (!walk->search->request->varies_depth) return insert(walk, 0, 0, error);
  const struct mill_search *search = walk->search;
  const double least = mill_max(SHALLOWEST_ISLAND * search->request->feed_per_tooth_mm /
                                    (search->request->to - search->request->from),
                                LEAST_SHARE);
  const double safe_gain = walk->smooth ? 4 * SAFE_GAIN : SAFE_GAIN;
  double share = 1, gain = INFINITY;
  while ((gain > safe_gain || share >= walk->ceiling) && share / 2 >= least) {
    struct mill_linearised linearised;
    share /= gain > 8 * safe_gain && share < 1 && share / 8 >= least ? 8 : 2;
    const enum mill_status status = mill_linearisation_cache_get(
        search->cache,
        &(struct mill_linearised_at){search->rpm, mill_chart_value(search->request, share), MILL_STEADY_RIGID,
                                     0, NULL},
        &linearised, error);
    if (status == MILL_OK)
      gain = mill_delay_equation_loop_gain(linearised.problem.equations[0], linearised.problem.model);
    mill_linearised_free(&linearised);
    MILL_TRY(status);
  }
  MILL_TRY(insert(walk, 0, share, error));
  while (!is_stable(walk->points) && can_cut(walk, walk->points->share / 2))
    MILL_TRY(insert(walk, 0, walk->points->share / 2, error));
  return MILL_OK;
}

static bool should_go_on(const struct walk *walk) {
  const struct point *last = walk->points + walk->count - 1;
  if (last->share >= walk->ceiling) return false;
  return is_stable(last) || (walk->search->islands && !walk->smooth && walk->bracket >= 0 &&
                             !last->unsettled && 1 - last->margins[LARGEST] < FAR_OUTSIDE);
}

static enum mill_status walk_range(struct walk *walk, struct mill_limit *limit, struct mill_error *error) {
  const struct mill_search *search = walk->search;
  MILL_TRY(start(walk, error));
  for (int i = 0, found = 0; is_stable(walk->points) && !walk->unreliable && found < MILL_MAX_CROSSINGS;) {
    const struct point *a = walk->points + i, *b = a + 1;
    if (i + 2 >= walk->count && should_go_on(walk)) {
      MILL_TRY(insert(walk, walk->count, next_share(walk), error));
    } else if (i + 1 == walk->count) {
      break;
    } else if (needs_halving(walk, i)) {
      MILL_TRY(insert(walk, i + 1, (a->share + b->share) / 2, error));
    } else {
      if (is_stable(a) != is_stable(b)) {
        if (found == 0) {
          walk->bracket = i;
          limit->error = chord_error(walk, i);
        }
        limit->crossings[found++] = mill_chart_value(search->request, chord_root(a, b));
        if (!search->islands) break;
      }
      i++;
    }
  }
  return MILL_OK;
}

/* Each level costs four times the last, and a rough multiplier gains little by it. One that is still too far
 * off is warned of. */
static int last_level(const struct mill_search *search) {
  const bool cheap = search->request->fastest < FEW_CYCLES * search->rpm * MILL_RPM;
  const int usual = mill_search_is_dear(search) || (wavers(search) && !cheap) ? 1 : 2;
  return (int)mill_clamp(usual + ceil(log2(USUAL_TOLERANCE / search->request->tolerance) / 2), 1, LAST_LEVEL);
}

static void describe(const struct point *point, struct mill_limit *limit) {
  const double complex leading = point->floquet.multipliers.values[0];
  limit->frequency = fabs(point->floquet.frequency);
  limit->condition = point->floquet.multipliers.condition;
  limit->kind = !mill_floquet_is_sound(&point->floquet) ? MILL_INSTABILITY_UNRESOLVED
                : cimag(leading) != 0                   ? MILL_INSTABILITY_HOPF
                : creal(leading) < 0                    ? MILL_INSTABILITY_PERIOD_DOUBLING
                                                        : MILL_INSTABILITY_FOLD;
}

/* Follows the unstable multiplier back from `above` to a share. */
static double frequency_at(const struct point *below, const struct point *above, double share) {
  const double complex leading = above->floquet.multipliers.values[0],
                       *values = below->floquet.multipliers.values;
  double complex earlier = values[0];
  for (int i = 1; i < MILL_EIGEN_COUNT; i++)
    if (cabs(values[i] - leading) < cabs(earlier - leading)) earlier = values[i];
  const double back = (above->share - share) / (above->share - below->share);
  const double turns = cimag(leading) == 0 ? 0 : carg(earlier / leading) / MILL_TURN;
  return fabs(above->floquet.frequency + back * turns / above->floquet.period);
}

/* Whether a finer grid agrees that the nearest miss before the limit is one. */
static enum mill_status confirm_misses(struct walk *walk, bool *confirmed, struct mill_error *error) {
  const int last = walk->bracket >= 0 ? walk->bracket - 1 : walk->count - 1;
  const struct point *nearest = NULL;
  for (int i = 1; i <= last; i++) {
    const struct point *point = walk->points + i;
    const double margin = point->margins[LARGEST];
    if (margin < point[-1].margins[LARGEST] && (i + 1 == walk->count || margin < point[1].margins[LARGEST]) &&
        (!nearest || margin < nearest->margins[LARGEST]))
      nearest = point;
  }
  *confirmed = true;
  if (!nearest || room_at(nearest) > NEAR_MISS) return MILL_OK;
  struct point finer;
  MILL_TRY(evaluate(walk, nearest->share, walk->level + 1, false, &finer, error));
  *confirmed = is_stable(&finer);
  return MILL_OK;
}

/* Finds the point past the first crossing again at finer levels, until the crossing stays put. The last move
 * is the error estimate. */
static enum mill_status confirm_limit(struct walk *walk, struct mill_limit *limit, bool *confirmed,
                                      struct mill_error *error) {
  const struct mill_chart_request *request = walk->search->request;
  const struct point *a = walk->points + walk->bracket, *b = a + 1;
  const double width = b->share - a->share, slope = (a->margins[LARGEST] - b->margins[LARGEST]) / width;
  const double chord = limit->error, size = mill_chart_magnitude(request, b->share), first = chord_root(a, b);
  limit->slope = slope * size * b->floquet.passes;
  limit->unsettled = b->unsettled;
  limit->wavers = wavers(walk->search);
  double root = first;
  for (int level = walk->level + 1; level <= LAST_LEVEL; level++) {
    struct point above;
    MILL_TRY(evaluate(walk, b->share, level, true, &above, error));
    const double moved = b->unsettled || above.unsettled
                             ? root
                             : first + mill_clamp((above.margins[LARGEST] - b->margins[LARGEST]) / slope,
                                                  -MOST_MOVE * size, MOST_MOVE * size);
    const double move = fabs(moved - root) / size;
    limit->error = chord + (request->rough_multiplier ? LEFT_BY_ROUGH_LEVEL : LEFT_BY_LEVEL) * move;
    if (limit->wavers) limit->error = mill_max(limit->error, ldexp(WAVERING_ERROR, -level));
    limit->crossings[0] = mill_chart_value(request, mill_min(moved, 1));
    describe(&above, limit);
    limit->frequency = frequency_at(a, &above, moved);
    root = moved;
    const double spare = mill_max(width / 4, request->tolerance * size * 2);
    *confirmed =
        limit->kind == MILL_INSTABILITY_UNRESOLVED || (root >= a->share - spare && root <= b->share + spare);
    if (!*confirmed || limit->kind == MILL_INSTABILITY_UNRESOLVED || limit->error <= request->tolerance ||
        level >= last_level(walk->search))
      break;
  }
  return MILL_OK;
}

static enum mill_status confirm(struct walk *walk, struct mill_limit *limit, bool *confirmed,
                                struct mill_error *error) {
  if (!is_stable(walk->points)) {
    struct point first;
    MILL_TRY(evaluate(walk, walk->points->share, walk->level + 1, true, &first, error));
    describe(&first, limit);
    limit->crossings[0] = walk->search->request->from;
    *confirmed = !is_stable(&first);
    return MILL_OK;
  }
  MILL_TRY(confirm_misses(walk, confirmed, error));
  if (walk->bracket < 0) return MILL_OK;
  /* Where no island is in doubt, a finer walk need not begin at the bottom again. */
  if (walk->search->request->varies_depth &&
      (*confirmed || walk->smooth || mill_search_is_dear(walk->search)))
    walk->from = walk->points[walk->bracket].share;
  return *confirmed ? confirm_limit(walk, limit, confirmed, error) : MILL_OK;
}

static void clear(struct mill_limit *limit, enum mill_instability kind) {
  *limit = (struct mill_limit){.kind = kind, .frequency = NAN, .error = NAN};
  for (int i = 0; i < MILL_MAX_CROSSINGS; i++)
    limit->crossings[i] = NAN;
}

/* Where one finer walk after another has moved the limit, and the last has put it far on, that is no surer
 * than the one before. The earlier limit is given, with the gap as its error. */
static void keep_cautious(const struct mill_chart_request *request, const struct mill_limit *before,
                          struct mill_limit *limit) {
  if (before->kind == MILL_INSTABILITY_NONE || before->kind == MILL_INSTABILITY_UNRESOLVED) return;
  const double range = request->to - request->from, earlier = (before->crossings[0] - request->from) / range;
  const double later = isnan(limit->crossings[0]) ? 1 : (limit->crossings[0] - request->from) / range;
  const double gap = (later - earlier) / mill_chart_magnitude(request, earlier);
  if (gap < FAR_ON) return;
  *limit = *before;
  limit->error = gap;
}

static enum mill_status refine(struct walk *walk, struct mill_limit *limit, struct mill_error *error) {
  struct mill_limit before = {.kind = MILL_INSTABILITY_NONE};
  bool confirmed = false;
  for (; !confirmed && !walk->unreliable && walk->level < last_level(walk->search) + 1 &&
         walk->level < LAST_LEVEL;
       walk->level++) {
    clear(limit, MILL_INSTABILITY_NONE);
    MILL_TRY(walk_range(walk, limit, error));
    limit->last_modulus = cabs(walk->points[walk->count - 1].floquet.multipliers.values[0]);
    const struct mill_limit walked = *limit;
    confirmed = walk->search->rough && walk->bracket >= 0;
    if (confirmed) describe(walk->points + walk->bracket + 1, limit);
    confirmed |= walk->search->rough && is_stable(walk->points);
    if (!confirmed) MILL_TRY(confirm(walk, limit, &confirmed, error));
    confirmed |= walk->search->steady == MILL_STEADY_VIBRATING && mill_search_is_dear(walk->search) &&
                 walk->bracket >= 0 && limit->error < FAIR_ERROR;
    if (walk->level >= 2) keep_cautious(walk->search->request, &before, limit);
    before = walked;
    if (walk->bracket < 0 || confirmed) continue;
    describe(walk->points + walk->bracket + 1, &before);
    before.frequency = limit->frequency;
  }
  /* A crossing that the grids still dispute is given with that error, which is warned of. */
  if ((!confirmed && walk->bracket < 0) || walk->unreliable || limit->kind == MILL_INSTABILITY_UNRESOLVED)
    clear(limit, MILL_INSTABILITY_UNRESOLVED);
  return MILL_OK;
}

enum mill_status mill_limit_walk(const struct mill_search *search, double from, struct mill_limit *limit,
                                 struct mill_error *error) {
  clear(limit, MILL_INSTABILITY_UNRESOLVED);
  if (search->rpm < search->request->least_rpm) return MILL_OK;
  struct walk *walk = malloc(sizeof *walk);
  if (!walk) return MILL_OUT_OF_MEMORY(error);
  walk->search = search;
  walk->level = 0;
  walk->bracket = -1;
  walk->from = from;
  walk->ceiling = search->ceiling > 0 ? search->ceiling : 1;
  walk->smooth = mill_search_is_smooth(search) && !(wavers(search) && from > 0 && from < walk->ceiling);
  walk->unreliable = false;
  const enum mill_status status = refine(walk, limit, error);
  free(walk);
  return status;
}
