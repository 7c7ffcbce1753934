/* The Ra to expect of the floor and the wall, from the geometric figures that their reports have added. */
#include <math.h>

#include "jobs/reports/floor.h"
#include "setup/inspections.h"

/* At the part of the edge that leaves the trace. An upright ball's tip has none. */
static double floor_speed(const struct mill_cut *cut, const struct mill_result *result) {
  const struct mill_cutter *cutter = &cut->cutter;
  const double aside = cut->stock.stepover ? 0 : fabs(mill_result_value(result, "profile_y_mm")) * MILL_MM;
  const double radius = cutter->lean.leans ? cutter->lean.lowest.r
                                           : fmax(cutter->teeth[cutter->finisher].edge.tip_radius, aside);
  return radius * cut->drive.spindle_speed;
}

static enum mill_status calibrate(const struct mill_subject *subject, struct mill_finish_request *request,
                                  struct mill_finish *finish, struct mill_result *result,
                                  struct mill_error *error) {
  for (int i = 0; i < request->count; i++) {
    if (!isnan(request->geometric[i])) continue;
    MILL_TRY(mill_floor_ra_at_feed(subject, request->feeds[i], &request->geometric[i], error));
    if (isnan(request->geometric[i])) return mill_finish_refuse_feed(subject->settings, i, error);
  }
  if (!mill_finish_calibrate(finish, request->geometric, request->measured, request->count))
    mill_result_warn(result, "The floors of material.measured_ra are finer than their feed marks alone would "
                             "be, so the expected Ra is too high. "
                             "Check the corner radius, wiper, minor angle and runout of the cutter.");
  return MILL_OK;
}

static struct mill_finish finish_at(const struct mill_cut *cut, const struct mill_finish_request *request,
                                    double speed) {
  struct mill_finish finish = mill_finish_of_group(cut->material.iso_group, speed);
  if (!isnan(request->least_chip)) finish.least_chip = request->least_chip;
  if (!isnan(request->least_ra)) mill_finish_give(&finish, request->least_ra);
  return finish;
}

static enum mill_status add_expected(const struct mill_subject *subject, struct mill_result *result,
                                     struct mill_error *error) {
  static const char *const bases[] = {[MILL_FINISH_ASSUMED] = "assumed",
                                      [MILL_FINISH_LIBRARY] = "library",
                                      [MILL_FINISH_GIVEN] = "given",
                                      [MILL_FINISH_MEASURED] = "measured",
                                      NULL};
  const struct mill_cut *cut = subject->cut;
  struct mill_finish_request request;
  MILL_TRY(mill_finish_request_read(subject->settings, &cut->cutter, &request, error));
  /* A fitting that presses on the floor flattens what this model adds. */
  if (!mill_result_find(result, "ra_um") || mill_fitting_presses(&cut->cutter)) return MILL_OK;
  struct mill_finish finish = finish_at(cut, &request, floor_speed(cut, result));
  if (request.count > 0) MILL_TRY(calibrate(subject, &request, &finish, result, error));
  const double along = mill_result_value(result, "ra_um"),
               across = cut->stock.stepover ? mill_result_value(result, "cross_ra_um") : NAN;
  const double expected = mill_expected_ra(&finish, fmax(along, across) * MILL_UM) / MILL_UM;
  mill_result_number(result, "expected_ra_um", "expected Ra", expected);
  mill_result_number(result, "expected_ra_low_um", "low end of the expected Ra", expected / finish.spread);
  mill_result_number(result, "expected_ra_high_um", "high end of the expected Ra", expected * finish.spread);
  mill_result_category(result, "expected_ra_basis", "what the expected Ra rests on", bases,
                       (int)finish.basis);
  mill_result_number(result, "least_ra_um", "Ra at a vanishing feed", finish.least_ra / MILL_UM);
  if (!mill_result_find(result, "wall_ra_um")) return MILL_OK;
  if (request.count == 0) finish = finish_at(cut, &request, cut->reach * cut->drive.spindle_speed);
  mill_result_number(result, "expected_wall_ra_um", "expected Ra of the wall",
                     mill_expected_ra(&finish, mill_result_value(result, "wall_ra_um") * MILL_UM) / MILL_UM);
  return MILL_OK;
}

const struct mill_report mill_report_expected_ra = {.before = add_expected, .after = add_expected};
