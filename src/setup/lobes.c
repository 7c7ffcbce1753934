#include "setup/lobes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "model/machine.h"
#include "numerics/bisection.h"
#include "setup/model_read.h"
#include "setup/tool_read.h"
#include "stability/steady_stability.h"
#include "text/number.h"
#include "text/words.h"

enum { DEFAULT_SPEEDS = 101, MOST_MAP_POINTS = 4000000 };

static const char DEPTH_KEY[] = "cut.depth_mm", TABLE_FEED_KEY[] = "cut.feed_mm_per_min";

const char *mill_lobes_varied_key(const struct mill_case *settings) {
  const struct mill_group group = mill_case_group(settings, "lobes");
  return mill_group_has(&group, "vary") ? mill_group_text(&group, "vary.key") : DEPTH_KEY;
}

enum mill_status mill_lobes_case(const struct mill_lobes_setup *setup, double rpm, double value,
                                 struct mill_case **settings, struct mill_error *error) {
  *settings = mill_case_copy(setup->steady);
  if (!*settings) return MILL_OUT_OF_MEMORY(error);
  MILL_TRY(mill_case_set_number(*settings, "cut.spindle_rpm", rpm, error));
  return isnan(value) ? MILL_OK : mill_case_set_number(*settings, setup->key, value, error);
}

/* A depth needs only the model's constructor. Any other key is set in a copy of the case. */
static enum mill_status make_cut(const void *context, double rpm, double value, struct mill_cut *cut,
                                 struct mill_machine *machine, struct mill_error *error) {
  const struct mill_lobes_setup *setup = context;
  struct mill_case *settings = NULL;
  struct mill_conditions conditions = mill_cut_conditions(&setup->cut);
  conditions.spindle_speed = rpm * MILL_RPM;
  if (!isnan(value)) conditions.stock.depth = value * MILL_MM;
  enum mill_status status = setup->request.varies_depth
                                ? mill_cut_remake(&setup->cut, &conditions, cut, error)
                                : mill_lobes_case(setup, rpm, value, &settings, error);
  if (status == MILL_OK && settings) status = mill_cut_read(settings, true, cut, error);
  if (status == MILL_OK && machine) {
    status = settings ? mill_machine_read(settings, machine, error)
                      : mill_machine_copy(&setup->machine, machine, error);
    if (status != MILL_OK) mill_cut_free(cut);
  }
  mill_case_free(settings);
  return status;
}

/* Undoes the rounding of a trip through SI, so that a number comes back as it was typed. */
static double as_typed(double value) {
  double typed = value;
  return mill_number_parse(mill_number_round(value, 14).text, &typed) ? typed : value;
}

/* ---- The steady cut */

/* Keys that lobes do without, and what becomes of the answer. */
static const struct {
  const char *key, *consequence;
} LEFT_OUT[] = {
    {"cut.table_motion", "the limits are those of a steady feed"},
    {"simulation.load_law", "the limits are those of the true chips, with regeneration"},
    {"simulation.noise", "the limits are those of the true chips, with regeneration"},
};

static enum mill_status make_steady(const struct mill_case *settings, const struct mill_cut *cut,
                                    struct mill_lobes_setup *setup, struct mill_result *result,
                                    struct mill_error *error) {
  const struct mill_chart_request *request = &setup->request;
  const struct mill_group top = mill_case_group(settings, "");
  if (cut->drive.variation > 0)
    return MILL_REFUSE(&top, "cut.speed_variation", error,
                       "lobes hold for a constant speed only. Use `run` or `sweep` for a varying one, or add "
                       "--set cut.speed_variation=unset");
  if (!mill_group_has(&top, "material"))
    return MILL_REFUSE(&top, "material", error, "missing; without cutting forces nothing chatters");
  if (mill_teeth_retreat(&cut->cutter))
    return MILL_REFUSE(&top, "cutter.table", error,
                       "lobes hold for fixed teeth only, and these have springs; use `run` or `sweep`");
  setup->steady = mill_case_copy(settings);
  if (!setup->steady) return MILL_OUT_OF_MEMORY(error);
  for (int i = 0; i < MILL_COUNT(LEFT_OUT); i++) {
    if (!mill_group_has(&top, LEFT_OUT[i].key)) continue;
    MILL_TRY(mill_case_set(setup->steady, LEFT_OUT[i].key, "unset", error));
    mill_result_warn(result, "Lobes leave out %s: %s.", LEFT_OUT[i].key, LEFT_OUT[i].consequence);
  }
  if (!mill_group_switch(&top, "simulation.regeneration")) {
    MILL_TRY(mill_case_set(setup->steady, "simulation.regeneration", "true", error));
    mill_result_warn(result, "Lobes include regeneration, although simulation.regeneration is false.");
  }
  if (request->varies_depth && mill_group_count(&top, "cut.steps") > 0)
    mill_result_warn(result, "The search changes cut.depth_mm alone; each of cut.steps keeps its own depth.");
  if (mill_group_has(&top, "cut.length_mm"))
    mill_result_warn(result,
                     "Lobes leave out cut.length_mm, and the gaps and steps that end along it: the limits "
                     "are those of endless stock. Use `run` for the entry and exit.");

  MILL_TRY(mill_case_set_number(setup->steady, "cut.spindle_rpm", request->own_rpm, error));
  if (!mill_group_has(&top, TABLE_FEED_KEY) || request->varies_table_feed) return MILL_OK;
  return mill_case_set_number(setup->steady, "cut.feed_per_rev_mm", cut->drive.feed_per_revolution / MILL_MM,
                              error);
}

/* ---- The varied key */

static const char *const REMOVING[] = {
    DEPTH_KEY,     "cut.width_mm", "cut.stepover_mm", "cut.feed_per_tooth_mm", "cut.feed_per_rev_mm",
    TABLE_FEED_KEY};
static const char *const VARIABLE[] = {"cut.", "cutter.", "material.", "machine.", "tool.", NULL};
static const char *const FIXED[] = {"cut.spindle_rpm",  "cut.speed_",       "cut.length_mm",
                                    "cut.table_motion", "machine.spindle.", NULL};

/* `key` is the table's row, and `path` may end in the number of a list's item. */
static double own_value(const struct mill_case *settings, const struct mill_key *key, const char *path) {
  const struct mill_group top = mill_case_group(settings, "");
  const double scale = mill_unit_of(key->path)->factor;
  if (key->type == MILL_KEY_NUMBER) return as_typed(mill_group_number(&top, path) / scale);
  const char *bracket = strrchr(path, '[');
  char list[sizeof top.path] = "";
  strncat(list, path, (size_t)mill_min((double)(bracket - path), sizeof list - 1));
  const long item = strtol(bracket + 1, NULL, 10);
  return item > mill_group_count(&top, list)
             ? NAN
             : as_typed(mill_group_number_at(&top, list, (int)item - 1) / scale);
}

/* The case may give its feed in another way than the one that is varied. NaN for any other key. */
static double own_feed(const struct mill_cut *cut, const char *key, double rpm) {
  const double per_revolution = cut->drive.feed_per_revolution / MILL_MM;
  if (strcmp(key, "cut.feed_per_tooth_mm") == 0) return as_typed(per_revolution / cut->cutter.count);
  if (strcmp(key, TABLE_FEED_KEY) == 0) return as_typed(per_revolution * rpm);
  return strcmp(key, "cut.feed_per_rev_mm") == 0 ? as_typed(per_revolution) : NAN;
}

static enum mill_status read_varied(const struct mill_group *vary, const struct mill_cut *cut,
                                    struct mill_chart_request *request, struct mill_error *error) {
  const struct mill_key *key;
  struct mill_error cause;
  const char *path = mill_group_text(vary, "key");
  request->varies_table_feed = strcmp(path, TABLE_FEED_KEY) == 0;
  request->from = mill_group_number(vary, "from");
  request->to = mill_group_number(vary, "to");
  if (mill_case_key(path, &key, &cause) != MILL_OK)
    return MILL_REFUSE(vary, "key", error, "%s", cause.message);
  if (key->type != MILL_KEY_NUMBER && !(key->type == MILL_KEY_NUMBERS && path[strlen(path) - 1] == ']'))
    return MILL_REFUSE(vary, "key", error,
                       "%s is not one number that can change smoothly; `sweep` varies any key", path);
  if (!mill_prefix_length(key->path, VARIABLE) || mill_prefix_length(key->path, FIXED))
    return MILL_REFUSE(
        vary, "key", error,
        "found %s; expected a key of the steady cut, cutter, tool, material or modes, other than the speed",
        path);
  if (request->from == request->to)
    return MILL_REFUSE(vary, "to", error, "the range is empty: it starts at %g too", request->from);
  request->own = own_value(vary->settings, key, path);
  if (isnan(request->own)) request->own = own_feed(cut, path, request->own_rpm);
  for (int i = 0; i < MILL_COUNT(REMOVING); i++)
    request->removes = request->removes || (strcmp(path, REMOVING[i]) == 0 && request->to > request->from);
  return MILL_OK;
}

/* Four times the case's depth, but not so deep that advice would bury round inserts. mm */
static double usual_depth(const struct mill_cut *cut, double margin) {
  double reach = cut->stock.depth;
  for (const struct mill_tooth *tooth = cut->cutter.teeth; tooth < cut->cutter.teeth + cut->cutter.count;
       tooth++)
    reach = tooth->edge.def.shape == MILL_EDGE_ROUND ? mill_max(reach, tooth->height + tooth->edge.arc_top)
                                                     : INFINITY;
  return as_typed(mill_clamp(mill_min(4 * cut->stock.depth, reach / (1 - margin)) / MILL_MM, 1e-4, 2000));
}

static enum mill_status read_range(const struct mill_group *group, const struct mill_cut *cut,
                                   struct mill_chart_request *request, struct mill_result *result,
                                   struct mill_error *error) {
  const struct mill_group vary = mill_group_child(group, "vary");
  if (mill_group_has(group, "vary") && mill_group_has(group, "max_depth_mm"))
    return MILL_REFUSE(group, "vary", error, "give this or max_depth_mm, not both");
  if (mill_group_has(group, "vary")) return read_varied(&vary, cut, request, error);
  const double asked = mill_group_number(group, "max_depth_mm") / MILL_MM;
  request->varies_depth = request->removes = true;
  request->own = as_typed(cut->stock.depth / MILL_MM);
  request->to = isnan(asked) ? usual_depth(cut, request->margin) : as_typed(asked);
  struct mill_tool tool;
  MILL_TRY(mill_tool_read(group->settings, &tool, NULL, error));
  double deepest = mill_tool_deepest_fit(group->settings, &tool, &cut->cutter);
  if (isfinite(deepest) && cut->cutter.lean.leans)
    deepest = mill_min(deepest,
                       mill_lean_lowest_at(&cut->cutter.lean, &cut->cutter.teeth->edge.def.outline, deepest));
  if (isfinite(deepest)) deepest = as_typed(deepest / MILL_MM);
  if (asked > deepest * (1 + 1e-9))
    mill_result_warn(result, "The tool can cut only %g mm deep, so the search ends there.", deepest);
  request->to = mill_min(request->to, deepest);

  return MILL_OK;
}

/* Where all teeth are alike, each meets the forced vibration as the last one did. */
static bool vibration_spares_chips(const struct mill_cut *cut, const struct mill_machine *machine) {
  for (int i = 0; i < machine->count; i++)
    if (machine->modes[i].direction[MILL_Z] != 0) return false; /* it changes the depth */
  /* Deflection narrows any cut but a slot. */
  const bool has_sides =
      cut->stock.box_count > 1 || cut->stock.y_from > -cut->reach || cut->stock.y_to < cut->reach;
  if ((cut->moving_sides && has_sides) || cut->cutter.lean.leans || machine->unbalance > 0) return false;
  return cut->cutter.symmetry == cut->cutter.count && cut->material.process_damping == 0;
}

/* Reading the case at an end of the range also refuses a range that it does not allow. */
static enum mill_status visit_end(const struct mill_group *group, const char *name, double value,
                                  struct mill_chart_request *request, struct mill_error *error) {
  struct mill_cut cut;
  struct mill_machine machine;
  struct mill_error cause;
  const enum mill_status status = make_cut(request->context, request->own_rpm, value, &cut, &machine, &cause);
  if (status == MILL_BAD_INPUT)
    return MILL_REFUSE(group, name, error, "the search cannot reach %g: %s", value, cause.message);
  if (status != MILL_OK) return MILL_FAIL(error, status, "%s", cause.message);
  const double least_speed = mill_machine_fastest(&machine) / cut.cutter.symmetry / MILL_MOST_CYCLES;
  request->least_rpm = mill_max(request->least_rpm, least_speed / MILL_RPM);
  request->fastest = mill_max(request->fastest, mill_machine_fastest(&machine));
  request->slowest = mill_machine_slowest(&machine);
  request->least_damping = 1;
  for (const struct mill_mode *mode = machine.modes; mode < machine.modes + machine.count; mode++)
    if (mode->omega > 0) request->least_damping = mill_min(request->least_damping, mode->damping_ratio);
  request->teeth = cut.cutter.count;
  request->feed_per_tooth_mm = cut.drive.feed_per_revolution / cut.cutter.count / MILL_MM;
  request->rough_multiplier |= mill_multiplier_is_rough(&cut);
  request->unlike_teeth |= cut.cutter.symmetry < cut.cutter.count;
  if (!vibration_spares_chips(&cut, &machine))
    request->steady = (enum mill_steady_chips)mill_group_choice(group, "steady_cut");
  mill_cut_free(&cut);
  mill_machine_free(&machine);
  return MILL_OK;
}

/* Raised or inner teeth may need some depth before they touch the stock. */
static enum mill_status find_first_touch(struct mill_chart_request *request, struct mill_error *error) {
  struct mill_bisection depth = {.holds = request->to, .middle = MILL_LEAST_DEPTH_MM};
  while (depth.holds - depth.fails > MILL_LEAST_DEPTH_MM) {
    struct mill_cut cut;
    const enum mill_status status =
        make_cut(request->context, request->own_rpm, depth.middle, &cut, NULL, error);
    if (status != MILL_OK && status != MILL_BAD_INPUT) return status;
    if (status == MILL_OK) mill_cut_free(&cut);
    mill_bisect(&depth, status == MILL_OK);
  }
  request->from = depth.fails > 0 ? depth.holds : 0;
  return MILL_OK;
}

/* ---- Speeds */

static enum mill_status space_speeds(double from, double to, int count, struct mill_chart_request *request,
                                     struct mill_error *error) {
  request->speed_count = count;
  request->rpm = calloc(count, sizeof *request->rpm);
  if (!request->rpm) return MILL_OUT_OF_MEMORY(error);
  for (int i = 0; i < count; i++)
    request->rpm[i] = as_typed(i ? from + (to - from) * i / (count - 1) : from);
  return MILL_OK;
}

static enum mill_status read_speed_range(const struct mill_group *group, struct mill_chart_request *request,
                                         struct mill_error *error) {
  const struct mill_group range = mill_group_child(group, "speed_range");
  const double from = mill_group_number(&range, "from_rpm") / MILL_RPM,
               to = mill_group_number(&range, "to_rpm") / MILL_RPM;
  const int count = (int)mill_group_integer(&range, "count");
  if (to < from || (to == from && count > 1))
    return MILL_REFUSE(group, "speed_range", error, "the range from %g to %g rpm is empty; it must rise",
                       from, to);
  if (to > from && count == 1)
    return MILL_REFUSE(group, "speed_range", error, "one speed cannot span %g to %g rpm; ask for more", from,
                       to);
  return space_speeds(from, to, count, request, error);
}

static enum mill_status read_speeds(const struct mill_group *group, struct mill_chart_request *request,
                                    struct mill_error *error) {
  const bool listed = mill_group_has(group, "speeds_rpm"), ranged = mill_group_has(group, "speed_range");
  if (listed && ranged) return MILL_REFUSE(group, "speed_range", error, "give this or speeds_rpm, not both");
  if (ranged) return read_speed_range(group, request, error);
  if (!listed)
    return space_speeds(mill_max(request->own_rpm / 2, 0.1), mill_min(1.5 * request->own_rpm, 1e6),
                        DEFAULT_SPEEDS, request, error);
  const int count = mill_group_count(group, "speeds_rpm");
  if (count == 0)
    return MILL_REFUSE(group, "speeds_rpm", error, "the list is empty; give at least one speed");
  MILL_TRY(space_speeds(0, 0, count, request, error));
  for (int i = 0; i < count; i++)
    request->rpm[i] = as_typed(mill_group_number_at(group, "speeds_rpm", i) / MILL_RPM);
  return MILL_OK;
}

static enum mill_status check_speeds(const struct mill_group *group, const char *name,
                                     const struct mill_chart_request *request, struct mill_error *error) {
  for (int i = 0; i < request->speed_count; i++)
    if (request->rpm[i] < request->least_rpm)
      return MILL_REFUSE(
          group, name, error,
          "%g rpm is too low to resolve: the fastest mode would swing more than %d times before the "
          "cut repeats. Stay above %g rpm, leave out the highest modes, or use `run`",
          request->rpm[i], MILL_MOST_CYCLES, ceil(request->least_rpm));
  return MILL_OK;
}

/* ---- All of it */

static enum mill_status read_cut(const struct mill_group *group, struct mill_lobes_setup *setup,
                                 struct mill_result *result, struct mill_error *error) {
  const struct mill_group top = mill_case_group(group->settings, "");
  struct mill_cut cut;
  MILL_TRY(mill_cut_read(group->settings, true, &cut, error));
  setup->request.own_rpm = as_typed(cut.drive.spindle_speed / MILL_RPM);
  enum mill_status status = read_range(group, &cut, &setup->request, result, error);
  mill_tool_warn(group->settings, result);
  if (status == MILL_OK) status = make_steady(group->settings, &cut, setup, result, error);
  if (status == MILL_OK) status = mill_machine_read(setup->steady, &setup->machine, error);
  if (status == MILL_OK && mill_machine_fastest(&setup->machine) == 0)
    status = MILL_REFUSE(
        &top, "machine", error,
        "a rigid machine never chatters, so it has no lobes. Give it modes in machine.x, y or z; "
        "`milldyn fit-modes` finds them from a tap test. Without one, add tool = { stick_out_mm = ...; }");
  mill_cut_free(&cut);
  return status;
}

enum mill_status mill_lobes_setup_read(const struct mill_case *settings, bool own_speed,
                                       struct mill_lobes_setup *setup, struct mill_result *result,
                                       struct mill_error *error) {
  const struct mill_group group = mill_case_group(settings, "lobes"), cut = mill_case_group(settings, "cut");
  struct mill_chart_request *request = &setup->request;
  *setup = (struct mill_lobes_setup){.key = mill_lobes_varied_key(settings)};
  *request = (struct mill_chart_request){.make_cut = make_cut,
                                         .context = setup,
                                         .steady = MILL_STEADY_RIGID,
                                         .tolerance = mill_group_number(&group, "tolerance"),
                                         .margin = mill_group_number(&group, "margin_percent"),
                                         .speed_margin = mill_group_number(&group, "speed_margin_percent"),
                                         .map_points = (int)mill_group_integer(&group, "map_points"),
                                         .zero_order = mill_group_switch(&group, "zero_order")};
  MILL_TRY(read_cut(&group, setup, result, error));
  MILL_TRY(mill_cut_read(setup->steady, true, &setup->cut, error));
  MILL_TRY(
      visit_end(&group, request->varies_depth ? "max_depth_mm" : "vary.to", request->to, request, error));
  MILL_TRY(request->varies_depth ? find_first_touch(request, error)
                                 : visit_end(&group, "vary.from", request->from, request, error));
  if (own_speed) {
    MILL_TRY(space_speeds(request->own_rpm, request->own_rpm, 1, request, error));
    return check_speeds(&cut, "spindle_rpm", request, error);
  }
  MILL_TRY(read_speeds(&group, request, error));
  if ((double)request->map_points * request->speed_count > MOST_MAP_POINTS)
    return MILL_REFUSE(&group, "map_points", error, "%d at each of %d speeds is more than %d in all",
                       request->map_points, request->speed_count, MOST_MAP_POINTS);
  return check_speeds(&group, mill_group_has(&group, "speeds_rpm") ? "speeds_rpm" : "speed_range", request,
                      error);
}

void mill_lobes_setup_free(struct mill_lobes_setup *setup) {
  mill_case_free(setup->steady);
  mill_cut_free(&setup->cut);
  mill_machine_free(&setup->machine);
  free(setup->request.rpm);
}
