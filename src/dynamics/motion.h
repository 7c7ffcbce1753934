/* The vibration of a settled cut: its last whole revolutions, repeated without end. */
#ifndef MILL_DYNAMICS_MOTION_H
#define MILL_DYNAMICS_MOTION_H

#include "cutting/engine.h"

struct mill_delay_history;
struct mill_field_history;
struct mill_tooth_states;

struct mill_motion {
  const struct mill_field_history *history;   /* NULL for a rigid machine */
  const struct mill_shapes *shapes;           /* of that history's curves */
  const struct mill_tooth_states *teeth;      /* NULL where none retreats */
  const struct mill_delay_history *workpiece; /* its own deflection; NULL unless it has modes */
  double workpiece_height;                    /* at which that is given, m */
  long first_revolution;
  int revolutions;                        /* 1 for a stable cut that repeats every revolution */
  double from, to;                        /* s */
  double height;                          /* above the tip, at which the displacement is given; m */
  double low[MILL_AXES], high[MILL_AXES]; /* extremes of the displacement, m */
  double mean[MILL_AXES];
  double fastest; /* rad/s: the highest frequency that the load is expected to follow; 0 for none */
  bool irregular; /* it is chatter, or other vibration that does not repeat */
  bool rough;     /* only its verdict was waited for, so its figures need no care */
  int symmetry;   /* it repeats this often in a revolution, and so do the teeth */
  /* For the chip engine: see mill_vibration. */
  double horizon;
  struct mill_field bounds[2];
  bool wraps; /* the history holds nothing before `from`, and the motion's own end stands for that */
};

/* One period of the cut on a rigid machine. */
struct mill_motion mill_motion_rigid(const struct mill_cut *cut);

/* Finds the extremes and the mean, from the rest. */
void mill_motion_measure(struct mill_motion *motion);

/* The same motion as a point higher up the tool has it. */
struct mill_motion mill_motion_at_height(const struct mill_motion *motion, double height);

/* At any time: one outside [from, to] is moved into it by whole multiples of its length. */
void mill_motion_at(const struct mill_motion *motion, double time, double displacement[MILL_AXES]);
void mill_motion_retreat(const struct mill_motion *motion, int tooth, double time,
                         double retreat[MILL_RETREATS]);

/* What the chip engine needs at a time within [from, to]. */
struct mill_vibration mill_motion_vibration(const struct mill_motion *motion, double time);

#endif
