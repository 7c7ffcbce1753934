/* The cutting wedge as a chip meets it: what carries a law for square cutting over to any element of edge. */
#ifndef MILL_CUTTING_LAWS_WEDGE_H
#define MILL_CUTTING_LAWS_WEDGE_H

#include <math.h>

#include "cutting/laws/law.h"
#include "model/working_angles.h"

struct mill_wedge {
  double tan_rake; /* normal rake, averaged over the chip and held within the law's limits */
  double sin_inclination, cos_inclination;
  double length; /* of the edge itself, m; it fades out with the chip */
};

/* The work under this share of the edge radius passes below the edge (Grubyy and Zaitsev 2013). */
#define MILL_PLOUGHED_SHARE (1.0 / 3)

/* Slope of the chord across the face from where the work parts to the top of the chip. Heights are from the
 * bottom of the rounding, in edge radii, and `ahead` is how far the face lies before the rounding's centre.
 */
static inline double mill_chord_rake(double tan_rake, double thickness) {
  const double parting = MILL_PLOUGHED_SHARE, parting_ahead = sqrt(parting * (2 - parting));
  const double top = mill_max(thickness, 1.001 * parting), secant = sqrt(1 + tan_rake * tan_rake);
  const bool on_rounding = (top - 1) * secant < tan_rake;
  const double ahead = on_rounding ? sqrt(top * (2 - top)) : secant - (top - 1) * tan_rake;
  return (parting_ahead - ahead) / (top - parting);
}

/* As if the edge had no rounding. */
static inline struct mill_wedge mill_sharp_wedge_at(const struct mill_material *material,
                                                    const struct mill_chip *chip,
                                                    const struct mill_element *element) {
  const struct mill_working_angles angles = mill_working_angles(&chip->tooth->edge, &element->point);
  return (struct mill_wedge){mill_clamp(angles.tan_rake, material->least_tan_rake, material->most_tan_rake),
                             mill_axial_sense(element) * angles.tan_inclination * angles.cos_inclination,
                             angles.cos_inclination,
                             mill_edge_fade(element) * element->width / angles.cos_inclination};
}

/* The tangent of the rake that a chip meets on a rounded edge. */
static inline double mill_rounded_rake(const struct mill_material *material, double tan_rake,
                                       double thickness) {
  if (material->edge_radius <= 0) return tan_rake;
  return mill_clamp(mill_chord_rake(tan_rake, thickness / material->edge_radius), material->least_tan_rake,
                    tan_rake);
}

static inline struct mill_wedge mill_wedge_at(const struct mill_material *material,
                                              const struct mill_chip *chip,
                                              const struct mill_element *element) {
  struct mill_wedge wedge = mill_sharp_wedge_at(material, chip, element);
  wedge.tan_rake = mill_rounded_rake(material, wedge.tan_rake, element->thickness);
  return wedge;
}

/* A law that takes one element from start to end waits for a long chain of divisions. Taken a stage at a time
 * over a batch of elements, the processor works on several at once. */
enum { MILL_BATCH = 32 };

/* Fills wedges[] for the batch that begins at element `first`, and returns its size. */
static inline int mill_wedge_batch(const struct mill_material *material, const struct mill_chip *chip,
                                   int first, struct mill_wedge wedges[MILL_BATCH]) {
  const int count = chip->count - first < MILL_BATCH ? chip->count - first : MILL_BATCH;
  for (int i = 0; i < count; i++)
    wedges[i] = mill_sharp_wedge_at(material, chip, &chip->elements[first + i]);
  for (int i = 0; i < count; i++)
    wedges[i].tan_rake = mill_rounded_rake(material, wedges[i].tan_rake, chip->elements[first + i].thickness);
  return count;
}

/* The whole force on the rake face, from its tangential part. The chip leaves at the angle of
 * inclination (Stabler's rule) and drags on the face with the coefficient `friction`. */
static inline struct mill_element_force mill_wedge_force(const struct mill_wedge *wedge, double friction,
                                                         double tangential) {
  /* All three are over (normal force * cos rake). */
  const double across_edge = 1 + friction * wedge->cos_inclination * wedge->tan_rake;
  const double off_surface = friction * wedge->cos_inclination - wedge->tan_rake;
  const double along_edge = friction * wedge->sin_inclination * sqrt(1 + mill_square(wedge->tan_rake));
  const double scale =
      tangential / (across_edge * wedge->cos_inclination + along_edge * wedge->sin_inclination);
  return (struct mill_element_force){
      tangential, scale * off_surface,
      scale * (across_edge * wedge->sin_inclination - along_edge * wedge->cos_inclination)};
}

/* The part of a force that is normal to the rake face. */
static inline double mill_wedge_normal_force(const struct mill_wedge *wedge,
                                             const struct mill_element_force *force) {
  const double across_edge =
      force->tangential * wedge->cos_inclination + force->axial * wedge->sin_inclination;
  return (across_edge - force->radial * wedge->tan_rake) / sqrt(1 + mill_square(wedge->tan_rake));
}

#endif
