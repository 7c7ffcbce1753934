/* An engine's making, and what it knows ahead of any instant. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cutting/workspace.h"

/* The error of the slices goes as their square. Beyond this factor, floats set the limit. */
static const double MOST_FINENESS = 16;
/* Even steps across the narrowest arc of engagement, and in a revolution, for 0.1 %. */
static const double STEPS_PER_ARC = 32, LEAST_STEPS = 240;

/* MILLDYN_INSTRUCTIONS may name narrower ones, to compare them. */
static const struct mill_kernel *widest_kernel(void) {
#if defined(__x86_64__)
  const char *named = getenv("MILLDYN_INSTRUCTIONS");
  const bool portable = named && strcmp(named, mill_kernel_portable.name) == 0;
  const bool avx2 = named && strcmp(named, mill_kernel_avx2.name) == 0;
  if (!portable && !avx2 && __builtin_cpu_supports("avx512f")) return &mill_kernel_avx512;
  if (!portable && __builtin_cpu_supports("avx2")) return &mill_kernel_avx2;
#endif
  return &mill_kernel_portable;
}

const char *mill_engine_instructions(void) {
  return widest_kernel()->name;
}

static bool make_room(struct mill_engine *engine) {
  const struct mill_slices *slices = &engine->slices;
  const size_t teeth = (size_t)engine->cut->cutter.count, blocks = (size_t)slices->count + 1;
  size_t elements = 1;
  for (size_t j = 0; j < teeth; j++)
    elements = (size_t)mill_max((double)elements,
                                MILL_LANES * (slices->tooth_first[j + 1] - slices->tooth_first[j]));
  engine->chips = aligned_alloc(_Alignof(struct mill_block_chip), blocks * sizeof *engine->chips);
  engine->live = malloc(blocks * sizeof *engine->live);
  engine->factors = malloc(teeth * sizeof *engine->factors);
  engine->chip.elements = malloc(elements * sizeof *engine->chip.elements);
  engine->forces = malloc(2 * elements * sizeof *engine->forces);
  engine->sources = malloc(elements * sizeof *engine->sources);
  if (!engine->chips || !engine->live || !engine->factors || !engine->chip.elements || !engine->forces ||
      !engine->sources)
    return false;
  memset(engine->chips, 0, blocks * sizeof *engine->chips);
  engine->other_forces = engine->forces + elements;
  for (size_t j = 0; j < teeth; j++)
    engine->factors[j] = 1;
  engine->engagements = mill_engagements_find(slices);
  return engine->engagements != NULL;
}

enum mill_status mill_engine_create_for(const struct mill_cut *cut, const struct mill_machine *machine,
                                        double refinement, struct mill_engine **engine,
                                        struct mill_error *error) {
  struct mill_engine *made = calloc(1, sizeof *made);
  *engine = NULL;
  if (!made) return MILL_OUT_OF_MEMORY(error);
  made->cut = cut;
  made->kernel = widest_kernel();
  mill_shapes_find(machine, mill_slices_top(cut), cut->tolerance, &made->shapes);
  const double fineness =
      mill_clamp(sqrt(MILL_USUAL_TOLERANCE / cut->tolerance), 0.5, MOST_FINENESS) * refinement;
  enum mill_status status = mill_slices_make(cut, &made->shapes, fineness, &made->slices, error);
  if (status == MILL_OK && !make_room(made)) status = MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK)
    *engine = made;
  else
    mill_engine_free(made);
  return status;
}

enum mill_status mill_engine_create(const struct mill_cut *cut, struct mill_engine **engine,
                                    struct mill_error *error) {
  return mill_engine_create_for(cut, NULL, 2, engine, error);
}

void mill_engine_free(struct mill_engine *engine) {
  if (!engine) return;
  mill_timetable_free(&engine->timetable);
  mill_timetable_free(&engine->tooth_timetable);
  mill_slices_free(&engine->slices);
  free(engine->engagements);
  free(engine->chips);
  free(engine->live);
  free(engine->factors);
  free(engine->chip.elements);
  free(engine->forces);
  free(engine->sources);
  free(engine);
}

const struct mill_cut *mill_engine_cut(const struct mill_engine *engine) {
  return engine->cut;
}

const struct mill_shapes *mill_engine_shapes(const struct mill_engine *engine) {
  return &engine->shapes;
}

double mill_engine_least_steps(const struct mill_engine *engine) {
  return mill_max(LEAST_STEPS, STEPS_PER_ARC * MILL_TURN / engine->slices.narrowest_arc);
}

double mill_engine_work(const struct mill_engine *engine) {
  return engine->work;
}

double mill_engine_engaged_layers(const struct mill_engine *engine) {
  double angle = 0;
  for (int b = 0; b < engine->slices.count; b++)
    angle += engine->slices.blocks[b].last_angle - engine->slices.blocks[b].first_angle;
  return angle / MILL_TURN;
}

/* Straight from the edges, and so exact at any height. */
bool mill_engine_slice(struct mill_engine *engine, int tooth, double time, double z, double *inner,
                       double *outer) {
  const struct mill_cut *cut = engine->cut;
  const struct mill_tooth *own = &cut->cutter.teeth[tooth];
  const float *feed = engine->slices.feed;
  z = mill_max(z, 0);
  const struct mill_edge_place place = mill_edge_outer_place(&own->edge, z);
  const double sine = sin(mill_drive_angle(&cut->drive, time) - own->angle - place.lag);
  const double radius = place.r + own->radial_runout, ahead = mill_tooth_goes_straight(own) ? 1 : sine;
  double length = mill_tooth_is_swept(cut, own) ? radius : place.r - mill_edge_inner_radius(&own->edge, z);
  for (int j = 0; j < cut->cutter.count; j++) {
    const struct mill_tooth *other = &cut->cutter.teeth[j];
    const double level = z + own->height - other->height;
    double turned = mill_wrap(own->angle + place.lag - other->angle -
                              mill_edge_outer_lag(&other->edge, mill_max(level, 0)));
    if (turned < 1e-9 || turned > MILL_TURN - 1e-9) turned = j < tooth ? 0 : MILL_TURN;
    const double height = level + feed[MILL_Z] * turned;
    if (height < 0 && j != tooth) continue;
    const double reach = mill_edge_outer_radius(&other->edge, mill_max(height, 0)) + other->radial_runout -
                         mill_tooth_inset_at(other, sine) - feed[MILL_X] * turned * ahead;
    length = mill_min(length, radius - mill_tooth_inset_at(own, sine) - reach);
  }
  if (z + own->height > mill_slices_top(cut) * (1 + 1e-9)) length = 0;
  *outer = radius - mill_tooth_inset(own);
  *inner = *outer - mill_max(length, 0);
  return length > 0;
}

enum mill_status mill_engine_spans(struct mill_engine *engine, int tooth, long revolution,
                                   const struct mill_span **spans, int *count, struct mill_error *error) {
  const bool all = tooth == MILL_ALL_TEETH;
  struct mill_timetable *table = all ? &engine->timetable : &engine->tooth_timetable;
  table->current &= all;
  MILL_TRY(mill_timetable_fill(table, engine->cut, engine->engagements + (all ? 0 : tooth),
                               all ? engine->cut->cutter.count : 1, revolution, error));
  *spans = table->spans;
  *count = table->span_count;
  return MILL_OK;
}
