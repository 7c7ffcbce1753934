/* All that can move, with its delay history: the machine's modes, and then the teeth that retreat. */
#ifndef MILL_DYNAMICS_STRUCTURE_H
#define MILL_DYNAMICS_STRUCTURE_H

#include "dynamics/modal_model.h"
#include "dynamics/tooth_states.h"

/* A history for each curve of the shapes. The first is the tip's. */
struct mill_field_history {
  int count;
  struct mill_delay_history of[MILL_MAX_SHAPES];
};

void mill_field_history_at(const struct mill_field_history *history, double time,
                           struct mill_field *displacement);

struct mill_structure {
  const struct mill_cut *cut;
  const struct mill_modal_model *model;
  int count;                           /* of oscillators, each of which has q and q' / omega in a state */
  struct mill_oscillator *oscillators; /* [count]: the model's modes that have mass, and then the teeth's */
  struct mill_tooth_states teeth;
  struct mill_field_history body;      /* of the cutter relative to the work */
  struct mill_delay_history total;     /* all curves and all retreats added; kept only if there are several */
  struct mill_delay_history workpiece; /* its own deflection; kept only if it has modes */
  struct mill_field low, high;         /* of the body's nodes, since the caller last set them */
  /* The deflection of the modes without mass at the last node, and its slope up to there. */
  double massless[2][MILL_MAX_CHANNELS];
};

/* Free it after a failure too. */
enum mill_status mill_structure_init(struct mill_structure *structure, const struct mill_cut *cut,
                                     const struct mill_modal_model *model, int curves,
                                     struct mill_error *error);
void mill_structure_free(struct mill_structure *structure);

/* A history in which every oscillator shows: for judging stability and size. */
static inline const struct mill_delay_history *mill_structure_gauge(const struct mill_structure *structure) {
  return structure->total.nodes ? &structure->total : &structure->body.of[0];
}

/* Adds a node, for a state and the force on the channels. If that acts as an impulse of `impulse` seconds,
 * the state is from before it. `deflections` are the teeth's static ones. It fails where the cutter has gone
 * further than the model can describe. */
enum mill_status mill_structure_record(struct mill_structure *structure, double time, const double *state,
                                       const double *force, double impulse, const double *deflections,
                                       struct mill_error *error);
void mill_structure_forget(struct mill_structure *structure, double time);

/* The greatest displacement that the model can describe, m. */
static inline double mill_displacement_limit(const struct mill_cut *cut) {
  return cut->cutter.radius / 4;
}

#endif
