#include "model/stock.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "model/silhouette.h"

#define SIDE_TOLERANCE 2e-8 /* m in Y; a fiftieth of the thinnest chips that matter */

/* A rectangle that is taken out cuts a box into at most four, so the count is bounded by the grid of all
 * the rectangles' sides; this is far above what a real part needs. */
enum { MAX_BOXES = 1024 };

static bool is_empty(const struct mill_box *box) {
  return box->x_from >= box->x_to || box->y_from >= box->y_to;
}

static struct mill_box overlap(const struct mill_box *a, const struct mill_box *b) {
  return (struct mill_box){mill_max(a->x_from, b->x_from), mill_min(a->x_to, b->x_to),
                           mill_max(a->y_from, b->y_from), mill_min(a->y_to, b->y_to), b->top};
}

static bool add_box(struct mill_stock *stock, struct mill_box box) {
  if (is_empty(&box) || box.top == -HUGE_VAL) return true;
  if (stock->box_count == MAX_BOXES) return false;
  struct mill_box *grown = realloc(stock->boxes, (size_t)(stock->box_count + 1) * sizeof *grown);
  if (!grown) return false;
  stock->boxes = grown;
  stock->boxes[stock->box_count++] = box;
  return true;
}

/* Gives the stock the rectangle's top wherever they overlap. */
static bool carve(struct mill_stock *stock, const struct mill_box *rectangle) {
  for (int i = stock->box_count - 1; i >= 0; i--) {
    const struct mill_box box = stock->boxes[i], in = overlap(&box, rectangle);
    if (is_empty(&in)) continue;
    stock->boxes[i] = stock->boxes[--stock->box_count];
    const struct mill_box parts[] = {{box.x_from, in.x_from, box.y_from, box.y_to, box.top},
                                     {in.x_to, box.x_to, box.y_from, box.y_to, box.top},
                                     {in.x_from, in.x_to, box.y_from, in.y_from, box.top},
                                     {in.x_from, in.x_to, in.y_to, box.y_to, box.top},
                                     in};
    for (int k = 0; k < MILL_COUNT(parts); k++)
      if (!add_box(stock, parts[k])) return false;
  }
  return true;
}

/* ---- The side that the last pass left */

/* A ledge of the cutter's profile is followed through this many halvings. */
enum { SIDE_PARTS = 32, SIDE_PARTS_PER_WAVE = 8, MOST_SIDE_PARTS = 4096, SIDE_HALVINGS = 12 };

static struct mill_side_point side_point(const struct mill_stock *stock, const struct mill_cutter *cutter,
                                         double root_z) {
  const int wall = stock->position == MILL_POSITION_UP ? 1 : -1;
  return (struct mill_side_point){
      root_z,
      .y = wall * (mill_silhouette_reach(cutter, wall, stock->side.bottom + root_z * root_z) - stock->width)};
}

static bool add_side_point(struct mill_stock_side *side, struct mill_side_point point) {
  if ((side->count & (side->count - 1)) == 0) {
    struct mill_side_point *grown = realloc(side->points, (size_t)(2 * side->count + 1) * sizeof *grown);
    if (!grown) return false;
    side->points = grown;
  }
  side->points[side->count++] = point;
  return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): its depth is SIDE_HALVINGS */
static bool trace_to(struct mill_stock *stock, const struct mill_cutter *cutter, struct mill_side_point to,
                     int halvings) {
  const struct mill_side_point from = stock->side.points[stock->side.count - 1];
  const struct mill_side_point middle = side_point(stock, cutter, (from.root_z + to.root_z) / 2);
  if (halvings < SIDE_HALVINGS && fabs(middle.y - (from.y + to.y) / 2) > 4 * SIDE_TOLERANCE)
    return trace_to(stock, cutter, middle, halvings + 1) && trace_to(stock, cutter, to, halvings + 1);
  return add_side_point(&stock->side, middle) && add_side_point(&stock->side, to);
}

enum mill_status mill_stock_trace_side(struct mill_stock *stock, const struct mill_cutter *cutter,
                                       struct mill_error *error) {
  struct mill_stock_side *side = &stock->side;
  const struct mill_serration *serration = &cutter->teeth[cutter->finisher].edge.def.serration;
  free(side->points);
  *side = (struct mill_stock_side){.bottom = mill_silhouette_bottom(cutter)};
  const double height = mill_max(stock->top - side->bottom, 1e-9);
  const double waves = serration->depth > 0 ? cutter->count * height / serration->wavelength : 0;
  const int parts = (int)mill_clamp(SIDE_PARTS_PER_WAVE * waves, SIDE_PARTS, MOST_SIDE_PARTS);
  bool fits = add_side_point(side, side_point(stock, cutter, 0)), upright = true;
  for (int i = 1; i <= parts && fits; i++)
    fits = trace_to(stock, cutter, side_point(stock, cutter, sqrt(height) * i / parts), 0);
  if (!fits) return MILL_OUT_OF_MEMORY(error);
  const double back = stock->position == MILL_POSITION_UP ? stock->width : -stock->width;
  stock->y_from = HUGE_VAL, stock->y_to = -HUGE_VAL;
  for (const struct mill_side_point *point = side->points; point < side->points + side->count; point++) {
    stock->y_from = mill_min(stock->y_from, mill_min(point->y, point->y + back));
    stock->y_to = mill_max(stock->y_to, mill_max(point->y, point->y + back));
    upright = upright && point->y == side->points->y;
  }
  for (struct mill_side_point *point = side->points; point + 1 < side->points + side->count; point++)
    point->slope = (point[1].y - point->y) / (point[1].root_z - point->root_z);
  side->cells_per_root = MILL_SIDE_CELLS / sqrt(height);
  for (int cell = 0, i = 0; cell <= MILL_SIDE_CELLS; cell++) {
    while (i < side->count - 2 && side->points[i + 1].root_z * side->cells_per_root <= cell)
      i++;
    side->cell_starts[cell] = i;
  }
  if (upright) side->count = 0;
  return MILL_OK;
}

double mill_stock_side_at(const struct mill_stock *stock, double z) {
  const struct mill_stock_side *side = &stock->side;
  if (side->count == 0) return stock->position == MILL_POSITION_UP ? stock->y_from : stock->y_to;
  return mill_stock_side_at_root(
      side, mill_min(sqrt(mill_max(z - side->bottom, 0)), side->points[side->count - 1].root_z));
}

/* By the midpoint rule in sqrt(z). */
double mill_stock_section(const struct mill_stock *stock, const struct mill_cutter *cutter) {
  enum { SLICES = 512 };
  const double bottom = mill_silhouette_bottom(cutter);
  double area = 0;
  for (const struct mill_box *box = stock->boxes; box < stock->boxes + stock->box_count; box++)
    for (int i = 0; i < SLICES && box->top > bottom; i++) {
      const double share = (i + 0.5) / SLICES, z = bottom + (box->top - bottom) * share * share;
      double from = mill_max(box->y_from, -mill_silhouette_reach(cutter, -1, z)),
             to = mill_min(box->y_to, mill_silhouette_reach(cutter, 1, z));
      if (stock->position == MILL_POSITION_UP) from = mill_max(from, mill_stock_side_at(stock, z));
      if (stock->position == MILL_POSITION_DOWN) to = mill_min(to, mill_stock_side_at(stock, z));
      area += mill_max(to - from, 0) * (box->top - bottom) * 2 * share / SLICES;
    }
  return area;
}

/* ---- The whole stock */

enum mill_status mill_stock_init(struct mill_stock *stock, const struct mill_stock_def *def,
                                 const struct mill_cutter *cutter, struct mill_error *error) {
  const bool up = def->position == MILL_POSITION_UP, down = def->position == MILL_POSITION_DOWN;
  *stock = (struct mill_stock){.position = def->position,
                               .width = def->width,
                               .offset = def->offset,
                               .depth = def->depth,
                               .top = def->depth,
                               .length = def->length,
                               .stepover = def->stepover};
  stock->y_from = up ? cutter->radius - def->width : down ? -cutter->radius : def->offset - def->width / 2;
  stock->y_to = up || down ? stock->y_from + def->width : def->offset + def->width / 2;
  if (def->stepover) MILL_TRY(mill_stock_trace_side(stock, cutter, error));
  const struct mill_box whole = {isfinite(def->length) ? 0 : -HUGE_VAL, def->length,
                                 down ? -HUGE_VAL : stock->y_from, up ? HUGE_VAL : stock->y_to, def->depth};
  return add_box(stock, whole) ? MILL_OK : MILL_OUT_OF_MEMORY(error);
}

enum mill_status mill_stock_add_step(struct mill_stock *stock, const struct mill_box *step,
                                     struct mill_error *error) {
  if (stock->step_count == MILL_MAX_STEPS || !carve(stock, step))
    return MILL_FAIL(error, MILL_BAD_INPUT, "the gaps and steps cut the stock into more than %d parts",
                     MAX_BOXES);
  if (stock->box_count == 0) return MILL_FAIL(error, MILL_BAD_INPUT, "this gap leaves no stock at all");
  stock->steps[stock->step_count++] = *step;
  stock->top = -HUGE_VAL;
  for (int i = 0; i < stock->box_count; i++)
    stock->top = mill_max(stock->top, stock->boxes[i].top);
  return MILL_OK;
}

void mill_stock_free(struct mill_stock *stock) {
  free(stock->side.points);
  free(stock->boxes);
  *stock = (struct mill_stock){0};
}

double mill_stock_top_at(const struct mill_stock *stock, double x, double y) {
  double top = -HUGE_VAL;
  for (int i = 0; i < stock->box_count; i++) {
    const struct mill_box *box = &stock->boxes[i];
    if (x >= box->x_from && x <= box->x_to && y >= box->y_from && y <= box->y_to)
      top = mill_max(top, box->top);
  }
  return top;
}
