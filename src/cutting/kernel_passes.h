/* The surface that a block meets, in vector code: from the passes in a vibration's past, or from the stored
 * rows. */
#ifndef MILL_CUTTING_KERNEL_PASSES_H
#define MILL_CUTTING_KERNEL_PASSES_H

#include "cutting/kernel_chip.h"

/* Over this much of the fastest vibration's phase, a pass's displacement is level, or straight. rad */
#define LEVEL_PHASE 0.02
#define STRAIGHT_PHASE 0.25

KERNEL struct triple drifted(struct triple moved, const struct mill_instant *instant) {
  moved.of[MILL_X] += instant->drift[MILL_X];
  moved.of[MILL_Z] += instant->drift[MILL_Z];
  return moved;
}

KERNEL struct triple retreated(struct triple moved, const struct mill_block_chip *chip,
                               const double retreat[MILL_RETREATS], int part) {
  moved.of[MILL_X] -= (float)retreat[MILL_RETREAT_RADIAL] * AT(chip->sine);
  moved.of[MILL_Y] -= (float)retreat[MILL_RETREAT_RADIAL] * AT(chip->cosine);
  moved.of[MILL_Z] += (float)retreat[MILL_RETREAT_AXIAL];
  return moved;
}

/* Where unlike helices spread a pass over a time, each slice met it at its own. */
static void find_spread_pass(struct mill_engine *engine, const struct mill_block *block,
                             const struct mill_instant *instant, const struct mill_vibration *vibration,
                             const float *ages, double phase, mill_lanes moved[MILL_AXES]) {
  const int stride = phase < STRAIGHT_PHASE ? MILL_LANES - 1 : 1;
  struct mill_tool_field fields[MILL_LANES];
  for (int k = 0; k < MILL_LANES; k += stride)
    fields[k] = *mill_pass_displacement(engine, vibration, instant->angle, ages[k]);
  for (int k = 0; k < MILL_LANES; k++) {
    const float share = stride > 1 ? (ages[k] - ages[0]) / (ages[stride] - ages[0]) : 0;
    const struct mill_tool_field *first = &fields[stride > 1 ? 0 : k],
                                 *last = &fields[stride > 1 ? stride : k];
    for (int axis = 0; axis < MILL_AXES; axis++) {
      moved[axis][k] = 0;
      for (int curve = 0; curve < engine->shapes.count; curve++)
        moved[axis][k] += block->shapes[curve][k] *
                          (first->of[curve][axis] + share * (last->of[curve][axis] - first->of[curve][axis]));
    }
  }
}

/* The most that any pass within the vibration's bounds can reach, before the feed is taken off. */
static void find_bound(const struct mill_engine *engine, const struct mill_block *block,
                       const struct mill_block_chip *chip, const struct mill_vibration *vibration,
                       float *bound) {
  const struct mill_slices *slices = &engine->slices;
  struct mill_tool_field low, high;
  mill_field_to_tool(engine, vibration->low, 1, &low);
  mill_field_to_tool(engine, vibration->high, 1, &high);
  EACH_PART {
    const struct triple gain = {{AT(block->radial_gain) * AT(chip->sine),
                                 AT(block->radial_gain) * AT(chip->cosine), AT(block->axial_gain)}};
    AT(bound) = all(0);
    for (int curve = 0; curve < slices->shape_count; curve++)
      for (int axis = 0; axis < MILL_AXES; axis++) {
        const vec each = gain.of[axis] * AT(block->shapes[curve]);
        AT(bound) += most(each * low.of[curve][axis], each * high.of[curve][axis]);
      }
  }
}

/* Goes back from pass to pass, until the feed has taken all older ones out of reach. */
KERNEL void find_surface(struct mill_engine *engine, const struct mill_block *block,
                         const struct mill_instant *instant, const struct mill_vibration *vibration,
                         bool whole, struct mill_block_chip *chip) {
  const struct mill_slices *slices = &engine->slices;
  const struct mill_cut *cut = engine->cut;
  const bool still = !vibration && !slices->drifts;
  const bool bounded = !slices->drifts && !slices->leans && mill_paths_are_circles(&cut->cutter) &&
                       (!vibration || (vibration->low && !vibration->retreat));
  const double horizon = mill_max(slices->horizon, vibration ? vibration->horizon : 0) + 1e-6;
  const double waves = vibration ? vibration->fastest / instant->spindle_speed : 0;
  _Alignas(64) mill_lanes ages = {0}, bound = {0}, spread[MILL_AXES];
  if (bounded && vibration) find_bound(engine, block, chip, vibration, bound);
  EACH_PART AT(chip->surface) = all(2 * MILL_NO_REACH);
  double age = 0;
  for (const struct mill_block *pass = block; (age += pass->mean_delay) <= horizon;) {
    EACH_PART AT(ages) += AT(pass->delay);
    pass = pass->before;
    const double phase = block->delays_differ ? fabsf(ages[MILL_LANES - 1] - ages[0]) * waves : 0;
    const struct mill_tool_field *field = NULL;
    double retreat[MILL_RETREATS];
    if (phase > LEVEL_PHASE)
      find_spread_pass(engine, block, instant, vibration, ages, phase, spread);
    else if (!still)
      field = mill_pass_displacement(engine, vibration, instant->angle, age);
    const bool retreats = vibration && vibration->retreat;
    if (retreats)
      vibration->retreat(vibration->context, pass->tooth_index,
                         mill_drive_time(&cut->drive, instant->angle - age), retreat);
    unsigned open = !bounded;
    EACH_PART {
      struct triple moved = {{all(0), all(0), all(0)}};
      if (phase > LEVEL_PHASE)
        moved = (struct triple){{AT(spread[MILL_X]), AT(spread[MILL_Y]), AT(spread[MILL_Z])}};
      else if (field)
        moved = field_at(slices, block, field, part);
      if (retreats) moved = retreated(moved, chip, retreat, part);
      const vec reach = reach_of(pass, chip, moved, part) - AT(ages) * AT(chip->advance);
      AT(chip->age) = pick(reach > AT(chip->surface), AT(ages), AT(chip->age));
      AT(chip->surface) = most(reach, AT(chip->surface));
      if (!bounded) continue;
      const vec room = AT(bound) - (AT(ages) + AT(pass->delay)) * AT(chip->advance) - AT(chip->surface);
      /* A slice beside the chip still tells where that ends, but one far out of the cut tells nothing. */
      const vec near = AT(chip->reach) - AT(chip->surface) + (float)slices->far_out;
      open |= positive_lanes(whole ? room : least(least(room, near), AT(block->width)));
    }
    if (!open) return;
  }
}

static float stretch_by_retreats(const struct mill_engine *engine, const struct mill_block *block,
                                 const struct mill_instant *instant, const struct mill_vibration *vibration,
                                 const double own[MILL_RETREATS]) {
  const struct mill_ledge *ledge = &block->ledge;
  double above[MILL_RETREATS] = {0};
  if (ledge->above)
    vibration->retreat(vibration->context, (int)(ledge->above - engine->cut->cutter.teeth),
                       mill_drive_time(&engine->cut->drive,
                                       instant->angle - mill_wrap(block->tooth->angle - ledge->above->angle)),
                       above);
  return (float)mill_max(
      1 + (above[MILL_RETREAT_AXIAL] - (ledge->own ? own[MILL_RETREAT_AXIAL] : 0)) * ledge->per_height, 0);
}

static bool look_back(struct mill_engine *engine, int index, const struct mill_instant *instant,
                      const struct mill_vibration *vibration, bool whole) {
  const struct mill_slices *slices = &engine->slices;
  const struct mill_block *block = &slices->blocks[index];
  struct mill_block_chip *chip = &engine->chips[index];
  double retreat[MILL_RETREATS];
  const bool retreats = vibration && vibration->retreat;
  if (retreats) vibration->retreat(vibration->context, block->tooth_index, instant->time, retreat);
  const float stretch = retreats ? stretch_by_retreats(engine, block, instant, vibration, retreat) : 1;
  unsigned in_stock = 0;
  EACH_PART {
    place(slices, block, instant, chip, part);
    struct triple moved = field_at(slices, block, &instant->displacement, part);
    AT(chip->stock) = stretch * stock_share(slices, block, instant, chip, moved, MILL_X, 0, NULL, part);
    if (retreats) moved = retreated(moved, chip, retreat, part);
    AT(chip->reach) = reach_of(block, chip, drifted(moved, instant), part);
    in_stock |= positive_lanes(AT(chip->stock) * AT(chip->leading));
  }
  if (!in_stock && !whole) return chip->live = false;
  find_surface(engine, block, instant, vibration, whole, chip);
  EACH_PART {
    set_length(slices, block, instant, chip, AT(chip->reach) - AT(chip->surface), part);
    AT(chip->cut_thickness) = within_tooth(block, AT(chip->length), part) * AT(block->ray_cosine);
  }
  EACH_PART find_engaged(block, instant, chip, part);
  return chip->live = in_stock;
}

KERNEL void store_row(const struct mill_ring *ring, long step, const struct mill_block_chip *chip, vec reach,
                      vec met, int part) {
  const unsigned long row = (unsigned long)step & ring->mask;
  AT(ring->reach[row]) = most(reach, met);
  if (ring->age) AT(ring->age[row]) = only(reach < met, AT(chip->age));
}

static void store(struct mill_stored_surface *surface, int index) {
  const struct mill_block_chip *chip = &surface->engine->chips[index];
  EACH_PART store_row(&surface->rings[index], surface->step, chip, AT(chip->reach), AT(chip->surface), part);
}

KERNEL vec stored_reach(const struct mill_ring *ring, const struct mill_block *block, long step,
                        struct mill_block_chip *chip, int part) {
  const struct mill_ring *before = ring->before;
  const unsigned long nearest = (unsigned long)(step - ring->nearest);
  vec reach = AT(before->reach[nearest & before->mask]);
  if (ring->weight_count > 1) reach *= AT(ring->weights[0]);
  for (int k = 1; k < ring->weight_count; k++)
    reach += AT(ring->weights[k]) * AT(before->reach[(nearest - (unsigned long)k) & before->mask]);
  for (int k = 0; ring->age && k < ring->weight_count; k++)
    AT(chip->age) =
        pick(AT(ring->weights[k]) > 0.5f,
             AT(before->age[(nearest - (unsigned long)k) & before->mask]) + AT(block->delay), AT(chip->age));
  return reach - AT(block->delay) * AT(chip->advance);
}

/* The usual cut: upright, with fixed teeth, in one endless box, by a law with coefficients. */
KERNEL void know_plain(const struct mill_slices *slices, const struct mill_block *block) {
  KNOWN(slices->upright);
  KNOWN(!slices->leans);
  KNOWN(!slices->curved_side);
  KNOWN(!slices->has_sides[MILL_X]);
  KNOWN(slices->has_coefficients);
  KNOWN(slices->cut->stock.box_count == 1);
  KNOWN(mill_paths_are_circles(&slices->cut->cutter));
  KNOWN(!block->end_edge);
  KNOWN(!mill_tooth_goes_straight(block->tooth));
}

KERNEL void cut_blocks(struct mill_stored_surface *surface, const bool plain) {
  struct mill_engine *engine = surface->engine;
  const struct mill_slices *slices = &engine->slices;
  const struct mill_instant *instant = &surface->instant;
  for (const int *index = surface->active; index < surface->active + surface->active_count; index++) {
    const struct mill_block *block = &slices->blocks[*index];
    const struct mill_ring *ring = &surface->rings[*index];
    struct mill_block_chip *chip = &engine->chips[*index];
    if (plain) know_plain(slices, block);
    if (plain) KNOWN(!ring->age);
    const int row = mill_ring_row(surface, ring);
    const bool on_rim = row < ring->rim || row >= ring->step_count - ring->rim;
    chip->clear = row >= ring->clear[0] && row < ring->clear[1];
    /* Long rings do not stay in the cache. */
    __builtin_prefetch(
        ring->before->reach[(unsigned long)(surface->step + 4 - ring->nearest) & ring->before->mask]);
    __builtin_prefetch(ring->reach[(unsigned long)(surface->step + 4) & ring->mask], 1);
    EACH_PART {
      if (chip->clear && !ring->age)
        place_squarely(slices, block, instant, chip, part);
      else
        place(slices, block, instant, chip, part);
      const struct triple moved = field_at(slices, block, &instant->displacement, part);
      const vec reach = reach_of(block, chip, drifted(moved, instant), part);
      /* The rim lies outside the stock. There the surface is put where the furthest tooth would leave it. */
      const vec met =
          on_rim ? reach - AT(block->reach) : stored_reach(ring, block, surface->step, chip, part);
      store_row(ring, surface->step, chip, reach, met, part);
      set_length(slices, block, instant, chip, reach - met, part);
      if (!slices->has_coefficients)
        AT(chip->cut_thickness) = within_tooth(block, AT(chip->length), part) * AT(block->ray_cosine);
      AT(chip->stock) =
          chip->clear ? share_below_top(block, slices->cut->stock.top, AT(block->height) + moved.of[MILL_Z],
                                        most(AT(block->across_height), all(1e-9f)), part)
                      : stock_share(slices, block, instant, chip, moved, MILL_X, 0, NULL, part);
    }
    chip->live = !on_rim;
  }
  for (int i = 0; slices->rubs && i < surface->active_count; i++)
    EACH_PART find_engaged(&slices->blocks[surface->active[i]], instant, &engine->chips[surface->active[i]],
                           part);
}

static void cut(struct mill_stored_surface *surface) {
  if (surface->engine->slices.plain && !surface->rings->age)
    cut_blocks(surface, true);
  else
    cut_blocks(surface, false);
}

#endif
