/* What a cutter may carry besides fixed teeth: cam guides, spring cartridges and a burnishing ball. The
 * simulator does not look at them: it asks model/tooth_motion.h. */
#ifndef MILL_MODEL_FITTINGS_H
#define MILL_MODEL_FITTINGS_H

#include <math.h>
#include <stdbool.h>

#include "base/error.h"
#include "base/numbers.h"

/* A cam that slides its load in and out, so that it crosses the work on a straight line at right angles to
 * the feed (Melnychuk et al. 2017, 4.7). All zeros for a plain circle. */
struct mill_guide {
  double half_angle; /* the path is straight within this angle of straight ahead, rad */
  double distance;   /* of the line from the axis, m: on it, Y = distance cot(phi) */
  double stroke;     /* by which the slide has drawn in, straight ahead; m */
};

static inline bool mill_guide_is_straight(const struct mill_guide *guide) {
  return guide->half_angle > 0;
}

/* As mill_tooth_immersion and mill_paths_check_width, for a tooth's guide or the ball's. */
static inline double mill_guide_immersion(const struct mill_guide *guide, double radius, double y) {
  return mill_guide_is_straight(guide) ? atan2(guide->distance, y) : acos(mill_clamp(y / radius, -1, 1));
}

enum mill_status mill_guide_check_width(const struct mill_guide *guide, double y_from, double y_to,
                                        struct mill_error *error);

/* The ways in which a sprung tooth gives: toward the axis, and away from the work. */
enum mill_retreat { MILL_RETREAT_RADIAL, MILL_RETREAT_AXIAL, MILL_RETREATS };

/* m u'' + c u' + k u + preload = the cutting force that way, with a stop at u = 0. All zeros for none. */
struct mill_spring {
  double stiffness; /* N/m */
  double omega, damping_ratio;
  double preload; /* N */
};

/* A ball that a soft spring presses on the finished face. */
struct mill_burnisher {
  double force;  /* N; 0 when there is no ball */
  double radius; /* of its path, m */
  double angle;  /* rad behind tooth 1 */
  struct mill_guide guide;
  double ball_radius, indentation; /* m */
  double friction;
};

struct mill_tooth_fittings {
  struct mill_guide guide;
  struct mill_spring springs[MILL_RETREATS];
};

struct mill_cutter_fittings {
  bool guided;      /* some tooth has a cam */
  int spring_count; /* of all teeth */
  struct mill_burnisher burnisher;
};

#endif
