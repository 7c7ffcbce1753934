/* Forces on aluminium alloys from handbook strength alone (Grubyy and Zaitsev 2013, 5-11). */
#include <math.h>

#include "cutting/laws/wedge.h"

#define WORK_POISSON 0.33
#define TOOL_POISSON 0.29

/* (5), divided through by cos rake. */
static inline double cot_shear_of(const struct mill_shear_law *law, double thickness, double width,
                                  double tan_rake) {
  const double vanishing = 1e-15; /* m; keeps width / thickness finite where there is no force anyway */
  const double slenderness = law->elasticity * width / mill_max(thickness, vanishing);
  const double spread = 1.08 * sqrt(sqrt(slenderness) * (1 + tan_rake * tan_rake));
  return (spread + 1 - tan_rake) / (1 + tan_rake);
}

/* tan(45 deg + x), by Lambert's continued fraction for tan x. The law's rakes keep |x| below 0.41, where it
 * is exact to 1e-13. */
static inline double tan_beyond_45(double x) {
  const double y = x * x, sine = x * (10395 - y * (1260 - y * 21)),
               cosine = 10395 - y * (4725 - y * (210 - y));
  return (cosine + sine) / (cosine - sine);
}

static inline struct mill_shear_zone zone_of(const struct mill_shear_law *law, double cot_shear,
                                             double tan_rake) {
  /* (6): the resultant lies 45 deg + t / (t + 2) from the shear plane, with t = tan(shear - rake). */
  const double t = (1 - cot_shear * tan_rake) / (cot_shear + tan_rake);
  const double tan_resultant = tan_beyond_45(t / (t + 2));
  /* (7) to (9), with a contact length of 2 a sin(shear + action) / (sin shear cos(action + rake)). */
  return (struct mill_shear_zone){.cot_shear = cot_shear,
                                  .cutting_stress = law->shear_stress * (cot_shear + tan_resultant),
                                  .friction = (tan_resultant - t) / (1 + t * tan_resultant),
                                  .pressure = law->shear_stress * mill_square(1 + t * tan_resultant) /
                                              ((1 + t * t) * tan_resultant)};
}

struct mill_shear_zone mill_shear_zone(const struct mill_shear_law *law, double thickness, double width,
                                       double tan_rake) {
  return zone_of(law, cot_shear_of(law, thickness, width, tan_rake), tan_rake);
}

MILL_BATCHED static void shear_forces(const struct mill_material *material, struct mill_wedge_batch *batch) {
  /* (10): the peak pressure bears on the arc below the parting point, and so along the arc's bisector. */
  const double arc = acos(1 - MILL_PLOUGHED_SHARE), arc_length = arc * material->edge_radius;
  /* (11): and on the wear land, with friction. */
  const double dragged = arc_length * sin(arc / 2) + material->wear_land * material->shear.flank_friction;
  const double pressed = arc_length * cos(arc / 2) + material->wear_land;
  const struct mill_shear_law law = material->shear;
  const int count = mill_wedge_batch_prepare(material, batch);
  double cot_shears[MILL_BATCH];
#pragma omp simd
  for (int i = 0; i < count; i++)
    cot_shears[i] = cot_shear_of(&law, batch->thickness[i], batch->chip_width, batch->tan_rake[i]);
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const double thickness = batch->thickness[i], tan_rake = batch->tan_rake[i];
    const struct mill_shear_zone zone = zone_of(&law, cot_shears[i], tan_rake);
    const struct mill_element_force force = mill_wedge_force(
        mill_wedge_in(batch, i), zone.friction, zone.cutting_stress * thickness * batch->width[i]);
    batch->tangential[i] = force.tangential + zone.pressure * dragged * batch->length[i];
    batch->radial[i] = force.radial + zone.pressure * pressed * batch->length[i];
    batch->axial[i] = force.axial;
  }
}

static struct mill_contact shear_contact(const struct mill_material *material, const struct mill_chip *chip) {
  struct mill_contact contact = {.flank_length = mill_chip_width(chip)};
  for (int i = 0; i < chip->count; i++) {
    const struct mill_element *element = &chip->elements[i];
    const struct mill_wedge wedge = mill_wedge_at(material, chip, element);
    const struct mill_shear_zone zone =
        mill_shear_zone(&material->shear, element->thickness, contact.flank_length, wedge.tan_rake);
    const struct mill_element_force force =
        mill_wedge_force(wedge, zone.friction, zone.cutting_stress * element->thickness * element->width);
    const double normal = mill_wedge_normal_force(&wedge, &force);
    contact.rake_force += normal;
    /* The pressure falls straight from its peak at the edge to nothing where the chip leaves. */
    contact.rake_area += 2 * normal / zone.pressure;
    contact.flank_pressure += zone.pressure * wedge.length;
  }
  return contact;
}

struct mill_shear_law mill_shear_law(double tensile_strength, double modulus, double tool_modulus,
                                     double flank_friction) {
  const double elasticity =
      1 - mill_square(WORK_POISSON) + (1 - mill_square(TOOL_POISSON)) * (modulus / tool_modulus);
  return (struct mill_shear_law){0.95 * tensile_strength, elasticity, flank_friction, tensile_strength,
                                 modulus};
}

const struct mill_law mill_law_shear_plane = {.name = "shear_plane",
                                              .forces = mill_forces_from_wedges,
                                              .wedge_forces = shear_forces,
                                              .contact = shear_contact,
                                              .least_rake = -30 * MILL_DEG,
                                              .most_rake = 30 * MILL_DEG};
