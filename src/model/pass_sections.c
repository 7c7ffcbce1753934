#include "model/pass_sections.h"

#include <math.h>

static double next_end(const struct mill_stock *stock, double x) {
  double next = stock->length;
  for (const struct mill_box *step = stock->steps; step < stock->steps + stock->step_count; step++) {
    if (step->x_from > x) next = mill_min(next, step->x_from);
    if (step->x_to > x) next = mill_min(next, step->x_to);
  }
  return next;
}

/* The pass without its steps, for the caller to add those of a section. */
static struct mill_cut without_steps(const struct mill_cut *pass) {
  struct mill_cut base = *pass;
  base.drive.start = 0;
  base.stock.step_count = 0;
  return base;
}

static void add_endless_step(struct mill_stock *stock, double y_from, double y_to, double top) {
  if (y_from < y_to && stock->step_count < MILL_MAX_STEPS)
    stock->steps[stock->step_count++] = (struct mill_box){-HUGE_VAL, HUGE_VAL, y_from, y_to, top};
}

/* A gap across the whole width, or stock that no tooth reaches, is refused as a cut, and so is not found. */
static enum mill_status make_endless(const struct mill_cut *pass, const struct mill_cut *base,
                                     struct mill_cut *cut, bool *found, struct mill_error *error) {
  struct mill_conditions conditions = mill_cut_conditions(pass);
  conditions.stock.length = HUGE_VAL;
  const enum mill_status status = mill_cut_remake(base, &conditions, cut, error);
  *found = status == MILL_OK;
  return status == MILL_BAD_INPUT ? MILL_OK : status;
}

enum mill_status mill_pass_next_section(const struct mill_cut *pass, struct mill_pass_section *section,
                                        bool *found, struct mill_error *error) {
  for (*found = false; !*found && section->to < pass->stock.length;) {
    section->from = section->to;
    section->to = next_end(&pass->stock, section->from);
    struct mill_cut base = without_steps(pass);
    for (const struct mill_box *step = pass->stock.steps; step < pass->stock.steps + pass->stock.step_count;
         step++)
      if (step->x_from <= section->from && step->x_to >= section->to)
        add_endless_step(&base.stock, step->y_from, step->y_to, step->top);
    MILL_TRY(make_endless(pass, &base, &section->cut, found, error));
  }
  return MILL_OK;
}

/* ---- The section along the cutter's arc */

/* The other coordinate of a point on the front of the cutter, from its axis. */
static double on_arc(const struct mill_cut *pass, double coordinate) {
  return sqrt(mill_max(mill_square(pass->reach) - mill_square(coordinate), 0));
}

/* The mean height of the stock along the front of a cutter whose axis is at `x`. */
static double arc_height(const struct mill_cut *pass, double x) {
  enum { POINTS = 256 };
  const double from = mill_max(pass->stock.y_from, -pass->reach),
               to = mill_min(pass->stock.y_to, pass->reach);
  double sum = 0;
  for (int i = 0; i < POINTS; i++) {
    const double y = from + (to - from) * (i + 0.5) / POINTS;
    sum += mill_max(mill_stock_top_at(&pass->stock, x + on_arc(pass, y), y), 0);
  }
  return sum / POINTS;
}

/* That height changes only while the front crosses an end of a step, so those places are tried. */
static double fullest_place(const struct mill_cut *pass) {
  enum { PLACES = 16 };
  double best = 0, most = -1;
  for (const struct mill_box *step = pass->stock.steps; step < pass->stock.steps + pass->stock.step_count;
       step++) {
    const double from = mill_max(step->y_from, mill_max(pass->stock.y_from, -pass->reach)),
                 to = mill_min(step->y_to, mill_min(pass->stock.y_to, pass->reach));
    const double ends[] = {mill_max(step->x_from, 0), mill_min(step->x_to, pass->stock.length)};
    for (int end = 0; end < MILL_COUNT(ends); end++)
      for (int i = 0; i <= PLACES; i++) {
        const double x = ends[end] - on_arc(pass, from + (to - from) * i / PLACES),
                     height = arc_height(pass, x);
        if (height > most) most = height, best = x;
      }
  }
  return best;
}

enum mill_status mill_pass_fullest_arc(const struct mill_cut *pass, struct mill_cut *cut, bool *found,
                                       struct mill_error *error) {
  const double x = fullest_place(pass);
  struct mill_cut base = without_steps(pass);
  for (const struct mill_box *step = pass->stock.steps; step < pass->stock.steps + pass->stock.step_count;
       step++) {
    if (step->x_to <= x) continue;
    /* The front is in the step between these distances from the path, on either side. */
    const double inner = on_arc(pass, step->x_to - x),
                 outer = step->x_from <= x ? HUGE_VAL : on_arc(pass, step->x_from - x);
    add_endless_step(&base.stock, mill_max(step->y_from, -outer),
                     mill_min(step->y_to, inner > 0 ? -inner : outer), step->top);
    if (inner > 0)
      add_endless_step(&base.stock, mill_max(step->y_from, inner), mill_min(step->y_to, outer), step->top);
  }
  return make_endless(pass, &base, cut, found, error);
}
