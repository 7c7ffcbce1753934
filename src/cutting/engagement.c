/* The angles at which each tooth enters and leaves each box of the stock. */
#include <math.h>
#include <stdlib.h>

#include "cutting/spans.h"

/* The angles between which a chip at this radius crosses the line Y = y. It is taken as centred on the edge.
 */
static void crossing(const struct mill_engagement *engagement, double radius, double y, double angles[2]) {
  angles[0] = angles[1] = mill_tooth_immersion(engagement->tooth, radius, y);
  if (mill_tooth_goes_straight(engagement->tooth) || radius <= fabs(y)) return;
  const double half = 0.5 * engagement->softness * fabs(y) / (radius * radius);
  angles[0] -= half;
  angles[1] += half;
}

static void add_point(const struct mill_engagement *engagement, const double sides[2], double radius,
                      double lag, struct mill_entry_exit *angles) {
  double in[2], out[2];
  crossing(engagement, radius, sides[1], in);
  crossing(engagement, radius, sides[0], out);
  angles->first_in = mill_min(angles->first_in, in[0] + lag);
  angles->all_in = mill_max(angles->all_in, in[1] + lag);
  angles->first_out = mill_min(angles->first_out, out[0] + lag);
  angles->all_out = mill_max(angles->all_out, out[1] + lag);
}

/* A given law takes its own time to rise, and goes on past the exit. */
static void stretch_by_law(const struct mill_cut *cut, double lag, struct mill_entry_exit *angles) {
  const double speed = cut->drive.spindle_speed * (1 + cut->drive.variation);
  angles->all_in = mill_min(angles->first_in + speed / cut->given.entry_rate, angles->first_out);
  angles->all_out =
      mill_min(angles->first_out + MILL_EXIT_TIME_CONSTANTS * speed / cut->given.exit_rate, MILL_PI + lag);
}

static void add_slice(const struct mill_slices *slices, const struct mill_block *block, int lane,
                      struct mill_engagement *engagement) {
  for (int end = 0; end < 2; end++) {
    const double half = end - 0.5, height = block->height[lane] + half * block->across_height[lane];
    const struct mill_edge_point point = {.r = block->radius[lane] + half * block->across_radius[lane],
                                          .lag = block->elements[lane].point.lag +
                                                 half * block->across_lag[lane]};
    if (end == 1 || engagement->reach == 0) engagement->ends[end] = point;
    engagement->reach = mill_max(engagement->reach, point.r);
    for (int b = 0; b < slices->cut->stock.box_count; b++)
      if (height - half * block->across_height[lane] < slices->sides[b].at[MILL_Z][1] || !slices->upright)
        add_point(engagement, slices->sides[b].at[MILL_Y], mill_max(point.r, 1e-9), point.lag,
                  &engagement->entry_exits[b]);
  }
}

static void find_engagement(const struct mill_slices *slices, int tooth, struct mill_engagement *engagement) {
  const struct mill_cut *cut = slices->cut;
  engagement->tooth = &cut->cutter.teeth[tooth];
  engagement->first_angle = HUGE_VAL;
  engagement->last_angle = -HUGE_VAL;
  for (int b = 0; b < cut->stock.box_count; b++)
    engagement->entry_exits[b] = (struct mill_entry_exit){HUGE_VAL, -HUGE_VAL, HUGE_VAL, -HUGE_VAL};
  for (int i = slices->tooth_first[tooth]; i < slices->tooth_first[tooth + 1]; i++) {
    const struct mill_block *block = &slices->blocks[slices->by_tooth[i]];
    engagement->softness = block->softness;
    engagement->first_angle = mill_min(engagement->first_angle, block->first_angle);
    engagement->last_angle = mill_max(engagement->last_angle, block->last_angle);
    for (int k = 0; k < MILL_LANES && !block->end_edge; k++)
      if (block->steady_lanes >> (unsigned)k & 1U) add_slice(slices, block, k, engagement);
  }
  for (int b = 0; b < cut->stock.box_count; b++) {
    struct mill_entry_exit *angles = &engagement->entry_exits[b];
    if (!(angles->all_out > angles->first_in))
      *angles = (struct mill_entry_exit){0};
    else if (cut->given.entry_rate > 0)
      stretch_by_law(cut, mill_max(engagement->ends[0].lag, engagement->ends[1].lag), angles);
  }
}

struct mill_engagement *mill_engagements_find(const struct mill_slices *slices) {
  const size_t teeth = (size_t)slices->cut->cutter.count, boxes = (size_t)slices->cut->stock.box_count;
  struct mill_engagement *engagements =
      calloc(teeth, sizeof *engagements + boxes * sizeof(struct mill_entry_exit));
  for (size_t j = 0; engagements && j < teeth; j++) {
    engagements[j].entry_exits = (struct mill_entry_exit *)(engagements + teeth) + j * boxes;
    find_engagement(slices, (int)j, &engagements[j]);
  }
  return engagements;
}
