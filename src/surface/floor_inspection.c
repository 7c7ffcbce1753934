#include "surface/floor_inspection.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "surface/series.h"

enum { FORM_LINES = 201, FORM_POINTS = 512, FORM_TURNS = 8, USUAL_ROWS = 100, FEWEST_ROWS = 8 };

#define WIDEST_MAP 8 /* of its lengths, that a map is widened to show two step-overs */
#define MAP_WORK 3e5 /* that a map of the default size may take */
#define INSET 1e-12  /* m; keeps rounding from putting a line off the stock */

struct mill_floor_inspection mill_floor_inspection_of(struct mill_surface surface,
                                                      const struct mill_stock *stock, double from, double to,
                                                      const struct mill_progress *progress) {
  return (struct mill_floor_inspection){surface, stock, progress,
                                        .from = mill_max(stock->y_from + INSET, from),
                                        .to = mill_min(stock->y_to - INSET, to)};
}

static double line_at(const struct mill_floor_inspection *floor, size_t index, size_t count) {
  return floor->from + (floor->to - floor->from) * (double)index / (double)(count - 1);
}

/* The width of the narrowest band of this slope that holds the heights. */
static double zone_width(const double *heights, double slope) {
  double sheared[FORM_LINES];
  for (int i = 0; i < FORM_LINES; i++)
    sheared[i] = heights[i] - slope * i;
  const struct mill_spread spread = mill_spread_of(sheared, FORM_LINES);
  return spread.high - spread.low;
}

/* The minimum zone of ISO 1101. The width is convex in the slope. */
static double minimum_zone(const double *heights) {
  double high = zone_width(heights, 0), low = -high;
  for (int i = 0; i < 60; i++) {
    const double third = (high - low) / 3;
    if (zone_width(heights, low + third) < zone_width(heights, high - third))
      high -= third;
    else
      low += third;
  }
  return zone_width(heights, low);
}

/* The mean height of each line over whole revolutions, which leaves the feed marks out. */
static void scan_form(const struct mill_floor_inspection *floor, double *form) {
  const double turns = mill_min(round(floor->surface.pattern / floor->surface.feed), FORM_TURNS);
  const size_t count = 1 + (size_t)mill_min(16.0 * turns * floor->surface.marks, FORM_POINTS);
  const double step = turns * floor->surface.feed / (double)count;
  double heights[FORM_POINTS + 1];
  for (size_t i = 0; i < FORM_LINES; i++) {
    form[i] = NAN;
    if (floor->from >= floor->to) continue;
    mill_surface_line(&floor->surface, line_at(floor, i, FORM_LINES), floor->along.x, step, count, heights);
    form[i] = 0;
    for (size_t k = 0; k < count; k++)
      form[i] += heights[k] / (double)count;
  }
}

static void add_axis(struct mill_series *series, const struct mill_floor_inspection *floor) {
  mill_series_axis(series, "y", "mm", "across the feed", floor->from / MILL_MM,
                   (floor->to - floor->from) / (double)(series->count - 1) / MILL_MM);
}

static void report_form(const struct mill_floor_inspection *floor, struct mill_result *result) {
  double form[FORM_LINES];
  scan_form(floor, form);
  mill_result_height(result, "flatness_um", "flatness across the stock", zone_width(form, 0) / MILL_UM);
  mill_result_height(result, "flatness_levelled_um", "flatness, slope taken out",
                     minimum_zone(form) / MILL_UM);
  if (floor->from >= floor->to) return;
  struct mill_series series = {.result = result, .group = "surface/form", .count = FORM_LINES};
  add_axis(&series, floor);
  mill_series_microns(&series, "height", "mean height of the floor", form);
}

static bool is_reached(const struct mill_floor_inspection *floor, double y) {
  double height = NAN;
  mill_surface_line(&floor->surface, y, floor->along.x, MILL_UM, 1, &height);
  return !isnan(height);
}

/* The stock's centre line; or, where that is in a gap or out of reach, the nearest line of the floor. A cut
 * without a floor, such as a ball end's, gives the middle one of the lines that it reaches. */
static double centre_line(const struct mill_floor_inspection *floor) {
  const struct mill_stock *stock = floor->stock;
  const double centre = (stock->y_from + stock->y_to) / 2;
  if (is_reached(floor, centre)) return centre;
  double nearest = HUGE_VAL, form[FORM_LINES];
  scan_form(floor, form);
  for (size_t i = 0; i < FORM_LINES; i++) {
    const double y = line_at(floor, i, FORM_LINES);
    if (!isnan(form[i]) && fabs(y - centre) < fabs(nearest - centre)) nearest = y;
  }
  if (isfinite(nearest)) return nearest;
  double reached[FORM_LINES];
  int count = 0;
  for (int i = 0; i < FORM_LINES; i++) {
    const double y = stock->y_from + (stock->y_to - stock->y_from) * (i + 0.5) / FORM_LINES;
    if (is_reached(floor, y)) reached[count++] = y;
  }
  return count ? reached[count / 2] : centre;
}

static enum mill_status report_lines(const struct mill_floor_inspection *floor,
                                     const struct mill_trace *main_trace, struct mill_result *result,
                                     struct mill_error *error) {
  const size_t count = floor->lines;
  double *ra = calloc(3 * count, sizeof *ra);
  if (!ra) return MILL_OUT_OF_MEMORY(error);
  double *rz = ra + count, *pt = rz + count;
  enum mill_status status = MILL_OK;
  for (size_t i = 0; i < count && status == MILL_OK; i++) {
    struct mill_trace trace = {0};
    ra[i] = rz[i] = pt[i] = NAN;
    if (floor->from >= floor->to) continue;
    status =
        mill_trace_like(&floor->surface, &floor->along, main_trace, line_at(floor, i, count), &trace, error);
    if (status == MILL_OK) status = mill_progress_report(floor->progress, (double)i, (double)count, error);
    if (trace.whole) ra[i] = trace.roughness.ra, rz[i] = trace.roughness.rz, pt[i] = trace.roughness.pt;
    mill_trace_free(&trace);
  }
  const struct mill_spread spread = mill_spread_of(ra, count);
  mill_result_height(result, "ra_min_um", "least Ra across the stock", spread.low / MILL_UM);
  mill_result_height(result, "ra_max_um", "greatest Ra across the stock", spread.high / MILL_UM);
  if (floor->from < floor->to) {
    struct mill_series series = {.result = result, .group = "surface/lines", .count = count};
    add_axis(&series, floor);
    mill_series_microns(&series, "ra", "Ra along the feed", ra);
    mill_series_microns(&series, "rz", "Rz along the feed", rz);
    mill_series_microns(&series, "pt", "Pt along the feed", pt);
  }
  free(ra);
  return status;
}

static void warn_unreached(const struct mill_trace *trace, const char *key, struct mill_result *result) {
  if (trace->whole) return;
  mill_result_warn(result,
                   "Part of %s has no stock or was reached by no tooth, so it has no roughness: move it with "
                   "%s.y_mm, or check that the edges overlap at this feed.",
                   key, key);
}

static enum mill_status report_along(const struct mill_floor_inspection *floor, struct mill_result *result,
                                     struct mill_error *error) {
  struct mill_trace trace;
  enum mill_status status = mill_trace_along(&floor->surface, &floor->along, floor->y, &trace, error);
  if (status == MILL_OK) {
    warn_unreached(&trace, "surface.profile", result);
    if (trace.profile.step > floor->surface.feed / 4)
      mill_result_warn(result,
                       "The points of surface.profile are %.3g um apart, too far to show feed marks of %.3g "
                       "um, and its waviness may be false: lower step_um.",
                       trace.profile.step / MILL_UM, floor->surface.feed / MILL_UM);
    status = mill_roughness_report(&trace.profile, mill_trace_roughness(&trace), true, result, error);
    mill_result_number(result, "profile_y_mm", "position of the trace across the feed", floor->y / MILL_MM);
  }
  if (status == MILL_OK && !floor->traces_only) status = report_lines(floor, &trace, result, error);
  mill_trace_free(&trace);
  return status;
}

static enum mill_status report_across(const struct mill_floor_inspection *floor, struct mill_result *result,
                                      struct mill_error *error) {
  struct mill_trace trace;
  const enum mill_status status = mill_trace_across(&floor->surface, &floor->across, floor->across_middle,
                                                    floor->progress, &trace, error);
  if (status == MILL_OK) {
    warn_unreached(&trace, "surface.cross_profile", result);
    mill_roughness_report_brief(&trace.profile, mill_trace_roughness(&trace), "cross", "across the feed",
                                result);
  }
  mill_trace_free(&trace);
  return status;
}

/* By default the map is a square about the trace, kept on the floor, with fewer rows if each is slow. */
static void place_patch(const struct mill_floor_inspection *floor, struct mill_patch *patch) {
  *patch = floor->patch;
  if (isnan(patch->middle)) patch->middle = floor->y;
  if (isnan(patch->width)) {
    const double room = mill_min(patch->middle - floor->from, floor->to - patch->middle);
    const double cusps = 2 * floor->surface.stepover;
    patch->width = cusps > 0 && cusps < WIDEST_MAP * patch->length ? cusps
                   : room > 0                                      ? mill_min(patch->length, 2 * room)
                                                                   : patch->length;
  }
  if (patch->rows > 0) return;
  patch->rows = USUAL_ROWS;
  double heights[FORM_POINTS];
  const long work = mill_surface_line(&floor->surface, mill_patch_row(patch, 0), patch->x,
                                      patch->length / FORM_POINTS, FORM_POINTS, heights);
  patch->rows = (size_t)mill_clamp(MAP_WORK / (double)(work + 1), FEWEST_ROWS, USUAL_ROWS);
}

static enum mill_status report_map(const struct mill_floor_inspection *floor, struct mill_result *result,
                                   struct mill_error *error) {
  static const struct mill_map_names names = {"surface/map", "y", "across the feed", "height",
                                              "height of the floor"};
  struct mill_patch patch;
  const double *heights = NULL;
  place_patch(floor, &patch);
  MILL_TRY(mill_map_scan(&floor->surface, &patch, &names, floor->progress, result, &heights, error));
  const struct mill_areal areal = mill_areal_measure(heights, patch.columns, patch.rows);
  mill_result_height(result, "sa_um", "Sa, mean deviation of the map", areal.sa);
  mill_result_height(result, "sq_um", "Sq, rms height of the map", areal.sq);
  mill_result_height(result, "sz_um", "Sz, total height of the map", areal.sz);
  mill_result_number(result, "map_unreached_share", "share of the map that no tooth reached",
                     (double)areal.missing / (double)(patch.columns * patch.rows));
  return MILL_OK;
}

enum mill_status mill_floor_inspection_report(struct mill_floor_inspection *floor, struct mill_result *result,
                                              struct mill_error *error) {
  if (isnan(floor->y)) floor->y = centre_line(floor);
  MILL_TRY(report_along(floor, result, error));
  if (!floor->traces_only) report_form(floor, result);
  if (floor->has_across) MILL_TRY(report_across(floor, result, error));
  return floor->traces_only ? MILL_OK : report_map(floor, result, error);
}

enum mill_status mill_floor_inspection_ra(struct mill_floor_inspection *floor, double *ra,
                                          struct mill_error *error) {
  struct mill_trace along, across = {0};
  enum mill_status status = mill_trace_along(&floor->surface, &floor->along,
                                             isnan(floor->y) ? centre_line(floor) : floor->y, &along, error);
  if (status == MILL_OK && floor->has_across && floor->surface.stepover > 0)
    status = mill_trace_across(&floor->surface, &floor->across, floor->across_middle, floor->progress,
                               &across, error);
  *ra = fmax(along.whole ? along.roughness.ra : NAN, across.whole ? across.roughness.ra : NAN);
  mill_trace_free(&along);
  mill_trace_free(&across);
  return status;
}
