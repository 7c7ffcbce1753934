#include <math.h>
#include <stdio.h>

#include "base/numbers.h"
#include "cli/command.h"

static const struct mill_summary_item *take_for_axis(struct mill_page *page, const char *start, int axis) {
  char key[32];
  (void)snprintf(key, sizeof key, "%s_%c", start, "xyz"[axis]);
  return mill_page_take(page, key);
}

static void print_axes(struct mill_page *page) {
  bool flexible = false, too_short = false;
  mill_page_heading(page, "Shock");
  for (int axis = 0; axis < MILL_AXES; axis++) {
    const double factor = take_for_axis(page, "dynamic_factor", axis)->values[0];
    const double half_periods = take_for_axis(page, "half_periods", axis)->values[0];
    const double deviation = take_for_axis(page, "law_deviation", axis)->values[0];
    const char *law = mill_item_label(take_for_axis(page, "optimal_law", axis), 0);
    if (isnan(factor)) continue;
    if (!flexible) mill_page_text(page, "axis  dynamic factor  half periods  optimal law  deviation");
    mill_page_text(page, "%-4c%16.3f%14s%13s%11s", "XYZ"[axis], factor, mill_figure(half_periods).text, law,
                   mill_figure(deviation).text);
    flexible = true;
    too_short = too_short || half_periods <= 1;
  }
  if (!flexible) mill_page_text(page, "The machine is rigid: give it modes to get a dynamic factor.");
  if (!too_short) return;
  mill_page_text(page, "No load law brings the factor to 1 within half a period or less;");
  mill_page_text(page, "there the deviation is from a straight ramp.");
}

static void print(struct mill_page *page) {
  const bool touches = !isnan(mill_result_value(page->result, "first_contact_radius_mm"));
  static const char *const at_side[] = {"first_contact", "first_contact_radius_mm", "first_contact_height_mm",
                                        "first_contact_angle_deg", "entry_chip_area_mm2"};
  for (int i = 0; !touches && i < MILL_COUNT(at_side); i++)
    mill_page_take(page, at_side[i]);
  mill_page_heading(page, "Entry");
  mill_page_lines(page, "tooth entry_* first_contact* ramp_deviation");
  print_axes(page);
  mill_page_heading(page, "Exit");
  mill_page_lines(page, "exit_*");
}

const struct mill_command mill_command_entry = {
    .name = "entry",
    .summary = "find how hard one tooth strikes the work as it enters",
    .operands = "CASE.cfg",
    .description =
        "Follows one tooth's chip across the side of the work: where it first touches, how its load "
        "rises and falls, and how far each axis of the machine overshoots its static deflection. "
        "The tooth is the one with the largest chip, unless entry.tooth names another.",
    .example = "milldyn entry face-mill.cfg\n"
               "milldyn entry face-mill.cfg --set entry.tooth=1 --set cut.offset_mm=20",
    .takes = MILL_TAKES_ALL,
    .print = print,
};
