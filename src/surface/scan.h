/* The machined surface along a line in the direction of feed: the lower envelope of every pass of every edge,
 * on its true path. */
#ifndef MILL_SURFACE_SCAN_H
#define MILL_SURFACE_SCAN_H

#include "dynamics/motion.h"
#include "surface/surface.h"

/* The loop in which a motion is played. All zeros plays the whole motion as it is. */
struct mill_loop {
  int turns;
  double length, fade; /* s */
};

struct mill_loop mill_loop_close(const struct mill_motion *motion, const struct mill_drive *drive);

/* The motion at any time is that at times[0], but for a share that is taken from times[1]. Returns the share.
 */
double mill_loop_times(const struct mill_loop *loop, const struct mill_motion *motion, double time,
                       double times[2]);

struct mill_face;
extern const struct mill_face mill_floor; /* lines at a given y; heights above nominal height 0 */
extern const struct mill_face mill_wall;  /* lines at a given height; stock left on, normal to the wall */

struct mill_scan {
  const struct mill_cut *cut;
  const struct mill_motion *motion;
  const struct mill_face *face;
  struct mill_loop loop;
  int side;      /* of the path that a wall is on: 1 for +Y, -1 for -Y */
  double relief; /* of the last line: where the search on the next one begins */
  long work;     /* poses computed for the last line */
};

/* `repeats` says that the motion is one whole period. For a wall, set the scan's side next. */
struct mill_scan mill_scan_of(const struct mill_cut *cut, const struct mill_motion *motion, bool repeats,
                              const struct mill_face *face);

/* Its x counts from where the finishing tooth starts on the settled cut. Until the scan has a motion, the
 * surface must not be asked for heights. */
struct mill_surface mill_scan_surface(struct mill_scan *scan);
/* The same for the floor, with the marks of any fitting that presses on it after the teeth. */
struct mill_surface mill_finished_floor(struct mill_scan *scan);

#endif
