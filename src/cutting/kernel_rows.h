/* A step over the stored surface, in vector code: each block reads the rows before it, and leaves its own. */
#ifndef MILL_CUTTING_KERNEL_ROWS_H
#define MILL_CUTTING_KERNEL_ROWS_H

#include "cutting/kernel_force.h"

KERNEL void store_row(const struct mill_ring *ring, long step, const struct mill_block_chip *chip, vec reach,
                      vec met, int part) {
  const unsigned long row = (unsigned long)step & ring->mask;
  AT(ring->reach[row]) = most(reach, met);
  if (ring->age) AT(ring->age[row]) = only(reach < met, AT(chip->age));
}

static void store(struct mill_stored_surface *surface, int index) {
  const struct mill_block_chip *chip = &surface->engine->chips[index];
  const struct mill_ring *ring = &surface->rings[index];
  EACH_PART {
    store_row(ring, surface->step, chip, AT(chip->reach), AT(chip->surface), part);
    AT(ring->thickness[(unsigned long)surface->step & 1U]) = AT(chip->thickness);
  }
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

/* `squarely` spares what only a block near a side, or a linearisation, needs. */
KERNEL void cut_block(const struct mill_stored_surface *surface, const struct mill_block *block,
                      const struct mill_ring *ring, const bool clear, const bool squarely, const bool on_rim,
                      struct mill_block_chip *chip) {
  const struct mill_slices *slices = &surface->engine->slices;
  const struct mill_instant *instant = &surface->instant;
  const unsigned long step = (unsigned long)surface->step;
  /* Long rings do not stay in the cache. */
  __builtin_prefetch(ring->before->reach[(step + 4 - (unsigned long)ring->nearest) & ring->before->mask]);
  __builtin_prefetch(ring->reach[(step + 4) & ring->mask], 1);
  EACH_PART {
    if (squarely)
      place_squarely(slices, block, instant, chip, part);
    else
      place(slices, block, instant, chip, part);
    const struct triple moved = field_at(slices, block, &instant->displacement, part);
    const vec reach = reach_of(block, chip, drifted(moved, instant), part);
    /* The rim lies outside the stock. There the surface is put where the furthest tooth would leave it. */
    const vec met = on_rim ? reach - AT(block->reach) : stored_reach(ring, block, surface->step, chip, part);
    store_row(ring, surface->step, chip, reach, met, part);
    set_length(slices, block, chip, reach - met, part);
    if (!slices->has_coefficients)
      AT(chip->cut_thickness) = within_tooth(block, AT(chip->length), part) * AT(block->ray_cosine);
    AT(chip->stock) = share_in_stock(slices, block, instant, chip, moved, clear, part);
  }
  EACH_PART {
    AT(chip->engaged) = AT(chip->leading);
    if (!slices->rubs && !ring->age) continue;
    AT(ring->thickness[step & 1U]) = AT(chip->thickness);
    find_engaged(block, AT(chip->thickness) - AT(ring->thickness[~step & 1U]), squarely, chip, part);
  }
}

KERNEL bool is_on_rim(const struct mill_ring *ring, int row) {
  return row < ring->rim || row >= ring->step_count - ring->rim;
}

KERNEL bool is_clear(const struct mill_ring *ring, int row) {
  return row >= ring->clear[0] && row < ring->clear[1];
}

KERNEL void cut_blocks(struct mill_stored_surface *surface, const bool plain) {
  struct mill_engine *engine = surface->engine;
  for (const int *index = surface->active; index < surface->active + surface->active_count; index++) {
    const struct mill_block *block = &engine->slices.blocks[*index];
    const struct mill_ring *ring = &surface->rings[*index];
    struct mill_block_chip *chip = &engine->chips[*index];
    if (plain) know_plain(&engine->slices, block);
    const int row = mill_ring_row(surface, ring);
    chip->clear = is_clear(ring, row);
    chip->live = !is_on_rim(ring, row);
    cut_block(surface, block, ring, chip->clear, chip->clear && !ring->age, !chip->live, chip);
  }
}

static void cut(struct mill_stored_surface *surface) {
  if (surface->engine->slices.plain)
    cut_blocks(surface, true);
  else
    cut_blocks(surface, false);
}

/* The chip is a local one, which never leaves the registers. */
KERNEL void cut_and_add(const struct mill_stored_surface *surface, const struct mill_block *block,
                        const struct mill_ring *ring, const bool clear, const bool on_rim, const bool others,
                        struct lane_sums *sums, curve_sums curves) {
  const struct mill_slices *slices = &surface->engine->slices;
  struct mill_block_chip chip;
  know_plain(slices, block);
  KNOWN(!ring->age);
  cut_block(surface, block, ring, clear, clear, on_rim, &chip);
  if (on_rim) return;
  know_plain(slices, block);
  EACH_PART add_forces(slices, block, &surface->instant, &chip, 1, others, sums, curves, part);
}

KERNEL void cut_and_sum_blocks(const struct mill_stored_surface *surface, const bool others,
                               struct mill_sums *sums) {
  const struct mill_slices *slices = &surface->engine->slices;
  struct lane_sums lanes;
  _Alignas(64) curve_sums curves;
  clear_sums(slices, &lanes, curves);
  for (const int *index = surface->active; index < surface->active + surface->active_count; index++) {
    const struct mill_block *block = &slices->blocks[*index];
    const struct mill_ring *ring = &surface->rings[*index];
    const int row = mill_ring_row(surface, ring);
    if (is_clear(ring, row) && !is_on_rim(ring, row))
      cut_and_add(surface, block, ring, true, false, others, &lanes, curves);
    else
      cut_and_add(surface, block, ring, false, is_on_rim(ring, row), others, &lanes, curves);
  }
  total_sums(slices, &lanes, curves, others, sums);
}

static void cut_and_sum(struct mill_stored_surface *surface, bool others, struct mill_sums *sums) {
  if (others)
    cut_and_sum_blocks(surface, true, sums);
  else
    cut_and_sum_blocks(surface, false, sums);
}

#endif
