/* Speed, feed, tilt and the table's uneven motion, from the `cut` group. */
#include <stdlib.h>

#include "setup/model_read.h"

#define MAX_RANGE 20e-3 /* m, as for the sine */

static enum mill_status read_sine(const struct mill_group *group, double feed_speed,
                                  struct mill_table_motion *table, struct mill_error *error) {
  static const char *const names[] = {"period_s", "period_mm", NULL};
  int given = 0;
  if (mill_group_has(group, "time_s"))
    return MILL_REFUSE(group, "time_s", error, "belongs to a record, and amplitude_um asks for a sine");
  MILL_TRY(mill_group_one_of(group, names, &given, error));
  *(given == 0 ? &table->period : &table->wavelength) = mill_group_number(group, names[given]);
  table->range = 2 * mill_group_number(group, "amplitude_um");
  mill_table_motion_set_feed(table, feed_speed);
  return MILL_OK;
}

static enum mill_status check_record(const struct mill_group *group, struct mill_error *error) {
  static const char *const periods[] = {"period_s", "period_mm"};
  for (int i = 0; i < MILL_COUNT(periods); i++)
    if (mill_group_has(group, periods[i]))
      return MILL_REFUSE(group, periods[i], error,
                         "belongs to a sine; a record repeats after its own length");
  MILL_TRY(mill_group_require(group, "time_s", error));
  const int count = mill_group_count(group, "position_um"), times = mill_group_count(group, "time_s");
  if (count < 3 || count > MILL_TABLE_MOTION_MAX_SAMPLES)
    return MILL_REFUSE(group, "position_um", error, "found %d values; allowed: 3 to %d", count,
                       MILL_TABLE_MOTION_MAX_SAMPLES);
  if (times != count)
    return MILL_REFUSE(group, "time_s", error, "found %d values; position_um has %d", times, count);
  return MILL_OK;
}

static enum mill_status read_record(const struct mill_group *group, double feed_speed,
                                    struct mill_table_motion *table, struct mill_error *error) {
  MILL_TRY(check_record(group, error));
  table->count = mill_group_count(group, "position_um");
  table->times = calloc(2 * (size_t)table->count, sizeof *table->times);
  if (!table->times) return MILL_OUT_OF_MEMORY(error);
  table->departures = table->times + table->count;
  const double start = mill_group_number_at(group, "time_s", 0);
  for (int i = 0; i < table->count; i++) {
    table->times[i] = mill_group_number_at(group, "time_s", i) - start;
    table->departures[i] = mill_group_number_at(group, "position_um", i);
    if (i > 0 && table->times[i] <= table->times[i - 1])
      return MILL_REFUSE(group, "time_s", error, "time %d is %g, after %g; the times must rise", i + 1,
                         start + table->times[i], start + table->times[i - 1]);
  }
  table->period = table->times[table->count - 1];
  if (table->period < MILL_TABLE_MOTION_LEAST_PERIOD || table->period > MILL_TABLE_MOTION_MOST_PERIOD)
    return MILL_REFUSE(group, "time_s", error, "the record lasts %g s; allowed: %g to %g s", table->period,
                       MILL_TABLE_MOTION_LEAST_PERIOD, MILL_TABLE_MOTION_MOST_PERIOD);
  mill_table_motion_detrend(table, feed_speed);
  if (table->range <= MAX_RANGE) return MILL_OK;
  return MILL_REFUSE(
      group, "position_um", error,
      "the table strays over %g mm from a steady feed; allowed: %g mm. Check the record's unit",
      table->range / MILL_MM, MAX_RANGE / MILL_MM);
}

static enum mill_status read_table_motion(const struct mill_case *settings, double feed_speed,
                                          struct mill_table_motion *table, struct mill_error *error) {
  static const char *const forms[] = {"amplitude_um", "position_um", NULL};
  const struct mill_group cut = mill_case_group(settings, "cut");
  const struct mill_group group = mill_group_child(&cut, "table_motion");
  int form = 0;
  if (!mill_group_has(&cut, "table_motion")) return MILL_OK;
  if (feed_speed < 1e-12)
    return MILL_REFUSE(&cut, "table_motion", error, "the table stands still in a plunge");
  MILL_TRY(mill_group_one_of(&group, forms, &form, error));
  const enum mill_status status = (form == 0 ? read_sine : read_record)(&group, feed_speed, table, error);
  if (status != MILL_OK) mill_table_motion_free(table);
  return status;
}

static enum mill_status read_speed_and_feed(const struct mill_group *cut, const struct mill_cutter *cutter,
                                            struct mill_drive *drive, struct mill_error *error) {
  static const char *const speeds[] = {"spindle_rpm", "speed_m_per_min", NULL};
  static const char *const feeds[] = {"feed_per_tooth_mm", "feed_per_rev_mm", "feed_mm_per_min", NULL};
  int speed = 0, feed = 0;
  MILL_TRY(mill_group_one_of(cut, speeds, &speed, error));
  MILL_TRY(mill_group_one_of(cut, feeds, &feed, error));
  const double spindle_speed = mill_group_number(cut, speeds[speed]) / (speed == 0 ? 1 : cutter->radius);
  const double per_revolution[] = {cutter->count, 1, MILL_TURN / spindle_speed};
  mill_drive_set_speed(drive, spindle_speed, mill_group_number(cut, feeds[feed]) * per_revolution[feed]);
  if (drive->feed_per_revolution <= cutter->radius) return MILL_OK;
  return MILL_REFUSE(cut, feeds[feed], error,
                     "this is %g mm per revolution; the model needs it well below the cutter's radius, %g mm",
                     drive->feed_per_revolution / MILL_MM, cutter->radius / MILL_MM);
}

enum mill_status mill_drive_read(const struct mill_case *settings, const struct mill_cutter *cutter,
                                 struct mill_drive *drive, struct mill_error *error) {
  const struct mill_group top = mill_case_group(settings, ""), cut = mill_case_group(settings, "cut");
  const struct mill_tooth *finisher = &cutter->teeth[cutter->finisher];
  *drive = (struct mill_drive){.ramp = mill_group_number(&cut, "ramp_deg"),
                               .tilt = mill_group_number(&cut, "spindle_tilt_deg"),
                               .cross_tilt = mill_group_number(&cut, "spindle_cross_tilt_deg"),
                               .tilt_pivot = finisher->edge.tip_radius - mill_tooth_inset(finisher)};
  MILL_TRY(mill_group_require(&top, "cut", error));
  mill_drive_set_variation(drive, mill_group_number_or(&cut, "speed_variation.amplitude_percent", 0),
                           mill_group_number(&cut, "speed_variation.frequency_ratio"));
  MILL_TRY(read_speed_and_feed(&cut, cutter, drive, error));
  return read_table_motion(settings, drive->feed_speed, &drive->table, error);
}
