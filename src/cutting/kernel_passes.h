/* The surface that a block meets, in vector code, from the passes in a vibration's past. */
#ifndef MILL_CUTTING_KERNEL_PASSES_H
#define MILL_CUTTING_KERNEL_PASSES_H

#include "cutting/kernel_chip.h"
#include "numerics/gauss.h"

/* Of the fastest vibration, in tolerances: what a polynomial through a pass's displacements may miss. */
#define SPREAD_ERROR 8

KERNEL struct triple retreated(struct triple moved, const struct mill_block_chip *chip,
                               const double retreat[MILL_RETREATS], int part) {
  moved.of[MILL_X] -= (float)retreat[MILL_RETREAT_RADIAL] * AT(chip->sine);
  moved.of[MILL_Y] -= (float)retreat[MILL_RETREAT_RADIAL] * AT(chip->cosine);
  moved.of[MILL_Z] += (float)retreat[MILL_RETREAT_AXIAL];
  return moved;
}

/* The points for a polynomial over this much of a wave's phase, which misses by about 2 (phase / 4)^n / n!;
 * or one for each slice. */
KERNEL int points_for(double phase, double tolerance) {
  int count = 1;
  for (double miss = phase / 2; miss > SPREAD_ERROR * tolerance; miss *= phase / 4 / count)
    if (++count > MILL_GAUSS_MAX_ORDER) return MILL_LANES;
  return count;
}

/* Where helices or rakes differ, each slice met a pass at its own time, from `youngest` to `range` before. */
static void find_spread_pass(struct mill_engine *engine, const struct mill_block *block,
                             const struct mill_instant *instant, const struct mill_vibration *vibration,
                             const float *ages, float youngest, float range, int count,
                             mill_lanes moved[MILL_AXES]) {
  static const _Alignas(64) mill_lanes lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  const struct mill_gauss_point *points = count < MILL_LANES ? mill_gauss_points(count) : NULL;
  EACH_PART AT(moved[MILL_X]) = AT(moved[MILL_Y]) = AT(moved[MILL_Z]) = all(0);
  for (int j = 0; j < count; j++) {
    const struct mill_tool_field *field = mill_pass_displacement(
        engine, vibration, instant->angle, points ? youngest + range * points[j].place : ages[j]);
    float scale = 1;
    for (int i = 0; points && i < count; i++)
      if (i != j) scale *= (float)(points[j].place - points[i].place);
    EACH_PART {
      const vec place = (AT(ages) - youngest) * (1 / range);
      vec weight = points ? all(1 / scale) : only(AT(lanes) == (float)j, all(1));
      for (int i = 0; points && i < count; i++)
        if (i != j) weight *= place - (float)points[i].place;
      const struct triple value = field_at(&engine->slices, block, field, part);
#pragma GCC unroll 3
      for (int axis = 0; axis < MILL_AXES; axis++)
        AT(moved[axis]) += weight * value.of[axis];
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
    unsigned open = !bounded, shows = !bounded;
    EACH_PART {
      /* A slice beside the chip still tells where that ends, but one far out of the cut tells nothing. */
      const vec matters =
          whole ? all(1)
                : least(AT(chip->reach) - AT(chip->surface) + (float)slices->far_out, AT(block->width));
      const vec room = AT(bound) - AT(ages) * AT(chip->advance) - AT(chip->surface);
      open |= positive_lanes(least(room, matters));
      shows |= positive_lanes(least(room + AT(pass->reach), matters));
    }
    if (!open) return;
    if (!shows) continue;
    const float youngest = block->delays_differ ? lowest(ages, 1) : 0,
                range = block->delays_differ ? -lowest(ages, -1) - youngest : 0;
    const int points = points_for(range * waves, cut->tolerance);
    const struct mill_tool_field *field = NULL;
    double retreat[MILL_RETREATS];
    if (points > 1)
      find_spread_pass(engine, block, instant, vibration, ages, youngest, range, points, spread);
    else if (!still)
      field = mill_pass_displacement(engine, vibration, instant->angle, age);
    const bool retreats = vibration && vibration->retreat;
    if (retreats)
      vibration->retreat(vibration->context, pass->tooth_index,
                         mill_drive_time(&cut->drive, instant->angle - age), retreat);
    EACH_PART {
      struct triple moved = {{all(0), all(0), all(0)}};
      if (points > 1)
        moved = (struct triple){{AT(spread[MILL_X]), AT(spread[MILL_Y]), AT(spread[MILL_Z])}};
      else if (field)
        moved = field_at(slices, block, field, part);
      if (retreats) moved = retreated(moved, chip, retreat, part);
      const vec reach = reach_of(pass, chip, moved, part) - AT(ages) * AT(chip->advance);
      AT(chip->age) = pick(reach > AT(chip->surface), AT(ages), AT(chip->age));
      AT(chip->surface) = most(reach, AT(chip->surface));
    }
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

/* With `clear`, the cut is a plain one and the block is clear of the stock's sides. */
KERNEL bool find_chip(struct mill_engine *engine, int index, const struct mill_instant *instant,
                      const struct mill_vibration *vibration, bool whole, const bool clear) {
  const struct mill_slices *slices = &engine->slices;
  const struct mill_block *block = &slices->blocks[index];
  struct mill_block_chip *chip = &engine->chips[index];
  if (clear) know_plain(slices, block);
  double retreat[MILL_RETREATS];
  const bool retreats = vibration && vibration->retreat;
  if (retreats) vibration->retreat(vibration->context, block->tooth_index, instant->time, retreat);
  const float stretch = retreats ? stretch_by_retreats(engine, block, instant, vibration, retreat) : 1;
  unsigned in_stock = 0;
  EACH_PART {
    if (clear)
      place_squarely(slices, block, instant, chip, part);
    else
      place(slices, block, instant, chip, part);
    struct triple moved = field_at(slices, block, &instant->displacement, part);
    AT(chip->stock) = stretch * share_in_stock(slices, block, instant, chip, moved, clear, part);
    if (retreats) moved = retreated(moved, chip, retreat, part);
    AT(chip->reach) = reach_of(block, chip, drifted(moved, instant), part);
    in_stock |= positive_lanes(AT(chip->stock) * AT(chip->leading));
  }
  if (!in_stock && !whole) return chip->live = false;
  find_surface(engine, block, instant, vibration, whole, chip);
  EACH_PART {
    set_length(slices, block, chip, AT(chip->reach) - AT(chip->surface), part);
    AT(chip->cut_thickness) = within_tooth(block, AT(chip->length), part) * AT(block->ray_cosine);
  }
  EACH_PART find_engaged(block, all(0), clear, chip, part);
  return chip->live = in_stock;
}

static bool look_back(struct mill_engine *engine, int index, const struct mill_instant *instant,
                      const struct mill_vibration *vibration, bool whole) {
  const struct mill_block *block = &engine->slices.blocks[index];
  if (engine->slices.plain && mill_wrap(instant->angle - block->clear_from - instant->step) <
                                  block->clear_to - block->clear_from - 2 * instant->step)
    return find_chip(engine, index, instant, vibration, whole, true);
  return find_chip(engine, index, instant, vibration, whole, false);
}

#endif
