#include "setup/trial_case.h"

#include <stdlib.h>

#include "text/number.h"

/* Enough for a search whose answer keeps a wide margin. */
static const double COARSE_TOLERANCE = 0.02;

void mill_typed_cut_text(const struct mill_shop_job *job, const struct mill_typed_cut *cut,
                         struct mill_buffer *text) {
  mill_buffer_print(text, "{spindle_rpm=%s;feed_per_tooth_mm=%s;depth_mm=%s;%s=%s;",
                    mill_number_format(cut->rpm).text, mill_number_format(cut->feed).text,
                    mill_number_format(cut->depth).text, cut->steps_over ? "stepover_mm" : "width_mm",
                    mill_number_format(cut->width).text);
  if (job->feed_direction != 0)
    mill_buffer_print(text, "feed_direction_deg=%s;",
                      mill_number_round(job->feed_direction / MILL_DEG, 12).text);
  if (cut->position == MILL_POSITION_CENTRE)
    mill_buffer_print(text, "offset_mm=%s;}", mill_number_format(cut->offset).text);
  else
    mill_buffer_text(text, "position=\"down\";}");
}

enum mill_status mill_trial_case_set_stick_out(struct mill_case *settings, double stick_out,
                                               struct mill_error *error) {
  return mill_case_set_number(settings, "tool.stick_out_mm", stick_out, error);
}

enum mill_status mill_trial_case_base(const struct mill_case *settings, const struct mill_shop_job *job,
                                      bool rigid, struct mill_case **base, struct mill_error *error) {
  static const char *const left_out[] = {"cut",
                                         "study",
                                         "lobes.vary",
                                         "lobes.map_points",
                                         "lobes.zero_order",
                                         "simulation.revolutions",
                                         "simulation.stop",
                                         "simulation.regeneration",
                                         "simulation.load_law",
                                         "simulation.noise"};
  struct mill_case *copy = *base = mill_case_copy(settings);
  if (!copy) return MILL_OUT_OF_MEMORY(error);
  for (int i = 0; i < MILL_COUNT(left_out); i++)
    mill_case_unset(copy, left_out[i]);
  if (rigid) {
    mill_case_unset(copy, "machine");
    mill_case_unset(copy, "tool");
  }
  MILL_TRY(mill_case_set_number(copy, "lobes.margin_percent", 100 * job->margin, error));
  MILL_TRY(mill_case_set_number(copy, "lobes.speed_margin_percent", 100 * job->speed_margin, error));
  return mill_case_set_number(copy, "lobes.tolerance", COARSE_TOLERANCE, error);
}

/* Sets a key to the text, which it frees. */
static enum mill_status set_text(struct mill_case *settings, const char *path, struct mill_buffer *text,
                                 struct mill_error *error) {
  char *value = mill_buffer_take(text);
  const enum mill_status status =
      value && settings ? mill_case_set(settings, path, value, error) : MILL_OUT_OF_MEMORY(error);
  free(value);
  return status;
}

enum mill_status mill_trial_case_create(const struct mill_case *base, const struct mill_shop_job *job,
                                        const struct mill_typed_cut *cut, struct mill_case **trial,
                                        struct mill_error *error) {
  struct mill_buffer text = {0};
  *trial = mill_case_copy(base);
  mill_typed_cut_text(job, cut, &text);
  return set_text(*trial, "cut", &text, error);
}

enum mill_status mill_trial_case_ask_chart(struct mill_case *trial, const double *speeds, int count,
                                           double max_depth, struct mill_error *error) {
  struct mill_buffer text = {0};
  mill_buffer_numbers(&text, speeds, (size_t)count);
  MILL_TRY(set_text(trial, "lobes.speeds_rpm", &text, error));
  return mill_case_set_number(trial, "lobes.max_depth_mm", max_depth, error);
}

enum mill_status mill_trial_case_ask_verdict(struct mill_case *trial, double depth,
                                             struct mill_error *error) {
  MILL_TRY(mill_case_set(trial, "simulation.stop", "verdict", error));
  MILL_TRY(mill_case_set_number(trial, "simulation.tolerance", COARSE_TOLERANCE, error));
  return mill_case_set_number(trial, "cut.depth_mm", depth, error);
}
