/* Where the cut turns unstable at one speed, as the varied key runs through its range. */
#ifndef MILL_STABILITY_LIMIT_SEARCH_H
#define MILL_STABILITY_LIMIT_SEARCH_H

#include <math.h>

#include "base/progress.h"
#include "stability/linearisation_cache.h"

/* How the leading multiplier leaves the unit circle: as a complex pair, at -1, or at +1. */
enum mill_instability {
  MILL_INSTABILITY_NONE,
  MILL_INSTABILITY_HOPF,
  MILL_INSTABILITY_PERIOD_DOUBLING,
  MILL_INSTABILITY_FOLD,
  MILL_INSTABILITY_UNRESOLVED /* nothing is known */
};
extern const char *const mill_instability_names[];

enum { MILL_MAX_CROSSINGS = 7 };
/* Cycles of the fastest mode in a revolution: see mill_search_is_dear. Those of the slowest and of the
 * fastest between two teeth: see mill_search_is_smooth. */
enum { MILL_DEAR_CYCLES = 80, MILL_SMOOTH_SLOWEST = 2, MILL_SMOOTH_FASTEST = 12 };

struct mill_search {
  struct mill_linearisation_cache *cache;
  const struct mill_chart_request *request;
  double rpm;
  enum mill_steady_chips steady;
  bool averaged;     /* the zero-order method */
  bool islands;      /* go on past the first crossing */
  bool own_unstable; /* the case's own cut is at this speed, and unstable */
  bool rough;        /* the limit is not confirmed on finer grids */
  /* Shares of the range, or 0. The limit is expected near the first, as at a neighbouring speed; none is
   * sought beyond the second. */
  double expected, ceiling;
  const struct mill_progress *progress; /* is only asked whether to stop; may be NULL */
  struct mill_sketch *sketch;           /* is set within mill_search_limit */
};

struct mill_limit {
  enum mill_instability kind;
  /* Into and out of instability by turns, NaN after the last. The first is the limit. */
  double crossings[MILL_MAX_CROSSINGS];
  double frequency;    /* Hz, at the limit */
  double error;        /* estimated, relative, of the limit */
  double condition;    /* of the eigenproblem: the transient growth of a perturbation at the limit */
  bool unsettled;      /* the limit is where the steady cut could no longer be found */
  double slope;        /* of the largest modulus, over the relative change of the value */
  double last_modulus; /* of the largest multiplier, at the furthest point that was tried */
  bool wavers;         /* the multiplier is rough there: see mill_multiplier_is_rough */
  bool weak_islands;   /* were passed on the way to the limit */
  bool understated;    /* about the forced vibration, the limit lies clearly further on */
};

enum mill_status mill_search_limit(const struct mill_search *search, struct mill_limit *limit,
                                   struct mill_error *error);

/* The largest multiplier's modulus at one value (NaN: the case's own); NaN when it cannot be resolved. */
enum mill_status mill_search_multiplier(const struct mill_search *search, double value, double *modulus,
                                        struct mill_error *error);

/* ---- For this folder only */

/* Whether a run from a sudden start is stable. */
enum mill_status mill_runs_stable(const struct mill_chart_request *request, double rpm, double value,
                                  const struct mill_progress *progress, bool *stable,
                                  struct mill_error *error);

/* One walk along the range, about rigid or about vibrating chips. It begins at the share `from`, and goes
 * down from there if that is unstable; for 0, where the cut is too weak to chatter. */
enum mill_status mill_limit_walk(const struct mill_search *search, double from, struct mill_limit *limit,
                                 struct mill_error *error);

/* The multipliers at one value and level. `unsettled` says that rigid chips stood in for a steady cut. */
enum mill_status mill_search_floquet(const struct mill_search *search, double value, int level,
                                     bool frequency, struct mill_floquet *floquet, bool *unsettled,
                                     struct mill_error *error);

/* Whether a revolution holds so many cycles of the fastest mode that each multiplier is dear. */
static inline bool mill_search_is_dear(const struct mill_search *search) {
  return search->request->fastest > MILL_DEAR_CYCLES * search->rpm * MILL_RPM;
}

/* Whether the fastest mode swings so often between two teeth that the lobes overlap into a smooth limit.
 * Islands need a few cycles or less. */
static inline bool mill_search_is_smooth(const struct mill_search *search) {
  return search->request->slowest / (search->rpm * MILL_RPM) > MILL_SMOOTH_SLOWEST * search->request->teeth &&
         search->request->fastest / (search->rpm * MILL_RPM) > MILL_SMOOTH_FASTEST * search->request->teeth;
}

/* The length, as a share of the range, that relative errors refer to. */
static inline double mill_chart_magnitude(const struct mill_chart_request *request, double share) {
  const double size = fabs(mill_chart_value(request, share) / (request->to - request->from));
  return request->varies_depth ? size : mill_max(size, 0.01);
}

#endif
