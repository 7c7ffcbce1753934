/* What the chips of a rigid machine show: idle teeth, and the thickness at which the teeth leave a face.
 * Chatter can keep a sound tooth out of the cut for revolutions on end, so these do not go by the vibrating
 * cut alone. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/load_statistics.h"
#include "jobs/reports/report.h"

enum { MOST_LISTED = 20 };

#define IDLE_SHARE 1e-9 /* of the removed volume; below it there is only rounding */

static void measure_thickness(void *context, const struct mill_tooth_work *work, double *values) {
  (void)context;
  values[0] = work->load.area > 0 ? work->chip->thickest : 0;
}

static enum mill_status find_thickest(const struct mill_subject *subject, int tooth, double *thickest,
                                      struct mill_error *error) {
  struct mill_statistic thickness;
  MILL_TRY(
      mill_statistics_of_tooth(subject->engine, NULL, tooth, measure_thickness, NULL, 1, &thickness, error));
  *thickest = thickness.high;
  return MILL_OK;
}

enum mill_status mill_warn_of_idle_teeth(const struct mill_subject *subject, struct mill_result *result,
                                         struct mill_error *error) {
  const struct mill_summary_item *shares = mill_result_find(result, "tooth_volume_share");
  char list[160] = "";
  int idle = 0;
  for (int i = 0; shares && i < shares->count; i++) {
    double thickest = 0;
    if (shares->values[i] > IDLE_SHARE) continue;
    MILL_TRY(find_thickest(subject, i, &thickest, error));
    if (thickest > MILL_FADE_THICKNESS) continue;
    if (++idle <= MOST_LISTED)
      snprintf(list + strlen(list), sizeof list - strlen(list), idle > 1 ? ", %d" : "%d", i + 1);
  }
  if (idle > 0)
    mill_result_warn(
        result,
        "%s %s%s %s idle: %s above the stock, or within the cut of other teeth. Check the runout, "
        "the steps, the depth and the feed.",
        idle > 1 ? "Teeth" : "Tooth", list, idle > MOST_LISTED ? " and more" : "", idle > 1 ? "are" : "is",
        idle > 1 ? "they pass" : "it passes");
  return MILL_OK;
}

/* At y from the cutter's path, a chip has this share of its thickness straight ahead. */
static double thinning(double y, double radius) {
  return sqrt(mill_max(1 - mill_square(y / radius), 0));
}

/* Teeth leave at the stock's lower side. A thick chip there is what chips a carbide edge. */
void mill_add_exit_chip(const struct mill_subject *subject, struct mill_result *result) {
  const struct mill_cut *cut = subject->cut;
  const struct mill_summary_item *thickest = mill_result_find(result, "tooth_chip_thickness_max_mm");
  if (!thickest || cut->stock.position != MILL_POSITION_CENTRE || cut->drive.ramp > 0 ||
      !mill_paths_are_circles(&cut->cutter))
    return;
  const double nearest = mill_clamp(0, cut->stock.y_from, cut->stock.y_to);
  double exit = 0;
  for (int i = 0; i < thickest->count; i++) {
    const double radius = mill_cut_tooth_reach(cut, &cut->cutter.teeth[i]);
    if (radius > fabs(nearest))
      exit = mill_max(exit,
                      thickest->values[i] * thinning(cut->stock.y_from, radius) / thinning(nearest, radius));
  }
  const bool steady = mill_result_value(result, "stability") == 0;
  mill_result_number(result, "exit_chip_thickness_mm", "chip thickness where the teeth leave",
                     steady ? exit : NAN);
}
