#include <math.h>

#include "base/numbers.h"
#include "setup/model_read.h"
#include "setup/special.h"

/* A tip this far outside the stall radius already slips sideways by 56 degrees. */
#define STALL_MARGIN 1.2
/* Passes of a satellite over one place; the floor's cost goes with them. */
#define MOST_PASSES 5e4
/* Well past what one stage of gears can do. */
enum { MOST_GEARING = 20 };
/* Of the carrier, each of which costs as much as hundreds of a plain cutter. */
enum { USUAL_MOST_REVOLUTIONS = 100 };
/* In one period of the head. A step takes 88 bytes in each of the three periods or more that are kept. */
#define MOST_STEPS 4e5

static enum mill_status refuse_unmodelled(const struct mill_group *top, struct mill_error *error) {
  static const char unknown[] = "this is not modelled for a planetary head";
  static const char steady[] = "a planetary head is modelled only in a steady, level cut";
  static const char varies[] = "this varies along a planetary tooth's path; give the carrier's instead";
  static const struct {
    const char *key, *reason;
  } unmodelled[] = {{"tool", "a planetary head is not a beam; give its modes in `machine`"},
                    {"simulation.load_law", unknown},
                    {"simulation.soft_start_revolutions", unknown},
                    {"simulation.disturbance_um", unknown},
                    {"simulation.noise", unknown},
                    {"simulation.stop", unknown},
                    {"simulation.method", unknown},
                    {"simulation.moving_sides", unknown},

                    {"balance", unknown},
                    {"material.measured_ra", unknown},
                    {"simulation.poincare_samples", unknown},
                    {"simulation.samples_per_rev",
                     "a planetary head's trace has a row for each step; simulation.tolerance sets them"},
                    {"cutter.burnisher", "a satellite is modelled only with fixed teeth"},
                    {"surface.wall", "only the floor is modelled for a planetary head"},
                    {"cut.length_mm", steady},
                    {"cut.ramp_deg", steady},
                    {"cut.speed_variation", steady},
                    {"cut.table_motion", steady},
                    {"cut.speed_m_per_min", varies},
                    {"cut.feed_per_tooth_mm", varies}};
  for (int i = 0; i < MILL_COUNT(unmodelled); i++)
    if (mill_group_has(top, unmodelled[i].key))
      return MILL_REFUSE(top, unmodelled[i].key, error, "%s", unmodelled[i].reason);
  return MILL_OK;
}

static enum mill_status read_list(const struct mill_group *group, const char *name, int count, double *values,
                                  struct mill_error *error) {
  if (!mill_group_has(group, name)) return MILL_OK;
  if (mill_group_count(group, name) != count)
    return MILL_REFUSE(group, name, error, "found %d values; give one for each of the %d satellites",
                       mill_group_count(group, name), count);
  for (int i = 0; i < count; i++)
    values[i] = mill_group_number_at(group, name, i);
  return MILL_OK;
}

static enum mill_status read_carrier(const struct mill_group *group, struct mill_head *head,
                                     struct mill_error *error) {
  const long sun = mill_group_integer(group, "sun_teeth"), pinion = mill_group_integer(group, "pinion_teeth");
  head->satellites = (int)mill_group_integer(group, "satellites");
  head->carrier_radius = mill_group_number(group, "carrier_radius_mm");
  head->ratio = 1 + (double)sun / (double)pinion;
  if (sun > MOST_GEARING * pinion)
    return MILL_REFUSE(group, "sun_teeth", error, "found %ld; at most %d times the pinion's %ld is allowed",
                       sun, MOST_GEARING, pinion);
  head->module = 2 * head->carrier_radius / (double)(sun + pinion);
  for (head->cycle_turns = 1; head->cycle_turns * sun % pinion != 0;)
    head->cycle_turns++;
  const double spacing = 2 * head->carrier_radius * sin(MILL_PI / head->satellites);
  const double tips = head->module * (double)(pinion + 2);
  if (head->satellites > 1 && spacing <= tips)
    return MILL_REFUSE(
        group, "pinion_teeth", error,
        "found %ld; such pinions are %.4g mm across and would touch, their axes being %.4g mm apart", pinion,
        tips / MILL_MM, spacing / MILL_MM);
  MILL_TRY(read_list(group, "phase_deg", head->satellites, head->phase, error));
  return read_list(group, "axial_runout_um", head->satellites, head->height, error);
}

static enum mill_status measure_teeth(const struct mill_group *group, struct mill_head *head,
                                      struct mill_error *error) {
  head->lowest = head->least_tip = HUGE_VAL;
  for (int i = 0; i < head->satellites; i++)
    head->lowest = mill_min(head->lowest, head->height[i]);
  for (int i = 0; i < head->cutter.count; i++) {
    const struct mill_tooth *tooth = &head->cutter.teeth[i];
    const double tip = tooth->edge.tip_radius + tooth->radial_runout;
    const double needed = STALL_MARGIN * mill_head_stall_radius(head, tooth);
    if (tip < needed)
      return MILL_REFUSE(
          group, "sun_teeth", error,
          "the satellites turn %.4g times as fast as the carrier, too slowly: on the inside of its "
          "path tooth %d would stall or run backwards. Raise the ratio to %.4g, or the tooth's "
          "radius from %.4g to %.4g mm",
          head->ratio, i + 1, head->ratio * needed / tip, tip / MILL_MM, needed / MILL_MM);
    head->least_tip = mill_min(head->least_tip, tip);
    head->greatest_tip = mill_max(head->greatest_tip, tip);
    const double depth = head->stock.top - tooth->height - head->lowest;
    if (depth > 0)
      head->reach = mill_max(
          head->reach, mill_max(tip, mill_edge_outer_radius(&tooth->edge, depth) + tooth->radial_runout));
  }
  return MILL_OK;
}

static enum mill_status check_room(const struct mill_group *group, const struct mill_group *cut,
                                   const struct mill_head *head, struct mill_error *error) {
  const double size = mill_max(head->reach, head->cutter.radius), swept = head->carrier_radius + head->reach;
  const double needed = size / sin(MILL_PI / head->satellites);
  if (head->reach == 0)
    return MILL_REFUSE(cut, "depth_mm", error, "found %g, which no tooth reaches", head->stock.top / MILL_MM);
  if (head->satellites > 1 && head->carrier_radius <= needed)
    return MILL_REFUSE(group, "carrier_radius_mm", error,
                       "found %g; satellites %.4g mm across need more than %.4g to clear each other",
                       head->carrier_radius / MILL_MM, 2 * size / MILL_MM, needed / MILL_MM);
  if (head->stock.y_from >= swept || head->stock.y_to <= -swept)
    return MILL_REFUSE(cut, "offset_mm", error, "the stock lies beyond the %.4g mm that the teeth reach",
                       swept / MILL_MM);
  const double least_feed = 2 * swept * head->satellites / MOST_PASSES;
  if (head->drive.feed_per_revolution < least_feed)
    return MILL_REFUSE(
        cut, NULL, error,
        "the feed is %.4g mm per turn of the carrier; this head needs at least %.4g to be computed",
        head->drive.feed_per_revolution / MILL_MM, least_feed / MILL_MM);
  return MILL_OK;
}

static enum mill_status read_parts(const struct mill_case *settings, struct mill_head *head,
                                   struct mill_error *error) {
  const struct mill_group top = mill_case_group(settings, ""), group = mill_group_child(&top, "planetary");
  const struct mill_group cut = mill_group_child(&top, "cut");
  MILL_TRY(refuse_unmodelled(&top, error));
  MILL_TRY(read_carrier(&group, head, error));
  MILL_TRY(mill_cutter_read(settings, &head->cutter, error));
  if (!mill_paths_are_circles(&head->cutter) || mill_teeth_retreat(&head->cutter))
    return MILL_REFUSE(&top, "cutter.table", error,
                       "a satellite is modelled only with fixed teeth: no cams or springs");
  if (!mill_cutter_is_plain(&head->cutter))
    return MILL_REFUSE(&top, "cutter.edge", error,
                       "a satellite is modelled only upright, with round or corner edges and no serrations");
  if (mill_group_has(&cut, "stepover_mm"))
    return MILL_REFUSE(&cut, "stepover_mm", error, "a planetary head takes width_mm");
  MILL_TRY(mill_drive_read(settings, &head->cutter, &head->drive, error));
  head->drive.tilt_pivot += head->carrier_radius;
  /* A shoulder's width is measured from the outer radius of the whole head. */
  struct mill_cutter whole = head->cutter;
  whole.radius += head->carrier_radius;
  MILL_TRY(mill_stock_read(settings, &whole, true, &head->stock, error));
  MILL_TRY(measure_teeth(&group, head, error));
  return check_room(&group, &cut, head, error);
}

enum mill_status mill_head_read(const struct mill_case *settings, struct mill_head *head,
                                struct mill_error *error) {
  *head = (struct mill_head){0};
  const enum mill_status status = read_parts(settings, head, error);
  if (status != MILL_OK) mill_head_free(head);
  return status;
}

enum mill_status mill_head_cut_read(const struct mill_case *settings, const struct mill_head *head,
                                    struct mill_head_cut *cut, struct mill_error *error) {
  static const char *const need_forces[] = {"machine", "life", "simulation.revolutions",
                                            "simulation.max_revolutions", "simulation.regeneration"};
  const struct mill_group top = mill_case_group(settings, ""),
                          simulation = mill_group_child(&top, "simulation");
  *cut = (struct mill_head_cut){.regeneration = mill_group_switch(&simulation, "regeneration"),
                                .tolerance = mill_group_number(&simulation, "tolerance"),
                                .revolutions = mill_group_integer(&simulation, "revolutions"),
                                .most_revolutions = mill_group_has(&simulation, "max_revolutions")
                                                        ? mill_group_integer(&simulation, "max_revolutions")
                                                        : USUAL_MOST_REVOLUTIONS};
  if (!mill_group_has(&top, "material")) {
    for (int i = 0; i < MILL_COUNT(need_forces); i++)
      if (mill_group_has(&top, need_forces[i]))
        return MILL_REFUSE(&top, need_forces[i], error,
                           "without a material there are no forces, so this would have no effect");
    return MILL_OK;
  }
  MILL_TRY(mill_material_read(settings, &head->cutter, &cut->material, error));
  MILL_TRY(mill_machine_read(settings, &cut->machine, error));
  const double steps = mill_head_steps(head, cut);
  bool massless = false;
  for (int m = 0; m < cut->machine.count; m++)
    massless |= cut->machine.modes[m].omega == 0;
  if (steps <= MOST_STEPS && !massless) return MILL_OK;
  mill_machine_free(&cut->machine);
  if (massless)
    return MILL_REFUSE(&top, "machine", error,
                       "a planetary head needs a frequency or a mass for every stiffness");
  return MILL_REFUSE(
      &top, "planetary", error,
      "the head repeats only after %.4g turns of the carrier, which take %.3g steps; the limit is %.3g. "
      "Choose "
      "gears with a greater common factor, leave out the fastest mode, or raise simulation.tolerance",
      mill_head_period(head) * head->drive.spindle_speed / MILL_TURN, steps, MOST_STEPS);
}
