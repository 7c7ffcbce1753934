/* The power law of Kienzle, with the edge term of Faassen et al. 2003: F = (kc h^x + ke) b, h in mm. */
#include <math.h>

#include "cutting/laws/wedge.h"

/* The handbooks' corrections are a fixed share per degree of rake, and a power of the speed. */
static struct mill_element_law power_coefficients(const struct mill_material *material,
                                                  const struct mill_chip *chip,
                                                  const struct mill_element *element) {
  const struct mill_power_law *law = &material->power;
  struct mill_element_force cutting = material->linear.cutting;
  double factor = mill_speed_factor(material, chip->spindle_speed * element->radius);
  if (law->rake_effect != 0 || law->axial_from_inclination) {
    struct mill_wedge wedge = mill_sharp_wedge_at(material, chip, element);
    if (law->rake_effect != 0)
      factor *= mill_max(1 - law->rake_effect * (atan(wedge.tan_rake) - law->reference_rake), 0);
    /* With no rake, the radial force over the tangential is the coefficient of friction. */
    wedge.tan_rake = 0;
    if (law->axial_from_inclination && cutting.tangential > 0)
      cutting.axial +=
          mill_wedge_force(wedge, mill_max(cutting.radial / cutting.tangential, 0), cutting.tangential).axial;
  }
  return (struct mill_element_law){
      {factor * cutting.tangential, factor * cutting.radial, factor * cutting.axial},
      law->exponent,
      material->linear.edge};
}

void mill_forces_from_coefficients(const struct mill_material *material, const struct mill_chip *chip,
                                   struct mill_element_force *forces) {
  for (int i = 0; i < chip->count; i++) {
    const struct mill_element *element = &chip->elements[i];
    const struct mill_element_law law = material->law->coefficients(material, chip, element);
    const struct mill_element_force *x = &law.exponent;
    const double h = mill_max(element->thickness, 0) * (1 / MILL_MM);
    const double tangential = pow(h, x->tangential);
    const double radial = x->radial == x->tangential ? tangential : pow(h, x->radial);
    const double axial = x->axial == x->tangential ? tangential : pow(h, x->axial);
    const double area = MILL_MM * element->width, length = mill_edge_fade(element) * element->width;
    const struct mill_element_force stress = mill_leaning(
        element, (struct mill_element_force){law.cutting.tangential * tangential, law.cutting.radial * radial,
                                             law.cutting.axial * axial});
    forces[i].tangential = stress.tangential * area + law.edge.tangential * length;
    forces[i].radial = stress.radial * area + law.edge.radial * length;
    forces[i].axial = stress.axial * area + law.edge.axial * length;
  }
}

const struct mill_law mill_law_power = {
    .name = "power", .forces = mill_forces_from_coefficients, .coefficients = power_coefficients};
