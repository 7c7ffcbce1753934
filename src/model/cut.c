#include "model/cut.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/silhouette.h"

double mill_cut_tooth_depth(const struct mill_cut *cut, const struct mill_tooth *tooth) {
  const struct mill_lean *lean = &cut->cutter.lean;
  if (!lean->leans) return cut->stock.top - tooth->height;
  const double *up = lean->rotation[MILL_Z];
  const double raised = tooth->height * up[MILL_Z] - tooth->radial_runout * hypot(up[MILL_X], up[MILL_Y]);
  return cut->stock.top > raised
             ? mill_lean_immersion(lean, &tooth->edge.def.outline, cut->stock.top - raised)
             : 0;
}

double mill_cut_tooth_reach(const struct mill_cut *cut, const struct mill_tooth *tooth) {
  const double depth = mill_cut_tooth_depth(cut, tooth);
  return depth > 0 ? mill_edge_widest(&tooth->edge, 0, depth) + tooth->radial_runout : 0;
}

enum mill_status mill_cut_check_depth(const struct mill_cut *cut, struct mill_error *error) {
  const double top = cut->stock.top;
  const double lowest = mill_silhouette_bottom(&cut->cutter);
  for (int i = 0; i < cut->cutter.count; i++) {
    const struct mill_tooth *tooth = &cut->cutter.teeth[i];
    const struct mill_edge *edge = &tooth->edge;
    if (cut->cutter.lean.leans && edge->def.shape == MILL_EDGE_BARREL &&
        mill_cut_tooth_depth(cut, tooth) > edge->arc_top &&
        mill_edge_outer_radius(edge, edge->arc_top) < mill_edge_widest(edge, 0, edge->arc_top))
      return MILL_FAIL(error, MILL_BAD_INPUT,
                       "found %g; at this lean the neck above the barrel would be in the stock",
                       top / MILL_MM);
    if (edge->cot_entering < 0 &&
        edge->arc_top_radius + (top - tooth->height - edge->arc_top) * edge->cot_entering < 0)
      return MILL_FAIL(error, MILL_BAD_INPUT,
                       "found %g; tooth %d leans inward and would meet the spindle axis below that",
                       top / MILL_MM, i + 1);
  }
  if (top > lowest) return MILL_OK;
  return MILL_FAIL(error, MILL_BAD_INPUT, "found %g, which no tooth reaches; the lowest is at %g mm",
                   top / MILL_MM, lowest / MILL_MM);
}

double mill_cut_lean_reach(const struct mill_cut *cut) {
  const struct mill_lean *lean = &cut->cutter.lean;
  const double depth = mill_cut_tooth_depth(cut, &cut->cutter.teeth[cut->cutter.finisher]);
  return lean->leans ? fabs(lean->tip[MILL_X]) + depth * fabs(lean->rotation[MILL_X][MILL_Z]) : 0;
}

enum mill_status mill_cut_place(struct mill_cut *cut, struct mill_error *error) {
  struct mill_stock *stock = &cut->stock;
  double nearest = HUGE_VAL;
  int side = 1;
  if (stock->stepover && stock->top > stock->depth)
    MILL_TRY(mill_stock_trace_side(stock, &cut->cutter, error));
  cut->reach = 0;
  for (int i = 0; i < cut->cutter.count; i++)
    cut->reach = mill_max(cut->reach, mill_cut_tooth_reach(cut, &cut->cutter.teeth[i]));
  if (isfinite(stock->length))
    cut->drive.start = -cut->reach - mill_cut_lean_reach(cut) - cut->drive.table.range;
  for (const struct mill_box *box = stock->boxes; box < stock->boxes + stock->box_count; box++) {
    if (mill_max(box->y_from, -box->y_to) >= nearest) continue;
    nearest = mill_max(box->y_from, -box->y_to);
    side = box->y_from > -box->y_to ? 1 : -1;
  }
  const double reach =
      cut->cutter.lean.leans ? mill_silhouette_reach(&cut->cutter, side, stock->top) : cut->reach;
  if (nearest < reach) return MILL_OK;
  return MILL_FAIL(error, MILL_BAD_INPUT,
                   "the stock begins %g mm from the cutter's path, but the teeth reach only %g mm%s",
                   nearest / MILL_MM, reach / MILL_MM,
                   stock->position == MILL_POSITION_CENTRE
                       ? ""
                       : "; for the distance between passes, give stepover_mm in place of width_mm");
}

struct mill_conditions mill_cut_conditions(const struct mill_cut *cut) {
  const struct mill_stock *stock = &cut->stock;
  return (struct mill_conditions){
      cut->drive.spindle_speed,
      cut->drive.feed_per_revolution,
      {stock->position, stock->depth, stock->width, stock->offset, stock->length, stock->stepover}};
}

static void *duplicate(const void *bytes, size_t size) {
  void *copy = size > 0 ? malloc(size) : NULL;
  return copy ? memcpy(copy, bytes, size) : NULL;
}

static enum mill_status remake(const struct mill_cut *base, const struct mill_conditions *conditions,
                               struct mill_cut *cut, struct mill_error *error) {
  struct mill_table_motion *table = &cut->drive.table;
  *cut = *base;
  cut->stock = (struct mill_stock){0};
  table->times = duplicate(table->times, 2 * (size_t)table->count * sizeof *table->times);
  MILL_TRY(mill_cutter_copy(&base->cutter, &cut->cutter, error));
  MILL_TRY(mill_stock_init(&cut->stock, &conditions->stock, &cut->cutter, error));
  if (table->count > 0 && !table->times) return MILL_OUT_OF_MEMORY(error);
  if (table->count > 0) table->departures = table->times + table->count;
  if (conditions->feed_per_revolution > base->cutter.radius)
    return MILL_FAIL(error, MILL_BAD_INPUT, "a feed of %g mm per revolution is more than the cutter's radius",
                     conditions->feed_per_revolution / MILL_MM);
  mill_drive_set_speed(&cut->drive, conditions->spindle_speed, conditions->feed_per_revolution);
  for (int i = 0; i < base->stock.step_count; i++)
    MILL_TRY(mill_stock_add_step(&cut->stock, &base->stock.steps[i], error));
  MILL_TRY(mill_paths_check_width(&cut->cutter, cut->stock.y_from, cut->stock.y_to, error));
  MILL_TRY(mill_cut_check_depth(cut, error));
  return mill_cut_place(cut, error);
}

enum mill_status mill_cut_remake(const struct mill_cut *base, const struct mill_conditions *conditions,
                                 struct mill_cut *cut, struct mill_error *error) {
  const enum mill_status status = remake(base, conditions, cut, error);
  if (status != MILL_OK) mill_cut_free(cut);
  return status;
}

void mill_cut_free(struct mill_cut *cut) {
  mill_cutter_free(&cut->cutter);
  mill_stock_free(&cut->stock);
  mill_drive_free(&cut->drive);
}
