/* Whether the tool fits the cut, and how near it comes to breaking. */
#include <string.h>

#include "analysis/tool_stress.h"
#include "jobs/reports/report.h"
#include "setup/model_read.h"
#include "setup/tool_read.h"

/* The stress is nominal, and turns with the tool. Notches and fatigue leave about this share of the strength.
 */
static const double lasting_share = 1.0 / 3;

static enum mill_status check_fit(const struct mill_subject *subject, struct mill_result *result,
                                  struct mill_error *error) {
  const struct mill_cutter *cutter = &subject->cut->cutter;
  const double top = subject->whole_stock->top, widest = 2 * mill_max(subject->cut->reach, cutter->radius);
  const double along_axis =
      cutter->lean.leans ? mill_lean_immersion(&cutter->lean, &cutter->teeth->edge.def.outline, top) : top;
  MILL_TRY(mill_tool_check_fit(subject->settings, along_axis, widest, result, error));
  mill_tool_warn(subject->settings, result);
  return MILL_OK;
}

static enum mill_status add_stress(const struct mill_subject *subject, struct mill_result *result,
                                   struct mill_error *error) {
  struct mill_tool tool;
  struct mill_tool_stress found;
  MILL_TRY(mill_tool_read(subject->settings, &tool, NULL, error));
  if (tool.beam.count == 0) return MILL_OK;
  const struct mill_summary_item *verdict = mill_result_find(result, "stability");
  const struct mill_drive *drive = &subject->cut->drive;
  const bool each_tooth = verdict && strcmp(mill_item_label(verdict, 0), "stable") == 0 &&
                          subject->motion->revolutions == 1 && drive->variation == 0 &&
                          drive->table.range == 0 && subject->machine->unbalance == 0;
  const int periods = !subject->repeats ? 0 : each_tooth ? subject->cut->cutter.symmetry : 1;
  MILL_TRY(mill_tool_stress_find(&tool, mill_feed_direction(subject->settings), subject->engine,
                                 subject->motion, periods, &found, error));
  const double share = found.stress / tool.strength;
  mill_result_number(result, "tool_stress_mpa", "greatest bending stress in the tool", found.stress / 1e6);
  mill_result_number(result, "tool_stress_height_mm", "its height above the tip", found.height / MILL_MM);
  mill_result_number(result, "tool_stress_share", "share of the tool's strength", share);
  if (share > lasting_share)
    mill_result_warn(result,
                     "The bending stress, %.0f MPa, is %.0f %% of the tool's strength, so the tool %s; lower "
                     "the depth or the feed, or shorten the stick-out.",
                     found.stress / 1e6, 100 * share, share >= 1 ? "will break" : "may break from fatigue");
  return MILL_OK;
}

const struct mill_report mill_report_tool_stress = {.before = check_fit, .after = add_stress};
