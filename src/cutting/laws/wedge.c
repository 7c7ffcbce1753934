#include "cutting/laws/wedge.h"

double mill_chip_width(const struct mill_chip *chip) {
  double width = 0;
  for (int i = 0; i < chip->count; i++)
    width += mill_edge_length(&chip->elements[i]);
  return width;
}

void mill_forces_from_wedges(const struct mill_material *material, const struct mill_chip *chip,
                             struct mill_element_force *forces) {
  struct mill_wedge_batch batch;
  batch.chip_width = mill_chip_width(chip);
  for (int first = 0; first < chip->count; first += MILL_BATCH) {
    batch.count = 0;
    for (int i = first; i < chip->count && i < first + MILL_BATCH; i++) {
      const struct mill_element *element = &chip->elements[i];
      mill_wedge_batch_add(&batch, mill_sharp_wedge_at(material, chip, element), element->thickness,
                           element->width);
    }
    material->law->wedge_forces(material, &batch);
    for (int i = 0; i < batch.count; i++)
      forces[first + i] = mill_force_in(material, &batch, i);
  }
}
