/* The engine's vector code, compiled for AVX-512: scripts/make/vectors.mk gives the flag. */
#include "cutting/kernel_gains.h"
#include "cutting/kernel_passes.h"
#include "cutting/kernel_rows.h"

const struct mill_kernel mill_kernel_avx512 = {"avx512",    look_back,     store, cut,
                                               cut_and_sum, spread_stress, sum,   linearise};
