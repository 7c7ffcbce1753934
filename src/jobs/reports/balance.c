/* The cutter's unbalance, its grade at the spindle's speed, and the mass that corrects it. */
#include <stddef.h>

#include "jobs/reports/report.h"
#include "setup/balance.h"

static const double gram = 1e-3;

static int grade_class(double grade) {
  static const double limits[] = {0.4, 1, 2.5, 6.3, 16, 40, 100, 250, 630, 1600, 4000}; /* mm/s */
  int index = 0;
  while (index < MILL_COUNT(limits) && grade > limits[index] * MILL_MM)
    index++;
  return index;
}

static enum mill_status add_balance(const struct mill_subject *subject, struct mill_result *result,
                                    struct mill_error *error) {
  static const char *const classes[] = {"G0.4", "G1",   "G2.5",  "G6.3",  "G16",  "G40", "G100",
                                        "G250", "G630", "G1600", "G4000", "none", NULL};
  const struct mill_cut *cut = subject->cut;
  struct mill_balance balance;
  MILL_TRY(mill_balance_read(subject->settings, &cut->cutter, &balance, error));
  if (balance.rotor_mass == 0) return MILL_OK;
  const double speed = cut->drive.spindle_speed * (1 + cut->drive.variation);
  const double grade = mill_balance_grade(&balance, speed),
               mass = balance.unbalance / balance.correction_radius;
  const double heavy = grade > 0 ? balance.angle / MILL_DEG : NAN, light = fmod(heavy + 180, 360);
  mill_result_number(result, "unbalance_g_mm", "unbalance", balance.unbalance / (gram * MILL_MM));
  mill_result_number(result, "unbalance_angle_deg", "heavy side, behind tooth 1", heavy);
  mill_result_number(result, "unbalance_force_n", "rotating force", balance.unbalance * speed * speed);
  mill_result_number(result, "balance_grade_mm_per_s", "eccentricity times speed", grade / MILL_MM);
  mill_result_category(result, "balance_grade", "grade of ISO 21940-11", classes, grade_class(grade));
  mill_result_number(result, "balance_speed_limit_rpm", "highest speed within the target grade",
                     grade > 0 ? speed * balance.target_grade / grade / MILL_RPM : NAN);
  mill_result_number(result, "correction_mass_g", "correcting mass to add", mass / gram);
  mill_result_number(result, "correction_radius_mm", "its radius", balance.correction_radius / MILL_MM);
  mill_result_number(result, "correction_angle_deg", "its angle behind tooth 1", light);
  if (grade > balance.target_grade)
    mill_result_warn(
        result,
        "The cutter's balance is G%.3g at this speed, and misses G%g. Add %.3g g at a radius of %.4g "
        "mm, %.1f deg behind tooth 1, or drill as much out opposite.",
        grade / MILL_MM, balance.target_grade / MILL_MM, mass / gram, balance.correction_radius / MILL_MM,
        light);
  if (!mill_paths_are_circles(&cut->cutter) || mill_fitting_presses(&cut->cutter))
    mill_result_warn(result,
                     "The unbalance leaves out the strokes of cams, and a burnisher unless it is among "
                     "balance.weights.");
  return MILL_OK;
}

const struct mill_report mill_report_balance = {.before = add_balance};
