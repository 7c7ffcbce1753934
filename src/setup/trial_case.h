/* The cases of the trial cuts with which `recommend` searches: the user's case, with another cut in it. */
#ifndef MILL_SETUP_TRIAL_CASE_H
#define MILL_SETUP_TRIAL_CASE_H

#include "setup/recommend_read.h"
#include "text/buffer.h"

/* A cut in a case's own units, rpm and mm, so that it can be typed again exactly. */
struct mill_typed_cut {
  double rpm, feed, depth, width, offset;
  enum mill_position position;
  bool steps_over; /* the width is a step-over, as it must be for a rounded tool */
};

/* Appends the cut as a value for --set cut=... */
void mill_typed_cut_text(const struct mill_shop_job *job, const struct mill_typed_cut *cut,
                         struct mill_buffer *text);

/* `stick_out` is in mm. */
enum mill_status mill_trial_case_set_stick_out(struct mill_case *settings, double stick_out,
                                               struct mill_error *error);

/* What all trials share: the case without its cut, its study and the keys that would change a verdict; with
 * `rigid`, also without its machine and tool. The caller frees `base`, after a failure too. */
enum mill_status mill_trial_case_base(const struct mill_case *settings, const struct mill_shop_job *job,
                                      bool rigid, struct mill_case **base, struct mill_error *error);

/* The base with one cut. The caller frees `trial`, after a failure too. */
enum mill_status mill_trial_case_create(const struct mill_case *base, const struct mill_shop_job *job,
                                        const struct mill_typed_cut *cut, struct mill_case **trial,
                                        struct mill_error *error);

/* Asks `lobes` for these speeds (rpm), up to `max_depth` (mm). */
enum mill_status mill_trial_case_ask_chart(struct mill_case *trial, const double *speeds, int count,
                                           double max_depth, struct mill_error *error);
/* Asks `run` for a rough verdict alone, at `depth` (mm). */
enum mill_status mill_trial_case_ask_verdict(struct mill_case *trial, double depth, struct mill_error *error);

#endif
