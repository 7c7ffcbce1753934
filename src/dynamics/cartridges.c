/* Teeth in spring cartridges. The machine takes the cutting force whole: a cartridge's own inertia is too
 * small to shake it. */
#include "dynamics/tooth_states.h"

#include <math.h>
#include <stdlib.h>

/* The greatest retreat is noted at the solver's steps, and may be passed by this factor between two. */
static const double OVERSHOOT = 1.2;

struct mill_cartridge {
  int tooth;
  enum mill_retreat way;
  bool seated; /* on its stop */
};

static enum mill_axis axis_of(enum mill_retreat way) {
  return way == MILL_RETREAT_AXIAL ? MILL_Z : MILL_Y;
}

enum mill_axis mill_tooth_states_axis(const struct mill_tooth_states *teeth, int index) {
  return axis_of(teeth->items[index].way);
}

int mill_tooth_states_count(const struct mill_cutter *cutter) {
  return cutter->fittings.spring_count;
}

bool mill_tooth_states_init(struct mill_tooth_states *teeth, const struct mill_cut *cut, double spacing,
                            struct mill_oscillator *modes) {
  const size_t tooth_count = (size_t)cut->cutter.count;
  *teeth = (struct mill_tooth_states){0};
  if (!mill_teeth_retreat(&cut->cutter)) return true;
  *teeth = (struct mill_tooth_states){
      .cut = cut,
      .items = calloc((size_t)cut->cutter.fittings.spring_count, sizeof *teeth->items),
      .modes = modes,
      .loads = calloc(tooth_count, sizeof *teeth->loads),
      .histories = calloc(tooth_count, sizeof *teeth->histories),
      .ahead = calloc(tooth_count, sizeof *teeth->ahead)};
  if (!teeth->items || !teeth->loads || !teeth->histories || !teeth->ahead) return false;
  for (int i = 0; i < cut->cutter.count * MILL_RETREATS; i++) {
    const int tooth = i / MILL_RETREATS;
    const enum mill_retreat way = (enum mill_retreat)(i % MILL_RETREATS);
    const struct mill_spring *spring = &cut->cutter.teeth[tooth].fittings.springs[way];
    if (spring->stiffness == 0) continue;
    modes[teeth->count] =
        (struct mill_oscillator){spring->omega, spring->damping_ratio, spring->stiffness, {0}};
    teeth->items[teeth->count++] = (struct mill_cartridge){tooth, way, true};
    if (!teeth->histories[tooth].nodes && !mill_delay_history_init(&teeth->histories[tooth], spacing))
      return false;
  }
  return true;
}

void mill_tooth_states_free(struct mill_tooth_states *teeth) {
  for (int tooth = 0; teeth->histories && tooth < teeth->cut->cutter.count; tooth++)
    mill_delay_history_free(&teeth->histories[tooth]);
  free(teeth->items);
  free(teeth->loads);
  free(teeth->histories);
  free(teeth->ahead);
  *teeth = (struct mill_tooth_states){0};
}

void mill_tooth_states_try(struct mill_tooth_states *teeth, double time, const double *state) {
  for (int i = 0; i < teeth->count; i++, state += 2) {
    const struct mill_cartridge *item = &teeth->items[i];
    struct mill_history_node *node = &teeth->ahead[item->tooth];
    node->time = time;
    node->displacement[item->way] = state[0];
    node->velocity[item->way] = teeth->modes[i].omega * state[1];
  }
}

static double pushing_force(const struct mill_tooth_states *teeth, const struct mill_cartridge *item,
                            double time) {
  const double *force = teeth->loads[item->tooth].force;
  if (item->way == MILL_RETREAT_AXIAL) return force[MILL_Z];
  if (force[MILL_X] == 0 && force[MILL_Y] == 0) return 0;
  const double phi = mill_drive_angle(&teeth->cut->drive, time) - teeth->cut->cutter.teeth[item->tooth].angle;
  return -force[MILL_X] * sin(phi) - force[MILL_Y] * cos(phi);
}

void mill_tooth_states_forcing(const struct mill_tooth_states *teeth, double time, double share,
                               const double *state, double *deflections) {
  for (int i = 0; i < teeth->count; i++, state += 2) {
    const struct mill_cartridge *item = &teeth->items[i];
    const struct mill_spring *spring = &teeth->cut->cutter.teeth[item->tooth].fittings.springs[item->way];
    deflections[i] = (share * pushing_force(teeth, item, time) - spring->preload) / spring->stiffness;
    /* The stop gives whatever keeps a seated tooth from moving further in. */
    if (item->seated)
      deflections[i] = mill_max(deflections[i], state[0] + 2 * spring->damping_ratio * state[1]);
  }
}

bool mill_tooth_states_stop(struct mill_tooth_states *teeth, double *state) {
  bool landed = false;
  for (int i = 0; i < teeth->count; i++, state += 2) {
    teeth->items[i].seated = state[0] <= 0;
    if (state[0] > 0 || (state[0] == 0 && state[1] == 0)) continue;
    state[0] = state[1] = 0;
    landed = true;
  }
  return landed;
}

bool mill_tooth_states_record(struct mill_tooth_states *teeth, double time, const double *state,
                              const double *deflections) {
  mill_tooth_states_try(teeth, time, state);
  for (int i = 0; i < teeth->count; i++, state += 2) {
    const struct mill_cartridge *item = &teeth->items[i];
    struct mill_history_node *node = &teeth->ahead[item->tooth];
    node->acceleration[item->way] = mill_oscillator_acceleration(&teeth->modes[i], state, deflections[i]);
    teeth->greatest[axis_of(item->way)] = mill_max(teeth->greatest[axis_of(item->way)], state[0]);
    const bool last_of_tooth = i + 1 == teeth->count || item[1].tooth != item->tooth;
    if (last_of_tooth && !mill_delay_history_append(&teeth->histories[item->tooth], node)) return false;
  }
  return true;
}

void mill_tooth_states_forget(struct mill_tooth_states *teeth, double time) {
  for (int tooth = 0; teeth->histories && tooth < teeth->cut->cutter.count; tooth++)
    mill_delay_history_forget(&teeth->histories[tooth], time);
}

void mill_tooth_states_retreat(const struct mill_tooth_states *teeth, int tooth, double time,
                               double retreat[MILL_RETREATS]) {
  double found[MILL_AXES] = {0};
  if (teeth && teeth->histories && teeth->histories[tooth].nodes)
    mill_delay_history_or_ahead(&teeth->histories[tooth], &teeth->ahead[tooth], time, found);
  for (int way = 0; way < MILL_RETREATS; way++)
    retreat[way] = mill_max(found[way], 0);
}

double mill_tooth_states_bound(const struct mill_tooth_states *teeth, const struct mill_tooth *tooth,
                               enum mill_retreat way) {
  return teeth && mill_tooth_retreats(tooth, way) ? OVERSHOOT * teeth->greatest[axis_of(way)] : 0;
}
