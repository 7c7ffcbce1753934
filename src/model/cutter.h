/* A cutter is a list of teeth, whichever layout described it. */
#ifndef MILL_MODEL_CUTTER_H
#define MILL_MODEL_CUTTER_H

#include "model/edge.h"
#include "model/fittings.h"
#include "model/lean.h"

enum { MILL_MAX_TEETH = 512 };

/* A point p of the edge lies at radius p.r + radial_runout, height p.z + height, and angle
 * (spindle angle) - angle - p.lag. */
struct mill_tooth {
  struct mill_edge edge;
  double angle;         /* rad behind tooth 1's nominal place, runout included */
  double height;        /* m, runout included */
  double radial_runout; /* m */
  double axial_runout, angular_runout;
  struct mill_tooth_fittings fittings;
};

/* The spindle's small tilts raise a point (x, y) of the cutter by along * (pivot - x) + across * y. */
struct mill_shear {
  double along, across, pivot;
};

struct mill_cutter {
  int count;
  struct mill_tooth *teeth; /* [count] */
  double radius;            /* nominal outer radius: the greatest tooth radius */
  int finisher;             /* the nominally lowest tooth, and the outermost of several */
  int symmetry;             /* turning by 1 / symmetry of a revolution gives the same cutter */
  int nominal_symmetry;     /* the same, were there no runout */
  struct mill_cutter_fittings fittings;
  struct mill_lean lean;   /* if it leans, all teeth have the same outline */
  struct mill_shear shear; /* of the cut that it is mounted for */
};

/* The most parts into which a revolution divides so that each part holds the same teeth. */
int mill_cutter_symmetry(const struct mill_cutter *cutter);
/* The height of the lowest tip along the axis, with its runout. */
double mill_cutter_lowest_tip(const struct mill_cutter *cutter);
/* Every edge is plain, and the tool stands upright. */
bool mill_cutter_is_plain(const struct mill_cutter *cutter);
/* Two teeth whose inserts would be in each other's way; false if there are none. */
bool mill_cutter_overlap(const struct mill_cutter *cutter, int *first, int *second);
/* After a failure there is nothing to free. */
enum mill_status mill_cutter_copy(const struct mill_cutter *cutter, struct mill_cutter *copy,
                                  struct mill_error *error);
void mill_cutter_free(struct mill_cutter *cutter);

#endif
