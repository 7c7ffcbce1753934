/* Forces from the true fracture stress and the chip's thickening (Melnychuk et al. 2017, 2.50-2.55). Chip and
 * work rub on the tool with a stress of 0.28 times the fracture stress. */
#include <math.h>

#include "cutting/laws/wedge.h"

/* Width over which the work springs back against an unworn flank. m */
#define SPRING_BACK (0.03 * MILL_MM)
/* The table of friction spans the law's rakes, -45 to 30 degrees. */
#define LEAST_TAN_RAKE (-1.0)
#define TAN_RAKE_STEP (1.6 / MILL_FRICTION_STEPS)

/* f = 22500 ratio^(0.0015 (90 - rake)^1.27) / (90 - rake)^2.46, in degrees. The source prints a minus in the
 * first exponent, which would make the force per area an implausible 5.5 times the fracture stress. */
static double friction_formula(double chip_ratio, double tan_rake) {
  const double cutting_angle = 90 - atan(tan_rake) / MILL_DEG;
  return 22500 * pow(chip_ratio, 0.0015 * pow(cutting_angle, 1.27)) / pow(cutting_angle, 2.46);
}

/* The formula would take most of a run's time. A cubic through four tabulated values is within 1e-8 of it. */
static inline double friction_at(const struct mill_compression_law *law, double tan_rake) {
  const double place = (tan_rake - LEAST_TAN_RAKE) * (1 / TAN_RAKE_STEP);
  const int step = place > 0 ? (int)mill_min(place, MILL_FRICTION_STEPS) : 0;
  const double s = place - step, *f = &law->frictions[step];
  return s * (s - 1) * ((s + 1) * f[3] - (s - 2) * f[0]) * (1.0 / 6) +
         (s + 1) * (s - 2) * ((s - 1) * f[1] - s * f[2]) / 2;
}

/* 0.28 Sk K2 times the chip's area, with K2 = (contact length / thickness) (cos rake / f + sin rake). */
static inline struct mill_element_force rake_force(const struct mill_compression_law *law, double area,
                                                   struct mill_wedge wedge, double friction) {
  const double k2 =
      law->contact_ratio * (1 / friction + wedge.tan_rake) / sqrt(1 + mill_square(wedge.tan_rake));
  return mill_wedge_force(wedge, friction, law->friction_stress * k2 * area);
}

MILL_BATCHED static void compression_forces(const struct mill_material *material,
                                            struct mill_wedge_batch *batch) {
  const struct mill_compression_law *law = &material->compression;
  const double rubbing = law->friction_stress * (material->wear_land + SPRING_BACK);
  double frictions[MILL_BATCH];
  const int count = mill_wedge_batch_prepare(material, batch);
  for (int i = 0; i < count; i++)
    frictions[i] = friction_at(law, batch->tan_rake[i]);
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const struct mill_element_force force =
        rake_force(law, batch->thickness[i] * batch->width[i], mill_wedge_in(batch, i), frictions[i]);
    batch->tangential[i] = force.tangential + rubbing * batch->length[i];
    batch->radial[i] = force.radial + rubbing * batch->length[i] * (1 / frictions[i]);
    batch->axial[i] = force.axial;
  }
}

static struct mill_contact compression_contact(const struct mill_material *material,
                                               const struct mill_chip *chip) {
  const struct mill_compression_law *law = &material->compression;
  struct mill_contact contact = {0};
  for (int i = 0; i < chip->count; i++) {
    const struct mill_element *element = &chip->elements[i];
    const struct mill_wedge wedge = mill_wedge_at(material, chip, element);
    const double friction = friction_at(law, wedge.tan_rake);
    const struct mill_element_force force =
        rake_force(law, element->thickness * element->width, wedge, friction);
    contact.rake_force += mill_wedge_normal_force(&wedge, &force);
    contact.rake_area += law->contact_ratio * element->thickness * wedge.length;
    contact.flank_length += wedge.length;
    contact.flank_pressure += law->friction_stress / friction * wedge.length;
  }
  return contact;
}

struct mill_compression_law mill_compression_law(double fracture_stress, double chip_ratio) {
  struct mill_compression_law law = {.friction_stress = 0.28 * fracture_stress,
                                     .contact_ratio = 2.05 * chip_ratio - 0.55};
  for (int i = 0; i < MILL_COUNT(law.frictions); i++)
    law.frictions[i] = friction_formula(chip_ratio, LEAST_TAN_RAKE + (i - 1) * TAN_RAKE_STEP);
  return law;
}

const struct mill_law mill_law_chip_compression = {.name = "chip_compression",
                                                   .forces = mill_forces_from_wedges,
                                                   .wedge_forces = compression_forces,
                                                   .contact = compression_contact,
                                                   .least_rake = -45 * MILL_DEG,
                                                   .most_rake = 30 * MILL_DEG};
