/* The states of teeth that retreat under load: oscillators that follow the machine's modes in the solver's
 * state. dynamics/cartridges.c has their equations. */
#ifndef MILL_DYNAMICS_TOOTH_STATES_H
#define MILL_DYNAMICS_TOOTH_STATES_H

#include "cutting/engine.h"
#include "dynamics/delay_history.h"
#include "dynamics/modal_model.h"

/* All zeros where no tooth retreats. */
struct mill_tooth_states {
  const struct mill_cut *cut;
  int count;
  struct mill_cartridge *items;        /* [count], by tooth */
  const struct mill_oscillator *modes; /* [count] */
  struct mill_load *loads;             /* [tooth count], for the engine to fill */
  /* [tooth count]. A node's axes stand for enum mill_retreat; a fixed tooth has no nodes. */
  struct mill_delay_history *histories;
  struct mill_history_node *ahead; /* [tooth count], where the solver is trying the load */
  double greatest[MILL_AXES];      /* retreat so far, by mill_tooth_states_axis; m */
};

int mill_tooth_states_count(const struct mill_cutter *cutter);
/* Fills modes[count]. False when out of memory. */
bool mill_tooth_states_init(struct mill_tooth_states *teeth, const struct mill_cut *cut, double spacing,
                            struct mill_oscillator *modes);
void mill_tooth_states_free(struct mill_tooth_states *teeth);
/* The axis on which an oscillator's retreat is added to the cutter's displacement, to judge their size. */
enum mill_axis mill_tooth_states_axis(const struct mill_tooth_states *teeth, int index);

/* `state` and `deflections` are the teeth's part of the solver's. */
void mill_tooth_states_try(struct mill_tooth_states *teeth, double time, const double *state);
void mill_tooth_states_forcing(const struct mill_tooth_states *teeth, double time, double share,
                               const double *state, double *deflections);
/* After a step: brings to rest each tooth that has reached its stop. True if that changed the state. */
bool mill_tooth_states_stop(struct mill_tooth_states *teeth, double *state);
bool mill_tooth_states_record(struct mill_tooth_states *teeth, double time, const double *state,
                              const double *deflections);
void mill_tooth_states_forget(struct mill_tooth_states *teeth, double time);

/* At any time up to the one being tried, and a bound for all times so far. With NULL, no tooth retreats. */
void mill_tooth_states_retreat(const struct mill_tooth_states *teeth, int tooth, double time,
                               double retreat[MILL_RETREATS]);
double mill_tooth_states_bound(const struct mill_tooth_states *teeth, const struct mill_tooth *tooth,
                               enum mill_retreat way);

#endif
