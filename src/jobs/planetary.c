#include <math.h>

#include "base/numbers.h"
#include "jobs/job.h"
#include "jobs/planetary_cut.h"
#include "jobs/reports/slideway.h"
#include "setup/inspections.h"
#include "setup/special.h"
#include "special/planetary_floor.h"

static const double NOTICEABLE = 0.1; /* vibration over this share of the marks' height is warned of */

enum { POINTS_PER_LOOP = 96 };

static double stock_section(const struct mill_head *head) {
  const double swept = head->carrier_radius + head->greatest_tip;
  double floor = HUGE_VAL, area = 0;
  for (int i = 0; i < head->cutter.count; i++)
    floor = mill_min(floor, head->lowest + head->cutter.teeth[i].height);
  for (int i = 0; i < head->stock.box_count; i++) {
    const struct mill_box *box = &head->stock.boxes[i];
    area += mill_max(mill_min(box->y_to, swept) - mill_max(box->y_from, -swept), 0) *
            mill_max(box->top - floor, 0);
  }
  return area;
}

/* A tip is fastest on the outside of the head, where its satellite's turning and the carrier's add up, and
 * slowest on the inside. As in any cutting speed, the feed is left out. */
static void add_summary(const struct mill_head *head, bool simulated, struct mill_result *result) {
  const struct mill_drive *drive = &head->drive;
  const double per_minute = 60 * drive->spindle_speed, arm = head->carrier_radius;
  mill_result_number(result, "spindle_rpm", "speed of the carrier", drive->spindle_speed / MILL_RPM);
  mill_result_number(result, "feed_per_rev_mm", "feed per turn of the carrier",
                     drive->feed_per_revolution / MILL_MM);
  mill_result_number(result, "feed_mm_per_min", "table feed", 60 * drive->feed_speed / MILL_MM);
  if (!simulated)
    mill_result_number(result, "removal_rate_cm3_per_min", "removal rate",
                       60e6 * drive->feed_speed * stock_section(head));
  mill_result_number(result, "satellite_rpm", "speed of a satellite, seen from the work",
                     head->ratio * drive->spindle_speed / MILL_RPM);
  mill_result_number(result, "speed_min_m_per_min", "least cutting speed",
                     per_minute * (head->ratio * head->least_tip - arm));
  mill_result_number(result, "speed_max_m_per_min", "greatest cutting speed",
                     per_minute * (head->ratio * head->greatest_tip + arm));
  mill_result_number(result, "swept_diameter_mm", "diameter that the tips sweep",
                     2 * (arm + head->greatest_tip) / MILL_MM);
  mill_result_number(result, "gear_module_mm", "module of the gears", head->module / MILL_MM);
  mill_result_number(result, "pattern_revolutions", "turns after which the paths repeat", head->cycle_turns);
}

struct tip {
  double x, y, speed;
};

static struct tip tip_at(const struct mill_head *head, int satellite, int index, double time) {
  const struct mill_tooth *tooth = &head->cutter.teeth[index];
  const struct mill_satellite at = mill_head_satellite(head, satellite, time);
  const double radius = tooth->edge.tip_radius + tooth->radial_runout,
               rotation = head->ratio * head->drive.spindle_speed;
  const double x = radius * sin(at.angle - tooth->angle), y = radius * cos(at.angle - tooth->angle);
  return (struct tip){at.x + x, at.y + y, hypot(at.velocity_x + rotation * y, at.velocity_y - rotation * x)};
}

static double *add_grid(struct mill_result *result, const char *path, const char *long_name, size_t rows,
                        size_t columns, const char *column_scale) {
  return mill_result_array(result, &(struct mill_array){.path = path,
                                                        .units = "mm",
                                                        .long_name = long_name,
                                                        .rank = 2,
                                                        .shape = {rows, columns},
                                                        .scales = {"head/satellite", column_scale}});
}

/* Where every tip is at time 0. */
static void add_layout(const struct mill_head *head, struct mill_result *result) {
  const size_t satellites = (size_t)head->satellites, teeth = (size_t)head->cutter.count;
  const char *scale = "head/satellite";
  double *satellite = mill_result_series(result, scale, "1", "satellite", NULL, satellites, NULL);
  double *tooth = mill_result_series(result, "head/tooth", "1", "tooth", NULL, teeth, NULL);
  double *x = add_grid(result, "head/x", "tip along the feed", satellites, teeth, "head/tooth");
  double *y = add_grid(result, "head/y", "tip across the feed", satellites, teeth, "head/tooth");
  if (!satellite || !tooth || !x || !y) return;
  for (int k = 0; k < head->satellites; k++)
    for (int i = 0; i < head->cutter.count; i++) {
      const struct tip tip = tip_at(head, k, i, 0);
      satellite[k] = k + 1;
      tooth[i] = i + 1;
      *x++ = tip.x / MILL_MM;
      *y++ = tip.y / MILL_MM;
    }
  const double sides[] = {head->stock.y_from / MILL_MM, head->stock.y_to / MILL_MM};
  mill_result_series(result, "head/stock_y", "mm", "sides of the stock", sides, 2, NULL);
}

/* The finishing tooth of satellite 1 over one turn of the carrier. The other paths are turned copies. */
static void add_path(const struct mill_head *head, struct mill_result *result) {
  const size_t count = 1 + POINTS_PER_LOOP * (size_t)ceil(head->ratio);
  const char *scale = "path/time";
  double *time = mill_result_series(result, scale, "s", "time", NULL, count, NULL);
  double *x = mill_result_series(result, "path/x", "mm", "along the feed", NULL, count, scale);
  double *y = mill_result_series(result, "path/y", "mm", "across the feed", NULL, count, scale);
  double *speed =
      mill_result_series(result, "path/speed", "m/min", "speed over the work", NULL, count, scale);
  if (!time || !x || !y || !speed) return;
  for (size_t i = 0; i < count; i++) {
    time[i] = MILL_TURN / head->drive.spindle_speed * (double)i / (double)(count - 1);
    const struct tip tip = tip_at(head, 0, head->cutter.finisher, time[i]);
    x[i] = tip.x / MILL_MM;
    y[i] = tip.y / MILL_MM;
    speed[i] = 60 * tip.speed;
  }
  mill_result_plot(result, "path/speed");
}

/* The floor is that of a rigid head. Its search needs satellites that stay clear of the spindle's axis. */
static enum mill_status add_floor(const struct mill_case *settings, const struct mill_job_options *options,
                                  bool wanted, struct mill_head_floor *floor, struct mill_result *result,
                                  struct mill_error *error) {
  const struct mill_head *head = floor->head;
  if (head->carrier_radius <= mill_max(head->reach, head->cutter.radius)) {
    if (wanted)
      mill_result_warn(result, "There is no floor for a satellite that reaches across the spindle's axis.");
    return MILL_OK;
  }
  /* Toward the rim the loops touch a line only here and there, and leave no floor. */
  const double reach = head->carrier_radius + head->least_tip / 2;
  struct mill_surface surface;
  MILL_TRY(mill_head_floor_open(floor, &surface, error));
  struct mill_floor_inspection inspection =
      mill_floor_inspection_of(surface, &head->stock, -reach, reach, &options->progress);
  MILL_TRY(mill_floor_inspection_read(settings, &inspection, error));
  if (wanted) MILL_TRY(mill_floor_inspection_report(&inspection, result, error));
  if (floor->out_of_memory) return MILL_OUT_OF_MEMORY(error);
  return mill_slideway_report(settings, true, result, error);
}

/* Vibration along Z goes into the floor whole. Across it, it shifts the marks, and so counts by their slope.
 */
static void warn_of_floor(struct mill_result *result) {
  const double sideways = hypot(mill_result_value(result, "displacement_x_pp_um"),
                                mill_result_value(result, "displacement_y_pp_um"));
  const double height = mill_result_value(result, "displacement_z_pp_um") +
                        sideways * fmax(mill_result_value(result, "rdq"), 0);
  const double marks = mill_result_value(result, "pt_um");
  if (height > NOTICEABLE * marks ||
      (isfinite(marks) && mill_result_value(result, "chatter_frequency_hz") > 0))
    mill_result_warn(
        result,
        "A planetary head's floor is that of a rigid machine. The vibration here may add %.2g um "
        "to its Pt of %.2g um, and Ra and flatness are too good likewise.",
        height, marks);
}

/* A shoulder's wall stands at the nominal radius by design. */
static void warn_of_wide_stock(const struct mill_head *head, struct mill_result *result) {
  const struct mill_stock *stock = &head->stock;
  const double reach = head->carrier_radius + mill_max(head->reach, head->cutter.radius);
  const double beyond = mill_max(stock->y_to - reach, 0) + mill_max(-stock->y_from - reach, 0);
  if (beyond > 1e-6 * reach)
    mill_result_warn(result,
                     "%.4g mm of the stock's width lies beyond the teeth, which reach %.5g mm from the "
                     "head's path, and stays uncut. Check cut.width_mm and cut.offset_mm.",
                     beyond / MILL_MM, reach / MILL_MM);
}

static enum mill_status describe(const struct mill_case *settings, const struct mill_job_options *options,
                                 bool simulate, const struct mill_head *head, const struct mill_head_cut *cut,
                                 struct mill_result *result, struct mill_error *error) {
  const bool cuts = cut->material.law, with_floor = simulate && !options->summary_only;
  struct mill_head_floor floor = {.head = head};
  add_summary(head, cuts && simulate, result);
  warn_of_wide_stock(head, result);
  if (!options->summary_only) {
    add_layout(head, result);
    add_path(head, result);
  }
  const enum mill_status status = add_floor(settings, options, with_floor, &floor, result, error);
  mill_head_floor_free(&floor);
  MILL_TRY(status);
  if (cuts) MILL_TRY(mill_head_cut_report(settings, options, head, cut, simulate, result, error));
  if (with_floor) warn_of_floor(result);
  return mill_result_status(result, error);
}

static enum mill_status perform(const struct mill_case *settings, const struct mill_job_options *options,
                                bool simulate, struct mill_result *result, struct mill_error *error) {
  struct mill_head head;
  struct mill_head_cut cut;
  MILL_TRY(mill_head_read(settings, &head, error));
  enum mill_status status = mill_head_cut_read(settings, &head, &cut, error);
  if (status == MILL_OK) {
    status = describe(settings, options, simulate, &head, &cut, result, error);
    mill_machine_free(&cut.machine);
  }
  mill_head_free(&head);
  return status;
}

enum mill_status mill_job_planetary_run(const struct mill_case *settings,
                                        const struct mill_job_options *options, struct mill_result *result,
                                        struct mill_error *error) {
  return perform(settings, options, true, result, error);
}

enum mill_status mill_job_planetary_check(const struct mill_case *settings,
                                          const struct mill_job_options *options, struct mill_result *result,
                                          struct mill_error *error) {
  return perform(settings, options, false, result, error);
}
