/* A whole cut, and the checks that one of its parts suits another. */
#include <math.h>
#include <stddef.h>

#include "setup/cutter_layout.h"

static enum mill_status read_load_law(const struct mill_case *settings, const struct mill_group *simulation,
                                      struct mill_given_load *given, struct mill_error *error) {
  static const char *const rivals[] = {"length_mm", "gaps", "steps"};
  const struct mill_group cut = mill_case_group(settings, "cut");
  for (int i = 0; i < MILL_COUNT(rivals); i++)
    if (mill_group_has(&cut, rivals[i]))
      return MILL_REFUSE(
          simulation, "load_law", error,
          "a given law has one entry and one exit in each revolution, so it cannot go with cut.%s",
          rivals[i]);
  if (mill_group_number(&cut, "ramp_deg") > 0)
    return MILL_REFUSE(simulation, "load_law", error, "a given law cannot go with cut.ramp_deg");
  given->entry_rate = mill_group_number(simulation, "load_law.entry_rate_per_s");
  given->exit_rate = mill_group_number(simulation, "load_law.exit_rate_per_s");
  return MILL_OK;
}

static enum mill_status read_given_load(const struct mill_case *settings, struct mill_given_load *given,
                                        struct mill_error *error) {
  const struct mill_group simulation = mill_case_group(settings, "simulation");
  *given = (struct mill_given_load){.seed = mill_group_integer(&simulation, "seed")};
  if (mill_group_has(&simulation, "load_law")) MILL_TRY(read_load_law(settings, &simulation, given, error));
  if (!mill_group_has(&simulation, "noise")) return MILL_OK;
  given->noise = mill_group_number(&simulation, "noise.rms_percent");
  given->noise_from = MILL_TURN * mill_group_number(&simulation, "noise.from_hz");
  given->noise_to = MILL_TURN * mill_group_number(&simulation, "noise.to_hz");
  if (given->noise_from < given->noise_to) return MILL_OK;
  return MILL_REFUSE(&simulation, "noise.to_hz", error, "found %g; it must be above from_hz, %g",
                     given->noise_to / MILL_TURN, given->noise_from / MILL_TURN);
}

static enum mill_status read_parts(const struct mill_case *settings, bool endless, struct mill_cut *cut,
                                   struct mill_error *error) {
  const struct mill_group simulation = mill_case_group(settings, "simulation");
  const struct mill_group group = mill_case_group(settings, "cut");
  const struct mill_group top = mill_case_group(settings, "");
  if (mill_group_has(&top, "planetary"))
    return MILL_REFUSE(&top, "planetary", error,
                       "this command is not for a planetary head; use `milldyn run`");
  if (mill_group_has(&top, "reamer"))
    return MILL_REFUSE(&top, "reamer", error, "this command is for milling; use `milldyn ream` for a reamer");
  if (mill_group_has(&top, "straight_edge") && !mill_group_has(&top, "cutter"))
    return MILL_REFUSE(&top, "straight_edge", error,
                       "this command needs a cutter; use `milldyn straight-edge`");
  if (mill_group_has(&top, "life") && !mill_group_has(&top, "cutter"))
    return MILL_REFUSE(&top, "life", error, "the case has no cutter to simulate; use `milldyn life`");
  MILL_TRY(mill_cutter_read(settings, &cut->cutter, error));
  MILL_TRY(mill_drive_read(settings, &cut->cutter, &cut->drive, error));
  cut->cutter.shear =
      (struct mill_shear){sin(cut->drive.tilt), sin(cut->drive.cross_tilt), cut->drive.tilt_pivot};
  MILL_TRY(mill_stock_read(settings, &cut->cutter, endless, &cut->stock, error));
  MILL_TRY(mill_material_read(settings, &cut->cutter, &cut->material, error));
  MILL_TRY(read_given_load(settings, &cut->given, error));
  const bool given = cut->given.entry_rate > 0 || cut->given.noise > 0;
  cut->regeneration = mill_group_switch(&simulation, "regeneration") && !given;
  cut->moving_sides = mill_group_switch(&simulation, "moving_sides") && cut->regeneration;
  cut->tolerance = mill_group_number(&simulation, "tolerance");
  if (cut->drive.ramp > 0 && mill_group_has(&group, "length_mm"))
    return MILL_REFUSE(&group, "ramp_deg", error,
                       "a ramp is simulated at one depth, so it cannot have a length_mm");
  MILL_TRY(mill_fittings_check(settings, cut, error));
  if (mill_cut_check_depth(cut, error) != MILL_OK)
    return MILL_REFUSE(&group, "depth_mm", error, "%s", error->message);
  if (mill_cut_place(cut, error) == MILL_OK) return MILL_OK;
  return MILL_REFUSE(&group,
                     cut->stock.position == MILL_POSITION_CENTRE ? "offset_mm"
                     : cut->stock.stepover                       ? "stepover_mm"
                                                                 : "width_mm",
                     error, "%s", error->message);
}

enum mill_status mill_cut_read(const struct mill_case *settings, bool endless, struct mill_cut *cut,
                               struct mill_error *error) {
  *cut = (struct mill_cut){0};
  const enum mill_status status = read_parts(settings, endless, cut, error);
  if (status != MILL_OK) mill_cut_free(cut);
  return status;
}
