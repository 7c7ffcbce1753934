#include "stability/monodromy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Delays that differ by less than this share of a step are one. */
static const double SAME_DELAY = 1e-3;

/* ---- The coefficients at the nodes */

/* The sums of one node, by term. */
struct gathering {
  const struct mill_floquet_problem *problem;
  const struct mill_floquet_options *options;
  int *term_of[MILL_MAX_EQUATIONS]; /* for each equation's term, the map's */
  double *sums;                     /* [term][channels * channels] */
  int count, *used;                 /* the terms that have a sum */
  bool *is_used;
  int capacity; /* of the map's entries */
};

/* Lagrange's weight for the node `k` of those at 0, 1, ... */
static double lagrange_weight(double place, int k) {
  static const double factors[MILL_STENCIL] = {-1.0 / 120, 1.0 / 24,  -1.0 / 12,
                                               1.0 / 12,   -1.0 / 24, 1.0 / 120};
  double weight = factors[k];
#pragma GCC unroll 6
  for (int j = 0; j < MILL_STENCIL; j++)
    weight *= j == k ? 1 : place - j;
  return weight;
}

static struct mill_stencil stencil_at(double steps) {
  if (fabs(steps - round(steps)) < SAME_DELAY) return (struct mill_stencil){(int)round(steps), 1, {1}};
  struct mill_stencil stencil = {(int)mill_max(floor(steps) + 1 - MILL_STENCIL / 2.0, 0), MILL_STENCIL, {0}};
  for (int k = 0; k < MILL_STENCIL; k++)
    stencil.weights[k] = lagrange_weight(steps - stencil.nearest, k);
  return stencil;
}

/* Terms of different equations are one where their delays are. */
static bool list_terms(struct mill_monodromy *map, struct gathering *gathering) {
  const struct mill_floquet_problem *problem = gathering->problem;
  size_t total = 0;
  for (int e = 0; e < problem->count; e++)
    total += (size_t)problem->equations[e]->term_count;
  double *delays = calloc(total + 1, sizeof *delays);
  map->stencils = calloc(total + 1, sizeof *map->stencils);
  int *next = gathering->term_of[0] = calloc(2 * total + 1, sizeof(int));
  for (int e = 0; e < problem->count && delays && map->stencils && next; e++) {
    const struct mill_delay_equation *equation = problem->equations[e];
    const int known = map->term_count;
    gathering->term_of[e] = next;
    for (int t = 0; t < equation->term_count; t++) {
      const double steps = equation->delays[t] / equation->period * map->steps;
      int term = 0;
      while (term < known && fabs(delays[term] - steps) > SAME_DELAY)
        term++;
      if (term == known) delays[term = map->term_count++] = steps;
      *next++ = term;
      if (t < MILL_FIRST_DELAYED_TERM) continue;
      const struct mill_stencil *stencil = &map->stencils[term];
      map->stencils[term] = stencil_at(delays[term]);
      if (stencil->nearest + stencil->count - 1 > map->memory)
        map->memory = stencil->nearest + stencil->count - 1;
    }
  }
  gathering->used = next;
  gathering->sums = calloc((total + 1) * (size_t)(map->channels * map->channels), sizeof *gathering->sums);
  gathering->is_used = calloc(total + 1, sizeof *gathering->is_used);
  const bool made = delays && map->stencils && next && gathering->sums && gathering->is_used;
  free(delays);
  return made;
}

MILL_UNROLLED double *sum_of(struct gathering *gathering, int term, const int n) {
  double *sum = gathering->sums + (size_t)term * n * n;
  if (gathering->is_used[term]) return sum;
  gathering->is_used[term] = true;
  gathering->used[gathering->count++] = term;
  return memset(sum, 0, (size_t)n * n * sizeof *sum);
}

MILL_UNROLLED void add_node(struct gathering *gathering, int e, int node, double weight, const int n) {
  const struct mill_delay_equation *equation = gathering->problem->equations[e];
  while (node < 0)
    node += equation->nodes;
  while (node >= equation->nodes)
    node -= equation->nodes;
  for (int entry = equation->first[node]; entry < equation->first[node + 1]; entry++) {
    double *sum = sum_of(gathering, gathering->term_of[e][equation->terms[entry]], n);
    const float *matrix = equation->matrices + (size_t)entry * n * n;
#pragma GCC unroll 9
    for (int i = 0; i < n * n; i++)
      sum[i] += weight * matrix[i];
  }
}

/* A finer table is weighed by the node's Lagrange polynomial. A coarser one is level within each of its
 * steps. */
MILL_UNROLLED void gather(struct gathering *gathering, int node, const int n) {
  const int steps = gathering->options->steps;
  for (int e = 0; e < gathering->problem->count; e++) {
    const int nodes = gathering->problem->equations[e]->nodes;
    const double weight = gathering->problem->weights[e], ratio = (double)nodes / steps,
                 middle = node * ratio;
    if (gathering->options->averaged) {
      for (int j = 0; j < nodes; j++)
        add_node(gathering, e, j, weight / nodes, n);
    } else if (ratio >= 2) {
      const double reach = ratio * MILL_STENCIL / 2, each = 1 / ratio;
      for (int j = (int)floor(middle - reach) + 1; j < middle + reach; j++) {
        const double away = fabs(j - middle) * each;
        const int k = MILL_STENCIL / 2 - 1 - (int)away;
        if (k >= 0) add_node(gathering, e, j, weight * lagrange_weight(k + away, k) * each, n);
      }
    } else {
      const double from = middle - ratio / 2, to = middle + ratio / 2;
      for (int j = (int)floor(from + 0.5 + 1e-9); j - 0.5 < to - 1e-9; j++)
        add_node(gathering, e, j, weight * (mill_min(to, j + 0.5) - mill_max(from, j - 0.5)) / ratio, n);
    }
  }
}

/* Gauss-Jordan with partial pivoting; `a` is used up. */
MILL_UNROLLED void invert(double *a, double *inverse, const int n) {
  for (int i = 0; i < n * n; i++)
    inverse[i] = i % (n + 1) == 0;
  for (int column = 0; column < n; column++) {
    int pivot = column;
    for (int row = column + 1; row < n; row++)
      if (fabs(a[row * n + column]) > fabs(a[pivot * n + column])) pivot = row;
    const double scale = 1 / a[pivot * n + column];
    for (int k = 0; k < n; k++) {
      const double left = a[pivot * n + k], right = inverse[pivot * n + k];
      a[pivot * n + k] = a[column * n + k], inverse[pivot * n + k] = inverse[column * n + k];
      a[column * n + k] = scale * left, inverse[column * n + k] = scale * right;
    }
    for (int row = 0; row < n; row++) {
      const double factor = row == column ? 0 : a[row * n + column];
      for (int k = 0; k < n; k++) {
        a[row * n + k] -= factor * a[column * n + k];
        inverse[row * n + k] -= factor * inverse[column * n + k];
      }
    }
  }
}

MILL_UNROLLED void add_product(const double *a, const double *b, double factor, double *sum, const int n) {
  for (int i = 0; i < n; i++)
    for (int k = 0; k < n; k++)
#pragma GCC unroll 3
      for (int j = 0; j < n; j++)
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): the caller fills all n * n */
        sum[i * n + j] += factor * a[i * n + k] * b[k * n + j];
}

/* A node's impulse changes the displacement and velocity that it depends on. Solving for it here, once, makes
 * every step of every product explicit. */
MILL_UNROLLED void put_node(struct mill_monodromy *map, struct gathering *gathering, int entry, const int n) {
  double loop[MILL_MAX_CHANNELS * MILL_MAX_CHANNELS], inverse[MILL_MAX_CHANNELS * MILL_MAX_CHANNELS];
  const double per_speed = 1 / gathering->options->spindle_speed;
  double *now = sum_of(gathering, MILL_TERM_NOW, n);
  for (int u = 0; u < gathering->count; u++) {
    const int term = gathering->used[u];
    for (int i = 0; term >= MILL_FIRST_DELAYED_TERM && map->stencils[term].nearest == 0 && i < n * n; i++)
      now[i] += map->stencils[term].weights[0] * gathering->sums[(size_t)term * n * n + i];
  }
  for (int i = 0; i < n * n; i++)
    loop[i] = i % (n + 1) == 0;
  add_product(now, map->grid.own_displacement, -1, loop, n);
  if (gathering->is_used[MILL_TERM_RATE])
    add_product(gathering->sums + (size_t)MILL_TERM_RATE * n * n, map->grid.own_velocity, -per_speed, loop,
                n);
  invert(loop, inverse, n);
  for (int u = 0; u < gathering->count; u++, entry++) {
    const int term = map->terms[entry] = gathering->used[u];
    double *matrix = memset(loop, 0, (size_t)n * n * sizeof *matrix);
    add_product(inverse, gathering->sums + (size_t)term * n * n, term == MILL_TERM_RATE ? per_speed : 1,
                matrix, n);
    for (int i = 0; i < n * n; i++)
      map->matrices[(size_t)entry * n * n + i] = (float)matrix[i % n * n + i / n];
    gathering->is_used[term] = false;
  }
}

static bool reserve(struct mill_monodromy *map, struct gathering *gathering, int entries) {
  if (entries <= gathering->capacity) return true;
  const struct mill_delay_equation *equation = gathering->problem->equations[0];
  const double usual =
      1.2 * equation->entry_count / equation->nodes * mill_min(map->steps, 2 * equation->nodes);
  gathering->capacity = (int)mill_max(usual, 1.5 * entries);
  int *terms = realloc(map->terms, (size_t)gathering->capacity * sizeof *terms);
  if (terms) map->terms = terms;
  float *matrices = realloc(
      map->matrices,
      ((size_t)gathering->capacity * (size_t)(map->channels * map->channels) + MILL_QUAD) * sizeof *matrices);
  if (matrices) map->matrices = matrices;
  return terms && matrices;
}

/* Whether a node has the coefficients of the one before: both lie within one step of every table. */
static bool repeats_last_node(const struct gathering *gathering, int node) {
  if (gathering->options->averaged) return node > 0;
  bool repeats = node > 0;
  for (int e = 0; repeats && e < gathering->problem->count; e++) {
    const double ratio = (double)gathering->problem->equations[e]->nodes / gathering->options->steps;
    repeats = (int)((node - 1.5) * ratio + 1.5 + 1e-9) == (int)((node + 0.5) * ratio + 1.5 - 1e-9);
  }
  return repeats;
}

MILL_UNROLLED bool fill(struct mill_monodromy *map, struct gathering *gathering, const int n) {
  for (int node = 0, entry = 0; node < map->steps; node++) {
    if (!repeats_last_node(gathering, node)) {
      gathering->count = 0;
      gather(gathering, node, n);
      if (!reserve(map, gathering, entry + gathering->count + 1)) return false;
      if (gathering->count > 0) put_node(map, gathering, entry, n);
      entry += gathering->count;
      memset(map->matrices + (size_t)entry * n * n, 0, MILL_QUAD * sizeof *map->matrices);
    }
    map->first[node] = entry - gathering->count;
    map->end[node] = entry;
  }
  for (int term = MILL_FIRST_DELAYED_TERM; term < map->term_count; term++)
    if (map->stencils[term].nearest == 0) map->stencils[term].weights[0] = 0; /* now part of the first term */
  return true;
}

static void free_gathering(struct gathering *gathering) {
  free(gathering->term_of[0]);
  free(gathering->sums);
  free(gathering->is_used);
}

bool mill_monodromy_init(struct mill_monodromy *map, const struct mill_floquet_problem *problem,
                         const struct mill_floquet_options *options) {
  *map = (struct mill_monodromy){.steps = options->steps, .channels = problem->model->channel_count};
  struct gathering gathering = {problem, .options = options};
  map->first = calloc(2 * (size_t)map->steps, sizeof *map->first);
  map->end = map->first ? map->first + map->steps : NULL;
  const double step = problem->equations[0]->period / options->spindle_speed / options->steps;
  const bool made = map->first && mill_modal_grid_init(&map->grid, problem->model, step) &&
                    list_terms(map, &gathering) && MILL_BY_CHANNELS(map->channels, fill, map, &gathering);
  free_gathering(&gathering);
  map->path =
      calloc((size_t)(map->memory + map->steps) * (size_t)map->channels + MILL_QUAD, sizeof *map->path);
  return made && map->path && mill_monodromy_group_modes(map);
}

void mill_monodromy_free(struct mill_monodromy *map) {
  mill_modal_grid_free(&map->grid);
  free(map->stencils);
  free(map->first);
  free(map->terms);
  free(map->matrices);
  free(map->path);
  free(map->mode_quads);
  free(map->weights);
}

/* Like `fill`, but the sums are stored as they are. */
MILL_UNROLLED bool tabulate(struct mill_monodromy *map, struct gathering *gathering, const int n) {
  for (int node = 0, entry = 0; node < map->steps; map->first[++node] = entry) {
    gathering->count = 0;
    gather(gathering, node, n);
    if (!reserve(map, gathering, entry + gathering->count + 1)) return false;
    for (int u = 0; u < gathering->count; u++, entry++) {
      const int term = map->terms[entry] = gathering->used[u];
      for (int i = 0; i < n * n; i++)
        map->matrices[(size_t)entry * n * n + i] = (float)gathering->sums[(size_t)term * n * n + i];
      gathering->is_used[term] = false;
    }
  }
  return true;
}

bool mill_delay_equation_resample(const struct mill_floquet_problem *problem, int steps,
                                  struct mill_delay_equation *sum) {
  const struct mill_delay_equation *first = problem->equations[0];
  const struct mill_floquet_options options = {.steps = first->nodes < 2 * steps ? first->nodes : steps};
  struct mill_monodromy map = {.steps = options.steps, .channels = first->channel_count};
  struct gathering gathering = {problem, .options = &options};
  map.first = calloc((size_t)map.steps + 1, sizeof *map.first);
  const bool made =
      map.first && list_terms(&map, &gathering) && MILL_BY_CHANNELS(map.channels, tabulate, &map, &gathering);
  *sum = (struct mill_delay_equation){first->period,
                                      first->passes,
                                      map.steps,
                                      map.channels,
                                      map.term_count,
                                      made ? map.first[map.steps] : 0,
                                      calloc((size_t)map.term_count + 1, sizeof *sum->delays),
                                      map.first,
                                      map.terms,
                                      map.matrices};
  for (int e = 0; made && sum->delays && e < problem->count; e++)
    for (int t = 0; t < problem->equations[e]->term_count; t++)
      sum->delays[gathering.term_of[e][t]] = problem->equations[e]->delays[t];
  free_gathering(&gathering);
  free(map.stencils);
  return made && sum->delays;
}
