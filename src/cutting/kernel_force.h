/* The forces on a block's chip, in vector code. */
#ifndef MILL_CUTTING_KERNEL_FORCE_H
#define MILL_CUTTING_KERNEL_FORCE_H

#include "cutting/kernel_chip.h"
#include "cutting/laws/law.h"

/* kc b h^x in each direction, for whole slices with chips of this length. */
KERNEL struct triple cutting_force(const struct mill_slices *slices, const struct mill_block *block,
                                   vec length, int part) {
  length = within_tooth(block, length, part);
  const vec thickness = length * (AT(block->ray_cosine) * (float)(1 / MILL_MM));
  const float *exponents = slices->exponents;
  struct triple force;
  vec power = thickness, logarithm = thickness;
  if (!slices->proportional) logarithm = log2_of(most(thickness, all(1e-12f)));
#pragma GCC unroll 3
  for (int d = 0; d < MILL_DIRECTION_COUNT; d++) {
    if (!slices->proportional && (d == 0 || exponents[d] != exponents[d - 1]))
      power = only(thickness > 0, exp2_of(exponents[d] * logarithm));
    force.of[d] = AT(block->cutting[d]) * power;
  }
  if (!block->curved) return force;
  /* As mill_leaning. */
  const vec lean = least(length * AT(block->lean_rate), AT(block->lean_most)),
            cosine = 1 - 0.5f * lean * lean;
  return (struct triple){{force.of[MILL_TANGENTIAL],
                          force.of[MILL_RADIAL] * cosine + force.of[MILL_AXIAL] * lean,
                          force.of[MILL_AXIAL] * cosine - force.of[MILL_RADIAL] * lean}};
}

KERNEL struct triple normal_of(const struct mill_block *block, const struct mill_block_chip *chip, int part) {
  return (struct triple){
      {AT(block->normal_r) * AT(chip->sine), AT(block->normal_r) * AT(chip->cosine), AT(block->normal_z)}};
}

/* Process damping: the flank rubs on the waves that the edge has just cut, the more so the slower it goes.
 * This is the radial force on a whole slice for a unit of velocity along its normal, over the spindle speed.
 */
KERNEL vec damping_of(const struct mill_slices *slices, const struct mill_block *block,
                      const struct mill_block_chip *chip, int part) {
  return (float)slices->cut->material.process_damping * AT(block->width) /
         most(AT(chip->lever), all(slices->least_lever));
}

KERNEL vec damping_force(const struct mill_slices *slices, const struct mill_block *block,
                         const struct mill_instant *instant, const struct mill_block_chip *chip, int part) {
  const struct triple rate = field_at(slices, block, &instant->rate, part),
                      normal = normal_of(block, chip, part);
  return damping_of(slices, block, chip, part) *
         (normal.of[MILL_X] * rate.of[MILL_X] + normal.of[MILL_Y] * rate.of[MILL_Y] +
          normal.of[MILL_Z] * rate.of[MILL_Z]);
}

/* Tangential, radial and axial, on what is in the stock of each slice. */
KERNEL struct triple slice_force(const struct mill_slices *slices, const struct mill_block *block,
                                 const struct mill_instant *instant, const struct mill_block_chip *chip,
                                 vec stock, int part) {
  struct triple force;
  if (slices->has_coefficients) force = cutting_force(slices, block, AT(chip->length), part);
  const vec cutting = stock * AT(chip->leading), rubbing = stock * AT(chip->engaged);
#pragma GCC unroll 3
  for (int d = 0; d < MILL_DIRECTION_COUNT; d++) {
    force.of[d] = slices->has_coefficients ? cutting * force.of[d] : AT(chip->force[d]);
    if (slices->rubs) force.of[d] += rubbing * AT(block->rubbing[d]);
  }
  if (slices->cut->material.process_damping > 0)
    force.of[MILL_RADIAL] += rubbing * damping_force(slices, block, instant, chip, part);
  return force;
}

/* As mill_load_add_element. */
KERNEL struct triple to_axes(const struct mill_block *block, const struct mill_block_chip *chip,
                             struct triple force, int part) {
  const vec tangential = force.of[MILL_TANGENTIAL], radial = force.of[MILL_RADIAL];
  const vec axial = block->end_edge ? -force.of[MILL_AXIAL] : force.of[MILL_AXIAL];
  const vec outward = axial * AT(block->normal_z) - radial * AT(block->normal_r);
  return (struct triple){{outward * AT(chip->sine) - tangential * AT(chip->cosine),
                          outward * AT(chip->cosine) + tangential * AT(chip->sine),
                          -(axial * AT(block->normal_r) + radial * AT(block->normal_z))}};
}

KERNEL vec area_of(const struct mill_block *block, const struct mill_block_chip *chip, int part) {
  return AT(chip->cut_thickness) * AT(block->width) * AT(chip->stock) * AT(chip->leading);
}

/* Sets the forces of a tooth's live blocks, for a law that has a `stress`. */
static void spread_stress(struct mill_engine *engine, int tooth, const struct mill_instant *instant) {
  const struct mill_slices *slices = &engine->slices;
  const struct mill_material *material = &engine->cut->material;
  const int *first = slices->by_tooth + slices->tooth_first[tooth],
            *end = slices->by_tooth + slices->tooth_first[tooth + 1];
  _Alignas(64) mill_lanes areas = {0}, depths = {0}, moments = {0};
  for (const int *index = first; index < end; index++) {
    const struct mill_block *block = &slices->blocks[*index];
    const struct mill_block_chip *chip = &engine->chips[*index];
    if (chip->live) EACH_PART {
        const vec area = area_of(block, chip, part);
        AT(areas) += area;
        AT(moments) += area * AT(chip->lever);
        AT(depths) += AT(chip->engaged) * AT(chip->stock) * AT(block->width) * size_of(AT(block->normal_r));
      }
  }
  const struct mill_chip_size size =
      mill_chip_size_of(total(areas), total(depths), total(moments), instant->spindle_speed);
  const struct mill_element_force stress =
      material->law->stress(material, &engine->cut->cutter.teeth[tooth], &size);
  const struct mill_element_force factors = mill_with_factors(material, (struct mill_element_force){1, 1, 1});
  const float inward = (float)stress.radial, upward = (float)stress.axial;
  for (const int *index = first; index < end; index++) {
    const struct mill_block *block = &slices->blocks[*index];
    struct mill_block_chip *chip = &engine->chips[*index];
    if (chip->live) EACH_PART {
        const vec area = area_of(block, chip, part), r = AT(block->normal_r), z = AT(block->normal_z);
        AT(chip->force[MILL_TANGENTIAL]) = area * (float)(factors.tangential * stress.tangential);
        AT(chip->force[MILL_RADIAL]) = area * (inward * r - upward * z) * (float)factors.radial;
        AT(chip->force[MILL_AXIAL]) =
            area * (inward * z + upward * r) * (float)(block->end_edge ? factors.axial : -factors.axial);
      }
  }
}

enum { SUM_TANGENTIAL, SUM_TORQUE, SUM_AREA, SUM_AREA_MOMENT, OTHER_SUMS };

/* Sums over the blocks, lane by lane. The forces on the curves after the first are kept in an array apart, so
 * that these stay in registers. */
struct lane_sums {
  _Alignas(64) mill_lanes tip[MILL_AXES], others[OTHER_SUMS];
};
typedef mill_lanes curve_sums[MILL_MAX_SHAPES][MILL_AXES];

KERNEL void clear_sums(const struct mill_slices *slices, struct lane_sums *sums, curve_sums curves) {
  EACH_PART {
    AT(sums->tip[MILL_X]) = AT(sums->tip[MILL_Y]) = AT(sums->tip[MILL_Z]) = all(0);
#pragma GCC unroll 4
    for (int i = 0; i < OTHER_SUMS; i++)
      AT(sums->others[i]) = all(0);
    for (int curve = 1; curve < slices->shape_count; curve++)
      AT(curves[curve][MILL_X]) = AT(curves[curve][MILL_Y]) = AT(curves[curve][MILL_Z]) = all(0);
  }
}

KERNEL void add_forces(const struct mill_slices *slices, const struct mill_block *block,
                       const struct mill_instant *instant, struct mill_block_chip *chip, float factor,
                       const bool others, struct lane_sums *sums, curve_sums curves, int part) {
  struct triple force = slice_force(slices, block, instant, chip, AT(chip->stock), part);
#pragma GCC unroll 3
  for (int d = 0; d < MILL_DIRECTION_COUNT; d++) {
    if (others) AT(chip->whole_force[d]) = force.of[d];
    if (factor != 1) force.of[d] *= factor;
  }
  const struct triple turned = to_axes(block, chip, force, part);
#pragma GCC unroll 3
  for (int axis = 0; axis < MILL_AXES; axis++)
    AT(sums->tip[axis]) += turned.of[axis];
  for (int curve = 1; curve < slices->shape_count; curve++)
#pragma GCC unroll 3
    for (int axis = 0; axis < MILL_AXES; axis++)
      AT(curves[curve][axis]) += turned.of[axis] * AT(block->shapes[curve]);
  if (!others) return;
  AT(chip->cut_thickness) = within_tooth(block, AT(chip->length), part) * AT(block->ray_cosine);
  const vec area = area_of(block, chip, part) * factor;
  AT(sums->others[SUM_TANGENTIAL]) += force.of[MILL_TANGENTIAL];
  AT(sums->others[SUM_TORQUE]) += force.of[MILL_TANGENTIAL] * AT(chip->lever);
  AT(sums->others[SUM_AREA]) += area;
  AT(sums->others[SUM_AREA_MOMENT]) += area * AT(chip->lever);
}

KERNEL void total_sums(const struct mill_slices *slices, const struct lane_sums *lanes, curve_sums curves,
                       const bool others, struct mill_sums *sums) {
#pragma GCC unroll 3
  for (int axis = 0; axis < MILL_AXES; axis++) {
    sums->force.of[0][axis] = total(lanes->tip[axis]);
    for (int curve = 1; curve < slices->shape_count; curve++)
      sums->force.of[curve][axis] = total(curves[curve][axis]);
  }
  if (!others) return;
  sums->tangential = total(lanes->others[SUM_TANGENTIAL]);
  sums->torque = total(lanes->others[SUM_TORQUE]);
  sums->area = total(lanes->others[SUM_AREA]);
  sums->area_moment = total(lanes->others[SUM_AREA_MOMENT]);
}

KERNEL void sum_blocks(struct mill_engine *engine, const int *blocks, int count,
                       const struct mill_instant *instant, const bool others, struct mill_sums *sums) {
  const struct mill_slices *slices = &engine->slices;
  struct lane_sums lanes;
  _Alignas(64) curve_sums curves;
  clear_sums(slices, &lanes, curves);
  for (const int *index = blocks; index < blocks + count; index++) {
    const struct mill_block *block = &slices->blocks[*index];
    struct mill_block_chip *chip = &engine->chips[*index];
    if (chip->live)
      EACH_PART add_forces(slices, block, instant, chip, (float)engine->factors[block->tooth_index], others,
                           &lanes, curves, part);
  }
  total_sums(slices, &lanes, curves, others, sums);
}

static void sum(struct mill_engine *engine, const int *blocks, int count, const struct mill_instant *instant,
                bool others, struct mill_sums *sums) {
  if (others)
    sum_blocks(engine, blocks, count, instant, true, sums);
  else
    sum_blocks(engine, blocks, count, instant, false, sums);
}

#endif
