/* What was made of the table's uneven motion. */
#include <math.h>

#include "jobs/reports/report.h"

/* Shares of the feed speed. A record slower than the first holds the departure alone, and one that is off by
 * the second was made at another feed. */
static const double DEPARTURE_ONLY = 0.1, OTHER_FEED = 0.1;

static enum mill_status before(const struct mill_subject *subject, struct mill_result *result,
                               struct mill_error *error) {
  const struct mill_drive *drive = &subject->cut->drive;
  const struct mill_table_motion *table = &drive->table;
  if (table->period == 0) return MILL_OK;
  mill_result_number(result, "table_motion_pp_um", "table's unevenness, peak to peak",
                     table->range / MILL_UM);
  mill_result_number(result, "table_motion_period_s", "period of the table's unevenness", table->period);
  const double ratio = table->recorded_speed / drive->feed_speed;
  if (ratio > DEPARTURE_ONLY && fabs(ratio - 1) > OTHER_FEED)
    mill_result_warn(
        result,
        "The table's motion was recorded at %.4g mm/min, and its jerks are laid on this cut's %.4g "
        "mm/min. A table jerks differently at each feed: record it at this one.",
        table->recorded_speed * 60 / MILL_MM, drive->feed_speed * 60 / MILL_MM);
  return mill_result_status(result, error);
}

const struct mill_report mill_report_table_motion = {.before = before};
