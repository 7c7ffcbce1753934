#include "setup/inspections.h"

#include <math.h>
#include <string.h>

#include "model/silhouette.h"
#include "setup/model_read.h"

enum { MAX_MAP_POINTS = 16000000, USUAL_COLUMNS = 400, USUAL_WALL_ROWS = 48, MOST_WALL_TURNS = 32 };
enum { ROWS_PER_SCALLOP = 8, MOST_USUAL_WALL_ROWS = 400 };

/* `length` stands in when the case gives none, and may be NaN. */
static enum mill_status read_trace(const struct mill_group *surface, const char *name, double length,
                                   struct mill_trace_def *def, struct mill_error *error) {
  const struct mill_group group = mill_group_child(surface, name);
  const double short_cutoff = mill_group_number(surface, "short_cutoff_um");
  *def = (struct mill_trace_def){
      .x = mill_group_number(&group, "x_mm"),
      .length = mill_group_number_or(&group, "length_mm", length),
      .step = mill_group_number(&group, "step_um"),
      .filtering = {.cutoff = mill_group_number_or(surface, "cutoff_mm", 0),
                    .short_cutoff = isnan(short_cutoff) ? 0
                                    : short_cutoff > 0  ? short_cutoff
                                                        : -1,
                    .standard = (enum mill_roughness_standard)mill_group_choice(surface, "standard")}};
  mill_group_blame(&group, isnan(def->step) ? "length_mm" : "step_um", &def->place, "%s", "");
  MILL_TRY(mill_trace_check_points(def, def->length, def->step, error));
  struct mill_error cause;
  if (mill_filtering_check(&def->filtering, isnan(def->length) ? HUGE_VAL : def->length,
                           isnan(def->step) ? 0 : def->step, &cause) == MILL_OK)
    return MILL_OK;
  return MILL_REFUSE(isnan(def->length) && isnan(def->step) ? surface : &group, NULL, error, "%s",
                     cause.message);
}

static enum mill_status read_patch(const struct mill_group *group, double length, size_t rows,
                                   struct mill_patch *patch, struct mill_error *error) {
  const long along = mill_group_integer(group, "points_along"),
             across = mill_group_integer(group, "points_across");
  *patch = (struct mill_patch){.x = mill_group_number(group, "x_mm"),
                               .length = mill_group_number_or(group, "length_mm", length),
                               .columns = along ? (size_t)along : USUAL_COLUMNS,
                               .rows = across ? (size_t)across : rows};
  if (patch->columns * patch->rows <= MAX_MAP_POINTS) return MILL_OK;
  return MILL_REFUSE(group, "points_along", error,
                     "a map of %zu by %zu points is over the limit of %d million: lower points_along or "
                     "points_across, and map a smaller patch to keep the detail",
                     patch->columns, patch->rows, MAX_MAP_POINTS / 1000000);
}

static enum mill_status read_position(const struct mill_group *surface, const char *key,
                                      const struct mill_stock *stock, double *y, struct mill_error *error) {
  *y = mill_group_number(surface, key);
  if (isnan(*y) || (*y >= stock->y_from && *y <= stock->y_to)) return MILL_OK;
  return MILL_REFUSE(surface, key, error, "found %g, which is off the stock; that runs from %g to %g mm",
                     *y / MILL_MM, stock->y_from / MILL_MM, stock->y_to / MILL_MM);
}

enum mill_status mill_floor_inspection_read(const struct mill_case *settings,
                                            struct mill_floor_inspection *floor, struct mill_error *error) {
  const struct mill_group keys = mill_case_group(settings, "surface"), map = mill_group_child(&keys, "map");
  const struct mill_stock *stock = floor->stock;
  floor->has_across = floor->has_across || mill_group_has(&keys, "cross_profile");
  floor->lines = (size_t)mill_group_integer(&keys, "lines");
  MILL_TRY(read_trace(&keys, "profile", NAN, &floor->along, error));
  MILL_TRY(read_position(&keys, "profile.y_mm", stock, &floor->y, error));
  MILL_TRY(read_patch(&map, mill_patch_usual_length(&floor->surface), 0, &floor->patch, error));
  floor->patch.width = mill_group_number(&map, "width_mm");
  MILL_TRY(read_position(&keys, "map.y_mm", stock, &floor->patch.middle, error));
  if (!floor->has_across) return MILL_OK;

  const struct mill_group across = mill_group_child(&keys, "cross_profile");
  const bool has_floor = floor->from < floor->to;
  const double from = has_floor ? floor->from : stock->y_from, to = has_floor ? floor->to : stock->y_to;
  MILL_TRY(read_position(&across, "y_mm", stock, &floor->across_middle, error));
  if (isnan(floor->across_middle)) floor->across_middle = (from + to) / 2;
  if (floor->surface.stepover > 0) return read_trace(&keys, "cross_profile", NAN, &floor->across, error);
  const double half = mill_min(floor->across_middle - from, to - floor->across_middle);
  if (half <= 0) MILL_TRY(mill_group_require(&across, "length_mm", error));
  return read_trace(&keys, "cross_profile", 2 * half, &floor->across, error);
}

/* Of the stock at the cutter's nominal radius on one side; not positive when the cutter runs out of it. */
static double wall_height(const struct mill_cut *cut, int side) {
  const struct mill_stock *stock = &cut->stock;
  if (stock->stepover && side != (stock->position == MILL_POSITION_UP ? 1 : -1)) return 0;
  const double reach =
      cut->cutter.lean.leans ? mill_silhouette_reach(&cut->cutter, side, stock->depth) : cut->cutter.radius;
  return mill_stock_top_at(stock, 0, side * (mill_max(reach, stock->stepover ? cut->reach : 0) - 1e-9));
}

/* Runout, a tilt or a deflection may raise the floor, and what lies below it is no wall. */
static double floor_at_wall(const struct mill_scan *scan) {
  const struct mill_cutter *cutter = &scan->cut->cutter;
  if (cutter->lean.leans) return 0;
  return mill_cutter_lowest_tip(cutter) + cutter->shear.along * cutter->shear.pivot +
         cutter->shear.across * scan->side * cutter->radius + (scan->motion ? scan->motion->high[MILL_Z] : 0);
}

static enum mill_status read_side(const struct mill_group *group, const struct mill_cut *cut, int *side,
                                  struct mill_error *error) {
  const bool up = wall_height(cut, 1) > 0, down = wall_height(cut, -1) > 0;
  *side = up && (!down || cut->stock.position == MILL_POSITION_UP) ? 1 : down ? -1 : 0;
  if (*side == 0 || !mill_group_has(group, "side")) return MILL_OK;
  *side = strcmp(mill_group_text(group, "side"), "up") == 0 ? 1 : -1;
  if (*side > 0 ? up : down) return MILL_OK;
  return MILL_REFUSE(group, "side", error, "this cut leaves a wall only on the \"%s\" side",
                     up ? "up" : "down");
}

enum mill_status mill_wall_inspection_read(const struct mill_case *settings,
                                           struct mill_wall_inspection *wall, struct mill_error *error) {
  const struct mill_group keys = mill_case_group(settings, "surface"),
                          group = mill_group_child(&keys, "wall");
  MILL_TRY(read_side(&group, wall->scan.cut, &wall->scan.side, error));
  if (wall->scan.side == 0 && !mill_group_has(&keys, "wall")) return MILL_OK;
  if (wall->scan.side == 0)
    return MILL_REFUSE(&keys, "wall", error,
                       "this cut leaves no wall; that takes position = \"up\" or \"down\", or a slot");
  const double height = wall_height(wall->scan.cut, wall->scan.side);
  wall->profile_height = mill_group_number_or(&group, "profile_height_mm", height / 2);
  if (wall->profile_height > height)
    return MILL_REFUSE(&group, "profile_height_mm", error, "found %g; the wall is %g mm high",
                       wall->profile_height / MILL_MM, height / MILL_MM);
  /* Chatter marks are longer than feed marks. */
  const struct mill_surface surface = mill_scan_surface(&wall->scan);
  const double turns = mill_min(round(surface.pattern / surface.feed), MOST_WALL_TURNS);
  const double length = mill_max(mill_patch_usual_length(&surface), turns * surface.feed);
  /* Serrations leave a scallop for each tooth and wave. */
  const struct mill_cutter *cutter = &wall->scan.cut->cutter;
  const struct mill_serration *serration = &cutter->teeth[cutter->finisher].edge.def.serration;
  const double scallops = serration->depth > 0 ? cutter->count * height / serration->wavelength : 0;
  const size_t rows =
      (size_t)mill_clamp(ROWS_PER_SCALLOP * scallops + 1, USUAL_WALL_ROWS, MOST_USUAL_WALL_ROWS);
  MILL_TRY(read_patch(&group, length, rows, &wall->patch, error));
  const double foot = mill_clamp(floor_at_wall(&wall->scan), 0, height / 2);
  wall->patch.middle = (foot + height) / 2;
  wall->patch.width = height - foot;
  return read_trace(&keys, "profile", NAN, &wall->trace, error);
}

enum mill_status mill_inspections_refuse(const struct mill_case *settings, struct mill_error *error) {
  const struct mill_group top = mill_case_group(settings, "");
  if (!mill_group_has(&top, "surface")) return MILL_OK;
  return MILL_REFUSE(&top, "surface", error,
                     "a ramp or a plunge leaves no steady surface; remove this group or cut.ramp_deg");
}

enum mill_status mill_finish_request_read(const struct mill_case *settings, const struct mill_cutter *cutter,
                                          struct mill_finish_request *request, struct mill_error *error) {
  static const char *const sources[] = {"least_ra_um", "measured_ra", NULL}, *const marks[] = {
                                                                                 "feed_per_tooth_mm",
                                                                                 "geometric_ra_um", NULL};
  const struct mill_group material = mill_case_group(settings, "material");
  int given = 0;
  *request = (struct mill_finish_request){mill_group_number(&material, "least_ra_um"),
                                          mill_group_number(&material, "least_chip_um"),
                                          .count = mill_group_count(&material, "measured_ra")};
  if (request->count > 0) MILL_TRY(mill_group_one_of(&material, sources, &given, error));
  for (int i = 0; i < request->count; i++) {
    const struct mill_group row = mill_group_item(&material, "measured_ra", i);
    MILL_TRY(mill_group_require(&row, "ra_um", error));
    MILL_TRY(mill_group_one_of(&row, marks, &given, error));
    request->measured[i] = mill_group_number(&row, "ra_um");
    request->feeds[i] = cutter->count * mill_group_number(&row, "feed_per_tooth_mm");
    request->geometric[i] = mill_group_number(&row, "geometric_ra_um");
    if (request->feeds[i] > cutter->radius) return mill_finish_refuse_feed(settings, i, error);
  }
  return MILL_OK;
}

enum mill_status mill_finish_refuse_feed(const struct mill_case *settings, int index,
                                         struct mill_error *error) {
  const struct mill_group material = mill_case_group(settings, "material"),
                          row = mill_group_item(&material, "measured_ra", index);
  return MILL_REFUSE(&row, "feed_per_tooth_mm", error, "found %g, at which this cutter leaves no whole floor",
                     mill_group_number(&row, "feed_per_tooth_mm") / MILL_MM);
}
