/* Each test cut becomes a case of its own, so that it is built like any other cut. */
#include "setup/calibration.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "formats/dynamometer.h"
#include "setup/model_read.h"
#include "text/number.h"

static const char *const feeds[] = {"feed_per_tooth_mm", "feed_per_rev_mm", "feed_mm_per_min", NULL};
static const char *const speeds[] = {"spindle_rpm", "speed_m_per_min", NULL};

/* Copies whichever of the names (ended by NULL) the item gives into its own `cut`, displacing its rivals. */
static enum mill_status override_cut(const struct mill_group *item, struct mill_case *own,
                                     const char *const *names, struct mill_error *error) {
  int given = -1;
  for (int i = 0; names[i]; i++)
    if (mill_group_has(item, names[i])) given = i;
  if (given < 0) return MILL_OK;
  MILL_TRY(mill_group_one_of(item, names, &given, error));
  char path[48];
  (void)snprintf(path, sizeof path, "cut.%s", names[given]);
  const double value = mill_group_number(item, names[given]) / mill_unit_of(path)->factor;
  return mill_case_set(own, path, mill_number_round(value, 15).text, error);
}

static enum mill_status write_case(const struct mill_group *item, struct mill_case *own, bool power,
                                   struct mill_error *error) {
  static const char *const lengths[] = {"depth_mm", "width_mm", "offset_mm"};
  const char *position = mill_group_text(item, "position");
  MILL_TRY(override_cut(item, own, feeds, error));
  MILL_TRY(override_cut(item, own, speeds, error));
  if (position) {
    MILL_TRY(mill_case_set(own, "cut.position", position, error));
    if (strcmp(position, "centre") != 0) mill_case_unset(own, "cut.offset_mm");
  }
  for (int i = 0; i < MILL_COUNT(lengths); i++)
    MILL_TRY(override_cut(item, own, (const char *const[]){lengths[i], NULL}, error));
  mill_case_unset(own, "calibration");
  mill_case_unset(own, "material");
  MILL_TRY(mill_case_set(own, "material.law", power ? "power" : "linear", error));
  MILL_TRY(mill_case_set(own, "material.ktc_mpa", "1", error));
  return power ? mill_case_set(own, "material.chip_exponent", "1", error) : MILL_OK;
}

static enum mill_status read_test_cut(const struct mill_group *item, bool power, struct mill_test_cut *test,
                                      struct mill_error *error) {
  test->name = strdup(mill_group_text(item, "file"));
  test->given_ends[0] = mill_group_number(item, "from_s");
  test->given_ends[1] = mill_group_number(item, "to_s");
  struct mill_case *own = mill_case_copy(item->settings);
  enum mill_status status =
      own && test->name ? write_case(item, own, power, error) : MILL_OUT_OF_MEMORY(error);
  struct mill_error cause;
  if (status == MILL_OK && (status = mill_cut_read(own, true, &test->cut, &cause)) != MILL_OK) {
    test->cut = (struct mill_cut){0};
    mill_error_set(error, "%s (in %s)", cause.message, item->path);
  }
  mill_case_free(own);
  MILL_TRY(status);
  const struct mill_cut *cut = &test->cut;
  if (mill_teeth_retreat(&cut->cutter) || mill_fitting_presses(&cut->cutter))
    return MILL_REFUSE(item, NULL, error,
                       "the fit takes the teeth as rigid and as the only load; make the test cuts without "
                       "sprung teeth or a burnisher");
  if (cut->drive.variation > 0 || cut->drive.table.range > 0 || cut->given.noise > 0 ||
      cut->given.entry_rate > 0)
    return MILL_REFUSE(item, NULL, error,
                       "a test cut's force must follow its chip and repeat every revolution: leave out speed "
                       "variation, uneven table motion and simulation.load_law");
  return MILL_OK;
}

/* One recording is in memory at a time. */
static enum mill_status measure(const struct mill_group *group, struct mill_calibration *calibration,
                                struct mill_test_cut *test, struct mill_result *notes,
                                struct mill_error *error) {
  struct mill_dynamometer_channels channels = {.time = mill_group_text(group, "time"),
                                               .force = {mill_group_text(group, "force_x"),
                                                         mill_group_text(group, "force_y"),
                                                         mill_group_text(group, "force_z")},
                                               .sample_rate = mill_group_number(group, "sample_rate_hz"),
                                               .force_scale = mill_group_number(group, "force_scale_n"),
                                               .skipped_lines = (int)mill_group_integer(group, "skip_lines"),
                                               .notes = notes};
  if (channels.time && !isnan(channels.sample_rate))
    return MILL_REFUSE(group, "time", error, "give either this or sample_rate_hz");
  struct mill_force_record recording;
  enum mill_status status = mill_dynamometer_read(test->name, &channels, &recording, error);
  calibration->refused = channels.refused;
  if (status == MILL_OK) status = mill_test_cut_measure(calibration, test, &recording, error);
  mill_force_record_free(&recording);
  return status;
}

enum mill_status mill_calibration_read(const struct mill_case *settings, const struct mill_progress *progress,
                                       struct mill_calibration *calibration, struct mill_result *notes,
                                       struct mill_error *error) {
  const struct mill_group top = mill_case_group(settings, ""),
                          group = mill_case_group(settings, "calibration");
  const char *law = mill_group_text(&top, mill_group_has(&group, "law") ? "calibration.law" : "material.law");
  const bool power = law && strcmp(law, "power") == 0;
  *calibration = (struct mill_calibration){
      .remove_drift = mill_group_switch(&group, "remove_drift"),
      .bandwidth = fmin(mill_group_number(&group, "bandwidth_hz"), INFINITY),
      .power = power,
      .edge_forces =
          mill_group_has(&group, "edge_forces") ? mill_group_switch(&group, "edge_forces") : !power,
      .estimate_runout = mill_group_switch(&group, "estimate_runout"),
      .axes = mill_group_has(&group, "force_z") ? MILL_AXES : 2};
  MILL_TRY(mill_group_require(&top, "calibration", error));
  MILL_TRY(mill_group_require(&top, "cut", error));
  const int count = mill_group_count(&group, "cuts");
  if (count == 0)
    return MILL_REFUSE(&group, "cuts", error, "is empty; list the test cuts, each with its file");
  calibration->cuts = calloc((size_t)count, sizeof *calibration->cuts);
  if (!calibration->cuts) return MILL_OUT_OF_MEMORY(error);
  calibration->count = count;
  for (int i = 0; i < count; i++) {
    const struct mill_group item = mill_group_item(&group, "cuts", i);
    MILL_TRY(read_test_cut(&item, power, &calibration->cuts[i], error));
  }
  MILL_TRY(mill_calibration_check(calibration, error));
  for (int i = 0; i < count; i++) {
    MILL_TRY(mill_progress_report(progress, i, count + 1, error));
    MILL_TRY(measure(&group, calibration, &calibration->cuts[i], notes, error));
  }
  return MILL_OK;
}

void mill_calibration_blame(const struct mill_case *settings, const struct mill_calibration *calibration,
                            struct mill_error *error) {
  const struct mill_group group = mill_case_group(settings, "calibration");
  if (calibration->refused) mill_group_blame(&group, calibration->refused, error, "%s", error->message);
  for (int i = 0; i < calibration->count; i++) {
    const struct mill_group item = mill_group_item(&group, "cuts", i);
    if (calibration->cuts[i].refused)
      mill_group_blame(&item, calibration->cuts[i].refused, error, "%s", error->message);
  }
}
