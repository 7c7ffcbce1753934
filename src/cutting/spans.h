/* When teeth enter and leave. For use inside this folder. */
#ifndef MILL_CUTTING_SPANS_H
#define MILL_CUTTING_SPANS_H

#include "cutting/engine.h"
#include "cutting/slices.h"

/* Spindle angles past the tooth's own at which its steady chip crosses into and out of one box, in Y. */
struct mill_entry_exit {
  double first_in, all_in, first_out, all_out;
};

/* The same for a fitting that presses on the work, past its own angle, which is returned. */
double mill_fitting_entry_exit(const struct mill_cutter *cutter, const struct mill_box *box,
                               struct mill_entry_exit *angles);

struct mill_engagement {
  const struct mill_tooth *tooth;
  struct mill_edge_point ends[2];      /* the lowest and the highest that can cut */
  double reach;                        /* greatest radius of the edge between them; 0 if it never cuts */
  double softness;                     /* as in mill_block */
  double first_angle, last_angle;      /* of the spindle, between which it can cut as it vibrates */
  struct mill_entry_exit *entry_exits; /* [box count]; all_out <= first_in for a box out of reach */
};

/* [tooth count], in one allocation; NULL when out of memory. */
struct mill_engagement *mill_engagements_find(const struct mill_slices *slices);

struct mill_event {
  double angle; /* within the revolution */
  int entering; /* change in the number of teeth that may be cutting */
  bool abrupt;
};

struct mill_timetable {
  int event_count, capacity, span_count;
  struct mill_event *events; /* [capacity] */
  struct mill_span *spans;   /* [capacity + 1] */
  bool current;              /* the events hold for every revolution */
  bool out_of_memory;
};

enum mill_status mill_timetable_fill(struct mill_timetable *table, const struct mill_cut *cut,
                                     const struct mill_engagement *engagements, int tooth_count,
                                     long revolution, struct mill_error *error);
void mill_timetable_free(struct mill_timetable *table);

#endif
