#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cli/basis_page.h"
#include "cli/command.h"
#include "cli/risk_page.h"
#include "jobs/lobes.h"

enum { MOST_ROWS = 25 };

/* An item that is named after the varied key. */
static const struct mill_summary_item *take_varied(struct mill_page *page, const char *before,
                                                   const char *after) {
  return mill_page_take(page, mill_lobes_name(mill_lobes_varied_key(page->settings), before, after).key);
}

static void print_own_point(struct mill_page *page) {
  const struct mill_summary_item *value = take_varied(page, "case_", "");
  const double modulus = mill_page_take(page, "case_multiplier")->values[0];
  mill_page_skip(page, "case_spindle_rpm");
  static const char *const verdicts[] = {"STABLE", "CHATTER", "UNRESOLVED"};
  const char *verdict = verdicts[(int)mill_page_take(page, "case_stability")->values[0]];
  char setting[160] = "";
  if (!isnan(value->values[0]))
    (void)snprintf(setting, sizeof setting, " and %s",
                   mill_page_quantity(page, value->key, value->values[0]).text);
  mill_page_text(page, "%s at the case's own %s rpm%s (largest multiplier %s)", verdict,
                 mill_figure(mill_result_value(page->result, "case_spindle_rpm")).text, setting,
                 isnan(modulus) ? "not found" : mill_figure(modulus).text);
}

/* A long chart is shown by its extremes alone. */
static void print_extremes(struct mill_page *page) {
  const struct mill_summary_item *limits = take_varied(page, "", "_limit"),
                                 *kinds = mill_result_find(page->result, "instability");
  const double *rpm = mill_result_find(page->result, "spindle_rpm")->values,
               *errors = mill_result_find(page->result, "limit_error_percent")->values;
  int ends[2] = {-1, -1}, stable = 0;
  double worst = NAN;
  for (int i = 0; i < limits->count; i++) {
    stable += kinds->values[i] == 0;
    if (isnan(limits->values[i])) continue;
    if (ends[0] < 0 || limits->values[i] < limits->values[ends[0]]) ends[0] = i;
    if (ends[1] < 0 || limits->values[i] > limits->values[ends[1]]) ends[1] = i;
    worst = fmax(worst, errors[i]);
  }
  mill_page_text(page, "%d speeds, %d of them stable over the whole range; --json lists them all",
                 limits->count, stable);
  /* A speed that is stable throughout is better than any limit found. */
  for (int end = 0; end < (stable > 0 ? 1 : 2) && ends[end] >= 0; end++)
    mill_page_text(page, "%s %s: %s at %s rpm", end ? "highest" : "lowest", limits->long_name,
                   mill_page_quantity(page, limits->key, limits->values[ends[end]]).text,
                   mill_figure(rpm[ends[end]]).text);
  if (!isnan(worst)) mill_page_text(page, "largest estimated error: %.2g %%", worst);
}

static void print_limits(struct mill_page *page) {
  static const char columns[] = "spindle_rpm *_limit* chatter_frequency_hz instability limit_error_percent";
  mill_page_heading(page, "Limits");
  if (mill_result_find(page->result, "spindle_rpm")->count <= MOST_ROWS)
    mill_page_table(page, NULL, columns);
  else
    print_extremes(page);
  mill_page_skip(page, columns);
  mill_page_lines(page, "max_* min_*");
}

static void print(struct mill_page *page) {
  print_own_point(page);
  print_limits(page);
  const struct mill_summary_item *margin = mill_page_take(page, "margin_percent");
  if (!margin) return;
  const double speed_margin = mill_page_take(page, "speed_margin_percent")->values[0];
  mill_page_heading(page, "Advice");
  if (mill_result_find(page->result, "advised_spindle_rpm")->count > 0)
    mill_page_text(page, "At least %s %% below the limit, for any speed within %s %%:",
                   mill_figure(margin->values[0]).text, mill_figure(speed_margin).text);
  mill_page_table(page, NULL, "advised_*");
  mill_page_risk(page);
  mill_page_basis(page);
}

const struct mill_command mill_command_lobes = {
    .name = "lobes",
    .summary = "find the depth at which chatter begins, and the best speeds",
    .operands = "CASE.cfg",
    .description =
        "For each speed, finds the first unstable depth, its chatter frequency and the kind of "
        "instability, with an estimate of the error. Then advises the cuts that remove most, within the "
        "limits of machine.spindle. The feed per revolution is held as the speed changes.",
    .example = "milldyn lobes face-mill.cfg --rpm 400:1600:200 --max-depth 6\n"
               "milldyn lobes face-mill.cfg --rpm 800,1000 --vary cut.width_mm=10:100 --json",
    .takes = MILL_TAKES_ALL,
    .print = print,
};
