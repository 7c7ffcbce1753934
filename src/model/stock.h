/* The uncut work, as boxes that do not overlap. */
#ifndef MILL_MODEL_STOCK_H
#define MILL_MODEL_STOCK_H

#include "model/cutter.h"

enum { MILL_MAX_STEPS = 80 }; /* gaps included */

/* m. x runs from the stock's near end, y from the cutter's path. Open sides are infinite. */
struct mill_box {
  double x_from, x_to, y_from, y_to;
  double top; /* above nominal height 0 */
};

enum mill_position { MILL_POSITION_CENTRE, MILL_POSITION_UP, MILL_POSITION_DOWN };

/* A plain block, in m. The offset is that of centred stock; the length is infinite for a steady cut. */
struct mill_stock_def {
  enum mill_position position;
  double depth, width, offset, length;
  bool stepover; /* the width is the distance to the last pass of the same cutter, at the same depth */
};

struct mill_side_point {
  double root_z, y; /* sqrt(z - bottom), in which a round tip is nearly straight; and Y */
  double slope;     /* of Y over root_z, up to the next point */
};

enum { MILL_SIDE_CELLS = 512 };

/* The open side of a shoulder, where the last pass left it curved. With no points, the boxes are the stock.
 */
struct mill_stock_side {
  double bottom;
  int count;
  struct mill_side_point *points; /* [count], rising */
  double cells_per_root;
  int cell_starts[MILL_SIDE_CELLS + 1]; /* the last point at or below each of even steps in root_z */
};

struct mill_stock {
  enum mill_position position;
  double y_from, y_to; /* the width as the case gives it; at a shoulder the boxes go on past the wall */
  double depth, width, offset;
  double top;    /* of the highest box */
  double length; /* infinite for a steady cut */
  bool stepover;
  struct mill_stock_side side; /* the boxes enclose it, and so do y_from and y_to */
  int box_count;
  struct mill_box *boxes; /* [box_count] */
  int step_count;
  struct mill_box steps[MILL_MAX_STEPS]; /* as they were added */
};

/* A shoulder's width is measured from the cutter's nominal radius. Free the stock after a failure too. */
enum mill_status mill_stock_init(struct mill_stock *stock, const struct mill_stock_def *def,
                                 const struct mill_cutter *cutter, struct mill_error *error);
/* Gives the stock the step's top wherever they overlap. A gap is a step whose top is minus infinity. */
enum mill_status mill_stock_add_step(struct mill_stock *stock, const struct mill_box *step,
                                     struct mill_error *error);
/* Follows the side of a step-over up to the stock's top. Call it again once steps have raised that. */
enum mill_status mill_stock_trace_side(struct mill_stock *stock, const struct mill_cutter *cutter,
                                       struct mill_error *error);
void mill_stock_free(struct mill_stock *stock);

/* Y of a shoulder's open side at height z. The stock lies below it when down-milled, and above it when
 * up-milled. */
double mill_stock_side_at(const struct mill_stock *stock, double z);
/* The same for a curved side, at a root_z up to its last point's. */
static inline double mill_stock_side_at_root(const struct mill_stock_side *side, double root_z) {
  const struct mill_side_point *low = side->points + side->cell_starts[(int)(root_z * side->cells_per_root)];
  while (low[1].root_z < root_z)
    low++;
  return low->y + low->slope * (root_z - low->root_z);
}
/* The area across the feed that the cutter takes out of endless stock, m^2. Times the feed, it is the removal
 * rate. */
double mill_stock_section(const struct mill_stock *stock, const struct mill_cutter *cutter);

/* Height of the boxes at a point; minus infinity where there is none. */
double mill_stock_top_at(const struct mill_stock *stock, double x, double y);

#endif
