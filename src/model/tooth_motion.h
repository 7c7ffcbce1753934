/* All that the simulator asks about a tooth's own motion: the shape of its path, whether it retreats under
 * load, and whether anything but the teeth touches the work. The fittings that cause these (model/fittings.h)
 * are known to a few files only, which docs/developing.md lists. */
#ifndef MILL_MODEL_TOOTH_MOTION_H
#define MILL_MODEL_TOOTH_MOTION_H

#include "model/cutter.h"

/* ---- The path: a circle, or ahead of the axis a straight line at right angles to the feed. */

static inline bool mill_paths_are_circles(const struct mill_cutter *cutter) {
  return !cutter->fittings.guided;
}

static inline bool mill_tooth_goes_straight(const struct mill_tooth *tooth) {
  return mill_guide_is_straight(&tooth->fittings.guide);
}

/* How far inside its circle the tooth passes straight ahead of the axis, m. */
static inline double mill_tooth_inset(const struct mill_tooth *tooth) {
  return tooth->fittings.guide.stroke;
}

/* How far ahead of the axis it passes, where on its circle it would pass at `circle`. */
static inline double mill_tooth_ahead(const struct mill_tooth *tooth, double circle) {
  return mill_tooth_goes_straight(tooth) ? tooth->fittings.guide.distance : circle;
}

/* The inset at any immersion angle. */
double mill_tooth_inset_at(const struct mill_tooth *tooth, double sin_phi);
/* The immersion angle at which a point of the edge at this radius crosses the line Y = y. */
static inline double mill_tooth_immersion(const struct mill_tooth *tooth, double radius, double y) {
  return mill_guide_immersion(&tooth->fittings.guide, radius, y);
}
/* The spindle angle of that crossing, for a point that follows its tooth by the angle `lag`. */
double mill_tooth_crossing(const struct mill_tooth *tooth, double radius, double lag, double immersion);
/* The least distance ahead of the axis at which anything passes over the work, and at most `outer`. */
double mill_paths_inmost(const struct mill_cutter *cutter, double outer);
/* Fails unless each straight path spans the stock from Y = y_from to y_to. */
enum mill_status mill_paths_check_width(const struct mill_cutter *cutter, double y_from, double y_to,
                                        struct mill_error *error);

/* ---- The retreat from that path under load, which dynamics/tooth_states.h follows in time. */

static inline bool mill_teeth_retreat(const struct mill_cutter *cutter) {
  return cutter->fittings.spring_count > 0;
}

static inline bool mill_tooth_retreats(const struct mill_tooth *tooth, enum mill_retreat way) {
  return tooth->fittings.springs[way].stiffness > 0;
}

/* Two teeth have the same path and the same retreat. */
bool mill_teeth_move_alike(const struct mill_tooth *a, const struct mill_tooth *b);

/* ---- A fitting that presses on the work adds a load (mill_fitting_load) and marks the floor
 * (mill_finished_floor). */

static inline bool mill_fitting_presses(const struct mill_cutter *cutter) {
  return cutter->fittings.burnisher.force > 0;
}

#endif
