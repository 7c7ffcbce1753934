/* Fits a force law to test cuts, and describes the fit. */
#include <math.h>
#include <stdio.h>

#include "base/units.h"
#include "jobs/job.h"
#include "setup/calibration.h"
#include "text/number.h"

static const double scale_error = 0.03; /* of a dynamometer, as a share */
/* Shares beyond which a fit is warned of: the force that does not repeat each revolution, the error of the
 * stated speed, the misses of a mean force and of the traces, and krc over ktc. */
static const double most_unrepeated = 0.35, most_speed_error = 0.01, most_mean_miss = 0.1,
                    most_trace_error = 0.6, most_radial_ratio = 1.5;

enum { ANGLES = 720, FEW_REVOLUTIONS = 5, SHORT_RECORDING = 10 /* revolutions */, WRITTEN_DIGITS = 5 };

/* Pa. Soft wood gives some 20 MPa, and hardened steel in thin chips some 10,000. */
static const double least_usual_ktc = 15e6, most_usual_ktc = 20e9;

static const struct {
  const char *stem, *ending, *long_name;
} parameters[MILL_LAW_PARAMETERS] = {{"ktc", "_mpa", "tangential cutting coefficient"},
                                     {"krc", "_mpa", "radial cutting coefficient"},
                                     {"kac", "_mpa", "axial cutting coefficient"},
                                     {"kte", "_n_per_mm", "tangential edge coefficient"},
                                     {"kre", "_n_per_mm", "radial edge coefficient"},
                                     {"kae", "_n_per_mm", "axial edge coefficient"},
                                     {"chip_exponent", "", "chip exponent"},
                                     {"radial_chip_exponent", "", "radial chip exponent"},
                                     {"axial_chip_exponent", "", "axial chip exponent"}};

struct name {
  char text[80];
};

static struct name joined(const char *start, const char *middle, const char *end) {
  struct name name;
  (void)snprintf(name.text, sizeof name.text, "%s%s%s", start, middle, end);
  return name;
}

static const char *const axis_keys[] = {"x", "y", "z"}, *const axis_names[] = {"X", "Y", "Z"};

/* One standard deviation is about half the interval. */
static void write_spread(const struct mill_calibration *calibration, struct mill_buffer *group) {
  const struct mill_estimate *tangential = &calibration->law[MILL_KTC], *radial = &calibration->law[MILL_KRC];
  if (!isfinite(tangential->interval + radial->interval)) return;
  mill_buffer_print(
      group, "  basis = \"measured\"; force_spread_percent = %s; radial_spread_percent = %s;\n",
      mill_number_round(100 * fmin(hypot(scale_error, tangential->interval / (2 * tangential->value)), 1), 2)
          .text,
      mill_number_round(100 * fmin(hypot(scale_error, radial->interval / (2 * radial->value)), 1), 2).text);
}

static void add_law(const struct mill_calibration *calibration, struct mill_result *result) {
  static const char *const laws[] = {"linear", "power", NULL};
  struct mill_buffer group = {0};
  mill_result_category(result, "law", "force law", laws, calibration->power);
  mill_buffer_print(&group, "material = {\n  law = \"%s\";\n", laws[calibration->power]);
  for (int i = 0; i < (calibration->power ? MILL_LAW_PARAMETERS : MILL_TERMS); i++) {
    const struct mill_estimate *estimate = &calibration->law[i];
    const struct name key = joined(parameters[i].stem, "", parameters[i].ending);
    const double unit = mill_unit_of(key.text)->factor;
    mill_result_number(result, key.text, parameters[i].long_name, estimate->value / unit);
    mill_result_number(result, joined(parameters[i].stem, "_interval", parameters[i].ending).text,
                       joined("95 % interval of the ", parameters[i].long_name, "").text,
                       estimate->interval / unit);
    if (!estimate->fitted) continue;
    mill_buffer_print(&group, "  %s = %s;", key.text,
                      mill_number_round(estimate->value / unit, WRITTEN_DIGITS).text);
    if (isfinite(estimate->interval))
      mill_buffer_print(&group, "  # +- %s", mill_number_round(estimate->interval / unit, 3).text);
    mill_buffer_text(&group, "\n");
  }
  write_spread(calibration, &group);
  mill_buffer_text(&group, "};\n");
  result->out_of_memory |= group.out_of_memory;
  if (!group.out_of_memory) mill_result_attribute(result, "", "material", group.text);
  mill_buffer_free(&group);
  mill_result_number(result, "residual_n", "residual of the mean forces (rms)", calibration->residual);
}

static void add_runout(const struct mill_calibration *calibration, struct mill_result *result) {
  double values[MILL_MAX_RUNOUT_TEETH], intervals[MILL_MAX_RUNOUT_TEETH];
  const int teeth = calibration->cuts->cut.cutter.count;
  for (int i = 0; i < teeth; i++) {
    values[i] = calibration->runout[i].value / MILL_UM;
    intervals[i] = calibration->runout[i].interval / MILL_UM;
  }
  mill_result_list(result, "runout_radial_um", "radial runout", values, teeth);
  mill_result_list(result, "runout_radial_interval_um", "95 % interval", intervals, teeth);
}

static double trace_error(const struct mill_test_cut *test) {
  return mill_waveform_distance(&test->measured, &test->simulated) /
         mill_waveform_distance(&test->measured, NULL);
}

static double overall_trace_error(const struct mill_calibration *calibration) {
  double miss = 0, size = 0;
  for (const struct mill_test_cut *test = calibration->cuts; test < calibration->cuts + calibration->count;
       test++) {
    miss = hypot(miss, mill_waveform_distance(&test->measured, &test->simulated));
    size = hypot(size, mill_waveform_distance(&test->measured, NULL));
  }
  return miss / size;
}

/* Sets one cut's item of a summary list, which the first cut makes. `value` is in SI. */
static void list_item(const struct mill_calibration *calibration, int cut, const char *key,
                      const char *long_name, double value, struct mill_result *result) {
  if (cut == 0) mill_result_list(result, key, long_name, (double[MILL_MAX_TEST_CUTS]){0}, calibration->count);
  const struct mill_summary_item *item = mill_result_find(result, key);
  if (item) item->values[cut] = value / mill_unit_of(key)->factor;
}

static double feed_per_tooth(const struct mill_test_cut *test) {
  return test->cut.drive.feed_per_revolution / test->cut.cutter.count;
}

static void add_cuts(const struct mill_calibration *calibration, struct mill_result *result) {
  for (int i = 0; i < calibration->count; i++) {
    const struct mill_test_cut *test = &calibration->cuts[i];
    list_item(calibration, i, "cut_feed_per_tooth_mm", "feed per tooth", feed_per_tooth(test), result);
    list_item(calibration, i, "cut_spindle_rpm", "measured speed", test->measured_speed, result);
    list_item(calibration, i, "cut_from_s", "averaged from", test->from, result);
    list_item(calibration, i, "cut_to_s", "to", test->to, result);
    list_item(calibration, i, "cut_revolutions", "revolutions", (double)test->revolutions, result);
    list_item(calibration, i, "cut_air_ends", "ends in air", test->air_ends, result);
    list_item(calibration, i, "cut_trace_error_percent", "trace error", trace_error(test), result);
    for (int axis = 0; axis < calibration->axes && axis < MILL_AXES; axis++)
      list_item(calibration, i, joined("cut_force_", axis_keys[axis], "_mean_n").text,
                joined("mean force ", axis_names[axis], "").text, test->mean[axis], result);
  }
}

static void warn_of_cut(const struct mill_test_cut *test, struct mill_result *result) {
  const char *file = test->name;
  const double stated = test->cut.drive.spindle_speed;
  if (test->unrepeated > most_unrepeated)
    mill_result_warn(result,
                     "%s: %.0f %% of the force does not repeat each revolution. The cut chattered, or the "
                     "spindle did not turn at %.0f rpm; check the speed, or leave this cut out.",
                     file, 100 * test->unrepeated, stated / MILL_RPM);
  if (fabs(test->measured_speed - stated) > most_speed_error * stated)
    mill_result_warn(
        result,
        "%s: the spindle turned at %.0f rpm, not %.0f; give that speed and the table feed, so that "
        "the feed per tooth is right.",
        file, test->measured_speed / MILL_RPM, stated / MILL_RPM);
  const bool is_long = isfinite(test->overview_time[SHORT_RECORDING]);
  if (test->revolutions < FEW_REVOLUTIONS && is_long && !test->window_given)
    mill_result_warn(result, "%s: only %zu revolutions were averaged; choose the part with from_s and to_s.",
                     file, test->revolutions);
}

static void warn_of_scatter(const struct mill_calibration *calibration, struct mill_result *result) {
  const struct mill_test_cut *farthest = calibration->cuts;
  double most_miss = 0, most_force = 0;
  for (const struct mill_test_cut *test = calibration->cuts; test < calibration->cuts + calibration->count;
       test++)
    for (int axis = 0; axis < calibration->axes && axis < MILL_AXES; axis++) {
      const double miss = fabs(test->mean[axis] - test->fitted[axis]);
      if (miss > most_miss) farthest = test;
      most_miss = mill_max(most_miss, miss);
      most_force = mill_max(most_force, fabs(test->mean[axis]));
    }
  if (most_miss > most_mean_miss * most_force)
    mill_result_warn(
        result,
        "%s: its mean force is %.3g N from the fit; check each file's feed and depth, and the part averaged.",
        farthest->name, most_miss);
}

static void warn(const struct mill_calibration *calibration, struct mill_result *result) {
  const struct mill_estimate *law = calibration->law;
  for (int i = 0; i < calibration->count; i++)
    warn_of_cut(&calibration->cuts[i], result);
  warn_of_scatter(calibration, result);
  if (law[MILL_KRC].value < 0 || law[MILL_KRC].value > most_radial_ratio * law[MILL_KTC].value ||
      overall_trace_error(calibration) > most_trace_error)
    mill_result_warn(result,
                     "The fit is unlike a cut: the radial force is negative or far above the tangential "
                     "one, or the traces differ widely. Check the columns and signs of force_x and "
                     "force_y, and cut.position.");
  if (law[MILL_KTC].value < least_usual_ktc || law[MILL_KTC].value > most_usual_ktc)
    mill_result_warn(result,
                     "A ktc of %.3g MPa is outside what metals, plastics and wood give. The likely cause is "
                     "the unit of the forces (kN, lbf or volts read as N): name it in the headings, or give "
                     "calibration.force_scale_n.",
                     law[MILL_KTC].value / 1e6);
  if (isnan(law[MILL_KTC].interval))
    mill_result_warn(result, "The cuts are too few for confidence intervals; add one at another feed.");
  for (int i = MILL_KTE; i <= MILL_KRE; i++)
    if (law[i].value < -law[i].interval)
      mill_result_warn(result, "An edge coefficient is negative; check the dynamometer's zero, or set "
                               "calibration.edge_forces = false.");
  for (int i = MILL_TERMS; i < MILL_LAW_PARAMETERS; i++)
    if (law[i].fitted && isnan(law[i].interval) && !isnan(law[MILL_KTC].interval))
      mill_result_warn(result,
                       "The %s is held at %s, the end of its range; try calibration.edge_forces = true, or "
                       "the linear law.",
                       parameters[i].long_name, mill_number_round(law[i].value, 2).text);
  for (int i = 0; calibration->estimate_runout && i < calibration->cuts->cut.cutter.count; i++)
    if (!isfinite(calibration->runout[i].interval))
      mill_result_warn(result,
                       "The traces do not fix every tooth's runout, as when a tooth never cuts; add a "
                       "cut at a higher feed.");
}

/* An array with a row for each cut, or a value for each if `columns`, the path of a scale, is NULL. With an
 * axis, the path and the name end in it. */
static double *add_rows(const char *columns, const char *path, const char *units, const char *long_name,
                        int axis, struct mill_result *result) {
  const struct mill_array *rows = mill_result_find_array(result, "means/cut"),
                          *scale = columns ? mill_result_find_array(result, columns) : rows;
  if (!rows || !scale) return NULL;
  const struct name full_path = joined(path, axis < 0 ? "" : axis_keys[axis], ""),
                    name = joined(long_name, axis < 0 ? "" : axis_names[axis], "");
  return mill_result_array(result, &(struct mill_array){full_path.text,
                                                        units,
                                                        name.text,
                                                        columns ? 2 : 1,
                                                        {rows->shape[0], scale->shape[0]},
                                                        {"means/cut", columns},
                                                        NULL});
}

static void add_means(const struct mill_calibration *calibration, struct mill_result *result) {
  const size_t count = (size_t)calibration->count;
  double *numbers = mill_result_series(result, "means/cut", "1", "test cut", NULL, count, NULL);
  double *feeds = add_rows(NULL, "means/feed_per_tooth", "mm", "feed per tooth", -1, result);
  double *depths = add_rows(NULL, "means/depth", "mm", "depth", -1, result);
  double *lows = add_rows(NULL, "means/y_from", "mm", "lower Y of the stock", -1, result);
  double *highs = add_rows(NULL, "means/y_to", "mm", "upper Y of the stock", -1, result);
  for (size_t i = 0; numbers && feeds && depths && lows && highs && i < count; i++) {
    const struct mill_stock *stock = &calibration->cuts[i].cut.stock;
    numbers[i] = (double)i + 1;
    feeds[i] = feed_per_tooth(&calibration->cuts[i]) / MILL_MM;
    depths[i] = stock->depth / MILL_MM;
    lows[i] = stock->y_from / MILL_MM;
    highs[i] = stock->y_to / MILL_MM;
  }
  for (int axis = 0; axis < calibration->axes && axis < MILL_AXES; axis++) {
    double *measured = add_rows(NULL, "means/measured_", "N", "measured mean force along ", axis, result);
    double *fitted = add_rows(NULL, "means/fitted_", "N", "fitted mean force along ", axis, result);
    for (size_t i = 0; measured && fitted && i < count; i++) {
      measured[i] = calibration->cuts[i].mean[axis];
      fitted[i] = calibration->cuts[i].fitted[axis];
    }
  }
  mill_result_plot(result, "means/measured_y");
}

static void add_revolutions(const struct mill_calibration *calibration, struct mill_result *result) {
  const char *scale = "revolution/spindle_angle";
  double *angles = mill_result_series(result, scale, "deg", "spindle angle", NULL, ANGLES, NULL);
  for (int i = 0; angles && i < ANGLES; i++)
    angles[i] = 360.0 * i / ANGLES;
  for (int axis = 0; axis < calibration->axes && axis < MILL_AXES; axis++) {
    double *measured = add_rows(scale, "revolution/measured_", "N", "measured force along ", axis, result);
    double *simulated = add_rows(scale, "revolution/simulated_", "N", "simulated force along ", axis, result);
    for (int i = 0; measured && simulated && i < calibration->count * ANGLES; i++) {
      const struct mill_test_cut *test = &calibration->cuts[i / ANGLES];
      const double angle = MILL_TURN * (i % ANGLES) / ANGLES;
      measured[i] = mill_waveform_at(&test->measured, axis, angle);
      simulated[i] = mill_waveform_at(&test->simulated, axis, angle);
    }
  }
}

static void add_recordings(const struct mill_calibration *calibration, struct mill_result *result) {
  enum { POINTS = MILL_OVERVIEW_POINTS };
  const char *scale = "recording/point";
  double *points = mill_result_series(result, scale, "1", "point", NULL, POINTS, NULL);
  double *times = add_rows(scale, "recording/time", "s", "time in the recording", -1, result);
  for (int i = 0; points && times && i < calibration->count * POINTS; i++) {
    points[i % POINTS] = i % POINTS + 1;
    times[i] = calibration->cuts[i / POINTS].overview_time[i % POINTS];
  }
  for (int axis = 0; axis < calibration->axes && axis < MILL_AXES; axis++) {
    double *forces =
        add_rows(scale, "recording/force_", "N", "mean over whole revolutions along ", axis, result);
    for (int i = 0; forces && i < calibration->count * POINTS; i++)
      forces[i] = calibration->cuts[i / POINTS].overview[axis][i % POINTS];
  }
}

enum mill_status mill_job_fit_forces(const struct mill_case *settings, const struct mill_job_options *options,
                                     struct mill_result *result, struct mill_error *error) {
  struct mill_calibration calibration;
  enum mill_status status = mill_calibration_read(settings, &options->progress, &calibration, result, error);
  if (status == MILL_OK) status = mill_calibration_fit(&calibration, &options->progress, error);
  if (status == MILL_BAD_INPUT) mill_calibration_blame(settings, &calibration, error);
  if (status == MILL_OK) {
    add_law(&calibration, result);
    mill_result_number(result, "trace_error_percent", "trace error (rms)",
                       100 * overall_trace_error(&calibration));
    if (calibration.estimate_runout) add_runout(&calibration, result);
    add_cuts(&calibration, result);
    warn(&calibration, result);
  }
  if (status == MILL_OK && !options->summary_only) {
    add_means(&calibration, result);
    add_revolutions(&calibration, result);
    add_recordings(&calibration, result);
  }
  mill_calibration_free(&calibration);
  return status;
}
