/* Chatter that has locked onto a harmonic of the spindle. Runout or unequal pitch can hold it there, and it
 * then repeats with each revolution as a steady cut does. */
#ifndef MILL_STABILITY_LOCKED_CHATTER_H
#define MILL_STABILITY_LOCKED_CHATTER_H

#include "dynamics/steady_cut.h"

/* A run has left the `unstable` steady cut, and now repeats the path `reached`. If that vibrates so much more
 * that teeth leave the cut, `frequency` receives the strongest line of what it adds, Hz; otherwise NaN. */
enum mill_status mill_locked_chatter_find(const struct mill_steady_cut *unstable,
                                          const struct mill_steady_cut *reached, double *frequency,
                                          struct mill_error *error);

#endif
