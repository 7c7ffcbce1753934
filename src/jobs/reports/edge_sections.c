/* Each tooth's edge in its radial section, with the working angles along it. */
#include <math.h>
#include <string.h>

#include "base/sink.h"
#include "jobs/reports/report.h"
#include "model/working_angles.h"

enum { INNER_POINTS = 24, OUTER_POINTS = 73, CHECKED_POINTS = 17 };
enum { LEAST_FORM_POINTS = 201, MOST_FORM_POINTS = 2001, POINTS_PER_WAVE = 24 };

/* Within this share of a tooth's radius no clearance is enough for a descending cut, so none is asked for. */
#define CORE_SHARE 0.1

/* Of the outer side: `plain` will do for a plain edge. */
static int count_points(const struct mill_edge *edge, double top, int plain) {
  const struct mill_serration *serration = &edge->def.serration;
  const double waves = serration->depth > 0 ? top / serration->wavelength : 0;
  return edge->plain ? plain : (int)mill_clamp(POINTS_PER_WAVE * waves, LEAST_FORM_POINTS, MOST_FORM_POINTS);
}

/* Nearly even, but closer at the tip. The first point past a break in the edge is moved to it. */
static double form_height(const struct mill_edge *edge, double top, int index, int count) {
  double heights[2];
  for (int i = 0; i < 2; i++) {
    const double share = mill_max(index - i, 0) / (count - 1.0);
    heights[i] = top * 1.1 * share * share / (share + 0.1);
  }
  return mill_min(heights[0], mill_edge_next_break(edge, heights[1]));
}

/* Point `index` of `count` from the tip up to `top`. One of them lies where the arc ends, and a round
 * insert ends there. */
static struct mill_edge_point outer_point(const struct mill_edge *edge, double top, int index, int count) {
  const double arc = mill_min(edge->arc_top, top);
  if (edge->def.shape == MILL_EDGE_ROUND) top = arc;
  const int last = count - 1, on_arc = arc >= top ? last : (arc > 0) * (last / 2);
  const double z = index < on_arc || on_arc == last ? arc * mill_square((double)index / on_arc)
                                                    : arc + (top - arc) * (index - on_arc) / (last - on_arc);
  struct mill_edge_point point;
  mill_edge_at_height(edge, edge->plain ? z : form_height(edge, top, index, count), &point);
  return point;
}

/* Going out toward the tip. A minor edge is followed only a little way, since it may run to the axis. */
static struct mill_edge_point inner_point(const struct mill_edge *edge, double top, int index) {
  const double shown = edge->def.wiper + edge->def.radius + top;
  const double extent = mill_min(edge->tip_radius - mill_edge_inner_radius(edge, top), shown) * (1 - 1e-9);
  const double r = edge->tip_radius - extent * cos(MILL_PI / 2 * index / INNER_POINTS);
  struct mill_edge_point point;
  if (!mill_edge_at_radius(edge, r, &point)) mill_edge_at_height(edge, 0, &point);
  return point;
}

static double clearance_at(const struct mill_drive *drive, const struct mill_edge *edge,
                           const struct mill_edge_point *point) {
  const double feed = drive->feed_per_revolution / MILL_TURN;
  return mill_working_clearance(edge, point, feed * cos(drive->ramp), feed * sin(drive->ramp));
}

/* ---- Extremes over the edges below the top of the stock */

enum { LEAST_RAKE, MOST_RAKE, LEAST_INCLINATION, MOST_INCLINATION, LEAST_CLEARANCE, EXTREMES };

struct extremes {
  double angles[EXTREMES];
  double bow;
  int tooth; /* where the clearance is least */
  struct mill_edge_point point;
};

static const struct extremes none_found = {{NAN, NAN, NAN, NAN, NAN}, .bow = NAN};

static bool is_hyperbola(const struct mill_edge *edge) {
  return edge->plain && edge->lead_rate != 0;
}

/* A tooth's edge as its path meets it. */
struct seated_edge {
  const struct mill_drive *drive;
  int tooth;
  struct mill_edge edge;
  double top; /* of the stock, above the tip */
};

static void note_point(const struct seated_edge *seated, const struct mill_edge_point *point,
                       struct extremes *found) {
  const struct mill_edge *edge = &seated->edge;
  const struct mill_working_angles angles = mill_working_angles(edge, point);
  const double rake = atan(angles.tan_rake), inclination = atan(angles.tan_inclination);
  found->angles[LEAST_RAKE] = fmin(found->angles[LEAST_RAKE], rake);
  found->angles[MOST_RAKE] = fmax(found->angles[MOST_RAKE], rake);
  found->angles[LEAST_INCLINATION] = fmin(found->angles[LEAST_INCLINATION], inclination);
  found->angles[MOST_INCLINATION] = fmax(found->angles[MOST_INCLINATION], inclination);
  if (isnan(edge->def.clearance) || point->r < CORE_SHARE * edge->tooth_radius) return;
  const double clearance = clearance_at(seated->drive, edge, point);
  if (clearance >= found->angles[LEAST_CLEARANCE]) return;
  found->angles[LEAST_CLEARANCE] = clearance;
  found->tooth = seated->tooth;
  found->point = *point;
}

/* On a ramp the inner side meets the floor that the tips left a diameter earlier. */
static void note_end_edge(const struct seated_edge *seated, struct extremes *found) {
  const struct mill_edge *edge = &seated->edge;
  const double floor_height = mill_min(2 * edge->tooth_radius * tan(seated->drive->ramp), seated->top);
  const double from = mill_max(mill_edge_inner_radius(edge, floor_height), CORE_SHARE * edge->tooth_radius);
  for (int i = 0; i < CHECKED_POINTS && from < edge->tip_radius; i++) {
    struct mill_edge_point point;
    if (mill_edge_at_radius(edge, from + (edge->tip_radius - from) * i / CHECKED_POINTS, &point))
      note_point(seated, &point, found);
  }
}

static void note_edge(const struct seated_edge *seated, struct extremes *found) {
  const int count = count_points(&seated->edge, seated->top, CHECKED_POINTS);
  for (int i = 0; i < count; i++) {
    const struct mill_edge_point point = outer_point(&seated->edge, seated->top, i, count);
    note_point(seated, &point, found);
  }
  if (seated->drive->ramp > 0) note_end_edge(seated, found);
}

/* A hyperbola leaves its tangent ever further, so most at the top. */
static double bow_of(const struct mill_edge *edge, double top) {
  if (!is_hyperbola(edge)) return NAN;
  return top > edge->arc_top
             ? mill_edge_outer_radius(edge, top) - edge->tooth_radius - top * edge->cot_entering
             : 0;
}

static void note_tooth(const struct mill_cut *cut, int index, struct extremes *found) {
  const struct mill_tooth *tooth = &cut->cutter.teeth[index];
  struct seated_edge seated = {&cut->drive, index, tooth->edge, mill_cut_tooth_depth(cut, tooth)};
  if (seated.top <= 0) return;
  found->bow = fmax(found->bow, bow_of(&tooth->edge, seated.top));
  if (!mill_tooth_goes_straight(tooth)) {
    note_edge(&seated, found);
    return;
  }
  /* Along a straight path the edge turns with the body, from one side of the stock to the other. */
  for (int i = 0; i < CHECKED_POINTS; i++) {
    const double y = cut->stock.y_from + (cut->stock.y_to - cut->stock.y_from) * i / (CHECKED_POINTS - 1);
    mill_edge_init_turned(&seated.edge, &tooth->edge,
                          -atan(y / mill_tooth_ahead(tooth, tooth->edge.tooth_radius)));
    note_edge(&seated, found);
  }
}

static const struct angle_key {
  const char *key, *tooth_key, *long_name;
} angle_keys[EXTREMES] = {
    [LEAST_RAKE] = {"rake_min_deg", "tooth_rake_min_deg", "least working rake"},
    [MOST_RAKE] = {"rake_max_deg", "tooth_rake_max_deg", "greatest working rake"},
    [LEAST_INCLINATION] = {"inclination_min_deg", "tooth_inclination_min_deg", "least inclination"},
    [MOST_INCLINATION] = {"inclination_max_deg", "tooth_inclination_max_deg", "greatest inclination"},
    [LEAST_CLEARANCE] = {"clearance_min_deg", "tooth_clearance_min_deg", "least working clearance"}};

static void add_extremes(const struct mill_cut *cut, struct mill_result *result) {
  struct extremes found = none_found;
  for (int tooth = 0; tooth < cut->cutter.count; tooth++)
    note_tooth(cut, tooth, &found);
  for (int i = 0; i < EXTREMES; i++)
    if (!isnan(found.angles[i]))
      mill_result_number(result, angle_keys[i].key, angle_keys[i].long_name, found.angles[i] / MILL_DEG);
  if (!isnan(found.bow))
    mill_result_number(result, "edge_bow_um", "straight edge's departure from a cone", found.bow / MILL_UM);
  const double clearance = found.angles[LEAST_CLEARANCE] / MILL_DEG;
  if (clearance < 0)
    mill_result_warn(
        result,
        "The flank of tooth %d rubs: its working clearance is %.3g deg at radius %.4g mm, %.3g mm "
        "above its tip. Raise its clearance_deg by more than %.3g, or lower the depth or the feed.",
        found.tooth + 1, clearance, found.point.r / MILL_MM, found.point.z / MILL_MM, -clearance);
}

static void add_tooth_angles(const struct mill_cut *cut, struct mill_result *result) {
  double values[EXTREMES][MILL_MAX_TEETH];
  for (int tooth = 0; tooth < cut->cutter.count; tooth++) {
    struct extremes found = none_found;
    note_tooth(cut, tooth, &found);
    for (int i = 0; i < EXTREMES; i++)
      values[i][tooth] = found.angles[i] / MILL_DEG;
  }
  for (int i = 0; i < EXTREMES; i++)
    if (mill_result_find(result, angle_keys[i].key))
      mill_result_list(result, angle_keys[i].tooth_key, angle_keys[i].long_name, values[i],
                       cut->cutter.count);
}

/* ---- Arrays */

enum { RADIUS, HEIGHT, LAG, ENTERING, RAKE, INCLINATION, CLEARANCE, COLUMNS };

static const struct mill_column outline[COLUMNS] = {
    [RADIUS] = {"teeth/section/edge_radius", "mm", "radius"},
    [HEIGHT] = {"teeth/section/edge_height", "mm", "height"},
    [LAG] = {"teeth/section/lag", "deg", "angle by which the point follows its tooth"},
    [ENTERING] = {"teeth/section/entering_angle", "deg", "angle between the edge and the floor"},
    [RAKE] = {"teeth/section/rake", "deg", "working normal rake"},
    [INCLINATION] = {"teeth/section/inclination", "deg", "inclination"},
    [CLEARANCE] = {"teeth/section/clearance", "deg", "working normal clearance"},
};

static void describe_point(const struct mill_cut *cut, const struct mill_tooth *tooth, int index, int outer,
                           double values[COLUMNS]) {
  const double top = mill_max(mill_cut_tooth_depth(cut, tooth), 0) + 0.1 * cut->stock.depth;
  const struct mill_edge *edge = &tooth->edge;
  const struct mill_edge_point point = index < INNER_POINTS
                                           ? inner_point(edge, top, index)
                                           : outer_point(edge, top, index - INNER_POINTS, outer);
  const struct mill_working_angles angles = mill_working_angles(edge, &point);
  values[RADIUS] = (point.r + tooth->radial_runout) / MILL_MM;
  values[HEIGHT] = (point.z + tooth->height) / MILL_MM;
  values[LAG] = point.lag / MILL_DEG;
  values[ENTERING] = atan2(point.normal_r, -point.normal_z) / MILL_DEG;
  values[RAKE] = atan(angles.tan_rake) / MILL_DEG;
  values[INCLINATION] = atan(angles.tan_inclination) / MILL_DEG;
  values[CLEARANCE] = clearance_at(&cut->drive, edge, &point) / MILL_DEG;
}

static void add_outlines(const struct mill_cut *cut, struct mill_result *result) {
  const int count = mill_result_find(result, "clearance_min_deg") ? COLUMNS : CLEARANCE;
  int outer = 0;
  for (const struct mill_tooth *tooth = cut->cutter.teeth; tooth < cut->cutter.teeth + cut->cutter.count;
       tooth++)
    outer = (int)mill_max(outer, count_points(&tooth->edge, mill_cut_tooth_depth(cut, tooth), OUTER_POINTS));
  const int points = INNER_POINTS + outer;
  double *arrays[COLUMNS];
  for (int i = 0; i < count; i++) {
    const struct mill_array array = {outline[i].path,
                                     outline[i].units,
                                     outline[i].long_name,
                                     .rank = 2,
                                     .shape = {(size_t)cut->cutter.count, (size_t)points},
                                     .scales = {"teeth/tooth"}};
    arrays[i] = mill_result_array(result, &array);
    if (!arrays[i]) return;
  }
  for (int at = 0; at < cut->cutter.count * points; at++) {
    double values[COLUMNS];
    describe_point(cut, &cut->cutter.teeth[at / points], at % points, outer, values);
    for (int i = 0; i < count; i++)
      arrays[i][at] = values[i];
  }
}

/* A skew straight edge sweeps r^2 = throat_radius^2 + ((z - throat_height) tan skew)^2 (Latos 1978). */
static void add_hyperbolas(const struct mill_subject *subject, bool listed, struct mill_result *result) {
  const struct mill_cutter *cutter = &subject->cut->cutter;
  double radius[MILL_MAX_TEETH], height[MILL_MAX_TEETH], skew[MILL_MAX_TEETH];
  for (int i = 0; i < cutter->count; i++) {
    const struct mill_tooth *tooth = &cutter->teeth[i];
    const struct mill_edge *edge = &tooth->edge;
    const double tan_skew = is_hyperbola(edge) ? hypot(edge->cot_entering, edge->lead_rate) : NAN,
                 foot = edge->arc_top_radius;
    radius[i] = (foot * fabs(edge->lead_rate) / tan_skew + tooth->radial_runout) / MILL_MM;
    height[i] = (tooth->height + edge->arc_top - foot * edge->cot_entering / mill_square(tan_skew)) / MILL_MM;
    skew[i] = atan(tan_skew) / MILL_DEG;
  }
  const struct {
    const char *key, *path, *units, *long_name;
    const double *values;
  } lists[] = {
      {"tooth_throat_radius_mm", "teeth/section/throat_radius", "mm", "hyperbola's throat radius", radius},
      {"tooth_throat_height_mm", "teeth/section/throat_height", "mm", "hyperbola's throat height", height},
      {"tooth_skew_deg", "teeth/section/skew", "deg", "edge's angle to the axis", skew}};
  for (int i = 0; i < MILL_COUNT(lists); i++) {
    if (listed) mill_result_list(result, lists[i].key, lists[i].long_name, lists[i].values, cutter->count);
    if (!subject->summary_only)
      mill_result_series(result, lists[i].path, lists[i].units, lists[i].long_name, lists[i].values,
                         (size_t)cutter->count, "teeth/tooth");
  }
}

static enum mill_status add_sections(const struct mill_subject *subject, struct mill_result *result,
                                     struct mill_error *error) {
  (void)error;
  /* A run's table of teeth is kept for their loads. */
  const bool listed = strcmp(result->kind, "check") == 0;
  add_extremes(subject->cut, result);
  if (listed) add_tooth_angles(subject->cut, result);
  if (!subject->summary_only) add_outlines(subject->cut, result);
  if (mill_result_find(result, "edge_bow_um")) add_hyperbolas(subject, listed, result);
  return MILL_OK;
}

const struct mill_report mill_report_edge_sections = {.before = add_sections};
