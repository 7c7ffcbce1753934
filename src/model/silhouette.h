/* The turning cutter as seen along the feed, which is the section of the groove that it cuts. Runout, lean
 * and the spindle's tilts count; feed marks and vibration do not. Lengths are in m, in the feed's frame.
 */
#ifndef MILL_MODEL_SILHOUETTE_H
#define MILL_MODEL_SILHOUETTE_H

#include "model/cutter.h"

struct mill_silhouette_point {
  double x, y, z; /* x is where along the feed the tool touches its silhouette */
  double angle;   /* of the normal, from straight down toward +Y */
};

/* For a leaning tool, without its runout: the point with a given Y, or with a given Z on one side (1 for +Y).
 */
struct mill_silhouette_point mill_silhouette_at(const struct mill_cutter *cutter, enum mill_axis axis,
                                                int side, double value);

/* The height of its lowest point. */
double mill_silhouette_bottom(const struct mill_cutter *cutter);
/* How far it reaches from the path at height z, toward +Y for side 1 and toward -Y for side -1. Below its
 * bottom it is taken as at its bottom. */
double mill_silhouette_reach(const struct mill_cutter *cutter, int side, double z);
/* The height of the cusp between passes one step-over apart, above the bottom. NaN if they do not meet below
 * `top`. */
double mill_silhouette_cusp(const struct mill_cutter *cutter, double stepover, double top);

#endif
