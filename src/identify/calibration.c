#include "identify/calibration.h"

#include <math.h>

/* Cuts that differ by less than this share tell nothing more than one of them. */
static const double SAME = 0.01;

/* Whether two cuts have the same feed over the same arc, and on a rounded edge the same depth. */
static bool same_chips(const struct mill_cut *a, const struct mill_cut *b) {
  const double reach = a->reach, feed = a->drive.feed_per_revolution;
  return fabs(b->drive.feed_per_revolution - feed) <= SAME * feed &&
         fabs(mill_max(a->stock.y_from, -reach) - mill_max(b->stock.y_from, -reach)) <= SAME * reach &&
         fabs(mill_min(a->stock.y_to, reach) - mill_min(b->stock.y_to, reach)) <= SAME * reach &&
         (a->cutter.teeth->edge.def.radius == 0 ||
          fabs(b->stock.depth - a->stock.depth) <= SAME * a->stock.depth);
}

enum mill_status mill_calibration_check(struct mill_calibration *calibration, struct mill_error *error) {
  const int teeth = calibration->cuts->cut.cutter.count;
  if (calibration->estimate_runout && (teeth < 2 || teeth > MILL_MAX_RUNOUT_TEETH))
    return MILL_REFUSE_SETTING(calibration, "estimate_runout", error,
                               "needs 2 to %d teeth, and the cutter has %d", MILL_MAX_RUNOUT_TEETH, teeth);

  const int needed = 1 + calibration->edge_forces + calibration->power;
  int different = 0;
  for (int i = 0; i < calibration->count; i++) {
    bool is_new = true;
    for (int k = 0; k < i; k++)
      is_new = is_new && !same_chips(&calibration->cuts[k].cut, &calibration->cuts[i].cut);
    different += is_new;
  }
  if (different >= needed) return MILL_OK;
  return MILL_REFUSE_SETTING(calibration, "cuts", error,
                             "found %d different feed%s per tooth; the %s law %s edge forces needs at least "
                             "%d, or as many widths of cut",
                             different, different == 1 ? "" : "s", calibration->power ? "power" : "linear",
                             calibration->edge_forces ? "with" : "without", needed);
}

void mill_calibration_free(struct mill_calibration *calibration) {
  for (int i = 0; i < calibration->count; i++) {
    mill_cut_free(&calibration->cuts[i].cut);
    free(calibration->cuts[i].name);
  }
  free(calibration->cuts);
  *calibration = (struct mill_calibration){0};
}

enum mill_status mill_calibration_fit(struct mill_calibration *calibration,
                                      const struct mill_progress *progress, struct mill_error *error) {
  MILL_TRY(mill_calibration_fit_law(calibration, progress, error));
  if (calibration->estimate_runout) MILL_TRY(mill_calibration_fit_runout(calibration, progress, error));
  const struct mill_material material = mill_calibration_material(calibration);
  for (struct mill_test_cut *test = calibration->cuts; test < calibration->cuts + calibration->count;
       test++) {
    test->simulated = test->measured;
    MILL_TRY(mill_predict_waveform(&test->cut, &material, &test->simulated, error));
    /* A recording does not say where the spindle stood, so it is turned to match the simulation. */
    mill_waveform_advance(&test->measured, mill_waveform_phase(&test->measured, &test->simulated));
  }
  return MILL_OK;
}
