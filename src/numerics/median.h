#ifndef MILL_NUMERICS_MEDIAN_H
#define MILL_NUMERICS_MEDIAN_H

#include <stdlib.h>

/* The median size of normal noise, in standard deviations. */
#define MILL_MEDIAN_DEVIATE 0.6745

/* For qsort: doubles, or structs that begin with one, in rising order. */
static inline int mill_ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The value with `share` (0 to 1) of the others below it; NaN for none. It reorders the values. */
double mill_order_statistic(double *values, int count, double share);

/* Of an even count it gives the upper of the middle two. */
static inline double mill_median(double *values, int count) {
  return mill_order_statistic(values, count, 0.5);
}

#endif
