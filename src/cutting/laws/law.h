/* The force laws, and what they have in common. NAME.c defines mill_law_NAME; setup/material_read.c lists
 * them. */
#ifndef MILL_CUTTING_LAWS_LAW_H
#define MILL_CUTTING_LAWS_LAW_H

#include <math.h>

#include "cutting/chip_size.h"

/* Where chip and work bear on a tooth: sums over its elements. */
struct mill_contact {
  double rake_force;     /* N, normal to the rake face */
  double rake_area;      /* m^2; 0 when the material does not say */
  double flank_length;   /* m along the edge; 0 when the law gives no pressure */
  double flank_pressure; /* the flank's pressure on the work, integrated along that length; N/m */
};

/* F = (cutting h^exponent + edge) b in each direction, with the thickness h in mm. */
struct mill_element_law {
  struct mill_element_force cutting; /* Pa; mill_leaning is still to be applied */
  struct mill_element_force exponent;
  struct mill_element_force edge; /* N/m */
};

struct mill_wedge_batch;

struct mill_law {
  const char *name;
  /* Fills forces[chip->count]. Allocates nothing; continuous in the chip, and zero for none. An element's
   * force may depend on the others, so the chip must be the tooth's whole chip. */
  void (*forces)(const struct mill_material *material, const struct mill_chip *chip,
                 struct mill_element_force *forces);
  /* NULL unless the law has that form. It reads the chip's tooth and speed and the element's place, and no
   * thickness. */
  struct mill_element_law (*coefficients)(const struct mill_material *material, const struct mill_chip *chip,
                                          const struct mill_element *element);
  /* NULL unless the law spreads one stress over a tooth's whole chip. It gives that for a chip of this size,
   * with `radial` toward the axis and `axial` up along it; mill_with_factors is still to be applied. Pa */
  struct mill_element_force (*stress)(const struct mill_material *material, const struct mill_tooth *tooth,
                                      const struct mill_chip_size *size);
  /* NULL unless the law works on the wedge. It fills a batch's forces, to which mill_with_factors is still to
   * be applied. */
  void (*wedge_forces)(const struct mill_material *material, struct mill_wedge_batch *batch);
  /* NULL for a law that knows only forces. */
  struct mill_contact (*contact)(const struct mill_material *material, const struct mill_chip *chip);
  double least_rake, most_rake; /* rad; beyond them the law takes the limit. Both 0 for a law with none */
};

extern const struct mill_law mill_law_linear, mill_law_power, mill_law_chip_compression, mill_law_shear_plane,
    mill_law_empirical, mill_law_oblique;

/* The `forces` of a law that has `coefficients`. */
void mill_forces_from_coefficients(const struct mill_material *material, const struct mill_chip *chip,
                                   struct mill_element_force *forces);

/* Force per chip area on an edge of this normal rake and inclination, Pa. */
struct mill_element_force mill_oblique_stress(const struct mill_oblique_law *law, double tan_rake,
                                              double sin_inclination);

struct mill_compression_law mill_compression_law(double fracture_stress, double chip_ratio);
struct mill_shear_law mill_shear_law(double tensile_strength, double modulus, double tool_modulus,
                                     double flank_friction);

/* The shear-plane law for one square cut, as its source tabulates it. */
struct mill_shear_zone {
  double cot_shear;
  double cutting_stress; /* tangential force on the rake face over the chip's area, Pa */
  double friction;       /* on the rake face */
  double pressure;       /* at the edge, where it peaks; Pa */
};

struct mill_shear_zone mill_shear_zone(const struct mill_shear_law *law, double thickness, double width,
                                       double tan_rake);

/* `forces` are the law's for this chip. */
struct mill_contact mill_material_contact(const struct mill_material *material, const struct mill_chip *chip,
                                          const struct mill_element_force *forces);

static inline struct mill_element_force mill_with_factors(const struct mill_material *material,
                                                          struct mill_element_force force) {
  const double factor = material->force_factor;
  return (struct mill_element_force){factor * force.tangential,
                                     factor * material->radial_factor * force.radial, factor * force.axial};
}

static inline double mill_edge_fade(const struct mill_element *element) {
  return 1 - element->faded;
}

/* Turns a force that is in proportion to the chip from the chip's normal into the element's. */
static inline struct mill_element_force mill_leaning(const struct mill_element *element,
                                                     struct mill_element_force force) {
  if (element->lean == 0) return force;
  const double cosine = sqrt(1 - mill_square(element->lean));
  return (struct mill_element_force){force.tangential, force.radial * cosine + force.axial * element->lean,
                                     force.axial * cosine - force.radial * element->lean};
}

/* An element's length along the edge itself, which fades out with the chip. */
static inline double mill_edge_length(const struct mill_element *element) {
  const double tan_inclination = element->point.r * element->point.lag_rate;
  return mill_edge_fade(element) * element->width * sqrt(1 + mill_square(tan_inclination));
}

/* The axial force runs toward the tip: 1 where that is along (normal_z, -normal_r), -1 on the end edge. */
static inline double mill_axial_sense(const struct mill_element *element) {
  return element->part == MILL_PART_END ? -1 : 1;
}

/* The flank rubs on the waves that the edge has just cut, the more so the slower it goes. */
static inline double mill_process_damping(double coefficient, const struct mill_chip *chip,
                                          const struct mill_element *element,
                                          const double velocity[MILL_AXES]) {
  const double inward =
      element->point.normal_r * (velocity[MILL_X] * element->sin_phi + velocity[MILL_Y] * element->cos_phi) +
      element->point.normal_z * velocity[MILL_Z];
  return coefficient * element->width * mill_edge_fade(element) * inward /
         (chip->spindle_speed * element->radius);
}

#endif
