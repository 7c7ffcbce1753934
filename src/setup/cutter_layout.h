/* The parts of reading a cutter. For use inside this folder. */
#ifndef MILL_SETUP_CUTTER_LAYOUT_H
#define MILL_SETUP_CUTTER_LAYOUT_H

#include "setup/model_read.h"

/* A tooth's nominal place. */
struct mill_seat {
  double radius, angle, height;
};

/* Each fills seats[MILL_MAX_TEETH] from the `cutter` group. */
typedef enum mill_status mill_layout(const struct mill_group *cutter, struct mill_seat *seats, int *count,
                                     struct mill_error *error);
mill_layout mill_layout_ring, mill_layout_spiral, mill_layout_table;

/* `own` is the tooth's edge group, which need not be given; `common` is the cutter's. The caller frees the
 * outline. */
enum mill_status mill_edge_read(const struct mill_group *own, const struct mill_group *common,
                                double tooth_radius, struct mill_edge_def *def, struct mill_error *error);

/* Refuses a list that is given without exactly one value for each tooth. */
enum mill_status mill_require_per_tooth(const struct mill_group *group, const char *name, int teeth,
                                        struct mill_error *error);

/* These follow once the teeth are in place. */
enum mill_status mill_lean_read(const struct mill_case *settings, struct mill_cutter *cutter,
                                struct mill_error *error);
enum mill_status mill_fittings_read(const struct mill_case *settings, struct mill_cutter *cutter,
                                    struct mill_error *error);

/* Refuses fittings that do not suit the rest of the cut. */
enum mill_status mill_fittings_check(const struct mill_case *settings, const struct mill_cut *cut,
                                     struct mill_error *error);

#endif
