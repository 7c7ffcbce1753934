/* The modes of a measured frequency response. */
#ifndef MILL_IDENTIFY_MODAL_FIT_H
#define MILL_IDENTIFY_MODAL_FIT_H

#include "base/result.h"
#include "identify/usable_band.h"

enum { MILL_FIT_MAX_MODES = 24 };
#define MILL_FIT_LOWEST_HZ 0.1
#define MILL_FIT_HIGHEST_HZ 1e6
/* The damping ratios between which a fit is held, so that each mode stays a resonance. */
#define MILL_FIT_LEAST_DAMPING 1e-5
#define MILL_FIT_MOST_DAMPING 0.9
/* rad. A mode at the point of the force is never further from being real. */
#define MILL_FIT_MAX_PHASE 1.05

struct mill_fit_options {
  double from, to;     /* Hz; 0: all that is meaningful */
  int modes;           /* 0: as many as the data bear out */
  bool only_for_curve; /* the modes will not become a machine, so what a machine would lack is no matter */
};

struct mill_mode_fit {
  int count;
  struct mill_fitted_mode {
    double frequency; /* Hz, undamped */
    double damping_ratio;
    double stiffness;            /* N/m, static */
    double phase;                /* rad by which it leads a real mode at resonance */
    double direction[MILL_AXES]; /* of length 1; X in a fit of one response */
  } modes[MILL_FIT_MAX_MODES];   /* by rising frequency */
  bool phased, directed;
  int first, end;               /* the lines that were fitted; `end` is past the last */
  double residual;              /* rms of measurement less modes, over that of the measurement */
  double compliance_above_band; /* m/N: of stiffer modes than those measured; not in the modes */
};

/* The dynamic magnification 1 / (1 - r^2 + 2 i zeta r), without the cost of a complex division. */
static inline double complex mill_magnification(double r, double zeta) {
  const double real = 1 - r * r;
  const double imaginary = 2 * zeta * r;
  const double scale = 1 / (real * real + imaginary * imaginary);
  return real * scale - I * (imaginary * scale);
}

/* May correct the sign of the response. Warnings go to `notes`. `name` starts messages. */
enum mill_status mill_mode_fit(struct mill_frf *frf, const char *name, const struct mill_fit_options *options,
                               struct mill_mode_fit *fit, struct mill_result *notes,
                               struct mill_error *error);
/* The same, and it gives the band that it fitted, whose noise the caller frees, after a failure too. */
enum mill_status mill_mode_fit_band(struct mill_frf *frf, const char *name,
                                    const struct mill_fit_options *options, struct mill_band *band,
                                    struct mill_mode_fit *fit, struct mill_result *notes,
                                    struct mill_error *error);

/* (1 + s tan phase) / (k (1 + 2 zeta s + s^2)), m/N, where s is (window_decay + i omega) over the natural
 * omega. */
double complex mill_fitted_mode_at(const struct mill_fitted_mode *mode, double frequency,
                                   double window_decay);
/* The motion along one axis for a force along another, m/N. */
double complex mill_mode_fit_between(const struct mill_mode_fit *fit, int along, int force, double frequency,
                                     double window_decay);

/* Of a fit of one response. */
static inline double complex mill_mode_fit_at(const struct mill_mode_fit *fit, double frequency) {
  return mill_mode_fit_between(fit, MILL_X, MILL_X, frequency, 0);
}

#endif
