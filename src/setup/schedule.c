#include "setup/schedule.h"

#include <math.h>

#include "model/machine.h"

/* of the feed per tooth: too small to lift a tooth out of the cut */
static const double USUAL_PERTURBATION = 0.01;

static const double longest_pass = 1e7; /* revolutions */

/* Whole samples for each tooth, and twelve for a cycle of the fastest mode. */
static int usual_samples(const struct mill_cut *cut, const struct mill_machine *machine) {
  const double fastest = mill_max(mill_machine_fastest(machine), cut->given.noise_to);
  const double wanted =
      mill_clamp(12 * fastest / cut->drive.spindle_speed, mill_max(720, 60 * cut->cutter.count), 1e5);
  return cut->cutter.count * (int)ceil(wanted / cut->cutter.count);
}

static enum mill_status check_pass(const struct mill_case *settings, const struct mill_cut *cut,
                                   const struct mill_schedule *schedule, struct mill_error *error) {
  const struct mill_group group = mill_case_group(settings, "cut");
  if (!mill_group_has(&group, "length_mm")) return MILL_OK;
  if (schedule->revolutions > 0)
    return MILL_REFUSE(&group, "length_mm", error,
                       "a whole pass sets its own number of revolutions; leave out simulation.revolutions");
  const double turns = mill_pass_revolutions(cut, mill_group_number(&group, "length_mm"));
  if (turns <= longest_pass) return MILL_OK;
  return MILL_REFUSE(&group, "length_mm", error, "this pass takes %.3g revolutions; the limit is %.3g", turns,
                     longest_pass);
}

static enum mill_status check_method(const struct mill_group *group, const struct mill_cut *cut,
                                     const struct mill_schedule *schedule, struct mill_error *error) {
  if (mill_teeth_retreat(&cut->cutter) && schedule->method != MILL_METHOD_AUTO &&
      schedule->method != MILL_METHOD_CVODE)
    return MILL_REFUSE(group, "method", error,
                       "only \"cvode\" follows sprung teeth on to their stops; give that, or \"auto\"");
  return MILL_OK;
}

enum mill_status mill_schedule_read(const struct mill_case *settings, const struct mill_cut *cut,
                                    const struct mill_machine *machine, struct mill_schedule *schedule,
                                    struct mill_error *error) {
  const struct mill_group group = mill_case_group(settings, "simulation");
  const double rise = mill_group_number(&group, "soft_start_revolutions");
  /* Without a perturbation, a cut that starts steady would stay so even where it is unstable. */
  const double perturbation =
      rise > 0 ? USUAL_PERTURBATION * cut->drive.feed_per_revolution / cut->cutter.count : 0;
  *schedule = (struct mill_schedule){
      .method = (enum mill_method_id)mill_group_choice(&group, "method"),
      .start = {mill_drive_time(&cut->drive, MILL_TURN * rise), (long)ceil(rise),
                mill_group_has(&group, "disturbance_um") ? mill_group_number(&group, "disturbance_um")
                                                         : perturbation},
      .revolutions = mill_group_integer(&group, "revolutions"),
      .most_revolutions = mill_group_integer(&group, "max_revolutions"),
      .verdict_only = mill_group_choice(&group, "stop") == 1,
      .samples_per_revolution = mill_group_has(&group, "samples_per_rev")
                                    ? (int)mill_group_integer(&group, "samples_per_rev")
                                    : usual_samples(cut, machine),
      .usual_samples = usual_samples(cut, machine)};
  if (schedule->revolutions > 0 && schedule->verdict_only)
    return MILL_REFUSE(&group, "stop", error,
                       "\"verdict\" ends the run early, so it cannot go with revolutions; "
                       "max_revolutions sets a limit");
  schedule->sparing = schedule->method == MILL_METHOD_AUTO && schedule->revolutions == 0 && rise == 0 &&
                      !mill_group_has(&group, "max_revolutions");
  if (schedule->revolutions > 0) schedule->most_revolutions = schedule->revolutions;
  if (schedule->start.perturbation_revolution >= schedule->most_revolutions)
    return MILL_REFUSE(&group, "soft_start_revolutions", error,
                       "found %g, which leaves none of the run's %ld revolutions at full load", rise,
                       schedule->most_revolutions);
  MILL_TRY(check_method(&group, cut, schedule, error));
  return check_pass(settings, cut, schedule, error);
}
