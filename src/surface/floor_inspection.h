/* The inspection of a floor: its trace along the feed, its form and roughness across the stock, and its map.
 */
#ifndef MILL_SURFACE_FLOOR_INSPECTION_H
#define MILL_SURFACE_FLOOR_INSPECTION_H

#include "model/stock.h"
#include "surface/height_map.h"
#include "surface/stylus_trace.h"

/* Lengths in m. NaN is left to the program. */
struct mill_floor_inspection {
  struct mill_surface surface;
  const struct mill_stock *stock;
  const struct mill_progress *progress;
  double from, to; /* the part of the stock's width that has a floor; may be empty */
  double y;        /* of the trace along the feed */
  struct mill_trace_def along, across;
  bool has_across;
  bool traces_only; /* leave out the further lines, the form and the map */
  double across_middle;
  size_t lines;            /* traces for roughness against y */
  struct mill_patch patch; /* with no rows, they are chosen by their cost */
};

/* Sets what does not depend on a case. The teeth leave a floor between `from` and `to`, stock or no stock. */
struct mill_floor_inspection mill_floor_inspection_of(struct mill_surface surface,
                                                      const struct mill_stock *stock, double from, double to,
                                                      const struct mill_progress *progress);
enum mill_status mill_floor_inspection_report(struct mill_floor_inspection *floor, struct mill_result *result,
                                              struct mill_error *error);
/* The Ra of the trace along the feed, or of the one across the cusps of a step-over if that is greater; NaN
 * for none. */
enum mill_status mill_floor_inspection_ra(struct mill_floor_inspection *floor, double *ra,
                                          struct mill_error *error);

#endif
