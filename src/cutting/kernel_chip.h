/* A block's chip in vector code: where its slices are, how much of each is in the stock, and how thick. */
#ifndef MILL_CUTTING_KERNEL_CHIP_H
#define MILL_CUTTING_KERNEL_CHIP_H

#include "cutting/kernel_path.h"

/* A side is crossed within no less than this share of the radius, which floats can still tell. */
#define SHARPEST_SIDE 1e-6f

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

KERNEL struct triple field_at(const struct mill_slices *slices, const struct mill_block *block,
                              const struct mill_tool_field *field, int part) {
  struct triple value = {{all(field->of[0][MILL_X]), all(field->of[0][MILL_Y]), all(field->of[0][MILL_Z])}};
  for (int curve = 1; curve < slices->shape_count; curve++)
#pragma GCC unroll 3
    for (int axis = 0; axis < MILL_AXES; axis++)
      value.of[axis] += field->of[curve][axis] * AT(block->shapes[curve]);
  return value;
}

KERNEL struct triple drifted(struct triple moved, const struct mill_instant *instant) {
  moved.of[MILL_X] += instant->drift[MILL_X];
  moved.of[MILL_Z] += instant->drift[MILL_Z];
  return moved;
}

/* The reach of `pass` along the rays of a chip, when it was displaced by `moved`. */
KERNEL vec reach_of(const struct mill_block *pass, const struct mill_block_chip *chip, struct triple moved,
                    int part) {
  const vec outward = less_inset(moved.of[MILL_X] * AT(chip->sine) + moved.of[MILL_Y] * AT(chip->cosine),
                                 pass->tooth, chip, part);
  return (AT(pass->reach) + AT(pass->axial_gain) * moved.of[MILL_Z]) + AT(pass->radial_gain) * outward;
}

/* Only what faces the feed cuts. The chip of what faces away is worked out as its mirror image, so that the
 * thickness is continuous and no old surface piles up there. */
KERNEL void place(const struct mill_slices *slices, const struct mill_block *block,
                  const struct mill_instant *instant, struct mill_block_chip *chip, int part) {
  vec sine = instant->sine * AT(block->behind_cosine) - instant->cosine * AT(block->behind_sine);
  vec cosine = instant->cosine * AT(block->behind_cosine) + instant->sine * AT(block->behind_sine);
  AT(chip->angle_sine) = sine;
  AT(chip->angle_cosine) = cosine;
  AT(chip->lever) = AT(block->radius);
  face_path(block->tooth, chip, &sine, &cosine, part);
  AT(chip->sine) = sine;
  AT(chip->cosine) = cosine;
  const float along = slices->feed[MILL_X], up = slices->feed[MILL_Z];
  const vec turning = along * AT(block->normal_r) * cosine;
  const vec across = along * AT(block->across_normal_r) * sine + up * AT(block->across_normal_z) -
                     turning * AT(block->across_lag);
  const vec lead = along * AT(block->normal_r) * sine + up * AT(block->normal_z);
  const vec spread =
      most(most(size_of(across), size_of(turning) * (instant->step + SHARPEST_SIDE)), all(1e-20f));
  AT(chip->lead) = lead;
  AT(chip->lead_spread) = spread;
  AT(chip->leading) = only(AT(block->width) > 0, share_of(0.5f + lead / spread));
  /* A quarter of the spread is the mean size of the lead over a slice in which it changes sign. */
  AT(chip->advance) = most(size_of(along * AT(block->radial_gain) * sine + up * AT(block->axial_gain)),
                           size_of(along * AT(block->radial_gain) * cosine) * (0.25f * instant->step));
}

/* The same where every slice squarely faces a level feed, which is most of the time. */
KERNEL void place_squarely(const struct mill_slices *slices, const struct mill_block *block,
                           const struct mill_instant *instant, struct mill_block_chip *chip, int part) {
  AT(chip->sine) = instant->sine * AT(block->behind_cosine) - instant->cosine * AT(block->behind_sine);
  AT(chip->cosine) = instant->cosine * AT(block->behind_cosine) + instant->sine * AT(block->behind_sine);
  AT(chip->lever) = AT(block->radius);
  AT(chip->leading) = only(AT(block->width) > 0, all(1));
  AT(chip->advance) = slices->feed[MILL_X] * AT(chip->sine);
}

/* Where the slices lie along one axis of the work, and over what distance they cross a side there. */
struct crossing {
  vec place, extent; /* of the middle, and from end to end */
  vec sharp;         /* the size of that extent, or the way that the slice goes in a step */
  vec soft;          /* that of the steady chip, which is taken as centred on the edge */
};

KERNEL struct crossing crossing_of(const struct mill_slices *slices, const struct mill_block *block,
                                   const struct mill_instant *instant, const struct mill_block_chip *chip,
                                   const struct triple *moved, enum mill_axis axis, int part) {
  /* The chips of all teeth add up to the feed at one angle, so all meet a side where the furthest does. */
  const float most_behind = block->end_edge || !mill_paths_are_circles(&slices->cut->cutter)
                                ? 0
                                : (float)slices->cut->drive.feed_per_revolution;
  const vec radius = AT(block->radius) + least(positive(-AT(block->reach)), all(most_behind));
  const struct on_path path = slices_on_path(block, chip, radius, part);
  vec at = path.place.of[axis] + moved->of[axis], extent = path.across.of[axis], speed = path.way.of[axis];
  vec through = axis == MILL_X ? AT(chip->sine) : axis == MILL_Y ? AT(chip->cosine) : all(0);
  if (!slices->upright) {
    const float *row = slices->frame[axis];
    at = all(slices->origin[axis]), extent = speed = all(0);
    for (int k = 0; k < MILL_AXES; k++) {
      at += row[k] * (path.place.of[k] + moved->of[k]);
      extent += row[k] * path.across.of[k];
      speed += row[k] * path.way.of[k];
    }
    through = row[MILL_X] * AT(chip->sine) + row[MILL_Y] * AT(chip->cosine);
  }
  /* The greater of the two makes the shares add up exactly, over the slices or over the steps. */
  const vec sharp = most(size_of(extent), size_of(speed) * instant->step);
  const vec floor = SHARPEST_SIDE * (axis == MILL_Z ? all(1e-3f) : radius);
  return (struct crossing){at, extent, most(sharp, floor),
                           most(block->softness * size_of(AT(chip->sine) * through), floor)};
}

/* The share that is `inside` a side, when two even spreads are laid on one another. */
KERNEL vec share_inside(vec inside, const struct crossing *crossing) {
  const vec wide = most(crossing->sharp, crossing->soft), narrow = least(crossing->sharp, crossing->soft);
  const vec scale = 1 / (wide * narrow);
  const vec foot = positive(0.5f * narrow - size_of(inside + 0.5f * wide));
  const vec head = positive(0.5f * narrow - size_of(inside - 0.5f * wide));
  return share_of(0.5f + inside * (scale * narrow)) + (foot * foot - head * head) * (0.5f * scale);
}

KERNEL vec share_between(const double ends[2], double origin, const struct crossing *crossing) {
  vec share = all(1);
  if (ends[0] > -HUGE_VAL) share = share_inside(crossing->place - (float)(ends[0] - origin), crossing);
  if (ends[1] < HUGE_VAL) share -= 1 - share_inside((float)(ends[1] - origin) - crossing->place, crossing);
  return positive(share);
}

KERNEL vec share_below_top(const struct mill_block *block, double top, vec height, vec extent, int part) {
  if (!block->meets_top) return all(1);
  return least(positive(0.5f + ((float)top - height) * (1 / extent)), AT(block->ceiling));
}

/* Y of the side that a step-over has left, in the lanes that are `wanted`. */
KERNEL vec side_at(const struct mill_stock_side *side, vec z, unsigned wanted) {
  /* The last point is kept from rounding up. */
  const float last = (float)(side->points[side->count - 1].root_z * (1 - 1e-7));
  const vec root = least(root_of(positive(z - (float)side->bottom)), all(last));
  vec y = all(0);
  for (; wanted; wanted &= wanted - 1)
    y[__builtin_ctz(wanted)] = (float)mill_stock_side_at_root(side, root[__builtin_ctz(wanted)]);
  return y;
}

/* That side lies at another Y at each height. `z` is NULL for upright slices at their own heights, for which
 * the block knows it. Only the `wanted` lanes are right. */
KERNEL vec share_beside(const struct mill_slices *slices, const struct mill_block *block,
                        const struct crossing *y, const struct crossing *z, unsigned wanted, int part) {
  const struct mill_stock *stock = &slices->cut->stock;
  struct crossing side = *y;
  const vec shift = z ? side_at(&stock->side, z->place, wanted) : AT(block->side_shift);
  const vec across = z ? side_at(&stock->side, z->place + 0.5f * z->extent, wanted) -
                             side_at(&stock->side, z->place - 0.5f * z->extent, wanted)
                       : AT(block->across_side_shift);
  side.sharp = most(y->sharp, size_of(y->extent - across));
  return share_inside(stock->position == MILL_POSITION_DOWN ? shift - y->place : y->place - shift, &side);
}

KERNEL bool is_lifted(const struct mill_slices *slices, const struct mill_instant *instant) {
  bool lifted = false;
  for (int curve = 0; curve < slices->shape_count; curve++)
    lifted |= instant->displacement.of[curve][MILL_Z] != 0;
  return lifted;
}

/* By how much the ledge lies higher than the tip that left it: that passed here some way back along the feed.
 */
KERNEL vec ledge_rise(const struct mill_slices *slices, const struct mill_block *block,
                      const struct mill_block_chip *chip, int part) {
  return tip_lead(block->ledge.above, block, chip, part) * (-slices->feed[MILL_Z] / slices->feed[MILL_X]);
}

/* `nudge` moves the slices along one axis by a share of their own extent, which `extent` then receives. */
KERNEL vec stock_share(const struct mill_slices *slices, const struct mill_block *block,
                       const struct mill_instant *instant, const struct mill_block_chip *chip,
                       struct triple moved, enum mill_axis nudged, float nudge, vec *extent, int part) {
  const struct mill_cut *cut = slices->cut;
  const bool meets[MILL_AXES] = {slices->has_sides[MILL_X], slices->has_sides[MILL_Y], block->meets_top};
  struct crossing crossings[MILL_AXES];
  const struct triple across_sides = cut->moving_sides ? moved : (struct triple){{all(0), all(0), all(0)}};
  /* A curved side lies at another Y for slices that are lifted. */
  const bool lifted = slices->curved_side && cut->moving_sides &&
                      ((extent && nudged == MILL_Z) || is_lifted(slices, instant));
#pragma GCC unroll 3
  for (int axis = 0; axis < MILL_AXES; axis++) {
    crossings[axis] = (struct crossing){all(0), all(0), all(1), all(1)};
    if (meets[axis] || (axis == MILL_Z && lifted))
      crossings[axis] =
          crossing_of(slices, block, instant, chip, axis == MILL_Z ? &moved : &across_sides, axis, part);
    if (!extent || axis != (int)nudged) continue;
    *extent = crossings[axis].sharp;
    crossings[axis].place += nudge * *extent;
  }
  vec sum = all(0);
  for (const struct mill_sides *box = slices->sides; box < slices->sides + cut->stock.box_count; box++) {
    vec share = all(1);
    if (meets[MILL_X]) share = share_between(box->at[MILL_X], instant->position, &crossings[MILL_X]);
    if (meets[MILL_Y]) share *= share_between(box->at[MILL_Y], 0, &crossings[MILL_Y]);
    if (meets[MILL_Z])
      share *=
          share_below_top(block, box->at[MILL_Z][1], crossings[MILL_Z].place, crossings[MILL_Z].sharp, part);
    sum += share;
  }
  const unsigned in_boxes = slices->curved_side ? positive_lanes(sum) : 0;
  if (in_boxes) {
    if (!slices->upright && !cut->moving_sides)
      crossings[MILL_Z] = crossing_of(slices, block, instant, chip, &across_sides, MILL_Z, part);
    sum *= share_beside(slices, block, &crossings[MILL_Y],
                        slices->upright && !lifted ? NULL : &crossings[MILL_Z], in_boxes, part);
  }
  if (block->ledge.above && slices->feed[MILL_Z] != 0 && slices->feed[MILL_X] > -slices->feed[MILL_Z])
    sum *= positive(1 + ledge_rise(slices, block, chip, part) * block->ledge.per_height);
  return sum;
}

/* A block that is `clear` of the sides has only the top to meet. */
KERNEL vec share_in_stock(const struct mill_slices *slices, const struct mill_block *block,
                          const struct mill_instant *instant, const struct mill_block_chip *chip,
                          struct triple moved, const bool clear, int part) {
  if (!clear) return stock_share(slices, block, instant, chip, moved, MILL_X, 0, NULL, part);
  return share_below_top(block, slices->cut->stock.top, AT(block->height) + moved.of[MILL_Z],
                         most(AT(block->across_height), all(1e-9f)), part);
}

/* The thickness that an arc's curvature adds at its tip, to a chip that is there at all. */
KERNEL vec tip_allowance(const struct mill_block *block, const struct mill_block_chip *chip, int part) {
  const vec length = positive(AT(chip->length));
  return least(AT(block->tip_allowance), length * length * AT(block->lean_rate));
}

/* A chip that starts from nothing where the edge turns to face the feed takes its edge force half the fade
 * later. A slice or a step that is wider than the fade would miss that. */
KERNEL vec leading_after_fade(const struct mill_block_chip *chip, vec fade, int part) {
  const vec across = AT(chip->lead_spread) * AT(chip->length) / most(AT(chip->advance), all(1e-20f));
  return least(AT(chip->leading),
               positive(0.5f + AT(chip->lead) / AT(chip->lead_spread) - 0.5f * fade / most(across, fade)));
}

/* Edge forces act on the part of a slice, and of a step, in which there is a chip. That is found from the
 * thickness of the neighbours, and from its `change` in the step. */
KERNEL void find_engaged(const struct mill_block *block, vec change, const bool squarely,
                         struct mill_block_chip *chip, int part) {
  const vec here = AT(chip->thickness),
            fade = (float)MILL_FADE_THICKNESS * most(AT(block->ray_cosine), all(0.01f));
  vec spread = most(fade, size_of(change));
#pragma GCC unroll 2
  for (int side = 0; side < 2; side++) {
    const vec other = neighbours(chip->thickness, side, part);
    spread = most(spread, only(here * other < AT(block->neighbour_gate[side]),
                               size_of(here - other) * AT(block->neighbour_factor[side])));
  }
  AT(chip->spread) = spread;
  AT(chip->engaged) = least(positive(0.5f + (here + tip_allowance(block, chip, part) - 0.5f * fade) / spread),
                            squarely ? AT(chip->leading) : leading_after_fade(chip, fade, part));
}

/* The part of a chip's length that lies within its own tooth. */
KERNEL vec within_tooth(const struct mill_block *block, vec length, int part) {
  length = positive(length);
  if (!block->narrow) return length;
  const vec over = least(positive(length - AT(block->own_width)), AT(block->own_span));
  return least(length, AT(block->own_width) + over) -
         over * over * (AT(block->scallop[0]) + over * AT(block->scallop[1]));
}

/* The end edge finds work only below the floor that its tip left when it passed here, some way back. */
KERNEL vec below_floor(const struct mill_slices *slices, const struct mill_block *block,
                       const struct mill_block_chip *chip, vec length, int part) {
  const struct mill_tooth *tooth = block->tooth;
  if (!block->end_edge || slices->feed[MILL_X] < 1e-6f * -slices->feed[MILL_Z]) return length;
  const float tip = (float)(tooth->edge.tip_radius + tooth->radial_runout);
  const vec x = AT(block->radius) * AT(chip->sine), y = AT(block->radius) * AT(chip->cosine);
  const vec way = root_of(positive(tip * tip - y * y)) - x +
                  positive(AT(chip->sine)) * AT(block->delay) * slices->feed[MILL_X];
  vec room =
      way * (-slices->feed[MILL_Z] / slices->feed[MILL_X]) - (AT(block->height) - (float)tooth->height);
  /* Slopes leave out what an arc's curvature adds to a chip. Centring the chip on the edge gives as much
   * back. */
  if (tooth->edge.def.radius > 0)
    room +=
        0.5f * positive(AT(block->delay) * slices->feed[MILL_X] * AT(block->radial_gain) * AT(chip->sine));
  /* The floor may lie within a slice: the mean over it of the part that is left. */
  const vec rise = most(size_of(AT(block->across_height)), all(1e-12f)), chip_length = positive(length);
  const vec low = room - 0.5f * rise, high = room + 0.5f * rise;
  const vec from = least(positive(low), chip_length), to = least(positive(high), chip_length);
  const vec mean =
      (0.5f * (to - from) * (to + from) + chip_length * least(positive(high - chip_length), rise)) / rise;
  return pick(low >= length, length, pick(high > 0, mean, high));
}

KERNEL void set_length(const struct mill_slices *slices, const struct mill_block *block,
                       struct mill_block_chip *chip, vec length, int part) {
  length = below_floor(slices, block, chip, length, part);
  AT(chip->length) = length;
  /* In the air, the surface curves away from a ray near an arc's tip. */
  const vec gap = least(length, all(0));
  AT(chip->thickness) = length * AT(block->ray_cosine) - gap * gap * AT(block->lean_rate);
}

#endif
