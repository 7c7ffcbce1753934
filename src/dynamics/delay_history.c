#include "dynamics/delay_history.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool mill_delay_history_init(struct mill_delay_history *history, double spacing) {
  *history = (struct mill_delay_history){.slot_rate = 1 / spacing};
  return mill_delay_history_append(history, &(struct mill_history_node){0});
}

void mill_delay_history_free(struct mill_delay_history *history) {
  free(history->nodes);
  free(history->slots);
  *history = (struct mill_delay_history){0};
}

enum { LONG_HISTORY = 1 << 17 }; /* items */

/* The array with room for one more item, or NULL. Room that is never used costs nothing, and moving does. */
static void *with_room(void *items, size_t count, size_t *capacity, size_t size) {
  if (count < *capacity) return items;
  const size_t wanted = count < LONG_HISTORY ? 8 * count + 512 : count + count / 2;
  void *grown = realloc(items, wanted * size);
  if (grown) *capacity = wanted;
  return grown;
}

static double slot_of(const struct mill_delay_history *history, double time) {
  return time * history->slot_rate - history->first_slot;
}

bool mill_delay_history_append(struct mill_delay_history *history, const struct mill_history_node *node) {
  while ((double)history->slot_count < slot_of(history, node->time)) {
    size_t *slots = with_room(history->slots, history->slot_count, &history->slot_capacity, sizeof *slots);
    if (!slots) return false;
    history->slots = slots;
    slots[history->slot_count++] = history->count - 1;
  }
  struct mill_history_node *nodes =
      with_room(history->nodes, history->count, &history->capacity, sizeof *nodes);
  if (!nodes) return false;
  history->nodes = nodes;
  nodes[history->count++] = *node;
  return true;
}

void mill_delay_history_forget(struct mill_delay_history *history, double time) {
  const double slot = floor(slot_of(history, time));
  /* Waiting until a third can go keeps the cost of moving the rest in proportion. */
  if (3 * slot < (double)history->slot_count || slot >= (double)history->slot_count) return;
  const size_t old_slots = (size_t)slot, old_nodes = history->slots[old_slots];
  history->count -= old_nodes;
  memmove(history->nodes, history->nodes + old_nodes, history->count * sizeof *history->nodes);
  history->slot_count -= old_slots;
  for (size_t k = 0; k < history->slot_count; k++)
    history->slots[k] = history->slots[k + old_slots] - old_nodes;
  history->first_slot += slot;
}

/* The last node at or before the time, which must lie between the first node and the last. */
static inline const struct mill_history_node *node_before(const struct mill_delay_history *history,
                                                          double time) {
  const double slot = mill_clamp(slot_of(history, time), 0, (double)(long)history->slot_count - 1);
  const struct mill_history_node *node = history->nodes + history->slots[(long)slot];
  while (node[1].time <= time)
    node++;
  return node;
}

static const struct mill_history_node *node_outside(const struct mill_delay_history *history, double time) {
  if (time <= history->nodes->time) return history->nodes;
  return time < mill_delay_history_last(history)->time ? NULL : mill_delay_history_last(history);
}

static inline void displacement_after(const struct mill_history_node *a, double time,
                                      double *restrict displacement) {
  const struct mill_history_node *b = a + 1;
  const double h = b->time - a->time, s = (time - a->time) / h, r = 1 - s;
  const double sh = s * h, rh = r * h, s3 = s * s * s, r3 = r * r * r;
  const double rise = s3 * (10 + s * (6 * s - 15));
  const double speed_a = sh * r3 * (1 + 3 * s), speed_b = rh * s3 * (1 + 3 * r);
  const double bend_a = 0.5 * sh * sh * r3, bend_b = 0.5 * rh * rh * s3;
#pragma GCC unroll 3
  for (int i = 0; i < MILL_AXES; i++)
    displacement[i] = (a->displacement[i] + rise * (b->displacement[i] - a->displacement[i])) +
                      (speed_a * a->velocity[i] - speed_b * b->velocity[i]) +
                      (bend_a * a->acceleration[i] + bend_b * b->acceleration[i]);
}

static double velocity_after(const struct mill_history_node *a, double time, int axis) {
  const struct mill_history_node *b = a + 1;
  const double h = b->time - a->time, s = (time - a->time) / h, r = 1 - s;
  return 30 * s * s * r * r * (b->displacement[axis] - a->displacement[axis]) / h +
         r * r * (1 + s * (2 - 15 * s)) * a->velocity[axis] +
         s * s * (1 + r * (2 - 15 * r)) * b->velocity[axis] +
         h * s * r * (r * (1 - 2.5 * s) * a->acceleration[axis] - s * (1 - 2.5 * r) * b->acceleration[axis]);
}

void mill_delay_history_at(const struct mill_delay_history *history, double time,
                           double displacement[MILL_AXES]) {
  const struct mill_history_node *end = node_outside(history, time);
  if (end)
    memcpy(displacement, end->displacement, sizeof end->displacement);
  else
    displacement_after(node_before(history, time), time, displacement);
}

void mill_delay_history_velocity(const struct mill_delay_history *history, double time,
                                 double velocity[MILL_AXES]) {
  const struct mill_history_node *end = node_outside(history, time),
                                 *node = end ? end : node_before(history, time);
  for (int axis = 0; axis < MILL_AXES; axis++)
    velocity[axis] = end ? end->velocity[axis] : velocity_after(node, time, axis);
}

void mill_delay_history_or_ahead(const struct mill_delay_history *history,
                                 const struct mill_history_node *ahead, double time,
                                 double displacement[MILL_AXES]) {
  const struct mill_history_node *last = mill_delay_history_last(history);
  if (time < last->time && time > history->nodes->time) {
    displacement_after(node_before(history, time), time, displacement);
    return;
  }
  if (time <= last->time) {
    mill_delay_history_at(history, time, displacement);
    return;
  }
  const double h = ahead->time - last->time, s = time < ahead->time ? (time - last->time) / h : 1;
  for (int i = 0; i < MILL_AXES; i++) {
    const double speed = h * last->velocity[i], bend = 0.5 * h * h * last->acceleration[i];
    const double miss = ahead->displacement[i] - last->displacement[i] - speed - bend;
    const double speed_miss = h * ahead->velocity[i] - speed - 2 * bend;
    displacement[i] = last->displacement[i] +
                      s * (speed + s * (bend + s * (4 * miss - speed_miss + s * (speed_miss - 3 * miss))));
  }
}

/* Where the velocity passes zero after a node. The displacement hardly changes there, so a few secants do. */
static double turning_point(const struct mill_history_node *node, int axis) {
  double a = node->time, b = node[1].time, at_a = node->velocity[axis], at_b = node[1].velocity[axis];
  double time = a, displacement[MILL_AXES];
  for (int i = 0; i < 4; i++) {
    time = a + (b - a) * at_a / (at_a - at_b);
    const double speed = velocity_after(node, time, axis);
    *(speed * at_a > 0 ? &a : &b) = time;
    *(speed * at_a > 0 ? &at_a : &at_b) = speed;
  }
  displacement_after(node, time, displacement);
  return displacement[axis];
}

static struct mill_history_node weighted_node(const struct mill_delay_history *histories,
                                              const double *weights, int count, size_t index) {
  struct mill_history_node sum = {.time = histories->nodes[index].time};
  for (int h = 0; h < count; h++)
    for (int i = 0; i < MILL_AXES; i++) {
      sum.displacement[i] += weights[h] * histories[h].nodes[index].displacement[i];
      sum.velocity[i] += weights[h] * histories[h].nodes[index].velocity[i];
      sum.acceleration[i] += weights[h] * histories[h].nodes[index].acceleration[i];
    }
  return sum;
}

struct mill_extent mill_delay_history_extent(const struct mill_delay_history *histories,
                                             const double *weights, int count, double from, double to) {
  /* The methods' nodes may miss the ends by a rounding. */
  const double slack = 1e-9 * (to - from);
  const struct mill_history_node *end = node_outside(histories, from + slack);
  size_t index = (size_t)((end ? end : node_before(histories, from + slack)) - histories->nodes);
  struct mill_history_node pair[2] = {weighted_node(histories, weights, count, index)}, *node = pair,
                           *next = pair + 1;
  struct mill_extent extent = {0};
  memcpy(extent.low, node->displacement, sizeof extent.low);
  memcpy(extent.high, node->displacement, sizeof extent.high);
  for (; ++index < histories->count && histories->nodes[index].time <= to + slack; *node = *next) {
    *next = weighted_node(histories, weights, count, index);
    const double h = next->time - node->time;
    for (int i = 0; i < MILL_AXES && h > 0; i++) {
      const double extreme =
          node->velocity[i] * next->velocity[i] < 0 ? turning_point(node, i) : next->displacement[i];
      extent.low[i] = mill_min(extent.low[i], mill_min(extreme, next->displacement[i]));
      extent.high[i] = mill_max(extent.high[i], mill_max(extreme, next->displacement[i]));
      extent.mean[i] += h * (0.5 * (node->displacement[i] + next->displacement[i]) +
                             h * (0.1 * (node->velocity[i] - next->velocity[i]) +
                                  h * (1.0 / 120) * (node->acceleration[i] + next->acceleration[i])));
    }
  }
  for (int i = 0; i < MILL_AXES; i++)
    extent.mean[i] /= to - from;
  return extent;
}
