#include "cutting/spans.h"

#include <math.h>
#include <stdlib.h>

/* Events closer than this are one: the slices' places are floats. rad */
static const double COINCIDENT = 5e-6;
/* An entry or exit that takes less than this counts as a jump. rad */
static const double SUDDEN = 0.02;

static void add_event(struct mill_timetable *table, double angle, int entering, bool abrupt) {
  if (table->event_count == table->capacity) {
    const size_t capacity = 2 * (size_t)table->capacity + 64;
    struct mill_event *events = realloc(table->events, capacity * sizeof *events);
    if (events) table->events = events;
    struct mill_span *spans = realloc(table->spans, (capacity + 1) * sizeof *spans);
    if (spans) table->spans = spans;
    if (!events || !spans) {
      table->out_of_memory = true;
      return;
    }
    table->capacity = (int)capacity;
  }
  table->events[table->event_count++] =
      (struct mill_event){angle - MILL_TURN * floor(angle / MILL_TURN), entering, abrupt};
}

/* Between these angles something may cut. The last event counts it if it does so as the revolution begins. */
static void add_stay(struct mill_timetable *table, double first, double last) {
  add_event(table, first, 1, false);
  add_event(table, last, -1, false);
  add_event(table, 0, (int)(floor(last / MILL_TURN) - floor(first / MILL_TURN)), false);
}

static void add_entry_exit(struct mill_timetable *table, double tooth_angle,
                           const struct mill_entry_exit *angles) {
  if (angles->all_out <= angles->first_in) return;
  const bool sudden_in = angles->all_in - angles->first_in < SUDDEN;
  const bool sudden_out = angles->all_out - angles->first_out < SUDDEN;
  add_event(table, tooth_angle + angles->first_in, 0, sudden_in);
  add_event(table, tooth_angle + angles->all_in, 0, sudden_in);
  add_event(table, tooth_angle + angles->first_out, 0, sudden_out);
  add_event(table, tooth_angle + angles->all_out, 0, sudden_out);
}

/* Where the two ends of the chip cross the line X = x, which they do before and after phi = 90 deg. */
static void add_end_of_stock(struct mill_timetable *table, const struct mill_cut *cut,
                             const struct mill_engagement *engagement, double x, long revolution) {
  for (int i = 0; i < 4 && isfinite(x) && !mill_tooth_goes_straight(engagement->tooth); i++) {
    const struct mill_edge_point *point = &engagement->ends[i / 2];
    const double radius = point->r + (i < 2 ? -0.5 : 0.5) * engagement->softness;
    double angle = engagement->tooth->angle + point->lag + MILL_PI / 2, sine = 0;
    for (int k = 0; k < 3; k++) {
      const double time =
          mill_drive_time(&cut->drive, MILL_TURN * ((double)revolution - floor(angle / MILL_TURN)) + angle);
      sine = (x - mill_drive_position(&cut->drive, time)) / radius;
      const double phi = asin(mill_clamp(sine, 0, 1));
      angle = engagement->tooth->angle + point->lag + (i % 2 ? MILL_PI - phi : phi);
    }
    if (sine > 0 && sine < 1 + 2 * cut->drive.feed_per_revolution / radius) add_event(table, angle, 0, false);
  }
}

static void add_tooth(struct mill_timetable *table, const struct mill_cut *cut,
                      const struct mill_engagement *engagement, long revolution) {
  const struct mill_drive *drive = &cut->drive;
  const double play = drive->table.range + cut->reach + engagement->softness + mill_side_play(cut);
  const double from = mill_drive_position(drive, mill_drive_revolution_time(drive, revolution)) - play;
  const double to = mill_drive_position(drive, mill_drive_revolution_time(drive, revolution + 1)) + play;
  if (engagement->last_angle > engagement->first_angle)
    add_stay(table, engagement->first_angle, engagement->last_angle);
  for (int b = 0; b < cut->stock.box_count && engagement->reach > 0; b++) {
    const struct mill_box *box = &cut->stock.boxes[b];
    if (box->x_from >= to || box->x_to <= from) continue;
    add_entry_exit(table, engagement->tooth->angle, &engagement->entry_exits[b]);
    add_end_of_stock(table, cut, engagement, box->x_from, revolution);
    add_end_of_stock(table, cut, engagement, box->x_to, revolution);
  }
}

static int by_angle(const void *a, const void *b) {
  const double first = ((const struct mill_event *)a)->angle, second = ((const struct mill_event *)b)->angle;
  return (first > second) - (first < second);
}

static void list_events(struct mill_timetable *table, const struct mill_cut *cut,
                        const struct mill_engagement *engagements, int tooth_count, long revolution) {
  table->event_count = 0;
  add_event(table, 0, 0, false);
  for (int j = 0; j < tooth_count; j++)
    add_tooth(table, cut, &engagements[j], revolution);
  const bool presses = mill_fitting_presses(&cut->cutter) && tooth_count == cut->cutter.count;
  for (int b = 0; presses && b < cut->stock.box_count; b++) {
    struct mill_entry_exit angles;
    const double own = mill_fitting_entry_exit(&cut->cutter, &cut->stock.boxes[b], &angles);
    if (angles.all_out > angles.first_in) add_stay(table, own + angles.first_in, own + angles.all_out);
    add_entry_exit(table, own, &angles);
  }
  if (!table->out_of_memory)
    qsort(table->events, (size_t)table->event_count, sizeof *table->events, by_angle);
}

enum mill_status mill_timetable_fill(struct mill_timetable *table, const struct mill_cut *cut,
                                     const struct mill_engagement *engagements, int tooth_count,
                                     long revolution, struct mill_error *error) {
  if (!table->current) list_events(table, cut, engagements, tooth_count, revolution);
  if (table->out_of_memory) return MILL_OUT_OF_MEMORY(error);
  table->current = isinf(cut->stock.length);
  const struct mill_event *event = table->events, *end = event + table->event_count;
  bool abrupt = false;
  for (const struct mill_event *late = end - 1; late->angle > MILL_TURN - COINCIDENT; late--)
    abrupt |= late->abrupt;
  table->span_count = 0;
  int cutting = 0;
  for (double from = 0; from < MILL_TURN; abrupt = false) {
    for (; event < end && event->angle < from + COINCIDENT; event++) {
      cutting += event->entering;
      abrupt |= event->abrupt;
    }
    const double to = event < end && event->angle < MILL_TURN - COINCIDENT ? event->angle : MILL_TURN;
    const double start = MILL_TURN * (double)revolution;
    const double stop = to < MILL_TURN ? start + to : MILL_TURN * (double)(revolution + 1);
    table->spans[table->span_count++] = (struct mill_span){
        mill_drive_time(&cut->drive, start + from), mill_drive_time(&cut->drive, stop), cutting > 0, abrupt};
    from = to;
  }
  return MILL_OK;
}

void mill_timetable_free(struct mill_timetable *table) {
  free(table->events);
  free(table->spans);
  *table = (struct mill_timetable){0};
}
