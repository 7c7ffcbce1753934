/* What an engine holds, and what its vector code offers. For use inside this folder. */
#ifndef MILL_CUTTING_WORKSPACE_H
#define MILL_CUTTING_WORKSPACE_H

#include "cutting/slices.h"
#include "cutting/spans.h"
#include "cutting/stored_surface.h"

/* A field in the tool's frame. */
struct mill_tool_field {
  float of[MILL_MAX_SHAPES][MILL_AXES];
};

struct mill_instant {
  double time, angle, spindle_speed;
  double position;    /* of the axis along the feed, m */
  float sine, cosine; /* of the spindle's angle */
  /* Angle between the instants of an even grid, over which entries and exits are averaged; or 0. rad */
  float step;
  struct mill_tool_field displacement; /* zeros without regeneration */
  struct mill_tool_field rate;         /* velocity over the spindle speed */
  float drift[MILL_AXES];              /* of an uneven feed from the steady one, m */
};

/* A block at one instant. */
struct mill_block_chip {
  _Alignas(64) mill_lanes sine, cosine; /* of the path's outward normal */
  mill_lanes angle_sine, angle_cosine;  /* of the angle of immersion, which differs on a straight path */
  mill_lanes lever;                     /* speed over the spindle speed, m */
  mill_lanes stock, leading;    /* the shares of a slice that are in the stock, and that face the feed */
  mill_lanes lead, lead_spread; /* feed along the normal for each radian, and its change across the slice */
  mill_lanes advance;           /* by how much the feed lengthens the chip for each radian, m */
  mill_lanes reach, surface;    /* of the tooth, and of the passes before it; m */
  mill_lanes length;            /* of the chip along the ray; negative in the air, m */
  mill_lanes age;               /* spindle angle since the pass that bounds it, rad */
  mill_lanes thickness;         /* the length times the ray's cosine, m */
  mill_lanes spread;            /* change of thickness across the slice or the step, where the chip ends */
  mill_lanes engaged;           /* the share of the slice that has a chip */
  mill_lanes cut_thickness;     /* of the part that lies within the tooth, m */
  mill_lanes force[MILL_DIRECTION_COUNT];       /* from a law without coefficients, N */
  mill_lanes whole_force[MILL_DIRECTION_COUNT]; /* from any law, with process damping */
  /* For linearising a law without coefficients: force for each metre of thickness, and of the engaged edge.
   */
  mill_lanes cutting_gain[MILL_DIRECTION_COUNT];
  float rubbing_gain[MILL_DIRECTION_COUNT];
  bool live;
  bool clear; /* of every side of the stock */
};

/* Sums along the edges, in the tool's frame. */
struct mill_sums {
  struct mill_tool_field force;
  float tangential, torque, area, area_moment;
};

/* The surface that one block leaves, for as long as the next needs it. */
struct mill_ring {
  mill_lanes *reach, *age; /* [mask + 1], by step; `age` is NULL unless the cut is to be linearised */
  unsigned long mask;
  mill_lanes *thickness; /* [2], by the step's parity: of the chip, now and in the step before */
  /* The surface that it meets is the sum of weights[k] times the row of `before`, nearest + k steps ago. */
  const struct mill_ring *before;
  mill_lanes *weights;
  int nearest, weight_count;
  int first_step, step_count; /* of a revolution, in which the block is at work */
  int rim;                    /* steps at either end of those for which `before` has no rows */
  int clear[2];               /* counted from the first: those between these are clear of the stock's sides */
};

struct mill_stored_surface {
  struct mill_engine *engine;
  int steps;               /* in a revolution */
  float (*angles)[2];      /* [steps]: sine and cosine */
  struct mill_ring *rings; /* [block count] */
  mill_lanes *memory;
  int active_count, *active; /* the blocks at work until step `relist` */
  long relist;
  bool relisted;          /* since idle blocks were last marked */
  unsigned long swept_at; /* the engine's count of instants when the law was last applied */
  long step;
  int step_in_turn;
  struct mill_instant instant;
};

struct mill_kernel {
  const char *name;
  /* Finds a block's chip from the vibration's past; `whole` finds it outside the stock too. False if none is.
   */
  bool (*look_back)(struct mill_engine *engine, int block, const struct mill_instant *instant,
                    const struct mill_vibration *vibration, bool whole);
  /* Writes the row of a ring from the chip that was found last. */
  void (*store)(struct mill_stored_surface *surface, int block);
  /* Finds the chips of the active blocks from their rings, and writes the rows of this step. */
  void (*cut)(struct mill_stored_surface *surface);
  /* The same and the sum of their forces in one go, for a plain cut. It keeps no chips. */
  void (*cut_and_sum)(struct mill_stored_surface *surface, bool others, struct mill_sums *sums);
  /* Applies a law that has a `stress` to the live blocks of a tooth. */
  void (*spread_stress)(struct mill_engine *engine, int tooth, const struct mill_instant *instant);
  /* The forces on those of these blocks that are live; a law without coefficients has been applied. */
  void (*sum)(struct mill_engine *engine, const int *blocks, int count, const struct mill_instant *instant,
              bool others, struct mill_sums *sums);
  void (*linearise)(struct mill_engine *engine, int block, const struct mill_instant *instant,
                    const struct mill_coefficient_sink *sink);
};

extern const struct mill_kernel mill_kernel_portable, mill_kernel_avx2, mill_kernel_avx512;

/* The teeth in the cut mostly ask for the same instants of the past. */
struct mill_known_pass {
  unsigned long instant; /* see mill_engine.instants */
  double age;
  struct mill_tool_field displacement;
};

enum { MILL_KNOWN_PASSES = 256 };

struct mill_engine {
  const struct mill_cut *cut;
  const struct mill_kernel *kernel;
  struct mill_shapes shapes;
  struct mill_slices slices;
  struct mill_block_chip *chips;                    /* [block count] */
  int *live;                                        /* [block count]: room for a list of them */
  double *factors;                                  /* [tooth count], of a given load law and of noise */
  struct mill_engagement *engagements;              /* [tooth count] */
  struct mill_chip chip;                            /* of the tooth that was listed last */
  struct mill_element_force *forces, *other_forces; /* for its elements */
  int *sources;                                     /* for each of them, block * MILL_LANES + lane */
  struct mill_timetable timetable, tooth_timetable;
  struct mill_tooth skewed;     /* the tooth whose chip was listed last, as a straight path meets it */
  struct mill_load_scale scale; /* once it has been asked for */
  double work;
  unsigned long instants; /* that have been set so far */
  struct mill_known_pass known_passes[MILL_KNOWN_PASSES];
};

static inline void mill_field_to_tool(const struct mill_engine *engine, const struct mill_field *field,
                                      double factor, struct mill_tool_field *tool) {
  for (int curve = 0; curve < engine->shapes.count; curve++) {
    double turned[MILL_AXES];
    const double *value = field->of[curve];
    if (engine->slices.leans) mill_lean_to_tool(&engine->cut->cutter.lean, value, turned), value = turned;
    for (int axis = 0; axis < MILL_AXES; axis++)
      tool->of[curve][axis] = (float)(factor * value[axis]);
  }
}

static inline void mill_field_to_feed(const struct mill_engine *engine, const struct mill_tool_field *tool,
                                      struct mill_field *field) {
  for (int curve = 0; curve < engine->shapes.count; curve++) {
    const double value[] = {tool->of[curve][MILL_X], tool->of[curve][MILL_Y], tool->of[curve][MILL_Z]};
    for (int axis = 0; axis < MILL_AXES; axis++)
      field->of[curve][axis] = value[axis];
    if (engine->slices.leans) mill_lean_to_feed(&engine->cut->cutter.lean, value, field->of[curve]);
  }
}

static inline struct mill_load mill_load_of(const struct mill_sums *sums, const struct mill_field *forcing) {
  const double *force = forcing->of[0];
  return (struct mill_load){{force[MILL_X], force[MILL_Y], force[MILL_Z]},
                            sums->tangential,
                            sums->torque,
                            sums->area,
                            sums->area_moment};
}

/* Steps since the block began its work in this revolution. */
static inline int mill_ring_row(const struct mill_stored_surface *surface, const struct mill_ring *ring) {
  const int row = surface->step_in_turn - ring->first_step;
  return row < 0 ? row + surface->steps : row;
}

/* Sets all but the vibration, the spindle's sine and cosine, and the grid. */
void mill_instant_set(struct mill_engine *engine, double time, double angle, struct mill_instant *instant);
/* The displacement `age` before the angle of the instant that was set last, with the drift of an uneven feed.
 * It is valid until the next call. */
const struct mill_tool_field *mill_pass_displacement(struct mill_engine *engine,
                                                     const struct mill_vibration *vibration, double angle,
                                                     double age);

/* Of a fitting that presses on the work (mill_fitting_presses). */
struct mill_load mill_fitting_load(const struct mill_cut *cut, const struct mill_instant *instant);
/* Adds that load, if there is one, to whichever of the two is not NULL. */
void mill_add_fitting_load(const struct mill_engine *engine, const struct mill_instant *instant,
                           struct mill_field *forcing, struct mill_load *total);

/* Lists the elements of a tooth's live blocks in engine->chip. */
void mill_list_elements(struct mill_engine *engine, int tooth, const struct mill_instant *instant);
/* Calls a law without coefficients for those blocks, and with `gains` differentiates it too. */
void mill_apply_law(struct mill_engine *engine, int tooth, const struct mill_instant *instant, bool gains);
double mill_given_factor(const struct mill_engine *engine, int tooth, double time, double angle);

#endif
