/* A cut on a machine, ready to be solved by any method. */
#ifndef MILL_DYNAMICS_MACHINING_SYSTEM_H
#define MILL_DYNAMICS_MACHINING_SYSTEM_H

#include "dynamics/modal_model.h"

struct mill_machining_system {
  const struct mill_cut *cut;
  const struct mill_machine *machine;
  struct mill_engine *engine;
  struct mill_modal_model model;
  double refinement; /* of the engine's slices */
};

/* The cut and the machine must outlive it. Free it after a failure too. */
static inline enum mill_status mill_machining_system_init(struct mill_machining_system *system,
                                                          const struct mill_cut *cut,
                                                          const struct mill_machine *machine,
                                                          double refinement, struct mill_error *error) {
  *system = (struct mill_machining_system){cut, machine, .refinement = refinement};
  MILL_TRY(mill_engine_create_for(cut, machine, refinement, &system->engine, error));
  return mill_modal_model_init(&system->model, machine, mill_engine_shapes(system->engine), error);
}

static inline void mill_machining_system_free(struct mill_machining_system *system) {
  mill_engine_free(system->engine);
  mill_modal_model_free(&system->model);
  *system = (struct mill_machining_system){0};
}

static inline bool mill_machining_system_moves(const struct mill_machining_system *system) {
  return system->model.total > 0 || mill_teeth_retreat(&system->cut->cutter);
}

#endif
