/* The summary's forces, deflections and loads per tooth, gathered over one motion or several in a row. */
#ifndef MILL_ANALYSIS_LOAD_SUMMARY_H
#define MILL_ANALYSIS_LOAD_SUMMARY_H

#include "analysis/load_statistics.h"
#include "base/result.h"
#include "dynamics/machining_system.h"

enum {
  MILL_TOOTH_REMOVAL,
  MILL_TOOTH_AREA,
  MILL_TOOTH_FORCE,
  MILL_TOOTH_THICKNESS,
  MILL_TOOTH_LENGTH,  /* of the engaged edge */
  MILL_TOOTH_TORQUES, /* on each part of the edge */
  MILL_TOOTH_VALUES = MILL_TOOTH_TORQUES + MILL_PARTS
};

/* Starts as all zeros. */
struct mill_load_summary {
  double duration; /* s */
  struct mill_statistic loads[MILL_LOADS], displacement[MILL_AXES];
  struct mill_statistic (*teeth)[MILL_TOOTH_VALUES]; /* [tooth count] */
};

enum mill_status mill_load_summary_add(struct mill_load_summary *summary, struct mill_engine *engine,
                                       const struct mill_motion *motion, struct mill_error *error);
/* The same for a motion that repeats: see mill_steady_loads_find. */
enum mill_status mill_load_summary_add_steady(struct mill_load_summary *summary,
                                              const struct mill_machining_system *system,
                                              const struct mill_motion *motion, double *estimate,
                                              double *work, struct mill_error *error);
void mill_load_summary_free(struct mill_load_summary *summary);

/* What geometry alone decides: the removal rate and each tooth's part in it. */
void mill_load_summary_report_chips(const struct mill_load_summary *summary, const struct mill_cut *cut,
                                    struct mill_result *result);
void mill_load_summary_report_loads(const struct mill_load_summary *summary, const struct mill_cut *cut,
                                    struct mill_result *result);

#endif
