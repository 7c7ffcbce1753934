/* Each block keeps a ring of the rows that it has left. The next block through the same layer reads them at
 * its delay, between the rows by a cubic where that is no whole number of steps. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cutting/workspace.h"

/* The cubic's rows; and the steps outside the stock in which what the rim has got wrong dies away. */
enum { STENCIL = 4, GUARD = 3 };
/* A delay this near to a whole number of steps is one. */
static const double ON_GRID = 0.01;

static double delay_in_steps(const struct mill_stored_surface *surface, const struct mill_block *block,
                             int lane) {
  return (block->delays_differ ? block->delay[lane] : block->mean_delay) * surface->steps / MILL_TURN;
}

/* A pass within the present step is there to be read only if it has been worked out first. */
static int first_row(const struct mill_block *block, double delay) {
  return (int)mill_max(floor(delay) - 1, block->before < block ? 0 : 1);
}

static void plan_stencil(const struct mill_stored_surface *surface, const struct mill_block *block,
                         struct mill_ring *ring) {
  double least = HUGE_VAL, most = 0;
  for (int k = 0; k < MILL_LANES; k++) {
    least = mill_min(least, delay_in_steps(surface, block, k));
    most = mill_max(most, delay_in_steps(surface, block, k));
  }
  const double whole = round(least);
  const bool on_grid = whole - least < ON_GRID && most - whole < ON_GRID && whole >= first_row(block, 0);
  ring->nearest = on_grid ? (int)whole : first_row(block, least);
  ring->weight_count = on_grid ? 1 : first_row(block, most) + STENCIL - ring->nearest;
}

static void set_weights(const struct mill_stored_surface *surface, const struct mill_block *block,
                        struct mill_ring *ring) {
  for (int k = 0; k < MILL_LANES; k++) {
    const double delay = delay_in_steps(surface, block, k);
    const int first = first_row(block, delay);
    ring->weights[0][k] = ring->weight_count == 1;
    for (int i = 0; i < STENCIL && ring->weight_count > 1; i++) {
      double weight = 1;
      for (int j = 0; j < STENCIL; j++)
        if (j != i) weight *= (delay - first - j) / (i - j);
      ring->weights[first + i - ring->nearest][k] = (float)weight;
    }
  }
}

static void plan_steps(const struct mill_stored_surface *surface, const struct mill_block *block,
                       bool on_grid, struct mill_ring *ring) {
  const double per_angle = surface->steps / MILL_TURN;
  ring->rim = on_grid ? 1 : STENCIL / 2;
  const int margin = ring->rim + (on_grid ? 1 : GUARD);
  const int first = (int)floor(block->first_angle * per_angle) - margin;
  ring->step_count = (int)ceil(block->last_angle * per_angle) + margin + 1 - first;
  ring->first_step = (first % surface->steps + surface->steps) % surface->steps;
  ring->clear[0] = (int)mill_min(ceil(block->clear_from * per_angle) + 1 - first, surface->steps);
  ring->clear[1] = (int)mill_max(floor(block->clear_to * per_angle) - first, 0);
  if (ring->step_count < surface->steps) return;
  ring->step_count = surface->steps;
  ring->rim = 0;
}

/* Returns the rows of memory that all rings and weights need. */
static size_t plan_rings(struct mill_stored_surface *surface, bool ages) {
  const struct mill_slices *slices = &surface->engine->slices;
  size_t rows = 0;
  bool on_grid = true;
  for (int b = 0; b < slices->count; b++) {
    struct mill_ring *ring = &surface->rings[b],
                     *before = &surface->rings[slices->blocks[b].before - slices->blocks];
    ring->before = before;
    plan_stencil(surface, &slices->blocks[b], ring);
    while (before->mask < (unsigned long)ring->nearest + (unsigned long)ring->weight_count)
      before->mask = 2 * before->mask + 1;
    rows += 2 + (size_t)ring->weight_count + (ages ? 2 : 1) * (before->mask + 1);
    on_grid = on_grid && ring->weight_count == 1;
  }
  for (int b = 0; b < slices->count; b++)
    plan_steps(surface, &slices->blocks[b], on_grid, &surface->rings[b]);
  return rows;
}

static bool set_up(struct mill_stored_surface *surface, bool ages) {
  const struct mill_slices *slices = &surface->engine->slices;
  surface->angles = malloc((size_t)surface->steps * sizeof *surface->angles);
  surface->rings = calloc((size_t)slices->count + 1, sizeof *surface->rings);
  surface->active = calloc((size_t)slices->count + 1, sizeof *surface->active);
  if (!surface->angles || !surface->rings || !surface->active) return false;
  const size_t rows = plan_rings(surface, ages) + 1;
  mill_lanes *next = surface->memory = aligned_alloc(64, rows * sizeof *next);
  if (!next) return false;
  memset(next, 0, rows * sizeof *next);
  for (int b = 0; b < slices->count; b++) {
    struct mill_ring *ring = &surface->rings[b];
    ring->thickness = next;
    ring->weights = next + 2;
    ring->reach = ring->weights + ring->weight_count;
    ring->age = ages ? ring->reach + ring->mask + 1 : NULL;
    next = ring->reach + (ages ? 2 : 1) * (ring->mask + 1);
    set_weights(surface, &slices->blocks[b], ring);
  }
  /* By turning a vector on, which in doubles loses far less than a float can tell. */
  const double sine = sin(MILL_TURN / surface->steps), cosine = cos(MILL_TURN / surface->steps);
  double x = 0, y = 1;
  for (int i = 0; i < surface->steps; i++) {
    const double turned = x * cosine + y * sine;
    surface->angles[i][0] = (float)x;
    surface->angles[i][1] = (float)y;
    y = y * cosine - x * sine;
    x = turned;
  }
  return true;
}

enum mill_status mill_stored_surface_create(struct mill_engine *engine, int steps, bool for_linearising,
                                            struct mill_stored_surface **surface, struct mill_error *error) {
  *surface = malloc(sizeof **surface);
  if (!*surface) return MILL_OUT_OF_MEMORY(error);
  **surface = (struct mill_stored_surface){engine, steps, .instant.step = (float)(MILL_TURN / steps)};
  if (set_up(*surface, for_linearising)) return MILL_OK;
  mill_stored_surface_free(*surface);
  *surface = NULL;
  return MILL_OUT_OF_MEMORY(error);
}

void mill_stored_surface_free(struct mill_stored_surface *surface) {
  if (!surface) return;
  free(surface->angles);
  free(surface->rings);
  free(surface->active);
  free(surface->memory);
  free(surface);
}

static void go_to(struct mill_stored_surface *surface, long step, int step_in_turn, double time) {
  struct mill_instant *instant = &surface->instant;
  surface->step = step;
  surface->step_in_turn = step_in_turn;
  mill_instant_set(surface->engine, time, (double)step * (MILL_TURN / surface->steps), instant);
  instant->sine = surface->angles[step_in_turn][0];
  instant->cosine = surface->angles[step_in_turn][1];
}

/* Steps that the next block through a layer looks back. */
static long memory_of(const struct mill_ring *reader) {
  return reader->nearest + reader->weight_count;
}

static void lay_step(struct mill_stored_surface *surface, long step, long back,
                     const struct mill_vibration *vibration) {
  struct mill_engine *engine = surface->engine;
  bool set = false;
  surface->step_in_turn = (int)((step % surface->steps + surface->steps) % surface->steps);
  for (const struct mill_ring *reader = surface->rings; reader < surface->rings + engine->slices.count;
       reader++) {
    if (back > memory_of(reader) || mill_ring_row(surface, reader->before) >= reader->before->step_count)
      continue;
    if (!set) {
      const double time = mill_drive_time(&engine->cut->drive, (double)step * (MILL_TURN / surface->steps));
      go_to(surface, step, surface->step_in_turn, time);
      struct mill_field then;
      if (vibration) vibration->displacement_at(vibration->context, time, &then);
      if (vibration) mill_field_to_tool(engine, &then, 1, &surface->instant.displacement);
      set = true;
    }
    const int block = (int)(reader->before - surface->rings);
    engine->kernel->look_back(engine, block, &surface->instant, vibration, true);
    engine->kernel->store(surface, block);
    engine->work++;
  }
}

void mill_stored_surface_renew(struct mill_stored_surface *surface, const struct mill_vibration *vibration) {
  const long last = surface->step;
  long memory = 0;
  for (int b = 0; b < surface->engine->slices.count; b++)
    if (memory_of(&surface->rings[b]) > memory) memory = memory_of(&surface->rings[b]);
  surface->instant.displacement = (struct mill_tool_field){0};
  for (long back = memory; back > 0; back--)
    lay_step(surface, last + 1 - back, back, surface->engine->cut->regeneration ? vibration : NULL);
  surface->step = last;
  surface->step_in_turn = (int)((last + surface->steps) % surface->steps);
  surface->relist = last + 1;
}

void mill_stored_surface_begin(struct mill_stored_surface *surface, const struct mill_vibration *vibration) {
  surface->step = -1;
  mill_stored_surface_renew(surface, vibration);
}

static void list_active(struct mill_stored_surface *surface) {
  int wait = surface->steps;
  surface->active_count = 0;
  for (int b = 0; b < surface->engine->slices.count; b++) {
    const struct mill_ring *ring = &surface->rings[b];
    const int row = mill_ring_row(surface, ring);
    const int left = row < ring->step_count ? ring->step_count - row : surface->steps - row;
    if (row < ring->step_count) surface->active[surface->active_count++] = b;
    if (left < wait) wait = left;
  }
  surface->relist = surface->step + wait;
  surface->relisted = true;
}

bool mill_stored_surface_advance(struct mill_stored_surface *surface, double time) {
  go_to(surface, surface->step + 1,
        surface->step_in_turn + 1 < surface->steps ? surface->step_in_turn + 1 : 0, time);
  if (surface->step >= surface->relist) list_active(surface);
  return surface->active_count > 0 || mill_fitting_presses(&surface->engine->cut->cutter);
}

/* Other work of the engine, between the steps, may have left idle blocks live. */
static void apply_to_teeth(struct mill_stored_surface *surface, bool gains) {
  struct mill_engine *engine = surface->engine;
  const struct mill_slices *slices = &engine->slices;
  const struct mill_instant *instant = &surface->instant;
  if (surface->swept_at + 1 < engine->instants || surface->relisted) {
    for (int b = 0; b < slices->count; b++)
      engine->chips[b].live &= mill_ring_row(surface, &surface->rings[b]) < surface->rings[b].step_count;
    surface->relisted = false;
  }
  surface->swept_at = engine->instants;
  bool done[MILL_MAX_TEETH];
  memset(done, 0, (size_t)engine->cut->cutter.count);
  for (const int *b = surface->active; b < surface->active + surface->active_count; b++) {
    const int tooth = slices->blocks[*b].tooth_index;
    if (done[tooth] || !engine->chips[*b].live) continue;
    done[tooth] = true;
    engine->factors[tooth] = mill_given_factor(engine, tooth, instant->time, instant->angle);
    if (!slices->has_coefficients) mill_apply_law(engine, tooth, instant, gains);
  }
}

void mill_stored_surface_cut(struct mill_stored_surface *surface, const struct mill_field *displacement,
                             const struct mill_field *velocity, struct mill_field *forcing,
                             struct mill_load *total) {
  struct mill_engine *engine = surface->engine;
  const struct mill_cut *cut = engine->cut;
  struct mill_instant *instant = &surface->instant;
  if (cut->regeneration) mill_field_to_tool(engine, displacement, 1, &instant->displacement);
  if (cut->material.process_damping > 0)
    mill_field_to_tool(engine, velocity, 1 / instant->spindle_speed, &instant->rate);
  const bool given = cut->given.entry_rate > 0 || cut->given.noise > 0;
  struct mill_sums sums;
  if (engine->slices.plain && !given && !surface->rings->age) {
    engine->kernel->cut_and_sum(surface, total != NULL, &sums);
  } else {
    engine->kernel->cut(surface);
    if (!engine->slices.has_coefficients || given) apply_to_teeth(surface, false);
    engine->kernel->sum(engine, surface->active, surface->active_count, instant, total != NULL, &sums);
  }
  engine->work += surface->active_count;
  mill_field_to_feed(engine, &sums.force, forcing);
  if (total) *total = mill_load_of(&sums, forcing);
  mill_add_fitting_load(engine, instant, forcing, total);
}

void mill_stored_surface_linearise(struct mill_stored_surface *surface,
                                   const struct mill_coefficient_sink *sink) {
  struct mill_engine *engine = surface->engine;
  if (!engine->slices.has_coefficients) apply_to_teeth(surface, true);
  for (const int *b = surface->active; b < surface->active + surface->active_count; b++)
    if (engine->chips[*b].live) engine->kernel->linearise(engine, *b, &surface->instant, sink);
}
