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
  const double rounded = sqrt(fabs(top * (2 - top))), flat = secant - (top - 1) * tan_rake;
  const double ahead = on_rounding ? rounded : flat;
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
  return mill_clamp(mill_chord_rake(tan_rake, thickness / material->edge_radius), material->least_tan_rake,
                    tan_rake);
}

static inline struct mill_wedge mill_wedge_at(const struct mill_material *material,
                                              const struct mill_chip *chip,
                                              const struct mill_element *element) {
  struct mill_wedge wedge = mill_sharp_wedge_at(material, chip, element);
  if (material->edge_radius > 0)
    wedge.tan_rake = mill_rounded_rake(material, wedge.tan_rake, element->thickness);
  return wedge;
}

/* A law that takes one element from start to end waits for a long chain of divisions. Over a batch of
 * elements, vector instructions work on several at once, and give the same bits. */
enum { MILL_BATCH = 64 };

#if defined(__x86_64__) && defined(__GLIBC__)
#define MILL_BATCHED __attribute__((target_clones("avx2", "default")))
#else
#define MILL_BATCHED
#endif

/* For each element: the members of mill_wedge, as if the edge had no rounding; its chip; and the force. */
struct mill_wedge_batch {
  int count;
  double chip_width; /* the length of edge that the tooth's whole chip has, m */
  double tan_rake[MILL_BATCH], sin_inclination[MILL_BATCH], cos_inclination[MILL_BATCH], length[MILL_BATCH];
  double thickness[MILL_BATCH], width[MILL_BATCH];
  double tangential[MILL_BATCH], radial[MILL_BATCH], axial[MILL_BATCH];
};

static inline void mill_wedge_batch_add(struct mill_wedge_batch *batch, struct mill_wedge wedge,
                                        double thickness, double width) {
  const int i = batch->count++;
  batch->tan_rake[i] = wedge.tan_rake;
  batch->sin_inclination[i] = wedge.sin_inclination;
  batch->cos_inclination[i] = wedge.cos_inclination;
  batch->length[i] = wedge.length;
  batch->thickness[i] = thickness;
  batch->width[i] = width;
}

static inline struct mill_wedge mill_wedge_in(const struct mill_wedge_batch *batch, int i) {
  return (struct mill_wedge){batch->tan_rake[i], batch->sin_inclination[i], batch->cos_inclination[i],
                             batch->length[i]};
}

static inline struct mill_element_force mill_force_in(const struct mill_material *material,
                                                      const struct mill_wedge_batch *batch, int i) {
  return mill_with_factors(
      material, (struct mill_element_force){batch->tangential[i], batch->radial[i], batch->axial[i]});
}

/* Gives the batch the rakes of a rounded edge. It returns a count that is filled up to whole vectors with
 * elements that have no chip, since a remainder would be worked one by one. */
static inline __attribute__((always_inline)) int
mill_wedge_batch_prepare(const struct mill_material *material, struct mill_wedge_batch *batch) {
  const int count = batch->count;
  while (batch->count % 4 != 0)
    mill_wedge_batch_add(batch, (struct mill_wedge){.cos_inclination = 1}, 0, 0);
  const int filled = batch->count;
  batch->count = count;
  if (material->edge_radius <= 0) return filled;
#pragma omp simd
  for (int i = 0; i < filled; i++)
    batch->tan_rake[i] = mill_rounded_rake(material, batch->tan_rake[i], batch->thickness[i]);
  return filled;
}

/* The chip's own width along the edge: that of an element would make a force depend on the division. */
double mill_chip_width(const struct mill_chip *chip);

/* The `forces` of a law that has `wedge_forces`. */
void mill_forces_from_wedges(const struct mill_material *material, const struct mill_chip *chip,
                             struct mill_element_force *forces);

/* The whole force on the rake face, from its tangential part. The chip leaves at the angle of
 * inclination (Stabler's rule) and drags on the face with the coefficient `friction`. */
static inline struct mill_element_force mill_wedge_force(struct mill_wedge wedge, double friction,
                                                         double tangential) {
  /* All three are over (normal force * cos rake). */
  const double across_edge = 1 + friction * wedge.cos_inclination * wedge.tan_rake;
  const double off_surface = friction * wedge.cos_inclination - wedge.tan_rake;
  const double along_edge = friction * wedge.sin_inclination * sqrt(1 + mill_square(wedge.tan_rake));
  const double scale =
      tangential / (across_edge * wedge.cos_inclination + along_edge * wedge.sin_inclination);
  return (struct mill_element_force){
      tangential, scale * off_surface,
      scale * (across_edge * wedge.sin_inclination - along_edge * wedge.cos_inclination)};
}

/* The part of a force that is normal to the rake face. */
static inline double mill_wedge_normal_force(const struct mill_wedge *wedge,
                                             const struct mill_element_force *force) {
  const double across_edge =
      force->tangential * wedge->cos_inclination + force->axial * wedge->sin_inclination;
  return (across_edge - force->radial * wedge->tan_rake) / sqrt(1 + mill_square(wedge->tan_rake));
}

#endif
