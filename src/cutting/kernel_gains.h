/* The directional coefficients of a block: the derivatives of its force by the displacement, in vector code.
 */
#ifndef MILL_CUTTING_KERNEL_GAINS_H
#define MILL_CUTTING_KERNEL_GAINS_H

#include "cutting/kernel_force.h"

/* An edge that barely touches is linearised for a vibration of this share of the feed per tooth. */
#define FAINT_SHARE 0.003
/* A chip that is within this share of what the feed alone makes has no offset. */
#define LIKE_PASS 0.1f
/* A secant spans at least this share of a chip's length, or of a slice, on either side. */
#define LEAST_SECANT 0.02f

/* A force on each slice, times a direction of displacement. */
struct dyad {
  _Alignas(64) mill_lanes force[MILL_AXES], direction[MILL_AXES];
};

KERNEL void set_dyad(const struct mill_slices *slices, struct dyad *dyad, struct triple force,
                     struct triple direction, int part) {
  for (int axis = 0; axis < MILL_AXES; axis++) {
    AT(dyad->force[axis]) = force.of[axis];
    AT(dyad->direction[axis]) = direction.of[axis];
    if (!slices->leans) continue;
    const float *row = slices->frame[axis];
    AT(dyad->force[axis]) = row[0] * force.of[0] + row[1] * force.of[1] + row[2] * force.of[2];
    AT(dyad->direction[axis]) =
        row[0] * direction.of[0] + row[1] * direction.of[1] + row[2] * direction.of[2];
  }
}

/* The sum over the slices of weight * force * direction', channel by channel. It may be added to the matrix.
 */
KERNEL void find_matrix(const struct mill_block *block, const struct mill_coefficient_sink *sink,
                        const struct dyad *dyad, const float *weights, bool adds, float *matrix) {
  _Alignas(64) mill_lanes force, directions[MILL_MAX_CHANNELS], product;
  for (int j = 0; j < sink->count; j++)
    EACH_PART AT(directions[j]) =
        AT(dyad->direction[sink->channels[j].axis]) * AT(block->shapes[sink->channels[j].curve]);
  for (int i = 0; i < sink->count; i++) {
    const struct mill_channel *channel = &sink->channels[i];
    EACH_PART AT(force) = AT(weights) * AT(dyad->force[channel->axis]) * AT(block->shapes[channel->curve]);
    for (int j = 0; j < sink->count; j++) {
      EACH_PART AT(product) = AT(force) * AT(directions[j]);
      matrix[i * sink->count + j] = (adds ? matrix[i * sink->count + j] : 0) + total(product);
    }
  }
}

KERNEL vec hat(vec x, vec width) {
  return positive(1 - size_of(x) / width) / width;
}

/* How the engaged share grows with the thickness. A chip is what the feed adds since the pass that bounds it,
 * and an offset by runout and vibration. Only a negative offset ends it before the edge turns from the feed;
 * the slices beyond that turn take their share of the ending too, so that the shares add up wherever it lies.
 * Without an offset the chip starts from nothing at the turn and can only shrink, so half of its response is
 * taken (a describing function). */
KERNEL vec engaging_gain(const struct mill_block *block, const struct mill_block_chip *chip, vec thickness,
                         float faint, int part) {
  const vec steady = AT(chip->age) * AT(chip->advance) * AT(block->ray_cosine);
  const vec_bits like_pass = size_of(thickness - steady) < LIKE_PASS * steady;
  const vec from_nothing =
      0.5f * hat(AT(chip->lead), AT(chip->lead_spread)) / most(AT(chip->age), all(1e-6f));
  const vec offset = thickness + tip_allowance(block, chip, part) - steady;
  const vec spread = most(most(AT(chip->spread), AT(chip->age) * AT(chip->lead_spread)), all(faint));
  const vec ending =
      share_of(0.5f - offset * (1 / faint)) * hat(offset + AT(chip->age) * AT(chip->lead), spread);
  return only(AT(block->width) > 0,
              pick(like_pass, only(AT(block->tip_allowance) == 0, from_nothing), ending));
}

/* The force for each metre of the chip's length: a secant across the slice, since a power law is steepest
 * where the chip ends. */
KERNEL struct triple length_gain(const struct mill_slices *slices, const struct mill_block *block,
                                 const struct mill_instant *instant, struct mill_block_chip *chip, int part) {
  const vec thickness = AT(chip->thickness), length = AT(chip->length);
  const vec half =
      most(0.5f * AT(chip->spread) / most(AT(block->ray_cosine), all(1e-6f)), LEAST_SECANT * size_of(length));
  const vec low = positive(length - half), high = most(length + half, low + 0.01f * half);
  const vec per_length = AT(chip->stock) * AT(chip->engaged) / (high - low);
  const float faint =
      (float)(FAINT_SHARE * slices->cut->drive.feed_per_revolution / slices->cut->cutter.count);
  const vec engaging =
      AT(chip->stock) * AT(block->ray_cosine) * engaging_gain(block, chip, thickness, faint, part);
  struct triple gain;
  if (slices->has_coefficients) {
    const struct triple upper = cutting_force(slices, block, high, part),
                        lower = cutting_force(slices, block, low, part);
    for (int d = 0; d < MILL_DIRECTION_COUNT; d++)
      gain.of[d] = per_length * (upper.of[d] - lower.of[d]) + engaging * AT(block->rubbing[d]);
  } else {
    const vec slope = (within_tooth(block, high, part) - within_tooth(block, low, part)) / (high - low);
    for (int d = 0; d < MILL_DIRECTION_COUNT; d++)
      gain.of[d] = slope * AT(block->ray_cosine) * AT(chip->cutting_gain[d]) +
                   engaging * AT(block->width) * chip->rubbing_gain[d];
  }
  if (slices->cut->material.process_damping > 0)
    gain.of[MILL_RADIAL] += engaging * damping_force(slices, block, instant, chip, part);
  return gain;
}

/* The chip grows by the displacement now, and shrinks by that at the pass which bounds it. */
KERNEL void add_regeneration(const struct mill_slices *slices, const struct mill_block *block,
                             const struct mill_instant *instant, struct mill_block_chip *chip,
                             const struct mill_coefficient_sink *sink) {
  struct dyad dyad;
  _Alignas(64) mill_lanes left, weights, moments;
  EACH_PART {
    const struct triple gain = length_gain(slices, block, instant, chip, part);
    const struct triple direction = {{AT(block->radial_gain) * AT(chip->sine),
                                      AT(block->radial_gain) * AT(chip->cosine), AT(block->axial_gain)}};
    set_dyad(slices, &dyad, to_axes(block, chip, gain, part), direction, part);
    AT(left) =
        size_of(gain.of[MILL_TANGENTIAL]) + size_of(gain.of[MILL_RADIAL]) + size_of(gain.of[MILL_AXIAL]);
  }
  for (;;) {
    unsigned lanes = 0;
    EACH_PART lanes |= positive_lanes(AT(left)) << (unsigned)part;
    if (!lanes) return;
    const float first = chip->age[__builtin_ctz(lanes)];
    _Alignas(64) mill_lanes sizes;
    EACH_PART {
      const vec_bits alike = size_of(AT(chip->age) - first) <= (float)sink->resolution;
      AT(sizes) = only(alike, AT(left));
      AT(weights) = only(AT(sizes) > 0, all(1));
      AT(moments) = AT(sizes) * (AT(chip->age) - first);
      AT(left) = only(~alike, AT(left));
    }
    const int size = sink->count * sink->count;
    float matrix[MILL_MAX_CHANNELS * MILL_MAX_CHANNELS];
    find_matrix(block, sink, &dyad, weights, false, matrix);
    for (int past = 0; past < 2; past++) {
      float *sum = sink->matrix(sink->context, past ? first + total(moments) / total(sizes) : 0);
      for (int i = 0; i < size; i++)
        sum[i] += past ? -matrix[i] : matrix[i];
    }
  }
}

/* A displacement moves the slices across the stock's sides and top. */
KERNEL void add_side(const struct mill_slices *slices, const struct mill_block *block,
                     const struct mill_instant *instant, const struct mill_block_chip *chip,
                     enum mill_axis axis, const struct mill_coefficient_sink *sink) {
  /* Without coefficients, the force is known only within the stock. */
  const float nudge = slices->has_coefficients ? 0.5f : LEAST_SECANT;
  struct dyad dyad;
  _Alignas(64) mill_lanes slope;
  unsigned crossing = 0;
  EACH_PART {
    const struct triple moved = field_at(slices, block, &instant->displacement, part);
    vec extent, shares[2];
    for (int way = 0; way < 2; way++)
      shares[way] =
          stock_share(slices, block, instant, chip, moved, axis, way ? nudge : -nudge, &extent, part);
    AT(slope) = (shares[1] - shares[0]) / (2 * nudge * extent);
    if (!slices->has_coefficients) AT(slope) = only(AT(chip->stock) > 0, AT(slope) / AT(chip->stock));
    crossing |= positive_lanes(size_of(AT(slope)));
  }
  if (!crossing) return;
  EACH_PART {
    const vec stock = slices->has_coefficients ? all(1) : AT(chip->stock);
    const float *row = slices->frame[axis];
    struct triple direction = {{all(row[MILL_X]), all(row[MILL_Y]), all(row[MILL_Z])}};
    set_dyad(slices, &dyad,
             to_axes(block, chip, slice_force(slices, block, instant, chip, stock, part), part), direction,
             part);
  }
  find_matrix(block, sink, &dyad, slope, true, sink->matrix(sink->context, 0));
}

KERNEL void add_process_damping(const struct mill_slices *slices, const struct mill_block *block,
                                const struct mill_block_chip *chip,
                                const struct mill_coefficient_sink *sink) {
  struct dyad dyad;
  _Alignas(64) mill_lanes weights;
  EACH_PART {
    const struct triple radial = {{all(0), all(1), all(0)}};
    set_dyad(slices, &dyad, to_axes(block, chip, radial, part), normal_of(block, chip, part), part);
    AT(weights) = AT(chip->stock) * AT(chip->engaged) * damping_of(slices, block, chip, part);
  }
  if (total(weights) > 0)
    find_matrix(block, sink, &dyad, weights, true, sink->matrix(sink->context, MILL_RATE_TERM));
}

static void linearise(struct mill_engine *engine, int index, const struct mill_instant *instant,
                      const struct mill_coefficient_sink *sink) {
  const struct mill_slices *slices = &engine->slices;
  const struct mill_block *block = &slices->blocks[index];
  struct mill_block_chip *chip = &engine->chips[index];
  if (slices->cut->material.process_damping > 0) add_process_damping(slices, block, chip, sink);
  if (!slices->cut->regeneration) return;
  add_regeneration(slices, block, instant, chip, sink);
  bool moves[MILL_AXES] = {false};
  for (int i = 0; i < sink->count; i++)
    moves[sink->channels[i].axis] = true;
  if (moves[MILL_Y] && slices->has_sides[MILL_Y] && slices->cut->moving_sides && !chip->clear)
    add_side(slices, block, instant, chip, MILL_Y, sink);
  if (moves[MILL_Z] && (block->meets_top || (slices->curved_side && slices->cut->moving_sides)))
    add_side(slices, block, instant, chip, MILL_Z, sink);
}

#endif
