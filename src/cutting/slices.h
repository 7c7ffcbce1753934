/* The cutter, cut into slices. For use inside this folder.
 *
 * A slice is a strip of the radial section with a ray along it: level and outward on the outer side of an
 * edge, and downward on the end edge. All teeth share the slices. A tooth's *reach* in a slice is how far
 * along the ray it goes, and its chip is as long as its reach exceeds that of every earlier pass through the
 * same angle. The slices move with the cutter, and a displacement changes a reach by the slope of the edge.
 *
 * Sixteen slices are a layer. A block is one tooth's part of a layer, laid out for vector instructions. */
#ifndef MILL_CUTTING_SLICES_H
#define MILL_CUTTING_SLICES_H

#include "cutting/edge_element.h"
#include "model/cut.h"
#include "model/mode_shapes.h"

enum { MILL_LANES = 16 };

/* A value for each slice of a layer. Lengths are differences of a chip's size, so floats hold them to 1e-7.
 */
typedef float mill_lanes[MILL_LANES];

enum mill_direction { MILL_TANGENTIAL, MILL_RADIAL, MILL_AXIAL, MILL_DIRECTION_COUNT };

/* The reach of a tooth that has no edge in a slice. m */
#define MILL_NO_REACH (-1.0f)

struct mill_block {
  _Alignas(64) mill_lanes reach;      /* at rest, less that of the tooth that reaches furthest; m */
  mill_lanes radial_gain, axial_gain; /* reach gained for a displacement outward, and upward */
  mill_lanes delay;                   /* spindle angle since the pass of `before`, rad */
  mill_lanes ray_cosine;              /* between the ray and the edge's normal */
  mill_lanes width;                   /* of the edge in the section, m; 0 where it takes no force */
  /* The edge's middle in the slice. Its angle is the spindle's less the one whose sine and cosine these are.
   */
  mill_lanes radius, height, behind_sine, behind_cosine, normal_r, normal_z;
  /* By how much those change across the slice. */
  mill_lanes across_radius, across_height, across_lag, across_normal_r, across_normal_z;
  /* The change of thickness across a slice is `factor` times the difference from the slice [below, above].
   * That counts where the product of the two thicknesses is under `gate`. */
  mill_lanes neighbour_factor[2], neighbour_gate[2];
  mill_lanes tip_allowance; /* the most that an arc's curvature adds to the thickness at its tip, m */
  /* A chip is no longer than its tooth is wide: `own_width` at the slice's foot, `own_span` more at its head.
   * Of a chip that is e longer than the first, e^2 (scallop[0] + e scallop[1]) is left standing. */
  mill_lanes own_width, own_span, scallop[2];
  mill_lanes lean_rate, lean_most; /* see mill_element.lean; the first is per metre of chip */
  mill_lanes ceiling;              /* on the share below the stock's top: 1, but more for the highest slice */
  mill_lanes side_shift, across_side_shift; /* of a side that a step-over has shaped, m */
  /* Where the law has coefficients: N for a chip 1 mm thick, and N for the engaged edge. */
  mill_lanes cutting[MILL_DIRECTION_COUNT], rubbing[MILL_DIRECTION_COUNT];
  mill_lanes tan_rake, sin_inclination, cos_inclination, edge_length; /* where the law works on the wedge */
  mill_lanes shapes[MILL_MAX_SHAPES];

  const struct mill_tooth *tooth;
  const struct mill_block *before;     /* the last pass through this layer; it may be this block itself */
  const struct mill_element *elements; /* [MILL_LANES]: what is constant of each */
  int tooth_index, layer;
  unsigned steady_lanes; /* bit k: slice k has a steady chip straight ahead */
  double mean_delay;
  bool delays_differ; /* between the slices, somewhere in the layer */
  bool end_edge, narrow, curved, meets_top;
  /* Where a higher tooth's tip lies beyond its edge, that tooth has left a level ledge long before. Its chip
   * ends there, and is stretched as the ledge lies higher: where the path descends, or that tooth gives. */
  struct mill_ledge {
    const struct mill_tooth *above; /* NULL without one */
    bool own;                       /* its own tip leaves one, or the floor */
    float per_height;               /* 1 over the height of its steady chip, 1/m */
  } ledge;
  float softness; /* length of the steady chip straight ahead, over which it crosses a side; m */
  /* Spindle angles between which it can meet the stock, with room for vibration; at most a turn apart. */
  double first_angle, last_angle;
  /* Those between which it surely faces the feed and meets no side; they may be in the wrong order. */
  double clear_from, clear_to;
};

/* The stock as the slices meet it: for each box, where it begins and ends on each axis. A side that no edge
 * can cross is infinite. */
struct mill_sides {
  double at[MILL_AXES][2];
};

struct mill_slices {
  const struct mill_cut *cut;
  int shape_count;
  int count;
  struct mill_block *blocks; /* [count], by layer; within one, a block comes after a close `before` */
  int *tooth_first;          /* [teeth + 1]: where each tooth begins in `by_tooth` */
  int *by_tooth;             /* [count]: indices of blocks, each tooth's from its tip upward */
  struct mill_element *elements;
  struct mill_sides *sides; /* [box count] */
  bool has_sides[MILL_AXES];
  /* A point p of the tool lies at origin + frame p in the work, apart from the feed. */
  float frame[MILL_AXES][MILL_AXES], origin[MILL_AXES];
  bool leans;               /* vectors, and not only places, are turned by it */
  bool curved_side, drifts; /* the stock has a step-over's side; the feed for each radian is uneven */
  bool proportional;        /* every exponent is 1 */
  double horizon;           /* spindle angle back to the oldest pass that can bound a steady chip, rad */
  double far_out;           /* a slice this far from the surface is nowhere near a chip, m */
  bool upright;             /* `frame` is the identity */
  float feed[MILL_AXES];    /* m for each radian, in the tool's frame */
  float least_lever;        /* its size: even at the axis, the edge moves with the feed; m */
  float exponents[MILL_DIRECTION_COUNT];
  bool has_coefficients; /* or else the law is called for each chip */
  bool plain;            /* see know_plain in kernel_chip.h */
  bool rubs;             /* some force goes by the engaged length */
  double narrowest_arc;  /* the shortest angle for which a tooth stays in a box, rad */
};

/* The borders of the slices: heights above the nominal tip, or for the end edge radii, outermost first. */
struct mill_borders {
  int count;  /* of slices */
  double *at; /* [count + 1]; the caller frees it, after a failure too */
};

/* `fineness` multiplies the number of slices that a tolerance of 0.1 % needs. */
bool mill_borders_of_side(const struct mill_slices *slices, double fineness, struct mill_borders *borders);
bool mill_borders_of_end(const struct mill_slices *slices, double fineness, struct mill_borders *borders);

/* The height in the tool's frame up to which an edge can meet the stock, without vibration. */
double mill_slices_top(const struct mill_cut *cut);

/* Free the slices after a failure too. */
enum mill_status mill_slices_make(const struct mill_cut *cut, const struct mill_shapes *shapes,
                                  double fineness, struct mill_slices *slices, struct mill_error *error);
void mill_slices_free(struct mill_slices *slices);

/* Once the blocks are listed by tooth. */
void mill_slices_find_ledges(struct mill_slices *slices);

/* Fills all but the blocks. False when out of memory. */
bool mill_slices_place(struct mill_slices *slices);

/* The angles of immersion between which a point of a tooth's edge lies between two values of Y. */
void mill_immersion(const struct mill_tooth *tooth, double radius, double y_from, double y_to,
                    double angles[2]);

/* How far a side may move before the engine stops looking for it: 5 % of the radius is violent chatter. */
static inline double mill_side_play(const struct mill_cut *cut) {
  return cut->drive.feed_per_revolution / cut->cutter.count + (cut->moving_sides ? 0.05 * cut->reach : 0);
}

/* Whether a lower edge clears the scallops that the tooth leaves, which then count as its own chip. */
bool mill_tooth_is_swept(const struct mill_cut *cut, const struct mill_tooth *tooth);

#endif
