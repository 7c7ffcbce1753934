#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/numbers.h"
#include "cli/basis_page.h"
#include "cli/task.h"
#include "cli/terminal.h"
#include "setup/lobes.h"

static bool has_label(const struct mill_result *result, const char *key, const char *wanted) {
  const struct mill_summary_item *item = mill_result_find(result, key);
  const char *label = item ? mill_item_label(item, 0) : NULL;
  return label && strcmp(label, wanted) == 0;
}

static bool chatters(const struct mill_result *result) {
  return has_label(result, "stability", "chatter") || has_label(result, "stability", "period_doubling");
}

static double take_value(struct mill_page *page, const char *key) {
  mill_page_take(page, key);
  return mill_result_value(page->result, key);
}

static void print_verdict(struct mill_page *page) {
  const struct mill_result *result = page->result;
  const bool unsettled = has_label(result, "settled", "no");
  const double frequency = take_value(page, "chatter_frequency_hz");
  const double revolutions = take_value(page, "revolutions");
  mill_page_take(page, "settled");
  if (!mill_page_take(page, "stability")) return;
  if (has_label(result, "chatter_assessed", "no") && !chatters(result)) {
    const char *no_modes = mill_result_find(result, "satellite_rpm")
                               ? "the case has no modes; give the head's in `machine`"
                               : "the case has no modes; give a tool's stick-out, or a tap test";
    mill_page_text(page, "CHATTER NOT ASSESSED: %s",
                   has_label(result, "dynamics_basis", "not_modelled") ? no_modes
                   : has_label(result, "material_basis", "not_modelled")
                       ? "the case has no material"
                       : "the vibration is not allowed to change the chips");
    return;
  }
  /* The steady cut gives the figures only once the verdict is sure. */
  const bool doubtful = unsettled && !has_label(result, "method", "periodic");
  const char *verdict = has_label(result, "stability", "chatter") ? "CHATTER"
                        : chatters(result)                        ? "CHATTER (period doubling)"
                        : doubtful                                ? "PROBABLY STABLE"
                                                                  : "STABLE: no chatter";
  char pitch[48] = "";
  if (chatters(result) && isfinite(frequency))
    snprintf(pitch, sizeof pitch, " at %s Hz", mill_figure(frequency).text);
  mill_page_text(page, "%s%s (%s%s revolution%s simulated)", verdict, pitch, unsettled ? "not settled; " : "",
                 mill_figure(revolutions).text, revolutions == 1 ? "" : "s");
  if (has_label(result, "dynamics_basis", "assumed"))
    mill_page_text(
        page, "The modes are assumed, so near the limit this verdict may be wrong; a tap test settles it.");
}

/* The multiplier is shown only with a verdict. */
static void print_multiplier(struct mill_page *page) {
  const double multiplier = take_value(page, "multiplier");
  mill_page_take(page, "bistable");
  if (isnan(multiplier) || has_label(page->result, "chatter_assessed", "no")) return;
  char size[32] = "over 1000";
  if (multiplier <= 1000) snprintf(size, sizeof size, "%s", mill_figure(multiplier).text);
  const bool bistable = has_label(page->result, "bistable", "yes");
  if (multiplier < 1 && !bistable && has_label(page->result, "stability", "period_doubling") &&
      has_label(page->result, "settled", "yes")) {
    mill_page_text(
        page, "The doubled motion repeats with each revolution, and lasts: its Floquet multiplier is %s.",
        size);
    return;
  }
  mill_page_text(page, "The steady cut's Floquet multiplier is %s: a small disturbance %s.", size,
                 multiplier >= 1 ? "grows"
                 : bistable      ? "dies away, but a large one lasts"
                                 : "dies away");
}

static void print_method(struct mill_page *page) {
  const struct mill_summary_item *method = mill_page_take(page, "method");
  const double error = take_value(page, "error_percent");
  mill_page_skip(page, "chip_evaluations");
  if (!method) return;
  char estimate[48] = "not estimated";
  if (error < 1e-4)
    snprintf(estimate, sizeof estimate, "below 0.0001 %%");
  else if (isfinite(error))
    snprintf(estimate, sizeof estimate, "about %.*f %%", (int)mill_max(1 - floor(log10(error)), 0), error);
  mill_page_text(page, "The figures are by the method \"%s\"; their numerical error is %s.",
                 mill_item_label(method, 0), estimate);
}

/* A table of the keys QUANTITY_ROW_COLUMN. */
struct grid {
  const char *heading, *quantity;
  int row_count, column_count;
  const char *columns[3], *column_names[3];
};

static void print_grid(struct mill_page *page, const struct grid *grid) {
  static const char *const rows[] = {"x", "y", "z", "tangential"};
  static const char *const row_names[] = {"X, along the feed", "Y, across the feed", "Z, along the spindle",
                                          "tangential, all teeth"};
  double values[MILL_COUNT(rows) * MILL_COUNT(grid->columns)];
  const int count = grid->row_count * grid->column_count;
  const struct mill_shown_unit unit = mill_page_unit(page, grid->columns[0]);
  bool any = false;
  for (int i = 0; i < count; i++) {
    char key[64];
    snprintf(key, sizeof key, "%s_%s_%s", grid->quantity, rows[i / grid->column_count],
             grid->columns[i % grid->column_count]);
    values[i] = take_value(page, key) / unit.factor;
    any = any || fabs(values[i]) > 0;
  }
  if (!any) return;
  const int decimals = mill_figure_decimals(values, count);
  mill_page_heading(page, grid->heading);
  for (int row = -1; row < grid->row_count; row++) {
    char cells[160] = "";
    for (int c = 0; c < grid->column_count; c++) {
      const struct mill_figure figure =
          mill_figure_fixed(row < 0 ? 0 : values[row * grid->column_count + c], decimals);
      snprintf(cells + strlen(cells), sizeof cells - strlen(cells), " %14s",
               row < 0 ? grid->column_names[c] : figure.text);
    }
    mill_page_text(page, "%-24s%s%s%s", row < 0 ? "" : row_names[row], cells, row < 0 ? "" : " ",
                   row < 0 ? "" : unit.text);
  }
}

/* Says so when the teeth do not share the work evenly, to within a tenth. */
static void print_sharing(struct mill_page *page) {
  const struct mill_summary_item *item = mill_result_find(page->result, "tooth_volume_share");
  if (!item || item->count < 2) return;
  const double *share = item->values, even = 1.0 / item->count;
  int most = 0, least = 0;
  for (int i = 1; i < item->count; i++) {
    if (share[i] > share[most]) most = i;
    if (share[i] < share[least]) least = i;
  }
  if (share[most] - share[least] > 0.1 * even)
    mill_page_text(
        page,
        "Tooth %d removes the most, %.1f %%, and tooth %d the least, %.1f %%; an even share is %.1f %%.",
        most + 1, 100 * share[most], least + 1, 100 * share[least], 100 * even);
}

static void print(struct mill_page *page) {
  static const struct grid forces = {"Force on the cutter", "force", 4, 3, {"mean_n", "min_n", "max_n"},
                                     {"mean", "min", "max"}};
  static const struct grid deflections = {"Deflection of the cutter", "displacement",          3, 2,
                                          {"mean_um", "pp_um"},       {"mean", "peak to peak"}};
  print_verdict(page);
  print_multiplier(page);
  print_method(page);
  mill_page_heading(page, "Cut");
  mill_page_lines(page, "spindle_rpm speed_m_per_min contact_speed_* lead_angle_* side_angle_* "
                        "feed_* removal_rate_* tooth_passing_* table_motion_*");
  print_grid(page, &forces);
  mill_page_heading(page, "Load");
  mill_page_lines(page, "power_* torque_* spindle_* unevenness force_* *pressure* insert_load tool_stress_* "
                        "exit_chip_* pass_*");
  print_grid(page, &deflections);
  mill_page_heading(page, "Surface");
  mill_page_lines(page, "expected_ra_um expected_ra_* expected_wall_* least_ra_um");
  if (mill_result_find(page->result, "expected_ra_um"))
    mill_page_heading(page, "Surface, by geometry and vibration alone");
  mill_page_lines(
      page,
      "ra_um rz_um rt_um pt_um cutoff_mm sa_um flatness_um cusp_* cross_ra_um wall_error_um wall_ra_um");
  mill_page_skip(
      page,
      "p[at]_um r[qpv]_um ra_m??_um rsk rku rsm_mm rdq w[aqt]_um s[qz]_um *cutoff* evaluation_length_mm "
      "random_share mean_line_* bearing_* *_index profile_y_mm flatness_* map_* wall_* cross_*");
  mill_page_heading(page, "Planetary head");
  mill_page_lines(page, "satellite_* speed_m*_m_per_min swept_* gear_* pattern_* carrier_* sun_*");
  mill_page_heading(page, "Slideway");
  mill_page_lines(page, "slideway_* running_in_hours");
  mill_page_table(page, "step", "running_in_step_*");
  mill_page_heading(page, "Balance");
  mill_page_lines(page, "unbalance_* balance_* correction_*");
  mill_page_heading(page, "Cam and burnisher");
  mill_page_lines(page, "straight_* slide_* burnishing_*");
  mill_page_heading(page, "Tool life");
  mill_page_lines(page, "life_* first_worn_tooth economic_*");
  mill_page_heading(page, "Edges");
  mill_page_lines(page, "clearance_* edge_*");
  mill_page_heading(page, "Teeth");
  print_sharing(page);
  mill_page_table(page, "tooth", "tooth_*");
  mill_page_skip(page, "rake_m??_deg inclination_m??_deg"); /* `check` shows them */
  mill_page_basis(page);
}

static double two_digits(double value) {
  const double step = pow(10, floor(log10(value)) - 1);
  return step * round(value / step);
}

static void advise(struct mill_page *page) {
  if (!chatters(page->result)) return;
  const struct mill_call *call = page->call;
  const double rpm = mill_result_value(page->result, "spindle_rpm");
  const double from = two_digits(0.6 * rpm), to = two_digits(1.6 * rpm);
  /* Lobes need fixed teeth, and a steady speed that is not too low. */
  struct mill_lobes_setup setup;
  struct mill_result warnings = {0};
  struct mill_error error;
  const bool lobes = mill_lobes_setup_read(page->settings, true, &setup, &warnings, &error) == MILL_OK &&
                     from >= setup.request.least_rpm;
  mill_page_text(page, "To find a speed%s that does not chatter:", lobes ? " or depth" : "");
  mill_print_command(lobes ? "lobes" : "sweep", call);
  if (!lobes)
    printf(" --set 'study={surface=false;vary=({key=\"cut.spindle_rpm\";from=%g;to=%g;count=21;});}'\n", from,
           to);
  else if (!setup.request.varies_depth)
    printf(" --rpm %g:%g:101\n", from, to);
  else
    printf(" --rpm %g:%g:101 --max-depth %g\n", from, to, two_digits(2 * setup.request.own));
  mill_lobes_setup_free(&setup);
  mill_result_free(&warnings);
}

static enum mill_status run(const struct mill_call *call, struct mill_error *error) {
  const struct mill_task task = {.print = print, .advise = advise};
  return mill_task_perform(call, &task, error);
}

const struct mill_command mill_command_run = {
    .name = "run",
    .summary = "simulate a cut: forces, vibration, chatter and surface",
    .operands = "CASE.cfg",
    .description =
        "Simulates the cut until it has settled or chatter is established, prints a summary of the "
        "settled cut, and writes traces, spectra and the surface to an HDF5 file. Chatter is a result, "
        "not an error.",
    .example = "milldyn run face-mill.cfg\n"
               "milldyn run face-mill.cfg --set cut.depth_mm=2 --summary-only --json",
    .takes = MILL_TAKES_ALL,
    .run = run,
};
