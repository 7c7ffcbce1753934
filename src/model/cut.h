/* Everything constant about a cut but the machine's flexibility. */
#ifndef MILL_MODEL_CUT_H
#define MILL_MODEL_CUT_H

#include "model/cutter.h"
#include "model/drive.h"
#include "model/given_load.h"
#include "model/material.h"
#include "model/stock.h"
#include "model/tooth_motion.h"

/* The default of simulation.tolerance, for which counts of steps and slices are stated. */
#define MILL_USUAL_TOLERANCE 1e-3

struct mill_cut {
  struct mill_cutter cutter;
  struct mill_stock stock;
  struct mill_drive drive;
  struct mill_material material;
  struct mill_given_load given;
  double reach;      /* greatest radius of any edge below the top of the stock, m */
  bool regeneration; /* false: chips are those of a rigid machine */
  bool moving_sides; /* deflection moves the cutter across the stock's sides */
  double tolerance;  /* relative */
};

/* What an operator may change without changing the tool or the work material. */
struct mill_conditions {
  double spindle_speed;       /* rad/s */
  double feed_per_revolution; /* m */
  struct mill_stock_def stock;
};

struct mill_conditions mill_cut_conditions(const struct mill_cut *cut);
/* The same cutter, material, gaps and steps under other conditions. The new cut shares nothing with `base`.
 * After a failure there is nothing to free. */
enum mill_status mill_cut_remake(const struct mill_cut *base, const struct mill_conditions *conditions,
                                 struct mill_cut *cut, struct mill_error *error);
void mill_cut_free(struct mill_cut *cut);

/* The last steps in putting a cut together. They refuse a depth that the teeth cannot take, and stock out
 * of reach. The second sets the reach and the drive's start. */
enum mill_status mill_cut_check_depth(const struct mill_cut *cut, struct mill_error *error);
enum mill_status mill_cut_place(struct mill_cut *cut, struct mill_error *error);

/* How far up from its tip the tooth's edge can be below the top of the stock; not positive if it passes
 * above. */
double mill_cut_tooth_depth(const struct mill_cut *cut, const struct mill_tooth *tooth);
/* By how much a lean can take the axis, where the tool is in the stock, ahead of the lowest point or behind
 * it. */
double mill_cut_lean_reach(const struct mill_cut *cut);
/* Greatest radius of the tooth's edge below the top of the stock; 0 if it passes above. */
double mill_cut_tooth_reach(const struct mill_cut *cut, const struct mill_tooth *tooth);

#endif
