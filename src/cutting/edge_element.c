/* A tooth's slices as a list of edge elements: for the laws that have no coefficients, and for reports. */
#include <math.h>
#include <string.h>

#include "cutting/laws/wedge.h"
#include "cutting/workspace.h"

/* The share by which a chip is changed to find a law's derivatives. */
static const double NUDGE = 0.01;

void mill_load_add_element(struct mill_load *load, const struct mill_element *element,
                           const struct mill_element_force *force) {
  const struct mill_edge_point *point = &element->point;
  const double axial = mill_axial_sense(element) * force->axial;
  const double outward = axial * point->normal_z - force->radial * point->normal_r;
  const double area = element->thickness * element->width;
  load->force[MILL_X] += outward * element->sin_phi - force->tangential * element->cos_phi;
  load->force[MILL_Y] += outward * element->cos_phi + force->tangential * element->sin_phi;
  load->force[MILL_Z] -= axial * point->normal_r + force->radial * point->normal_z;
  load->tangential += force->tangential;
  load->torque += force->tangential * element->radius;
  load->area += area;
  load->area_moment += area * element->radius;
}

/* A tooth turns with the body, so a straight path meets its edge as if that were turned about Z. */
static void skew_chip(struct mill_engine *engine, double phi) {
  struct mill_chip *chip = &engine->chip;
  const struct mill_edge *edge = &chip->tooth->edge;
  engine->skewed = *chip->tooth;
  mill_edge_init_turned(&engine->skewed.edge, edge, phi - MILL_PI / 2);
  const double radial = engine->skewed.edge.tan_radial - edge->tan_radial;
  const double axial = engine->skewed.edge.tan_axial - edge->tan_axial;
  for (struct mill_element *element = chip->elements; element < chip->elements + chip->count; element++)
    element->point.lag_rate +=
        (element->point.normal_z * radial + element->point.normal_r * axial) / element->point.r;
  chip->tooth = &engine->skewed;
}

/* The thickness at the far end of the first or the last element, going on as it has changed over the two
 * beside it. */
static double end_thickness(const struct mill_engine *engine, int end, int inward) {
  const int inner = end + inward;
  const int source = engine->sources[end], other = engine->sources[inner];
  const struct mill_element *elements = engine->chip.elements;
  const double width = engine->slices.blocks[source / MILL_LANES].width[source % MILL_LANES];
  const double beside = engine->slices.blocks[other / MILL_LANES].width[other % MILL_LANES];
  /* Only along a smooth edge, and only where a slice is cut off along its length. */
  if (elements[end].part != elements[inner].part || elements[inner].width < 0.99 * beside)
    return elements[end].thickness;
  const double rise = elements[end].thickness - elements[inner].thickness;
  const double slowing = mill_clamp(elements[inner].thickness - elements[inner + inward].thickness - rise, 0,
                                    fabs(rise) * 4 / 3);
  return elements[end].thickness +
         (rise - 0.75 * slowing) * (2 * elements[end].width - width) / (width + beside);
}

static void find_thickest(struct mill_engine *engine) {
  struct mill_chip *chip = &engine->chip;
  chip->thickest = 0;
  for (int i = 0; i < chip->count; i++) {
    const struct mill_element *element = &chip->elements[i];
    const int end = chip->count < 3 ? 0 : i == 0 ? 1 : i == chip->count - 1 ? -1 : 0;
    chip->thickest = mill_max(chip->thickest, end ? end_thickness(engine, i, end) : element->thickness);
  }
}

static bool has_element(const struct mill_block_chip *chip, int lane) {
  return chip->stock[lane] * chip->leading[lane] * (chip->engaged[lane] + chip->cut_thickness[lane]) > 0;
}

void mill_list_elements(struct mill_engine *engine, int tooth, const struct mill_instant *instant) {
  const struct mill_slices *slices = &engine->slices;
  struct mill_chip *list = &engine->chip;
  list->tooth = &engine->cut->cutter.teeth[tooth];
  list->spindle_speed = instant->spindle_speed;
  list->count = 0;
  for (int i = slices->tooth_first[tooth]; i < slices->tooth_first[tooth + 1]; i++) {
    const int b = slices->by_tooth[i];
    const struct mill_block *block = &slices->blocks[b];
    const struct mill_block_chip *chip = &engine->chips[b];
    for (int k = 0; k < MILL_LANES && chip->live; k++) {
      if (!has_element(chip, k)) continue;
      engine->sources[list->count] = b * MILL_LANES + k;
      struct mill_element *element = &list->elements[list->count++];
      *element = block->elements[k];
      element->radius = chip->lever[k];
      element->sin_phi = chip->sine[k];
      element->cos_phi = chip->cosine[k];
      element->thickness = chip->cut_thickness[k];
      element->width = block->width[k] * chip->stock[k] * chip->leading[k];
      element->lean = mill_clamp(chip->length[k] * block->lean_rate[k], 0, block->lean_most[k]);
      element->faded = chip->engaged[k] < chip->leading[k] ? 1 - chip->engaged[k] / chip->leading[k] : 0;
    }
  }
  find_thickest(engine);
  if (list->count > 0 && mill_tooth_goes_straight(list->tooth))
    skew_chip(engine, mill_wrap(instant->angle - list->tooth->angle));
}

static void put(mill_lanes lanes[MILL_DIRECTION_COUNT], int lane, const struct mill_element_force *force,
                const struct mill_element_force *less, double factor) {
  lanes[MILL_TANGENTIAL][lane] = (float)(factor * (force->tangential - less->tangential));
  lanes[MILL_RADIAL][lane] = (float)(factor * (force->radial - less->radial));
  lanes[MILL_AXIAL][lane] = (float)(factor * (force->axial - less->axial));
}

/* A law may go by the whole chip, so all elements are changed at once. The change that the engaged length
 * makes is shared out evenly over that length. */
static void find_gains(struct mill_engine *engine, int tooth) {
  const struct mill_material *material = &engine->cut->material;
  struct mill_chip *list = &engine->chip;
  const struct mill_element_force *forces = engine->forces;
  for (int i = 0; i < list->count; i++)
    list->elements[i].thickness *= 1 + NUDGE;
  material->law->forces(material, list, engine->other_forces);
  double length = 0, rubbing[MILL_DIRECTION_COUNT] = {0};
  for (int i = 0; i < list->count; i++) {
    struct mill_element *element = &list->elements[i];
    element->thickness /= 1 + NUDGE;
    put(engine->chips[engine->sources[i] / MILL_LANES].cutting_gain, engine->sources[i] % MILL_LANES,
        &engine->other_forces[i], &forces[i], element->thickness > 0 ? 1 / (NUDGE * element->thickness) : 0);
    length += NUDGE * mill_edge_fade(element) * element->width;
    element->faded += NUDGE * mill_edge_fade(element);
  }
  material->law->forces(material, list, engine->other_forces);
  for (int i = 0; i < list->count && length > 0; i++) {
    rubbing[MILL_TANGENTIAL] += (forces[i].tangential - engine->other_forces[i].tangential) / length;
    rubbing[MILL_RADIAL] += (forces[i].radial - engine->other_forces[i].radial) / length;
    rubbing[MILL_AXIAL] += (forces[i].axial - engine->other_forces[i].axial) / length;
  }
  for (int i = engine->slices.tooth_first[tooth]; i < engine->slices.tooth_first[tooth + 1]; i++)
    for (int d = 0; d < MILL_DIRECTION_COUNT; d++)
      engine->chips[engine->slices.by_tooth[i]].rubbing_gain[d] = (float)rubbing[d];
}

/* `sources` are the batch's slices, as block * MILL_LANES + lane. It is left empty. */
static void finish_batch(struct mill_engine *engine, struct mill_wedge_batch *batch,
                         const unsigned *sources) {
  const struct mill_material *material = &engine->cut->material;
  material->law->wedge_forces(material, batch);
  for (int i = 0; i < batch->count; i++) {
    const struct mill_element_force force = mill_force_in(material, batch, i);
    put(engine->chips[sources[i] / MILL_LANES].force, (int)(sources[i] % MILL_LANES), &force,
        &(struct mill_element_force){0}, 1);
  }
  batch->count = 0;
}

/* As mill_forces_from_wedges, but straight from the slices of the live blocks. */
static void apply_to_wedges(struct mill_engine *engine, const int *live, int count) {
  struct mill_wedge_batch batch;
  unsigned sources[MILL_BATCH];
  mill_lanes lengths = {0};
  for (const int *b = live; b < live + count; b++)
    for (int k = 0; k < MILL_LANES; k++)
      lengths[k] += engine->slices.blocks[*b].edge_length[k] * engine->chips[*b].stock[k] *
                    engine->chips[*b].engaged[k];
  batch.count = 0;
  batch.chip_width = 0;
  for (int k = 0; k < MILL_LANES; k++)
    batch.chip_width += lengths[k];
  for (const int *b = live; b < live + count; b++) {
    const struct mill_block *block = &engine->slices.blocks[*b];
    const struct mill_block_chip *chip = &engine->chips[*b];
    if (batch.count > MILL_BATCH - MILL_LANES) finish_batch(engine, &batch, sources);
    for (int k = 0; k < MILL_LANES; k++) {
      if (!has_element(chip, k)) continue;
      sources[batch.count] = (unsigned)(*b * MILL_LANES + k);
      mill_wedge_batch_add(&batch,
                           (struct mill_wedge){block->tan_rake[k], block->sin_inclination[k],
                                               block->cos_inclination[k],
                                               block->edge_length[k] * chip->stock[k] * chip->engaged[k]},
                           chip->cut_thickness[k], block->width[k] * chip->stock[k] * chip->leading[k]);
    }
  }
  finish_batch(engine, &batch, sources);
}

void mill_apply_law(struct mill_engine *engine, int tooth, const struct mill_instant *instant, bool gains) {
  const struct mill_slices *slices = &engine->slices;
  const struct mill_material *material = &engine->cut->material;
  if (material->law->stress && !gains && mill_paths_are_circles(&engine->cut->cutter)) {
    engine->kernel->spread_stress(engine, tooth, instant);
    return;
  }
  int count = 0; /* of the live blocks, which are listed in `sources` until there are elements */
  for (int i = slices->tooth_first[tooth]; i < slices->tooth_first[tooth + 1]; i++) {
    struct mill_block_chip *chip = &engine->chips[slices->by_tooth[i]];
    if (!chip->live) continue;
    engine->sources[count++] = slices->by_tooth[i];
    for (int d = 0; d < MILL_DIRECTION_COUNT; d++)
      memset(chip->force[d], 0, sizeof chip->force[d]);
    if (gains) memset(chip->cutting_gain, 0, sizeof chip->cutting_gain);
  }
  if (material->law->wedge_forces && !gains && mill_paths_are_circles(&engine->cut->cutter)) {
    apply_to_wedges(engine, engine->sources, count);
    return;
  }
  mill_list_elements(engine, tooth, instant);
  material->law->forces(material, &engine->chip, engine->forces);
  for (int i = 0; i < engine->chip.count; i++)
    put(engine->chips[engine->sources[i] / MILL_LANES].force, engine->sources[i] % MILL_LANES,
        &engine->forces[i], &(struct mill_element_force){0}, 1);
  if (gains) find_gains(engine, tooth);
}
