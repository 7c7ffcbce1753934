/* A cutter's drawing for the tool room: plan, section and setting table on one sheet. In a DXF the plan is at
 * full size about the origin, and the sheet is scaled to suit it. */
#ifndef MILL_FORMATS_CUTTER_SHEET_H
#define MILL_FORMATS_CUTTER_SHEET_H

#include "formats/drawing.h"
#include "model/cutter.h"

struct mill_cutter_sheet {
  const struct mill_cutter *cutter; /* without runout */
  bool has_edges;                   /* a reamer's shape is not known */
  double depth;                     /* up to which a straight edge is drawn, m; NaN to choose */
  struct {
    double radius, angle, size; /* of its centre, and its own radius; all zeros for none */
  } ball;                       /* a round part of the plan that is no tooth */
  const char *title;
  const char *notes; /* lines; may be NULL */
};

/* The whole file, for the caller to free; NULL when out of memory. */
char *mill_cutter_sheet_text(const struct mill_cutter_sheet *sheet, enum mill_drawing_format format);

/* A number with a fixed count of decimals, whatever the locale. */
struct mill_fixed {
  char text[32];
};
struct mill_fixed mill_fixed(double value, int decimals);

/* ---- For the views (cutter_views.c) and the table (cutter_sheet.c), which work in mm of paper. */

#define MILL_LETTER 2.3 /* height of a capital */

struct mill_pen {
  struct mill_drawing drawing;
  struct mill_xy origin; /* of the plan, on the paper */
};

void mill_pen_line(struct mill_pen *pen, enum mill_layer layer, struct mill_xy from, struct mill_xy to);
void mill_pen_text(struct mill_pen *pen, enum mill_layer layer, struct mill_xy at, double height,
                   enum mill_text_align align, const char *format, ...) MILL_PRINTF(6);
/* Sets the pen's origin and reduction so that the plan fits. */
void mill_plan_choose_scale(struct mill_pen *pen, const struct mill_cutter_sheet *sheet);
void mill_plan_draw(struct mill_pen *pen, const struct mill_cutter_sheet *sheet);
void mill_section_draw(struct mill_pen *pen, const struct mill_cutter_sheet *sheet);

#endif
