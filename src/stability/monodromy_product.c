/* Marches a disturbance through one period. Four channels, or four modes, are worked at once. Nothing is
 * summed across them, so every processor gives the same bits. */
#include <stdlib.h>
#include <string.h>

#include "stability/monodromy.h"

typedef double quad __attribute__((vector_size(8 * MILL_QUAD), aligned(8), may_alias));
typedef float float_quad __attribute__((vector_size(4 * MILL_QUAD), aligned(4), may_alias));
#define QUAD_AT(numbers) (*(quad *)(numbers))

enum { MOST_QUADS = (MILL_MAX_CHANNELS + MILL_QUAD - 1) / MILL_QUAD };
/* A quad may reach past the last channel, into numbers that are not used. */
#define EACH_QUAD for (int k = 0; k * MILL_QUAD < n; k++)

/* Four of mill_grid_mode, with their states. */
struct mill_mode_quad {
  quad q, v; /* v is q' / omega */
  quad flow[2][2];
  quad kicks[MILL_MAX_CHANNELS]; /* for a unit force in each channel */
};

bool mill_monodromy_group_modes(struct mill_monodromy *map) {
  const int count = map->grid.model->count, n = map->channels;
  map->mode_quads = calloc((size_t)count / MILL_QUAD + 1, sizeof *map->mode_quads);
  map->weights = calloc((size_t)(count + n) * (size_t)n + MILL_QUAD, sizeof *map->weights);
  if (!map->mode_quads || !map->weights) return false;
  memcpy(map->weights, map->grid.model->weights, (size_t)count * (size_t)n * sizeof *map->weights);
  for (int i = 0; i < n * n; i++)
    map->weights[count * n + i] = map->grid.own_displacement[i % n * n + i / n];
  for (int m = 0; m < count; m++) {
    const struct mill_grid_mode *mode = &map->grid.modes[m];
    struct mill_mode_quad *modes = &map->mode_quads[m / MILL_QUAD];
    for (int i = 0; i < 4; i++)
      modes->flow[i / 2][i % 2][m % MILL_QUAD] = mode->flow[i / 2][i % 2];
    for (int c = 0; c < n; c++)
      modes->kicks[c][m % MILL_QUAD] = mode->kick * map->weights[m * n + c];
  }
  return true;
}

/* The channels' displacement just before a node's impulse, or their velocity. */
MILL_UNROLLED void read_modes(const struct mill_monodromy *map, const bool velocity, quad *motion,
                              const int n) {
  EACH_QUAD {
    quad sum = {0};
    for (int m = 0; m < map->grid.model->count; m++) {
      const struct mill_mode_quad *modes = &map->mode_quads[m / MILL_QUAD];
      sum += QUAD_AT(map->weights + m * n + k * MILL_QUAD) *
             (velocity ? map->grid.modes[m].omega * modes->v[m % MILL_QUAD] : modes->q[m % MILL_QUAD]);
    }
    motion[k] = sum;
  }
}

MILL_UNROLLED void read_path(const struct mill_stencil *stencil, const double *here, quad *motion,
                             const int n) {
  const double *x = here - (ptrdiff_t)stencil->nearest * n, *w = stencil->weights;
  for (int k = 0; k * MILL_QUAD < n; k++, x += MILL_QUAD) {
    motion[k] = w[0] * QUAD_AT(x);
    if (stencil->count > 1)
      motion[k] = (motion[k] + w[1] * QUAD_AT(x - n)) +
                  (w[2] * QUAD_AT(x - 2 * n) + w[3] * QUAD_AT(x - 3 * n)) +
                  (w[4] * QUAD_AT(x - 4 * n) + w[5] * QUAD_AT(x - 5 * n));
  }
}

MILL_UNROLLED void add_entry(const struct mill_monodromy *map, int entry, const quad *motion, quad *force,
                             const int n) {
  EACH_QUAD {
    const float *column = map->matrices + (size_t)entry * n * n + k * MILL_QUAD;
    quad sum = __builtin_convertvector(*(const float_quad *)column, quad) * motion[0][0];
#pragma GCC unroll 3
    for (int j = 1; j < n; j++)
      sum += __builtin_convertvector(*(const float_quad *)(column + j * n), quad) *
             motion[j / MILL_QUAD][j % MILL_QUAD];
    force[k] += sum;
  }
}

MILL_UNROLLED void swing(const struct mill_monodromy *map, const quad *force, const int n) {
  for (int m = 0; m < map->grid.model->count; m += MILL_QUAD) {
    struct mill_mode_quad *modes = &map->mode_quads[m / MILL_QUAD];
    const quad q = modes->q;
    quad v = modes->v;
#pragma GCC unroll 3
    for (int c = 0; c < n; c++)
      v += modes->kicks[c] * force[c / MILL_QUAD][c % MILL_QUAD];
    modes->q = modes->flow[0][0] * q + modes->flow[1][0] * v;
    modes->v = modes->flow[0][1] * q + modes->flow[1][1] * v;
  }
}

MILL_UNROLLED void march(const struct mill_monodromy *map, const int n) {
  const double *own = map->weights + map->grid.model->count * n;
  for (int node = 0; node < map->steps; node++) {
    double *here = map->path + (size_t)(map->memory + node) * n;
    quad now[MOST_QUADS], force[MOST_QUADS];
    read_modes(map, false, now, n);
    EACH_QUAD force[k] = (quad){0};
    for (int entry = map->first[node]; entry < map->end[node]; entry++) {
      const int term = map->terms[entry];
      quad motion[MOST_QUADS];
      if (term >= MILL_FIRST_DELAYED_TERM)
        read_path(&map->stencils[term], here, motion, n);
      else if (term == MILL_TERM_RATE)
        read_modes(map, true, motion, n);
      else
        EACH_QUAD motion[k] = now[k];
      add_entry(map, entry, motion, force, n);
    }
    EACH_QUAD {
#pragma GCC unroll 3
      for (int j = 0; j < n; j++)
        now[k] += QUAD_AT(own + j * n + k * MILL_QUAD) * force[j / MILL_QUAD][j % MILL_QUAD];
    }
#pragma GCC unroll 3
    for (int c = 0; c < n; c++)
      here[c] = now[c / MILL_QUAD][c % MILL_QUAD];
    swing(map, force, n);
  }
}

MILL_UNROLLED void multiply(const struct mill_monodromy *map, const double *state, double *next) {
  const size_t remembered = (size_t)map->memory * (size_t)map->channels;
  const int count = map->grid.model->count;
  memcpy(map->path, state, remembered * sizeof *state);
  for (int m = 0; m < count; m++) {
    map->mode_quads[m / MILL_QUAD].q[m % MILL_QUAD] = state[remembered + 2 * (size_t)m];
    map->mode_quads[m / MILL_QUAD].v[m % MILL_QUAD] = state[remembered + 2 * (size_t)m + 1];
  }
  MILL_BY_CHANNELS(map->channels, march, map);
  memcpy(next, map->path + (size_t)map->steps * (size_t)map->channels, remembered * sizeof *next);
  for (int m = 0; m < count; m++) {
    next[remembered + 2 * (size_t)m] = map->mode_quads[m / MILL_QUAD].q[m % MILL_QUAD];
    next[remembered + 2 * (size_t)m + 1] = map->mode_quads[m / MILL_QUAD].v[m % MILL_QUAD];
  }
}

static void multiply_portably(void *map, const double *state, double *next) {
  multiply(map, state, next);
}

#if defined(__x86_64__)
__attribute__((target("avx2"))) static void multiply_by_avx2(void *map, const double *state, double *next) {
  multiply(map, state, next);
}
#endif

struct mill_operator mill_monodromy_operator(struct mill_monodromy *map) {
  struct mill_operator matrix = {map->memory * map->channels + 2 * map->grid.model->count, multiply_portably,
                                 map};
#if defined(__x86_64__)
  if (strcmp(mill_engine_instructions(), "portable") != 0) matrix.apply = multiply_by_avx2;
#endif
  return matrix;
}
