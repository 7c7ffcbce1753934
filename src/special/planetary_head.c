#include "special/planetary_head.h"

#include <math.h>

#include "base/numbers.h"

double mill_head_passing_time(const struct mill_head *head, int satellite, double carrier_angle) {
  return (carrier_angle + MILL_TURN * satellite / head->satellites) / head->drive.spindle_speed;
}

struct mill_satellite mill_head_satellite(const struct mill_head *head, int satellite, double time) {
  const double speed = head->drive.spindle_speed,
               angle = speed * (time - mill_head_passing_time(head, satellite, 0));
  const double x = head->carrier_radius * sin(angle), y = head->carrier_radius * cos(angle);
  return (struct mill_satellite){.x = x + head->drive.feed_speed * time,
                                 .y = y,
                                 .velocity_x = speed * y + head->drive.feed_speed,
                                 .velocity_y = -speed * x,
                                 .angle = head->ratio * angle - head->phase[satellite]};
}

double mill_head_stall_radius(const struct mill_head *head, const struct mill_tooth *tooth) {
  const double carried = head->carrier_radius + head->drive.feed_speed / head->drive.spindle_speed;
  return carried / (head->ratio * cos(tooth->edge.def.radial_rake));
}

void mill_head_free(struct mill_head *head) {
  mill_cutter_free(&head->cutter);
  mill_drive_free(&head->drive);
  mill_stock_free(&head->stock);
}
