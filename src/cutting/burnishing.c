/* The load of a burnishing ball. It bears on the work as it leads, with the constant force of its spring. */
#include <math.h>

#include "cutting/workspace.h"

/* The force comes on evenly as the patch of contact crosses a side. */
static double patch_radius(const struct mill_burnisher *ball) {
  return sqrt(2 * ball->ball_radius * ball->indentation);
}

static double share_between(double from, double to, double centre, double radius) {
  return mill_max(mill_min(to, centre + radius) - mill_max(from, centre - radius), 0) / (2 * radius);
}

struct mill_load mill_fitting_load(const struct mill_cut *cut, const struct mill_instant *instant) {
  const struct mill_burnisher *ball = &cut->cutter.fittings.burnisher;
  const double sine = sin(instant->angle - ball->angle), cosine = cos(instant->angle - ball->angle);
  if (sine <= 0) return (struct mill_load){0};
  const bool straight = mill_guide_is_straight(&ball->guide);
  const double radius = straight ? ball->guide.distance / sine : ball->radius;
  const double x = mill_drive_position(&cut->drive, instant->time) + radius * sine, y = radius * cosine;
  double share = 0;
  for (const struct mill_box *box = cut->stock.boxes; box < cut->stock.boxes + cut->stock.box_count; box++)
    if (box->top > cut->cutter.teeth[cut->cutter.finisher].height)
      share += share_between(box->x_from, box->x_to, x, patch_radius(ball)) *
               share_between(box->y_from, box->y_to, y, patch_radius(ball));
  const double drag = share * ball->friction * ball->force;
  return (struct mill_load){
      .force = {straight ? 0 : -drag * cosine, straight ? drag : drag * sine, share * ball->force},
      .tangential = drag,
      .torque = drag * (straight ? radius / sine : radius)};
}

double mill_fitting_entry_exit(const struct mill_cutter *cutter, const struct mill_box *box,
                               struct mill_entry_exit *angles) {
  const struct mill_burnisher *ball = &cutter->fittings.burnisher;
  const double patch = patch_radius(ball);
  *angles = (struct mill_entry_exit){mill_guide_immersion(&ball->guide, ball->radius, box->y_to + patch),
                                     mill_guide_immersion(&ball->guide, ball->radius, box->y_to - patch),
                                     mill_guide_immersion(&ball->guide, ball->radius, box->y_from + patch),
                                     mill_guide_immersion(&ball->guide, ball->radius, box->y_from - patch)};
  return ball->angle;
}
