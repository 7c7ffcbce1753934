#include "model/cutter.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "model/tooth_motion.h"

static bool same_tooth(const struct mill_tooth *a, const struct mill_tooth *b, double turn) {
  return fabs(remainder(b->angle - a->angle - turn, MILL_TURN)) < 1e-9 && a->height == b->height &&
         a->radial_runout == b->radial_runout && a->edge.tooth_radius == b->edge.tooth_radius &&
         mill_edge_same_shape(&a->edge, &b->edge) && mill_teeth_move_alike(a, b);
}

static bool repeats_after(const struct mill_cutter *cutter, double turn) {
  for (int i = 0; i < cutter->count; i++) {
    int j = 0;
    while (j < cutter->count && !same_tooth(&cutter->teeth[i], &cutter->teeth[j], turn))
      j++;
    if (j == cutter->count) return false;
  }
  return true;
}

int mill_cutter_symmetry(const struct mill_cutter *cutter) {
  for (int parts = cutter->count; parts > 1 && !mill_fitting_presses(cutter); parts--)
    if (cutter->count % parts == 0 && repeats_after(cutter, MILL_TURN / parts)) return parts;
  return 1;
}

double mill_cutter_lowest_tip(const struct mill_cutter *cutter) {
  double lowest = HUGE_VAL;
  for (int j = 0; j < cutter->count; j++)
    lowest = mill_min(lowest, cutter->teeth[j].height);
  return lowest;
}

bool mill_cutter_is_plain(const struct mill_cutter *cutter) {
  for (int i = 0; i < cutter->count; i++)
    if (!cutter->teeth[i].edge.plain) return false;
  return !cutter->lean.leans;
}

/* The least room that a tooth takes, at its nominal place: a disc in the section, and a thickness behind it.
 */
struct insert {
  double r, z, radius, angle, thickness;
};

/* With no thickness given, a round insert is taken to be a fifth of its diameter thick, which is thinner than
 * the standard ones. Of a corner nothing is known, so only teeth in nearly the same place collide. */
static struct insert insert_of(const struct mill_tooth *tooth) {
  const struct mill_edge_def *def = &tooth->edge.def;
  const bool round = def->shape == MILL_EDGE_ROUND;
  const double least = round ? 0.4 * def->radius : 0.005 * tooth->edge.tooth_radius;
  const double thickness = def->thickness > 0 ? def->thickness : least,
               radius = round ? def->radius : thickness / 2;
  return (struct insert){tooth->edge.tooth_radius - (round ? 0 : radius),
                         tooth->height - tooth->axial_runout + radius, radius,
                         tooth->angle - tooth->angular_runout, thickness};
}

bool mill_cutter_overlap(const struct mill_cutter *cutter, int *first, int *second) {
  for (*first = 0; *first < cutter->count; ++*first)
    for (*second = *first + 1; *second < cutter->count; ++*second) {
      const struct insert a = insert_of(&cutter->teeth[*first]), b = insert_of(&cutter->teeth[*second]);
      const double behind = remainder(b.angle - a.angle, MILL_TURN) * mill_min(a.r, b.r);
      if (behind < a.thickness && -behind < b.thickness && hypot(a.r - b.r, a.z - b.z) < a.radius + b.radius)
        return true;
    }
  return false;
}

enum mill_status mill_cutter_copy(const struct mill_cutter *cutter, struct mill_cutter *copy,
                                  struct mill_error *error) {
  *copy = *cutter;
  copy->teeth = calloc((size_t)cutter->count, sizeof *copy->teeth);
  enum mill_status status = copy->teeth ? MILL_OK : MILL_OUT_OF_MEMORY(error);
  for (int i = 0; i < cutter->count && status == MILL_OK; i++) {
    copy->teeth[i] = cutter->teeth[i];
    status = mill_outline_copy(&cutter->teeth[i].edge.def.outline, &copy->teeth[i].edge.def.outline, error);
  }
  if (status != MILL_OK) mill_cutter_free(copy);
  return status;
}

void mill_cutter_free(struct mill_cutter *cutter) {
  for (int i = 0; cutter->teeth && i < cutter->count; i++)
    mill_outline_free(&cutter->teeth[i].edge.def.outline);
  free(cutter->teeth);
  *cutter = (struct mill_cutter){0};
}
