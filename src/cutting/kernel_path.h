/* A tooth's own motion (model/tooth_motion.h) in vector code. The rest of the kernel works on a circle, and
 * has these functions correct it. */
#ifndef MILL_CUTTING_KERNEL_PATH_H
#define MILL_CUTTING_KERNEL_PATH_H

#include "cutting/kernel_vectors.h"
#include "cutting/workspace.h"

struct triple {
  vec of[MILL_AXES];
};

/* Keeps a straight path finite at the immersion angles 0 and 180 deg, far outside its stock. */
KERNEL vec path_sine(vec sine) {
  return most(sine, all(0.01f));
}

/* An outward displacement of a tooth, less its inset at the chip's immersion angle. */
KERNEL vec less_inset(vec outward, const struct mill_tooth *tooth, const struct mill_block_chip *chip,
                      int part) {
  if (mill_tooth_goes_straight(tooth))
    outward -= positive((float)tooth->edge.tooth_radius -
                        (float)tooth->fittings.guide.distance / path_sine(AT(chip->angle_sine)));
  return outward;
}

/* Turns the circle's normal into the path's, and gives the chip its lever about the axis there. */
KERNEL void face_path(const struct mill_tooth *tooth, struct mill_block_chip *chip, vec *sine, vec *cosine,
                      int part) {
  if (!mill_tooth_goes_straight(tooth)) return;
  const struct mill_guide *guide = &tooth->fittings.guide;
  const vec cotangent = *cosine / path_sine(*sine);
  AT(chip->lever) += (float)guide->distance * cotangent * cotangent - (float)guide->stroke;
  *sine = pick(*sine > 0, all(1), all(-1));
  *cosine = all(0);
}

/* Slices in the tool's frame: their middles, their extents from end to end, and their way in a radian. */
struct on_path {
  struct triple place, across, way;
};

KERNEL struct on_path slices_on_path(const struct mill_block *block, const struct mill_block_chip *chip,
                                     vec radius, int part) {
  const vec sine = AT(chip->angle_sine), cosine = AT(chip->angle_cosine);
  const vec sweep = radius * AT(block->across_lag), outward = AT(block->across_radius);
  struct on_path path = {
      {{radius * sine, radius * cosine, AT(block->height)}},
      {{outward * sine - sweep * cosine, outward * cosine + sweep * sine, AT(block->across_height)}},
      {{radius * cosine, -(radius * sine), all(0)}}};
  if (!mill_tooth_goes_straight(block->tooth)) return path;
  const struct mill_guide *guide = &block->tooth->fittings.guide;
  const vec over_sine = 1 / path_sine(sine), speed = (float)guide->distance * over_sine * over_sine;
  path.place.of[MILL_X] = radius - (float)guide->stroke;
  path.place.of[MILL_Y] = (float)guide->distance * cosine * over_sine;
  path.across.of[MILL_X] = outward;
  path.across.of[MILL_Y] = speed * AT(block->across_lag);
  path.way = (struct triple){{all(0), -speed, all(0)}};
  return path;
}

/* How much further from the axis than the slices the tip of `other` passes, along the feed. */
KERNEL vec tip_lead(const struct mill_tooth *other, const struct mill_block *block,
                    const struct mill_block_chip *chip, int part) {
  const struct mill_guide *guide = &block->tooth->fittings.guide;
  const float tip = (float)(other->edge.tip_radius + other->radial_runout);
  vec x = AT(block->radius) * AT(chip->sine), y = AT(block->radius) * AT(chip->cosine);
  if (mill_tooth_goes_straight(block->tooth)) {
    x -= (float)guide->stroke;
    y = (float)guide->distance * AT(chip->angle_cosine) / path_sine(AT(chip->angle_sine));
  }
  const vec ahead = mill_tooth_goes_straight(other) ? all(tip - (float)mill_tooth_inset(other))
                                                    : root_of(positive(tip * tip - y * y));
  return ahead - size_of(x);
}

#endif
