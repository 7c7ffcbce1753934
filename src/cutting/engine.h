/* The chip engine: the chips and loads of a cut at any instant, for any vibration. Here the earlier passes
 * come from the vibration's past; stored_surface.h keeps them instead, for marching on an even grid. An
 * engine is working memory for one thread; the cut that it reads must outlive it. */
#ifndef MILL_CUTTING_ENGINE_H
#define MILL_CUTTING_ENGINE_H

#include <stddef.h>

#include "cutting/edge_element.h"
#include "model/cut.h"
#include "model/mode_shapes.h"

/* A displacement, a velocity or a force along the tool: a vector for each curve of mill_shapes. */
struct mill_field {
  double of[MILL_MAX_SHAPES][MILL_AXES];
};

/* Displacement of the cutter relative to the work, m. A NULL vibration is a rigid machine. */
struct mill_vibration {
  struct mill_field now, velocity;
  void (*displacement_at)(const void *context, double time, struct mill_field *displacement);
  const void *context;
  /* Passes up to this spindle angle ago are weighed, and always those of one period of the cutter. rad */
  double horizon;
  /* Bounds on the displacement over that time, which spare the passes that cannot matter; or NULL. */
  const struct mill_field *low, *high;
  double fastest; /* its highest frequency, rad/s */
  /* Of a tooth, now or in the past. NULL when all teeth stay on their stops. */
  void (*retreat)(const void *context, int tooth, double time, double retreat[MILL_RETREATS]);
};

/* On the cutter. */
struct mill_load {
  double force[MILL_AXES]; /* N */
  double tangential;       /* N */
  double torque;           /* N m */
  double area;             /* of the chip, m^2 */
  double area_moment;      /* area times radius, m^3: the volume removed per radian */
};

struct mill_engine;

/* For a cutter that moves as one body, sliced twice as finely as the cut's tolerance mostly needs. */
enum mill_status mill_engine_create(const struct mill_cut *cut, struct mill_engine **engine,
                                    struct mill_error *error);
/* For one that bends by the shapes of a machine's modes, with `refinement` times as many slices. */
enum mill_status mill_engine_create_for(const struct mill_cut *cut, const struct mill_machine *machine,
                                        double refinement, struct mill_engine **engine,
                                        struct mill_error *error);
void mill_engine_free(struct mill_engine *engine);
const struct mill_cut *mill_engine_cut(const struct mill_engine *engine);
const struct mill_shapes *mill_engine_shapes(const struct mill_engine *engine);

/* The even steps in a revolution that resolve the stock's narrowest part to 0.1 %, whatever the machine. */
double mill_engine_least_steps(const struct mill_engine *engine);
/* How often the load of a tooth's slices has been worked out, in layers of sixteen. */
double mill_engine_work(const struct mill_engine *engine);
/* The layers of slices that are in the cut at once, on average. */
double mill_engine_engaged_layers(const struct mill_engine *engine);

/* The sizes to expect, from the steady cut. */
struct mill_load_scale {
  double force;     /* the greatest, N */
  double stiffness; /* the force for each metre of chip thickness, N/m */
  double damping;   /* of the process, N s/m */
};

struct mill_load_scale mill_engine_load_scale(struct mill_engine *engine);

/* These allocate nothing. The chip is valid until the engine's next call. */
const struct mill_chip *mill_engine_chip(struct mill_engine *engine, int tooth, double time,
                                         const struct mill_vibration *vibration);
/* `teeth` is NULL, or receives each tooth's share: [tooth count]. */
void mill_engine_load(struct mill_engine *engine, double time, const struct mill_vibration *vibration,
                      struct mill_load *total, struct mill_load *teeth);
void mill_engine_tooth_load(struct mill_engine *engine, int tooth, double time,
                            const struct mill_vibration *vibration, struct mill_load *load);
/* The force on each curve of the shapes: the sum along the edges of the force times that curve. */
void mill_engine_forcing(struct mill_engine *engine, double time, const struct mill_vibration *vibration,
                         struct mill_field *forcing, struct mill_load *teeth);

/* A tooth's load with what it is made of. The pointers are valid until the engine's next call. */
struct mill_tooth_work {
  const struct mill_chip *chip;
  const struct mill_element_force *forces; /* [chip->count] */
  double factor; /* of a given load law and of noise: it is in `load`, and not in `forces` */
  struct mill_load load;
};

struct mill_tooth_work mill_engine_tooth_work(struct mill_engine *engine, int tooth, double time,
                                              const struct mill_vibration *vibration);

/* The steady chip at height z above the tooth's tip, whatever the stock's sides and top: it spans the radii
 * from *inner to *outer. False where there is none. */
bool mill_engine_slice(struct mill_engine *engine, int tooth, double time, double z, double *inner,
                       double *outer);

/* Adds an element's force to a load, turned into the tool's axes. */
void mill_load_add_element(struct mill_load *load, const struct mill_element *element,
                           const struct mill_element_force *force);

/* Part of a revolution in which the load is smooth, as far as that is known ahead. */
struct mill_span {
  double from, to; /* s */
  bool cutting;    /* false: no tooth can touch the work */
  bool abrupt;     /* the load may jump, or nearly so, at `from` */
};

enum { MILL_ALL_TEETH = -1 };

/* The spans that make up a revolution (from 0), in order, for one tooth or for all. Valid until the next
 * call. */
enum mill_status mill_engine_spans(struct mill_engine *engine, int tooth, long revolution,
                                   const struct mill_span **spans, int *count, struct mill_error *error);

/* The nearest time that is safely within the span, on the right side of any jump at its ends. */
static inline double mill_span_inside(const struct mill_span *span, double spindle_speed, double time) {
  const double margin = mill_min(2e-6 / spindle_speed + 1e-15 * span->to, 0.5 * (span->to - span->from));
  return mill_clamp(time, span->from + margin, span->to - margin);
}

/* The vector instructions in use: "avx512", "avx2" or "portable". All give the same bits. */
const char *mill_engine_instructions(void);

#endif
