#include "jobs/job.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "analysis/entry_crossing.h"
#include "analysis/entry_shock.h"
#include "setup/model_read.h"

/* a first contact within this share of the chip's height is at the tip */
static const double TIP_SHARE = 0.01;

enum { LAW_SAMPLES = MILL_LOAD_LAW_STEPS + 1, RESPONSE_SAMPLES = 2001 };

#define MICROSECOND 1e-6

struct tooth_entry {
  struct mill_cut cut;
  struct mill_machine machine;
  struct mill_machine along[MILL_AXES]; /* the modes as a force along each axis meets them */
  struct mill_engine *engine;
  int tooth;
  struct mill_crossing in, out;
};

/* One axis's modes, and the law that would suit the most flexible of them. */
struct axis {
  char name;
  const struct mill_mode *modes, *main; /* `main` is NULL if none has mass */
  int count;
  double half_periods;
  struct mill_optimal_law optimal;
};

struct name {
  char text[64];
};

static struct name named(const char *start, const struct axis *axis) {
  struct name name;
  (void)snprintf(name.text, sizeof name.text, "%s%c", start, axis->name);
  return name;
}

/* A mode takes the part of the force along its direction, at half the depth, and moves by that part again. */
static enum mill_status project_modes(struct tooth_entry *entry, struct mill_error *error) {
  for (int i = 0; i < entry->machine.count * MILL_AXES; i++) {
    struct mill_mode mode = entry->machine.modes[i / MILL_AXES];
    const double part = mode.direction[i % MILL_AXES] * mill_mode_amplitude(&mode, entry->cut.stock.top / 2);
    if (fabs(part) < 1e-9) continue;
    mode.stiffness /= part * part;
    MILL_TRY(mill_machine_add(&entry->along[i % MILL_AXES], &mode, error));
  }
  return MILL_OK;
}

static struct axis axis_of(const struct tooth_entry *entry, enum mill_axis which) {
  struct axis axis = {.name = "xyz"[which],
                      .modes = entry->along[which].modes,
                      .count = entry->along[which].count,
                      .half_periods = NAN};
  for (int i = 0; i < axis.count; i++)
    if (axis.modes[i].omega > 0 && (!axis.main || axis.modes[i].stiffness < axis.main->stiffness))
      axis.main = &axis.modes[i];
  if (!axis.main) return axis;
  axis.half_periods = axis.main->omega * entry->in.law.duration / MILL_PI;
  axis.optimal = mill_optimal_law(axis.half_periods);
  return axis;
}

static enum mill_status choose_tooth(const struct mill_case *settings, struct tooth_entry *entry,
                                     struct mill_error *error) {
  const struct mill_group group = mill_case_group(settings, "entry"), cut = mill_case_group(settings, "cut");
  int given;
  MILL_TRY(mill_entry_tooth_read(settings, entry->cut.cutter.count, &given, error));
  double most = 0;
  for (int tooth = 0; tooth < entry->cut.cutter.count; tooth++) {
    if (given >= 0 && tooth != given) continue;
    const double area = mill_crossing_fullest(&entry->cut, entry->engine, tooth);
    if (area <= most * (1 + 1e-6)) continue;
    most = area;
    entry->tooth = tooth;
  }
  if (most > 0) return MILL_OK;
  if (given >= 0)
    return MILL_REFUSE(&group, "tooth", error, "tooth %d cuts nothing, so it has no entry", given + 1);
  return MILL_REFUSE(&cut, NULL, error, "no tooth reaches the stock; check its depth, width and offset");
}

static enum mill_status find_crossings(const struct mill_case *settings, struct tooth_entry *entry,
                                       struct mill_error *error) {
  const struct mill_group cut = mill_case_group(settings, "cut");
  if (entry->cut.drive.ramp > 0)
    return MILL_REFUSE(&cut, "ramp_deg", error,
                       "`entry` describes a level cut; on a descending path the end edge stays in the work");
  MILL_TRY(mill_engine_create(&entry->cut, &entry->engine, error));
  MILL_TRY(choose_tooth(settings, entry, error));
  if (!mill_crossing_find(&entry->cut, entry->engine, entry->tooth, MILL_ENTERING, &entry->in) ||
      !mill_crossing_find(&entry->cut, entry->engine, entry->tooth, MILL_LEAVING, &entry->out))
    return MILL_REFUSE(&cut, "depth_mm", error,
                       "at this depth the flute of tooth %d never leaves the work, so it has no entry",
                       entry->tooth + 1);
  if (entry->cut.given.entry_rate > 0) {
    mill_load_law_exponential(entry->cut.given.entry_rate, &entry->in.law);
    mill_load_law_exponential(entry->cut.given.exit_rate, &entry->out.law);
  }
  return MILL_OK;
}

static void add_kind(const struct tooth_entry *entry, const struct mill_crossing *crossing, const char *key,
                     const char *long_name, struct mill_result *result) {
  enum { SIDE, GRADUAL, GIVEN };
  static const char *const kinds[] = {"side", "gradual", "given", NULL};
  mill_result_category(result, key, long_name, kinds,
                       entry->cut.given.entry_rate > 0 ? GIVEN
                       : crossing->gradual             ? GRADUAL
                                                       : SIDE);
}

static void add_first_contact(const struct tooth_entry *entry, struct mill_result *result) {
  enum { NONE, TIP, EDGE, RAKE_FACE, WHOLE_FACE };
  static const char *const places[] = {"none", "tip", "edge", "rake_face", "whole_face", NULL};
  const struct mill_crossing *in = &entry->in;
  const bool at_tip = in->first.z <= TIP_SHARE * in->chip.points[MILL_CHIP_ROWS - 1]->z;
  const int point = at_tip ? TIP : in->first_on_edge ? EDGE : RAKE_FACE;
  const int place = in->gradual ? NONE : in->law.duration == 0 ? WHOLE_FACE : point;
  const double known = in->gradual ? NAN : 1;
  const double rise = in->first.z > 1e-12 ? in->first.z : 0; /* the search stops just short of the tip */
  const double height = entry->cut.cutter.teeth[entry->tooth].height + rise;
  mill_result_category(result, "first_contact", "first contact", places, place);
  mill_result_number(result, "first_contact_radius_mm", "radius of first contact",
                     known * in->first.radius / MILL_MM);
  mill_result_number(result, "first_contact_height_mm", "height of first contact", known * height / MILL_MM);
  mill_result_number(result, "first_contact_angle_deg", "angle of first contact",
                     known * in->first.phi / MILL_DEG);
  mill_result_number(result, "entry_chip_area_mm2", "chip area at the side",
                     known * in->chip.area / mill_square(MILL_MM));
}

static void add_shock(const struct tooth_entry *entry, const struct axis *axis, struct mill_result *result) {
  static const char *const kinds[] = {"none", "sinh", "sine", "trapezoid", NULL};
  const struct mill_load_law *law = &entry->in.law;
  mill_result_number(result, named("dynamic_factor_", axis).text, named("dynamic factor along ", axis).text,
                     axis->count ? mill_shock_factor(axis->modes, axis->count, law) : NAN);
  mill_result_number(result, named("half_periods_", axis).text,
                     named("entry time in half periods along ", axis).text, axis->half_periods);
  mill_result_category(result, named("optimal_law_", axis).text, named("optimal law along ", axis).text,
                       kinds, (int)axis->optimal.kind);
  mill_result_number(result, named("law_deviation_", axis).text,
                     named("deviation from the optimal law along ", axis).text,
                     axis->main ? mill_load_law_deviation(law, &axis->optimal) : NAN);
}

static void add_summary(const struct tooth_entry *entry, struct mill_result *result) {
  const struct mill_optimal_law ramp = {MILL_OPTIMAL_NONE, 0};
  mill_result_number(result, "tooth", "tooth", entry->tooth + 1);
  add_kind(entry, &entry->in, "entry_kind", "kind of entry", result);
  mill_result_number(result, "entry_time_us", "entry time", entry->in.law.duration / MICROSECOND);
  add_first_contact(entry, result);
  mill_result_number(result, "ramp_deviation", "deviation from a straight ramp",
                     mill_load_law_deviation(&entry->in.law, &ramp));
  for (enum mill_axis which = MILL_X; which < MILL_AXES; which++) {
    const struct axis axis = axis_of(entry, which);
    add_shock(entry, &axis, result);
  }
  add_kind(entry, &entry->out, "exit_kind", "kind of exit", result);
  mill_result_number(result, "exit_time_us", "exit time", entry->out.law.duration / MICROSECOND);
}

static void warn_of_retreat(const struct tooth_entry *entry, struct mill_result *result) {
  const struct mill_tooth *tooth = &entry->cut.cutter.teeth[entry->tooth];
  if (mill_tooth_retreats(tooth, MILL_RETREAT_RADIAL) || mill_tooth_retreats(tooth, MILL_RETREAT_AXIAL))
    mill_result_warn(result,
                     "Tooth %d is taken as staying on its stop; `run` shows how far its spring gives.",
                     entry->tooth + 1);
}

static void add_times(struct mill_result *result, const char *path, const char *long_name, double span,
                      int count) {
  double *times = mill_result_series(result, path, "us", long_name, NULL, (size_t)count, NULL);
  for (int i = 0; times && i < count; i++)
    times[i] = span * i / (count - 1) / MICROSECOND;
}

static void add_laws(const struct tooth_entry *entry, struct mill_result *result) {
  add_times(result, "entry/time", "time from first touch", entry->in.law.span, LAW_SAMPLES);
  mill_result_series(result, "entry/load", "1", "share of the full load", entry->in.law.share, LAW_SAMPLES,
                     "entry/time");
  mill_result_plot(result, "entry/load");
  add_times(result, "exit/time", "time from the start of the exit", entry->out.law.span, LAW_SAMPLES);
  double *left =
      mill_result_series(result, "exit/load", "1", "share of the full load", NULL, LAW_SAMPLES, "exit/time");
  for (int i = 0; left && i < LAW_SAMPLES; i++)
    left[i] = 1 - entry->out.law.share[i];
  mill_result_plot(result, "exit/load");
}

/* Each axis has its own times, since their frequencies may be far apart. */
static void add_response(const struct mill_load_law *law, const struct axis *axis,
                         struct mill_result *result) {
  const struct name times = named("response/time_", axis);
  const double span = law->duration + 3 * MILL_TURN / axis->main->omega;
  add_times(result, times.text, "time from first touch", span, RESPONSE_SAMPLES);
  double *deflection = mill_result_series(result, named("response/deflection_", axis).text, "1",
                                          named("deflection over static deflection along ", axis).text, NULL,
                                          RESPONSE_SAMPLES, times.text);
  if (deflection)
    mill_shock_response(axis->modes, axis->count, law, span / (RESPONSE_SAMPLES - 1), RESPONSE_SAMPLES,
                        deflection);
}

static void add_optimal_law(const struct mill_load_law *law, const struct axis *axis,
                            struct mill_result *result) {
  double *optimal =
      mill_result_series(result, named("entry/optimal_load_", axis).text, "1",
                         named("optimal law along ", axis).text, NULL, LAW_SAMPLES, "entry/time");
  for (int i = 0; optimal && i < LAW_SAMPLES; i++)
    optimal[i] = mill_optimal_law_at(&axis->optimal, law->span / law->duration * i / MILL_LOAD_LAW_STEPS);
}

static void add_axes(const struct tooth_entry *entry, struct mill_result *result) {
  for (enum mill_axis which = MILL_X; which < MILL_AXES; which++) {
    const struct axis axis = axis_of(entry, which);
    if (axis.main) add_response(&entry->in.law, &axis, result);
    if (axis.optimal.kind != MILL_OPTIMAL_NONE) add_optimal_law(&entry->in.law, &axis, result);
  }
}

static double *add_grid(struct mill_result *result, const char *path, const char *units,
                        const char *long_name) {
  const struct mill_array array = {.path = path,
                                   .units = units,
                                   .long_name = long_name,
                                   .rank = 2,
                                   .shape = {MILL_CHIP_ROWS, MILL_CHIP_COLUMNS},
                                   .scales = {"chip/height"}};
  return mill_result_array(result, &array);
}

static void add_chip(const struct tooth_entry *entry, struct mill_result *result) {
  const struct mill_crossing *in = &entry->in;
  if (in->gradual) return;
  double *heights = mill_result_series(result, "chip/height", "mm", "height", NULL, MILL_CHIP_ROWS, NULL);
  double *radii = add_grid(result, "chip/radius", "mm", "radius");
  double *times = add_grid(result, "chip/entry_time", "us", "time from first touch");
  for (int row = 0; heights && radii && times && row < MILL_CHIP_ROWS; row++) {
    heights[row] = (entry->cut.cutter.teeth[entry->tooth].height + in->chip.points[row]->z) / MILL_MM;
    for (int column = 0; column < MILL_CHIP_COLUMNS; column++) {
      const struct mill_chip_point *point = &in->chip.points[row][column];
      *radii++ = point->radius / MILL_MM;
      *times++ = (point->angle - in->first.angle) / entry->cut.drive.spindle_speed / MICROSECOND;
    }
  }
}

enum mill_status mill_job_entry(const struct mill_case *settings, const struct mill_job_options *options,
                                struct mill_result *result, struct mill_error *error) {
  struct tooth_entry *entry = calloc(1, sizeof *entry);
  if (!entry) return MILL_OUT_OF_MEMORY(error);
  enum mill_status status = mill_cut_read(settings, true, &entry->cut, error);
  if (status == MILL_OK) status = mill_machine_read(settings, &entry->machine, error);
  if (status == MILL_OK) status = project_modes(entry, error);
  if (status == MILL_OK) status = find_crossings(settings, entry, error);
  if (status == MILL_OK) add_summary(entry, result);
  if (status == MILL_OK) warn_of_retreat(entry, result);
  if (status == MILL_OK && entry->machine.assumed)
    mill_result_warn(result, "The dynamics are assumed, not measured (`milldyn tool` lists what was "
                             "assumed), so the dynamic factors are estimates.");
  if (status == MILL_OK && !options->summary_only) {
    add_laws(entry, result);
    add_axes(entry, result);
    add_chip(entry, result);
  }
  mill_engine_free(entry->engine);
  mill_machine_free(&entry->machine);
  for (int axis = 0; axis < MILL_AXES; axis++)
    mill_machine_free(&entry->along[axis]);
  mill_cut_free(&entry->cut);
  free(entry);
  return status == MILL_OK ? mill_result_status(result, error) : status;
}
