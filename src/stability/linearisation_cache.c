#include "stability/linearisation_cache.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { MAX_SETS = 4096, MAX_KEPT_BYTES = 48000000, LAST_SLICE_LEVEL = 3 };

/* The equations of one value, at each anchor speed. */
struct mill_linearisation_set {
  double value;
  int level, doublings;
  pthread_mutex_t lock; /* held while they are made */
  bool ready;
  struct mill_modal_model model;
  struct mill_delay_equation equations[MILL_MAX_EQUATIONS];
};

struct mill_linearisation_cache {
  const struct mill_chart_request *request;
  double slowest_rpm;
  /* A law that depends on the speed is linearised at a few, and interpolated in the logarithm of the speed.
   */
  int anchor_count;
  double anchors[MILL_MAX_EQUATIONS]; /* rpm */
  pthread_mutex_t lock;               /* of all below */
  size_t kept_bytes;
  int set_count;
  struct mill_linearisation_set *sets[MAX_SETS];
};

static enum mill_status linearise_system(const struct mill_machining_system *system,
                                         const struct mill_linearised_at *at, int doublings,
                                         double slowest_rpm, struct mill_delay_equation *equation,
                                         bool *unsettled, struct mill_error *error) {
  struct mill_sketch own = {0}, *sketch = at->sketch ? at->sketch : &own;
  enum mill_status status = MILL_OK;
  bool found = false;
  if (at->steady == MILL_STEADY_VIBRATING) {
    status = mill_steady_cut_sketch(system, at->level, sketch, &found, error);
    *unsettled = !found;
  }
  const struct mill_linearisation how = {found ? &sketch->steady : NULL,
                                         mill_table_steps(system, doublings, found) << at->level,
                                         slowest_rpm * MILL_RPM};
  if (status == MILL_OK) status = mill_linearise(system, &how, equation, error);
  mill_steady_cut_free(&own.steady);
  return status;
}

/* Makes the set's equation `index`, and with the first its model. */
static enum mill_status linearise(const struct mill_linearisation_cache *cache,
                                  const struct mill_linearised_at *at, double slowest_rpm,
                                  struct mill_linearisation_set *set, int index, bool *unsettled,
                                  struct mill_error *error) {
  const struct mill_chart_request *request = cache->request;
  struct mill_cut cut;
  struct mill_machine machine;
  struct mill_machining_system system;
  MILL_TRY(request->make_cut(request->context, at->rpm, at->value, &cut, &machine, error));
  cut.tolerance = MILL_USUAL_TOLERANCE; /* the level alone says how fine */
  enum mill_status status = mill_machining_system_init(
      &system, &cut, &machine, ldexp(1, at->level < LAST_SLICE_LEVEL ? at->level : LAST_SLICE_LEVEL), error);
  if (status == MILL_OK)
    status =
        linearise_system(&system, at, set->doublings, slowest_rpm, &set->equations[index], unsettled, error);
  if (index == 0) set->model = system.model, system.model = (struct mill_modal_model){0};
  mill_machining_system_free(&system);
  mill_machine_free(&machine);
  mill_cut_free(&cut);
  return status;
}

static void clear_set(struct mill_linearisation_set *set) {
  for (int i = 0; i < MILL_MAX_EQUATIONS; i++)
    mill_delay_equation_free(&set->equations[i]);
  mill_modal_model_free(&set->model);
}

static enum mill_status fill_set(const struct mill_linearisation_cache *cache,
                                 struct mill_linearisation_set *set, struct mill_error *error) {
  clear_set(set);
  for (int i = 0; i < cache->anchor_count; i++)
    MILL_TRY(linearise(
        cache,
        &(struct mill_linearised_at){cache->anchors[i], set->value, MILL_STEADY_RIGID, set->level, NULL},
        cache->slowest_rpm, set, i, NULL, error));
  set->ready = true;
  return MILL_OK;
}

/* NULL when no more can be kept. */
static struct mill_linearisation_set *find_set(struct mill_linearisation_cache *cache,
                                               const struct mill_linearisation_set *wanted) {
  struct mill_linearisation_set *set = NULL;
  pthread_mutex_lock(&cache->lock);
  for (int i = 0; !set && i < cache->set_count; i++)
    if (cache->sets[i]->value == wanted->value && cache->sets[i]->level == wanted->level &&
        cache->sets[i]->doublings == wanted->doublings)
      set = cache->sets[i];
  if (!set && cache->set_count < MAX_SETS && cache->kept_bytes < MAX_KEPT_BYTES) {
    set = malloc(sizeof *set);
    if (set) {
      *set = *wanted;
      pthread_mutex_init(&set->lock, NULL);
      cache->sets[cache->set_count++] = set;
    }
  }
  pthread_mutex_unlock(&cache->lock);
  return set;
}

static enum mill_status fill_kept_set(struct mill_linearisation_cache *cache,
                                      struct mill_linearisation_set *set, struct mill_error *error) {
  enum mill_status status = MILL_OK;
  size_t bytes = 0;
  pthread_mutex_lock(&set->lock);
  if (!set->ready) {
    status = fill_set(cache, set, error);
    for (int i = 0; i < cache->anchor_count; i++)
      bytes += mill_delay_equation_bytes(&set->equations[i]);
  }
  pthread_mutex_unlock(&set->lock);
  pthread_mutex_lock(&cache->lock);
  cache->kept_bytes += bytes;
  pthread_mutex_unlock(&cache->lock);
  return status;
}

static void blend(const struct mill_linearisation_cache *cache, const struct mill_linearisation_set *set,
                  int count, double rpm, struct mill_floquet_problem *problem) {
  *problem = (struct mill_floquet_problem){.model = &set->model, .count = count};
  for (int i = 0; i < count; i++) {
    problem->equations[i] = &set->equations[i];
    problem->weights[i] = 1;
    for (int j = 0; j < count; j++)
      if (j != i)
        problem->weights[i] *= log(rpm / cache->anchors[j]) / log(cache->anchors[i] / cache->anchors[j]);
  }
}

enum mill_status mill_linearisation_cache_get(struct mill_linearisation_cache *cache,
                                              const struct mill_linearised_at *at,
                                              struct mill_linearised *linearised, struct mill_error *error) {
  const struct mill_linearisation_set wanted = {
      at->value, at->level,
      .doublings = mill_table_doublings(cache->request->fastest / (at->rpm * MILL_RPM))};
  const bool alone = at->steady == MILL_STEADY_VIBRATING || cache->anchor_count == 0 || isnan(at->value);
  struct mill_linearisation_set *set = alone ? NULL : find_set(cache, &wanted);
  *linearised = (struct mill_linearised){0};
  if (set) {
    MILL_TRY(fill_kept_set(cache, set, error));
  } else {
    set = linearised->own = malloc(sizeof *set);
    if (!set) return MILL_OUT_OF_MEMORY(error);
    *set = wanted;
    MILL_TRY(alone ? linearise(cache, at, at->rpm, set, 0, &linearised->unsettled, error)
                   : fill_set(cache, set, error));
  }
  blend(cache, set, alone ? 1 : cache->anchor_count, at->rpm, &linearised->problem);
  return MILL_OK;
}

void mill_linearised_free(struct mill_linearised *linearised) {
  if (linearised->own) clear_set(linearised->own);
  free(linearised->own);
  *linearised = (struct mill_linearised){0};
}

static enum mill_status loop_gain(const struct mill_linearisation_cache *cache, double rpm, double *gain,
                                  struct mill_error *error) {
  struct mill_linearisation_set set = {0};
  const enum mill_status status =
      linearise(cache, &(struct mill_linearised_at){rpm, cache->request->to, MILL_STEADY_RIGID, 0, NULL},
                cache->slowest_rpm, &set, 0, NULL, error);
  *gain = status == MILL_OK ? mill_delay_equation_loop_gain(set.equations, &set.model) : 0;
  clear_set(&set);
  return status;
}

static enum mill_status place_anchors(struct mill_linearisation_cache *cache, struct mill_error *error) {
  const struct mill_chart_request *request = cache->request;
  double low = INFINITY, high = 0, gains[2];
  for (int i = 0; i < request->speed_count; i++) {
    low = mill_min(low, request->rpm[i]);
    high = mill_max(high, request->rpm[i]);
  }
  cache->anchors[0] = cache->slowest_rpm = low;
  if (request->varies_table_feed) return MILL_OK;
  /* Advice also looks a little beyond the speeds. */
  const double beyond = 1 + request->speed_margin;
  MILL_TRY(loop_gain(cache, low / beyond, &gains[0], error));
  MILL_TRY(loop_gain(cache, high * beyond, &gains[1], error));
  /* As for Chebyshev interpolation of a power of the speed, whose ends differ by exp(change). */
  const double change = gains[0] > 0 && gains[1] > 0 ? fabs(log(gains[1] / gains[0])) : 0;
  int count = 1;
  for (double miss = change / 2; miss > request->tolerance / 4 && count <= MILL_MAX_EQUATIONS;
       miss *= change / 4 / count)
    count++;
  if (count > MILL_MAX_EQUATIONS || count > request->speed_count) return MILL_OK;
  cache->anchor_count = count;
  for (int i = 0; i < count; i++)
    cache->anchors[i] =
        low / beyond * pow(high / low * beyond * beyond, (1 + cos(MILL_PI * (i + 0.5) / count)) / 2);
  return MILL_OK;
}

enum mill_status mill_linearisation_cache_create(const struct mill_chart_request *request,
                                                 struct mill_linearisation_cache **cache,
                                                 struct mill_error *error) {
  *cache = calloc(1, sizeof **cache);
  if (!*cache) return MILL_OUT_OF_MEMORY(error);
  (*cache)->request = request;
  pthread_mutex_init(&(*cache)->lock, NULL);
  return place_anchors(*cache, error);
}

void mill_linearisation_cache_free(struct mill_linearisation_cache *cache) {
  if (!cache) return;
  for (int i = 0; i < cache->set_count; i++) {
    clear_set(cache->sets[i]);
    pthread_mutex_destroy(&cache->sets[i]->lock);
    free(cache->sets[i]);
  }
  pthread_mutex_destroy(&cache->lock);
  free(cache);
}
