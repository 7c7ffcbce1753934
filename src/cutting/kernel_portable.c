/* The engine's vector code, compiled for any processor. */
#include "cutting/kernel_gains.h"
#include "cutting/kernel_passes.h"
#include "cutting/kernel_rows.h"

const struct mill_kernel mill_kernel_portable = {"portable",  look_back,     store, cut,
                                                 cut_and_sum, spread_stress, sum,   linearise};
