#include "model/tooth_motion.h"

double mill_tooth_inset_at(const struct mill_tooth *tooth, double sin_phi) {
  if (!mill_tooth_goes_straight(tooth) || sin_phi <= 0) return 0;
  return mill_max(tooth->edge.tooth_radius - tooth->fittings.guide.distance / sin_phi, 0);
}

double mill_tooth_crossing(const struct mill_tooth *tooth, double radius, double lag, double immersion) {
  if (!mill_tooth_goes_straight(tooth)) return tooth->angle + lag + immersion;
  /* On a straight path the insert still turns with the body, and moves distance / sin(phi)^2 a radian. */
  const struct mill_guide *guide = &tooth->fittings.guide;
  const double sine = sin(immersion);
  const double way = (radius - guide->distance) * cos(immersion) + lag * (radius + guide->stroke) * sine;
  return tooth->angle + immersion + way * mill_square(sine) / guide->distance;
}

double mill_paths_inmost(const struct mill_cutter *cutter, double outer) {
  for (const struct mill_tooth *tooth = cutter->teeth; tooth < cutter->teeth + cutter->count; tooth++)
    outer = mill_min(outer, tooth->edge.tip_radius + tooth->radial_runout - mill_tooth_inset(tooth));
  const struct mill_burnisher *ball = &cutter->fittings.burnisher;
  return mill_fitting_presses(cutter) ? mill_min(outer, ball->radius - ball->guide.stroke) : outer;
}

enum mill_status mill_guide_check_width(const struct mill_guide *guide, double y_from, double y_to,
                                        struct mill_error *error) {
  const double side = mill_max(y_to, -y_from), end = guide->distance * tan(guide->half_angle);
  if (guide->half_angle == 0 || side <= end) return MILL_OK;
  return MILL_FAIL(error, MILL_BAD_INPUT,
                   "found %g, which is straight over a width of %.5g mm; the stock needs %.5g mm",
                   guide->half_angle / MILL_DEG, 2 * end / MILL_MM, 2 * side / MILL_MM);
}

enum mill_status mill_paths_check_width(const struct mill_cutter *cutter, double y_from, double y_to,
                                        struct mill_error *error) {
  for (int i = 0; i < cutter->count; i++)
    MILL_TRY(mill_guide_check_width(&cutter->teeth[i].fittings.guide, y_from, y_to, error));
  return mill_guide_check_width(&cutter->fittings.burnisher.guide, y_from, y_to, error);
}

bool mill_teeth_move_alike(const struct mill_tooth *a, const struct mill_tooth *b) {
  for (int way = 0; way < MILL_RETREATS; way++) {
    const struct mill_spring *p = &a->fittings.springs[way], *q = &b->fittings.springs[way];
    if (p->stiffness != q->stiffness || p->omega != q->omega || p->damping_ratio != q->damping_ratio ||
        p->preload != q->preload)
      return false;
  }
  return a->fittings.guide.half_angle == b->fittings.guide.half_angle;
}
