/* The plan and the section of a cutter's sheet. Places are in mm of paper, from its lower left corner. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/numbers.h"
#include "formats/cutter_sheet.h"

/* On a side of a plain edge, and on the outer side of any other. */
enum { SIDE_POINTS = 24, FINE_POINTS = 240, MOST_POINTS = 2 * MILL_MAX_PROFILE_POINTS + 3 * FINE_POINTS };

static const struct mill_xy plan_centre = {120, 195}, section_centre = {115, 59}, section_room = {160, 52};
static const double plan_room = 68; /* radius */

static struct mill_xy xy(double x, double y) {
  return (struct mill_xy){x, y};
}

static struct mill_xy toward(struct mill_xy from, double angle, double length) {
  return xy(from.x + length * cos(angle), from.y + length * sin(angle));
}

static struct mill_xy placed(const struct mill_pen *pen, struct mill_xy at) {
  return xy((at.x - pen->origin.x) * pen->drawing.reduction, (at.y - pen->origin.y) * pen->drawing.reduction);
}

static void pen_path(struct mill_pen *pen, enum mill_layer layer, struct mill_xy *points, int count) {
  for (int i = 0; i < count; i++)
    points[i] = placed(pen, points[i]);
  mill_drawing_line(&pen->drawing, layer, points, count);
}

void mill_pen_line(struct mill_pen *pen, enum mill_layer layer, struct mill_xy from, struct mill_xy to) {
  pen_path(pen, layer, (struct mill_xy[]){from, to}, 2);
}

static void pen_arc(struct mill_pen *pen, enum mill_layer layer, struct mill_xy centre, double radius,
                    double from, double to) {
  mill_drawing_arc(&pen->drawing, layer, placed(pen, centre), radius * pen->drawing.reduction, from, to);
}

void mill_pen_text(struct mill_pen *pen, enum mill_layer layer, struct mill_xy at, double height,
                   enum mill_text_align align, const char *format, ...) {
  char text[512];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  mill_drawing_text(&pen->drawing, layer, placed(pen, at), height * pen->drawing.reduction, align, text);
}

#define LABEL(at, align, ...) mill_pen_text(pen, MILL_LAYER_DIMENSIONS, at, MILL_LETTER, align, __VA_ARGS__)

static void thin_line(struct mill_pen *pen, struct mill_xy from, struct mill_xy to) {
  mill_pen_line(pen, MILL_LAYER_DIMENSIONS, from, to);
}

/* It points along `angle`. */
static void arrowhead(struct mill_pen *pen, struct mill_xy tip, double angle) {
  pen_path(pen, MILL_LAYER_DIMENSIONS,
           (struct mill_xy[]){toward(tip, angle + 0.25, -2.5), tip, toward(tip, angle - 0.25, -2.5)}, 3);
}

/* Where it is too short to hold them, the arrows stand outside. */
static void dimension_line(struct mill_pen *pen, struct mill_xy from, struct mill_xy to) {
  const double angle = atan2(to.y - from.y, to.x - from.x);
  const bool outside = hypot(to.x - from.x, to.y - from.y) < 6;
  thin_line(pen, toward(from, angle, -4 * outside), toward(to, angle, 4 * outside));
  arrowhead(pen, to, angle + MILL_PI * outside);
  arrowhead(pen, from, angle + MILL_PI * !outside);
}

static void dimension_arc(struct mill_pen *pen, struct mill_xy centre, double radius, double from,
                          double to) {
  pen_arc(pen, MILL_LAYER_DIMENSIONS, centre, radius, from, to);
  arrowhead(pen, toward(centre, to, radius), to + MILL_PI / 2 - 1.2 / radius);
  arrowhead(pen, toward(centre, from, radius), from - MILL_PI / 2 + 1.2 / radius);
}

/* The greatest usual scale, in mm of paper for one of the cutter, that is at most `most`. */
static double usual_scale(double most) {
  static const double steps[] = {5, 4, 2.5, 2, 1};
  const double decade = pow(10, floor(log10(most)));
  int i = 0;
  while (i < MILL_COUNT(steps) - 1 && steps[i] * decade > most)
    i++;
  return steps[i] * decade;
}

static void heading(struct mill_pen *pen, double y, const char *words, double scale) {
  const double ratio = scale < 1 ? 1 / scale : scale;
  const struct mill_fixed figure = mill_fixed(ratio, fabs(ratio - round(ratio)) > 0.01);
  mill_pen_text(pen, MILL_LAYER_DIMENSIONS, xy(15, y), 3, MILL_ALIGN_LEFT, "%s, %s:%s", words,
                scale < 1 ? "1" : figure.text, scale < 1 ? figure.text : "1");
}

static double drawn_height(const struct mill_cutter_sheet *sheet, const struct mill_tooth *tooth) {
  const struct mill_edge *edge = &tooth->edge;
  if (edge->def.shape == MILL_EDGE_ROUND) return edge->arc_top;
  const double wanted = isnan(sheet->depth) ? 0.08 * edge->tooth_radius : sheet->depth - tooth->height;
  const double shaped =
      edge->def.shape == MILL_EDGE_CORNER ? 1.5 * edge->arc_top : 1.05 * mill_outline_top(&edge->def.outline);
  return mill_max(mill_max(wanted, shaped),
                  mill_max(2 * edge->def.serration.wavelength, 0.02 * edge->tooth_radius));
}

/* An edge from the top of its inner side to the top of its outer side. Returns the number of points. */
static int outline(const struct mill_cutter_sheet *sheet, const struct mill_tooth *tooth,
                   struct mill_edge_point points[MOST_POINTS]) {
  const struct mill_edge *edge = &tooth->edge;
  const bool round = edge->def.shape == MILL_EDGE_ROUND, corner = edge->def.shape == MILL_EDGE_CORNER;
  const double top = drawn_height(sheet, tooth), heel = edge->tip_radius - (corner ? edge->def.wiper : 0);
  const double inmost = mill_max(mill_edge_inner_radius(edge, top) * (1 + 1e-12),
                                 corner ? heel - edge->def.radius - mill_min(top, 0.3 * heel) : 0);
  int count = 0;
  for (int i = 0; i < SIDE_POINTS; i++)
    count += inmost < heel &&
             mill_edge_at_radius(edge, heel - (heel - inmost) * cos(MILL_PI / 2 * i / (SIDE_POINTS - 1)),
                                 &points[count]);
  /* Closer together low down, where an arc is level, and on both sides of every kink. */
  const int steps = edge->plain ? SIDE_POINTS : FINE_POINTS;
  const double curved = corner && edge->plain ? edge->arc_top : top;
  double below = 0;
  for (int i = curved > 0 ? 0 : steps; i <= steps + 1; i++) {
    const double z = i > steps ? top : curved * mill_square((double)i / steps);
    while (!round && (below = mill_edge_next_break(edge, below)) < z &&
           count < MOST_POINTS - FINE_POINTS - 4) {
      mill_edge_at_height(edge, below * (1 - 1e-9), &points[count++]);
      mill_edge_at_height(edge, below, &points[count++]);
    }
    mill_edge_at_height(edge, below = z, &points[count++]);
  }
  return count;
}

/* What the edges cover, m. */
struct bounds {
  double inner, outer, low, high;
};

static struct bounds edge_bounds(const struct mill_cutter_sheet *sheet) {
  struct bounds bounds = {HUGE_VAL, sheet->cutter->radius, HUGE_VAL, -HUGE_VAL};
  for (int i = 0; sheet->has_edges && i < sheet->cutter->count; i++) {
    struct mill_edge_point points[MOST_POINTS];
    const struct mill_tooth *tooth = &sheet->cutter->teeth[i];
    const int count = outline(sheet, tooth, points);
    for (const struct mill_edge_point *p = points; p < points + count; p++)
      bounds = (struct bounds){mill_min(bounds.inner, p->r), mill_max(bounds.outer, p->r),
                               mill_min(bounds.low, p->z + tooth->height),
                               mill_max(bounds.high, p->z + tooth->height)};
  }
  return bounds;
}

static struct bounds seat_bounds(const struct mill_cutter *cutter) {
  struct bounds bounds = {HUGE_VAL, 0, HUGE_VAL, -HUGE_VAL};
  for (const struct mill_tooth *t = cutter->teeth; t < cutter->teeth + cutter->count; t++)
    bounds = (struct bounds){mill_min(bounds.inner, t->edge.tooth_radius),
                             mill_max(bounds.outer, t->edge.tooth_radius), mill_min(bounds.low, t->height),
                             mill_max(bounds.high, t->height)};
  return bounds;
}

/* ---- The plan. The cutter turns clockwise, so a tooth's angle counts anticlockwise from +Y. */

void mill_plan_choose_scale(struct mill_pen *pen, const struct mill_cutter_sheet *sheet) {
  pen->origin = plan_centre;
  pen->drawing.reduction = 1 / usual_scale(plan_room / (edge_bounds(sheet).outer / MILL_MM));
}

static double plan_length(const struct mill_pen *pen, double length) {
  return length / MILL_MM / pen->drawing.reduction;
}

static struct mill_xy on_plan(const struct mill_pen *pen, double radius, double angle) {
  return toward(plan_centre, MILL_PI / 2 + angle, plan_length(pen, radius));
}

/* Numbers stand outside the rim, and further out where earlier ones are in the way. */
static void draw_seat(struct mill_pen *pen, const struct mill_cutter_sheet *sheet, int index, double rim) {
  const struct mill_tooth *teeth = sheet->cutter->teeth, *tooth = &teeth[index];
  const struct mill_xy seat = on_plan(pen, tooth->edge.tooth_radius, tooth->angle);
  mill_drawing_point(&pen->drawing, MILL_LAYER_TEETH, placed(pen, seat), tooth->height / MILL_MM);
  int crowd = 0;
  for (int i = 0; i < index; i++)
    crowd += fabs(remainder(teeth[i].angle - tooth->angle, MILL_TURN)) * rim < 4.5;
  if (crowd < 3) {
    const struct mill_xy label = toward(plan_centre, MILL_PI / 2 + tooth->angle, rim + 6 + 5 * crowd);
    thin_line(pen, seat, toward(plan_centre, MILL_PI / 2 + tooth->angle, rim + 3));
    LABEL(xy(label.x, label.y - MILL_LETTER / 2), MILL_ALIGN_CENTRE, "%d", index + 1);
  }
  if (!sheet->has_edges) return;
  struct mill_edge_point points[MOST_POINTS];
  struct mill_xy path[MOST_POINTS];
  const int count = outline(sheet, tooth, points);
  for (int i = 0; i < count; i++)
    path[i] = on_plan(pen, points[i].r, tooth->angle + points[i].lag);
  pen_path(pen, MILL_LAYER_EDGES, path, count);
}

/* From angle 0 to the nearest tooth that follows it, whose number shows which way the table's angles count.
 */
static void draw_first_angle(struct mill_pen *pen, const struct mill_cutter *cutter, double radius) {
  const struct mill_tooth *next = NULL;
  for (const struct mill_tooth *t = cutter->teeth; t < cutter->teeth + cutter->count; t++)
    if (mill_wrap(t->angle) * radius > 8 && (!next || mill_wrap(t->angle) < mill_wrap(next->angle))) next = t;
  if (!next) return;
  const double angle = mill_wrap(next->angle);
  const struct mill_xy label = toward(plan_centre, MILL_PI / 2 + angle / 2, radius + 2);
  thin_line(pen, plan_centre, on_plan(pen, next->edge.tooth_radius, angle));
  dimension_arc(pen, plan_centre, radius, MILL_PI / 2, MILL_PI / 2 + angle);
  LABEL(label, angle < 1 ? MILL_ALIGN_CENTRE : MILL_ALIGN_RIGHT, "%s°", mill_fixed(angle / MILL_DEG, 3).text);
}

void mill_plan_draw(struct mill_pen *pen, const struct mill_cutter_sheet *sheet) {
  const struct mill_cutter *cutter = sheet->cutter;
  const struct bounds seats = seat_bounds(cutter);
  const double rim = plan_length(pen, edge_bounds(sheet).outer), x = plan_centre.x, y = plan_centre.y;
  heading(pen, 279, "Plan, looking from the spindle toward the work", 1 / pen->drawing.reduction);
  mill_pen_line(pen, MILL_LAYER_CENTRES, xy(x - rim - 2, y), xy(x + rim + 2, y));
  mill_pen_line(pen, MILL_LAYER_CENTRES, xy(x, y - rim - 2), xy(x, y + rim + 2));
  LABEL(xy(x + 0.6 * rim, y + 1), MILL_ALIGN_CENTRE, "+X");
  LABEL(xy(x + 1, y + 0.6 * rim), MILL_ALIGN_LEFT, "+Y, 0°");
  for (int i = 0; i < (seats.inner < seats.outer ? 2 : 1); i++)
    pen_arc(pen, MILL_LAYER_CENTRES, plan_centre, plan_length(pen, i ? seats.inner : seats.outer), 0,
            MILL_TURN);
  const double outer = plan_length(pen, seats.outer), below = y - rim - 14;
  for (int side = -1; side <= 1; side += 2)
    thin_line(pen, xy(x + side * outer, y - 3), xy(x + side * outer, below - 2));
  dimension_line(pen, xy(x - outer, below), xy(x + outer, below));
  LABEL(xy(x, below + 1), MILL_ALIGN_CENTRE, "Ø%s", mill_fixed(2 * seats.outer / MILL_MM, 3).text);
  pen_arc(pen, MILL_LAYER_DIMENSIONS, plan_centre, rim + 21, 0.45, 0.85);
  arrowhead(pen, toward(plan_centre, 0.45, rim + 21), 0.45 - MILL_PI / 2);
  LABEL(toward(plan_centre, 0.65, rim + 23), MILL_ALIGN_LEFT, "rotation");
  draw_first_angle(pen, cutter, 0.75 * plan_length(pen, seats.inner));
  for (int i = 0; i < cutter->count; i++)
    draw_seat(pen, sheet, i, rim);
  if (sheet->ball.size > 0)
    pen_arc(pen, MILL_LAYER_EDGES, on_plan(pen, sheet->ball.radius, sheet->ball.angle),
            plan_length(pen, sheet->ball.size), 0, MILL_TURN);
}

/* ---- The section: all edges, turned into one radial plane */

struct view {
  struct bounds bounds;
  double scale; /* mm of paper in one m */
};

static struct mill_xy on_section(const struct view *view, double r, double z) {
  return xy(section_centre.x + view->scale * (r - (view->bounds.inner + view->bounds.outer) / 2),
            section_centre.y + view->scale * (z - (view->bounds.low + view->bounds.high) / 2));
}

static bool coincide(const struct mill_tooth *a, const struct mill_tooth *b) {
  return fabs(a->edge.tooth_radius - b->edge.tooth_radius) + fabs(a->height - b->height) < 1e-9 &&
         mill_edge_same_shape(&a->edge, &b->edge);
}

/* Of teeth that coincide, the first is drawn. Returns where its number stands. */
static struct mill_xy draw_edge(struct mill_pen *pen, const struct mill_cutter_sheet *sheet,
                                const struct view *view, int index) {
  const struct mill_tooth *tooth = &sheet->cutter->teeth[index];
  struct mill_edge_point points[MOST_POINTS];
  struct mill_xy path[MOST_POINTS];
  const int count = outline(sheet, tooth, points);
  for (int i = 0; i < count; i++)
    path[i] = on_section(view, points[i].r, points[i].z + tooth->height);
  const struct mill_xy end = path[count - 1];
  pen_path(pen, MILL_LAYER_SECTION, path, count);
  pen_arc(pen, MILL_LAYER_DIMENSIONS, on_section(view, tooth->edge.tooth_radius, tooth->height), 0.5, 0,
          MILL_TURN);
  return xy(end.x + 1, end.y + 1);
}

static void draw_edges(struct mill_pen *pen, const struct mill_cutter_sheet *sheet, const struct view *view) {
  const struct mill_tooth *teeth = sheet->cutter->teeth;
  struct mill_xy labels[MILL_MAX_TEETH];
  int count = 0;
  for (int i = 0; i < sheet->cutter->count; i++) {
    int twin = 0;
    while (!coincide(&teeth[twin], &teeth[i]))
      twin++;
    if (twin < i) continue;
    labels[count] = draw_edge(pen, sheet, view, i);
    int near = 0;
    while (fabs(labels[near].x - labels[count].x) > 3.5 || fabs(labels[near].y - labels[count].y) > 3)
      near++;
    if (near == count) LABEL(labels[count++], MILL_ALIGN_LEFT, "%d", i + 1);
  }
}

/* The finishing tooth's entering angle, or its insert's radius. */
static void dimension_edge(struct mill_pen *pen, const struct view *view, const struct mill_tooth *tooth) {
  const struct mill_edge_def *def = &tooth->edge.def;
  const struct mill_xy seat = on_section(view, tooth->edge.tooth_radius, tooth->height);
  if (def->shape == MILL_EDGE_CORNER) {
    thin_line(pen, seat, toward(seat, def->entering, 20));
    dimension_arc(pen, seat, 18, 0, def->entering);
    LABEL(toward(seat, def->entering / 2, 19.5), MILL_ALIGN_LEFT, "%s°",
          mill_fixed(def->entering / MILL_DEG, 2).text);
  }
  if (def->radius == 0 || def->shape > MILL_EDGE_CORNER) return;
  struct mill_edge_point on_arc;
  mill_edge_at_height(&tooth->edge, tooth->edge.arc_top / 4, &on_arc);
  const struct mill_xy tip = on_section(view, on_arc.r, on_arc.z + tooth->height);
  const double angle = atan2(on_arc.normal_z, on_arc.normal_r);
  const struct mill_xy tail = toward(tip, angle, -12);
  thin_line(pen, tail, tip);
  arrowhead(pen, tip, angle);
  LABEL(xy(tail.x, tail.y + 1), MILL_ALIGN_CENTRE, "R%s", mill_fixed(def->radius / MILL_MM, 2).text);
}

void mill_section_draw(struct mill_pen *pen, const struct mill_cutter_sheet *sheet) {
  const struct bounds all = edge_bounds(sheet), seats = seat_bounds(sheet->cutter);
  const double scale = usual_scale(
      MILL_MM * mill_min(section_room.x / (all.outer - all.inner), section_room.y / (all.high - all.low)));
  const struct view view = {all, scale / MILL_MM};
  const struct mill_xy left = on_section(&view, all.inner, seats.low),
                       right = on_section(&view, all.outer, seats.low);
  heading(pen, 98, "Section, with the edges turned into one radial plane", scale);
  mill_pen_line(pen, MILL_LAYER_CENTRES, xy(left.x - 8, left.y), xy(right.x + 24, left.y));
  LABEL(xy(left.x - 9, left.y - 1), MILL_ALIGN_RIGHT, "height %s", mill_fixed(seats.low / MILL_MM, 3).text);
  draw_edges(pen, sheet, &view);
  dimension_edge(pen, &view, &sheet->cutter->teeth[sheet->cutter->finisher]);
  /* Radii are dimensioned from the axis, which lies off the view to the left. */
  for (int i = 0; i < (seats.inner < seats.outer ? 2 : 1); i++) {
    const double radius = i ? seats.outer : seats.inner, y = left.y - 8 - 7 * i;
    const struct mill_tooth *tooth = sheet->cutter->teeth;
    while (tooth->edge.tooth_radius != radius)
      tooth++;
    const struct mill_xy seat = on_section(&view, radius, tooth->height);
    thin_line(pen, xy(seat.x, seat.y - 1), xy(seat.x, y - 2));
    thin_line(pen, xy(left.x - 20, y), xy(seat.x, y));
    arrowhead(pen, xy(seat.x, y), 0);
    LABEL(xy(left.x - 19, y + 1), MILL_ALIGN_LEFT, "R%s", mill_fixed(radius / MILL_MM, 3).text);
  }
  if (seats.high == seats.low) return;
  const struct mill_tooth *highest = sheet->cutter->teeth;
  while (highest->height != seats.high)
    highest++;
  const struct mill_xy seat = on_section(&view, highest->edge.tooth_radius, seats.high);
  thin_line(pen, xy(seat.x + 1, seat.y), xy(right.x + 24, seat.y));
  dimension_line(pen, xy(right.x + 22, left.y), xy(right.x + 22, seat.y));
  LABEL(xy(right.x + 25, (left.y + seat.y) / 2 - 1), MILL_ALIGN_LEFT, "%s",
        mill_fixed((seats.high - seats.low) / MILL_MM, 3).text);
}
