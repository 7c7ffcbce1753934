/* Each tooth's life from its own load. Taylor's formula asks for a depth, a width and a feed. A tooth gets
 * those of the box that has the volume of its chip, and the same spread along the axis and across the feed. A
 * plain cutter thus has its nominal regime, and steps, runout, pitch and vibration count by themselves. */
#include <math.h>

#include "analysis/load_statistics.h"
#include "jobs/reports/report.h"
#include "setup/special.h"

/* A share of the speed, which changes a life by about a third. */
static const double OTHER_SPEED = 0.1;

/* The rate of removal, and that rate times the speed, each coordinate and its square. */
enum { VOLUME, SPEED, Y, Y_SQUARED, Z, Z_SQUARED, MOMENTS };

static void measure(void *context, const struct mill_tooth_work *work, double *values) {
  (void)context;
  for (int i = 0; i < MOMENTS; i++)
    values[i] = 0;
  for (int i = 0; i < work->chip->count; i++) {
    const struct mill_element *piece = &work->chip->elements[i];
    const double rate = piece->thickness * piece->width * piece->radius * work->chip->spindle_speed;
    const double y = piece->radius * piece->cos_phi, z = piece->point.z;
    values[VOLUME] += rate;
    values[SPEED] += rate * piece->radius * work->chip->spindle_speed;
    values[Y] += rate * y;
    values[Y_SQUARED] += rate * y * y;
    values[Z] += rate * z;
    values[Z_SQUARED] += rate * z * z;
  }
}

/* An even spread over a length L has the variance L^2 / 12. */
static double extent(const struct mill_statistic *moments, int first) {
  const double volume = moments[VOLUME].mean;
  return sqrt(12 * mill_max(moments[first + 1].mean / volume - mill_square(moments[first].mean / volume), 0));
}

/* Of the stock that stands above a height. */
static double stock_width(const struct mill_stock *stock, double height) {
  double width = 0;
  for (int i = 0; i < stock->box_count; i++)
    if (stock->boxes[i].top > height) width += stock->boxes[i].y_to - stock->boxes[i].y_from;
  return width;
}

/* NaN for a tooth that cuts nothing. */
static double tooth_life(const struct mill_cut *cut, const struct mill_taylor *taylor, int tooth,
                         const struct mill_statistic *moments) {
  if (!(moments[VOLUME].mean > 0)) return NAN;
  const double radius = cut->cutter.teeth[tooth].edge.tooth_radius;
  struct mill_regime regime = {.speed = cut->drive.spindle_speed * radius,
                               .depth = extent(moments, Z),
                               .width = extent(moments, Y),
                               .diameter = 2 * radius,
                               .teeth = cut->cutter.count,
                               .kv = 1};
  /* A tooth on a straight path crosses all the stock, at a speed that changes. */
  if (mill_tooth_goes_straight(&cut->cutter.teeth[tooth])) {
    regime.width = stock_width(&cut->stock, cut->cutter.teeth[tooth].height);
    regime.speed = moments[SPEED].mean / moments[VOLUME].mean;
  }
  regime.feed = moments[VOLUME].mean * MILL_TURN / cut->drive.spindle_speed / (regime.depth * regime.width);
  const double life = mill_taylor_life(taylor, &regime);
  return isfinite(regime.feed) && isfinite(life) ? life : NAN;
}

void mill_tooth_lives_report(const struct mill_tool_life *life, const double *minutes, int count,
                             double feed_speed, struct mill_result *result) {
  double shortest = NAN, first = NAN;
  for (int tooth = 0; tooth < count; tooth++) {
    if (isnan(minutes[tooth]) || minutes[tooth] > shortest * (1 - 1e-6)) continue;
    shortest = minutes[tooth];
    first = tooth + 1;
  }
  mill_result_number(result, "life_minutes", "tool life", shortest);
  mill_result_number(result, "life_length_m", "length milled in that time",
                     shortest * MILL_MINUTE * feed_speed);
  mill_result_number(result, "first_worn_tooth", "tooth that wears out first", first);
  mill_result_list(result, "tooth_life_minutes", "life", minutes, count);
  mill_economic_life_report(life, result);
}

/* Handbooks' constants go with the nominal speed. A ball, or a small cutter with round inserts, cuts at
 * another. */
static void warn_of_speed(const struct mill_cut *cut, const struct mill_taylor *taylor,
                          struct mill_result *result) {
  const double first = mill_result_value(result, "first_worn_tooth");
  if (isnan(first)) return;
  const struct mill_tooth *tooth = &cut->cutter.teeth[(int)first - 1];
  const double nominal = cut->drive.spindle_speed * tooth->edge.tooth_radius,
               fastest = cut->drive.spindle_speed * mill_cut_tooth_reach(cut, tooth);
  if (mill_tooth_goes_straight(tooth) || fabs(fastest / nominal - 1) < OTHER_SPEED) return;
  mill_result_warn(result,
                   "The tool life is for the nominal speed, %.0f m/min, but at this depth the edge cuts at "
                   "up to %.0f m/min. "
                   "If the constants are for that speed, the life is %.3g times as long.",
                   nominal * MILL_MINUTE, fastest * MILL_MINUTE, pow(nominal / fastest, 1 / taylor->m));
}

static enum mill_status add_lives(const struct mill_subject *subject, const struct mill_tool_life *life,
                                  struct mill_result *result, struct mill_error *error) {
  const struct mill_cut *cut = subject->cut;
  double minutes[MILL_MAX_TEETH];
  for (int tooth = 0; tooth < cut->cutter.count; tooth++) {
    struct mill_statistic moments[MOMENTS];
    MILL_TRY(mill_statistics_of_tooth(subject->engine, subject->motion, tooth, measure, NULL, MOMENTS,
                                      moments, error));
    minutes[tooth] = tooth_life(cut, &life->taylor, tooth, moments) / MILL_MINUTE;
  }
  mill_tooth_lives_report(life, minutes, cut->cutter.count, cut->drive.feed_speed, result);
  warn_of_speed(cut, &life->taylor, result);
  return MILL_OK;
}

/* Before the run, this only finds the faults of the case. */
static enum mill_status report(const struct mill_subject *subject, struct mill_result *result,
                               struct mill_error *error) {
  const struct mill_group group = mill_case_group(subject->settings, "life");
  struct mill_tool_life life;
  if (!mill_case_subjects(subject->settings).life) return MILL_OK;
  MILL_TRY(mill_tool_life_read(subject->settings, &life, error));
  enum mill_status status = MILL_OK;
  if (life.has_taylor && subject->cut->drive.ramp != 0)
    status =
        MILL_REFUSE(&group, "taylor", error, "the formula does not hold for a ramp or a plunge; remove it");
  else if (life.has_taylor && subject->motion)
    status = add_lives(subject, &life, result, error);
  mill_tool_life_free(&life);
  return status;
}

const struct mill_report mill_report_tooth_life = {.before = report, .after = report};
