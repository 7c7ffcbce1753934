/* The floor that a run leaves. Before the run, its keys are only checked. */
#include "jobs/reports/floor.h"

#include <math.h>

#include "model/silhouette.h"
#include "setup/inspections.h"
#include "surface/stepover.h"

/* m above the finisher. The sampling is not chosen for teeth that stand higher. */
#define MARKING_HEIGHT 20e-6

static struct mill_surface surface_of(struct mill_scan *scan) {
  const struct mill_cutter *cutter = &scan->cut->cutter;
  struct mill_surface surface = mill_finished_floor(scan);
  surface.marks = 0;
  for (int i = 0; i < cutter->count; i++)
    surface.marks += cutter->teeth[i].height < cutter->teeth[cutter->finisher].height + MARKING_HEIGHT;
  return surface;
}

/* It points into itself, so it cannot be moved. */
struct inspected_floor {
  struct mill_scan scan;
  struct mill_passes passes;
  struct mill_stock strip;
  struct mill_floor_inspection inspection;
};

static enum mill_status open_floor(const struct mill_subject *subject, struct inspected_floor *floor,
                                   struct mill_error *error) {
  const struct mill_cut *cut = subject->cut;
  const struct mill_motion *motion = subject->motion;
  floor->scan = mill_scan_of(cut, motion, subject->repeats, &mill_floor);
  if (cut->stock.stepover) {
    /* Many passes leave a floor without sides, of which two step-overs are inspected. */
    floor->passes = mill_passes_of(surface_of(&floor->scan), cut, motion);
    const double from = floor->passes.valley - cut->stock.width, to = floor->passes.valley + cut->stock.width;
    floor->strip = (struct mill_stock){.y_from = from, .y_to = to};
    floor->inspection = mill_floor_inspection_of(mill_passes_surface(&floor->passes), &floor->strip, from, to,
                                                 subject->progress);
    floor->inspection.has_across = mill_silhouette_cusp(&cut->cutter, cut->stock.width, cut->stock.top) > 0;
  } else {
    const struct mill_tooth *finisher = &cut->cutter.teeth[cut->cutter.finisher];
    const double tip = cut->cutter.lean.leans ? 0 : finisher->edge.tip_radius + finisher->radial_runout;
    const double advance = cut->drive.feed_per_revolution + cut->drive.table.range;
    /* The floor ends where the finisher's tip does, short of the scallops at the side of its path. */
    const double reach = sqrt(mill_max(tip * tip - advance * advance, 0));
    floor->inspection = mill_floor_inspection_of(
        surface_of(&floor->scan), &cut->stock, -reach + (motion ? motion->high[MILL_Y] : 0),
        reach + (motion ? motion->low[MILL_Y] : 0), subject->progress);
  }
  return mill_floor_inspection_read(subject->settings, &floor->inspection, error);
}

enum mill_status mill_floor_ra_at_feed(const struct mill_subject *subject, double feed_per_revolution,
                                       double *ra, struct mill_error *error) {
  struct mill_conditions conditions = mill_cut_conditions(subject->cut);
  struct mill_cut cut;
  conditions.feed_per_revolution = feed_per_revolution;
  MILL_TRY(mill_cut_remake(subject->cut, &conditions, &cut, error));
  const struct mill_motion rigid = mill_motion_rigid(&cut);
  const struct mill_subject other = {subject->settings, &cut, .motion = &rigid, .repeats = true,
                                     .progress = subject->progress};
  struct inspected_floor floor;
  enum mill_status status = open_floor(&other, &floor, error);
  if (status == MILL_OK) status = mill_floor_inspection_ra(&floor.inspection, ra, error);
  mill_cut_free(&cut);
  return status;
}

static enum mill_status add_floor(const struct mill_subject *subject, struct mill_result *result,
                                  struct mill_error *error) {
  if (subject->motion && subject->summary_only && !subject->floor_traces) return MILL_OK;
  if (subject->cut->drive.ramp != 0) {
    if (subject->motion)
      mill_result_warn(result,
                       "A ramp or a plunge leaves no steady floor or wall, so no surface is computed.");
    return mill_inspections_refuse(subject->settings, error);
  }
  struct inspected_floor floor;
  MILL_TRY(open_floor(subject, &floor, error));
  floor.inspection.traces_only = subject->summary_only;
  return subject->motion ? mill_floor_inspection_report(&floor.inspection, result, error) : MILL_OK;
}

const struct mill_report mill_report_floor = {.before = add_floor, .after = add_floor};
