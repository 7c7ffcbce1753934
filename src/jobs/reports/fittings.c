/* The fittings' part of a result: what follows from the dimensions of a cam guide and of a burnishing ball
 * (equations of Melnychuk et al. 2017, 4.7), and how far sprung teeth give. */
#include <math.h>

#include "dynamics/tooth_states.h"
#include "jobs/reports/report.h"

enum { POINTS = 101 };

/* The finisher if it is guided, or else the first tooth that is. */
static const struct mill_tooth *guided_tooth(const struct mill_cutter *cutter) {
  const struct mill_tooth *tooth = &cutter->teeth[cutter->finisher];
  for (int i = 0; i < cutter->count && !mill_tooth_goes_straight(tooth); i++)
    tooth = &cutter->teeth[i];
  return tooth;
}

/* 4.27, in m/min. */
static double speed_at(const struct mill_cut *cut, const struct mill_guide *guide, double y) {
  return 60 * cut->drive.spindle_speed * (guide->distance + y * y / guide->distance);
}

/* 4.38-4.41. A circular path stays on the part while its arc runs off the far end, and there it enters once
 * for each side that the arc still crosses. */
static double entries_saved(const struct mill_cut *cut, double radius) {
  const double from = cut->stock.y_from, to = cut->stock.y_to;
  const double sag_from = radius - sqrt(radius * radius - from * from);
  const double sag_to = radius - sqrt(radius * radius - to * to);
  return (from * to < 0 ? sag_from + sag_to : fabs(sag_to - sag_from)) / cut->drive.feed_per_revolution;
}

static void add_guide(const struct mill_cut *cut, const struct mill_tooth *tooth,
                      struct mill_result *result) {
  const struct mill_guide *guide = &tooth->fittings.guide;
  const double from = cut->stock.y_from, to = cut->stock.y_to, slope = tan(guide->half_angle);
  mill_result_number(result, "straight_width_mm", "length of the straight path",
                     2 * guide->distance * slope / MILL_MM);
  mill_result_number(result, "straight_distance_mm", "its distance from the axis", guide->distance / MILL_MM);
  mill_result_number(result, "straight_speed_min_m_per_min", "least cutting speed on it",
                     speed_at(cut, guide, mill_clamp(0, from, to)));
  mill_result_number(result, "straight_speed_max_m_per_min", "greatest cutting speed on it",
                     speed_at(cut, guide, mill_max(-from, to)));
  mill_result_number(result, "straight_entries_saved", "entries fewer than on a circle, per part",
                     entries_saved(cut, tooth->edge.tooth_radius));
  mill_result_number(result, "slide_stroke_mm", "stroke of the slide", guide->stroke / MILL_MM);
  mill_result_number(result, "slide_speed_max_m_per_s", "its speed at the ends of the line",
                     cut->drive.spindle_speed * tooth->edge.tooth_radius * slope);
}

/* The slide turns with the body, so the tip keeps its normal angles while its inclination changes (4.31). The
 * rake is taken along the chip's flow, which leans as much as the edge (4.36), and the clearance along the
 * motion (4.37). */
static void add_line(const struct mill_cut *cut, const struct mill_tooth *tooth, struct mill_result *result) {
  const struct mill_edge_def *def = &tooth->edge.def;
  const double normal_rake = atan(tan(def->axial_rake) * cos(def->radial_rake));
  double ys[POINTS], speeds[POINTS], inclinations[POINTS], rakes[POINTS], clearances[POINTS];
  for (int i = 0; i < POINTS; i++) {
    const double y = cut->stock.y_from + (cut->stock.y_to - cut->stock.y_from) * i / (POINTS - 1);
    const double inclination = atan(y / tooth->fittings.guide.distance) - def->radial_rake,
                 cosine = cos(inclination);
    ys[i] = y / MILL_MM;
    speeds[i] = speed_at(cut, &tooth->fittings.guide, y);
    inclinations[i] = inclination / MILL_DEG;
    rakes[i] = asin(1 - cosine * cosine * (1 - sin(normal_rake))) / MILL_DEG;
    clearances[i] = asin(cosine * sin(def->clearance)) / MILL_DEG;
  }
  const char *axis = "straight/y";
  mill_result_series(result, axis, "mm", "across the feed", ys, POINTS, NULL);
  mill_result_series(result, "straight/speed", "m/min", "cutting speed", speeds, POINTS, axis);
  mill_result_series(result, "straight/inclination", "deg", "inclination", inclinations, POINTS, axis);
  mill_result_series(result, "straight/rake", "deg", "rake along the chip's flow", rakes, POINTS, axis);
  if (!isnan(def->clearance))
    mill_result_series(result, "straight/clearance", "deg", "clearance along the motion", clearances, POINTS,
                       axis);
}

static void add_ball(const struct mill_cut *cut, struct mill_result *result) {
  const struct mill_burnisher *ball = &cut->cutter.fittings.burnisher;
  mill_result_number(result, "burnishing_force_n", "force of the ball on the face", ball->force);
  mill_result_number(result, "burnishing_indentation_um", "depth of its imprint",
                     ball->indentation / MILL_UM);
  mill_result_number(result, "burnishing_indentation_ratio", "that depth over its radius",
                     ball->indentation / ball->ball_radius);
  /* The source's rule is feed = 0.1 sqrt(ball radius x Ra), in mm and um. */
  mill_result_number(result, "burnishing_rule_ra_um", "Ra by the shop rule for this feed",
                     0.1 * mill_square(cut->drive.feed_per_revolution) / ball->ball_radius / MILL_UM);
  mill_result_warn(result,
                   "Plastic flow under the burnishing ball is not modelled: the floor is its geometric "
                   "imprint, and measured Ra has been several times higher.");
}

static enum mill_status before(const struct mill_subject *subject, struct mill_result *result,
                               struct mill_error *error) {
  (void)error;
  const struct mill_cut *cut = subject->cut;
  if (!mill_paths_are_circles(&cut->cutter)) add_guide(cut, guided_tooth(&cut->cutter), result);
  if (!mill_paths_are_circles(&cut->cutter) && !subject->summary_only)
    add_line(cut, guided_tooth(&cut->cutter), result);
  if (mill_fitting_presses(&cut->cutter)) add_ball(cut, result);
  return MILL_OK;
}

const struct mill_report mill_report_fittings = {.before = before};

/* ---- How far sprung teeth give */

static const struct {
  const char *key, *greatest, *path, *long_name;
} names[MILL_RETREATS] = {
    {"tooth_retreat_radial_max_um", "greatest radial retreat", "teeth/retreat_radial",
     "retreat toward the axis"},
    {"tooth_retreat_axial_max_um", "greatest axial retreat", "teeth/retreat_axial", "retreat from the face"}};

static void add_series(const struct mill_subject *subject, int way, struct mill_result *result) {
  const struct mill_array *time = mill_result_find_array(result, "teeth/time");
  if (!time) return;
  const size_t teeth = (size_t)subject->cut->cutter.count, count = time->shape[0];
  const double *times = time->values;
  const struct mill_array array = {
      names[way].path, "um", names[way].long_name, 2, {teeth, count}, {"teeth/tooth", "teeth/time"}, NULL};
  double *values = mill_result_array(result, &array);
  for (size_t i = 0; values && i < teeth * count; i++) {
    double retreat[MILL_RETREATS];
    mill_motion_retreat(subject->motion, (int)(i / count), times[i % count], retreat);
    values[i] = retreat[way] / MILL_UM;
  }
}

static enum mill_status add_retreats(const struct mill_subject *subject, struct mill_result *result,
                                     struct mill_error *error) {
  const struct mill_motion *motion = subject->motion;
  const int teeth = subject->cut->cutter.count;
  for (int way = 0; way < MILL_RETREATS && motion->teeth; way++) {
    double greatest[MILL_MAX_TEETH] = {0};
    for (int tooth = 0; tooth < teeth; tooth++) {
      const struct mill_delay_history *past = &motion->teeth->histories[tooth];
      if (past->nodes)
        greatest[tooth] =
            mill_delay_history_extent(past, (double[]){1}, 1, motion->from, motion->to).high[way] / MILL_UM;
    }
    mill_result_list(result, names[way].key, names[way].greatest, greatest, teeth);
    add_series(subject, way, result);
  }
  return mill_result_status(result, error);
}

const struct mill_report mill_report_retreat = {.after = add_retreats};
