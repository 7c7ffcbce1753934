/* The cusp between passes, and a hint where a width may have been meant as a step-over. */
#include <math.h>

#include "jobs/reports/report.h"
#include "model/silhouette.h"

static const double NEARLY_A_SLOT = 0.9; /* of the tool's width; a wider cut gets no hint */

/* A small corner radius changes the volume by less than this share, and gets no hint. */
#define HINTED_SHORTFALL 0.05

static void add_cusp(const struct mill_cut *cut, struct mill_result *result) {
  const double cusp = mill_silhouette_cusp(&cut->cutter, cut->stock.width, cut->stock.top);
  mill_result_number(result, "cusp_height_um", "height of the cusp between passes", cusp / MILL_UM);
  if (!isnan(cusp)) return;
  const double width = mill_silhouette_reach(&cut->cutter, 1, cut->stock.top) +
                       mill_silhouette_reach(&cut->cutter, -1, cut->stock.top);
  mill_result_warn(result,
                   "At this depth the tool cuts a groove %.4g mm wide, so passes %.4g mm apart leave uncut "
                   "stock between them. Lower cut.stepover_mm.",
                   width / MILL_MM, cut->stock.width / MILL_MM);
}

static void hint_at_stepover(const struct mill_cut *cut, struct mill_result *result) {
  const struct mill_stock *stock = &cut->stock;
  const struct mill_edge_def *edge = &cut->cutter.teeth[cut->cutter.finisher].edge.def;
  const bool rounded = edge->radius > 0;
  const bool level = cut->drive.ramp == 0 && cut->drive.tilt == 0 && cut->drive.cross_tilt == 0;
  if (!rounded || stock->position == MILL_POSITION_CENTRE || stock->step_count > 0 || !level) return;
  const double widest = mill_silhouette_reach(&cut->cutter, 1, stock->top) +
                        mill_silhouette_reach(&cut->cutter, -1, stock->top);
  const double removed = mill_stock_section(stock, &cut->cutter),
               nominal = stock->width * (stock->top - mill_silhouette_bottom(&cut->cutter));
  if (stock->width < NEARLY_A_SLOT * widest && fabs(removed / nominal - 1) > HINTED_SHORTFALL)
    mill_result_warn(result,
                     "cut.width_mm is taken from the tool's nominal radius to a flat side of the stock, so "
                     "this rounded tool removes %.0f %% of width times depth. "
                     "If it is the distance between passes, give it as cut.stepover_mm.",
                     100 * removed / nominal);
}

static enum mill_status add_stepover(const struct mill_subject *subject, struct mill_result *result,
                                     struct mill_error *error) {
  (subject->cut->stock.stepover ? add_cusp : hint_at_stepover)(subject->cut, result);
  return mill_result_status(result, error);
}

const struct mill_report mill_report_stepover = {.before = add_stepover};
