/* Vectors of floats, as wide as the instructions that this file is compiled for. A layer is worked in one or
 * more parts, and nothing is fused or summed in another order, so every width gives the same bits. */
#ifndef MILL_CUTTING_KERNEL_VECTORS_H
#define MILL_CUTTING_KERNEL_VECTORS_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "cutting/slices.h"

#if defined(__AVX512F__)
#include <immintrin.h>
#define MILL_WIDTH 16
#define MILL_NATIVE(name) _mm512_##name##_ps
#elif defined(__AVX2__)
#include <immintrin.h>
#define MILL_WIDTH 8
#define MILL_NATIVE(name) _mm256_##name##_ps
#elif defined(__SSE2__)
#include <xmmintrin.h>
#define MILL_WIDTH 4
#define MILL_NATIVE(name) _mm_##name##_ps
#else
#define MILL_WIDTH 4
#endif

typedef float vec __attribute__((vector_size(4 * MILL_WIDTH)));
typedef int32_t vec_bits __attribute__((vector_size(4 * MILL_WIDTH)));
typedef float quad __attribute__((vector_size(16)));

#define KERNEL static inline __attribute__((always_inline))

/* Tells the compiler what the caller has checked, so that it drops the tests for it. */
#define KNOWN(condition) ((condition) ? (void)0 : __builtin_unreachable())

/* `part` is the first lane of the part at hand. */
#define EACH_PART _Pragma("GCC unroll 2") for (int part = 0; part < MILL_LANES; part += MILL_WIDTH)
#define AT(lanes) (*(vec *)((lanes) + part))

KERNEL vec all(float x) {
  return x - (vec){0};
}

/* Each lane's neighbour below, or above. The first lane, or the last, stands in for the one that it lacks. */
KERNEL vec neighbours(const float *lanes, bool above, int part) {
#if MILL_WIDTH == 16
  const __m512i lower = _mm512_setr_epi32(0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
  const __m512i higher = _mm512_setr_epi32(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15);
  return _mm512_permutexvar_ps(above ? higher : lower, *(const vec *)(lanes + part));
#else
  vec x;
#pragma GCC unroll 8
  for (int k = 0; k < MILL_WIDTH; k++) {
    const int lane = part + k + (above ? 1 : -1);
    x[k] = lanes[lane < 0 ? 0 : lane < MILL_LANES ? lane : MILL_LANES - 1];
  }
  return x;
#endif
}

KERNEL vec pick(vec_bits where, vec yes, vec no) {
  return (vec)((where & (vec_bits)yes) | (~where & (vec_bits)no));
}

KERNEL vec only(vec_bits where, vec x) {
  return (vec)(where & (vec_bits)x);
}

KERNEL vec size_of(vec x) {
  return (vec)((vec_bits)x & INT32_MAX);
}

KERNEL vec least(vec a, vec b) {
#ifdef MILL_NATIVE
  return MILL_NATIVE(min)(a, b);
#else
  return pick(a < b, a, b);
#endif
}

KERNEL vec most(vec a, vec b) {
#ifdef MILL_NATIVE
  return MILL_NATIVE(max)(a, b);
#else
  return pick(a > b, a, b);
#endif
}

KERNEL vec root_of(vec x) {
#ifdef MILL_NATIVE
  return MILL_NATIVE(sqrt)(x);
#else
  for (int k = 0; k < MILL_WIDTH; k++)
    x[k] = sqrtf(x[k]);
  return x;
#endif
}

/* Bit k says that lane k is positive. */
KERNEL unsigned positive_lanes(vec x) {
#if MILL_WIDTH == 16
  return _mm512_cmp_ps_mask(x, all(0), _CMP_GT_OQ);
#elif defined(MILL_NATIVE)
  return (unsigned)MILL_NATIVE(movemask)((vec)(x > 0));
#else
  unsigned bits = 0;
  for (unsigned k = 0; k < MILL_WIDTH; k++)
    bits |= (unsigned)(x[k] > 0) << k;
  return bits;
#endif
}

KERNEL vec positive(vec x) {
  return most(x, all(0));
}

KERNEL vec share_of(vec x) {
  return least(positive(x), all(1));
}

KERNEL float total(const float *lanes) {
  const quad *q = (const quad *)lanes, sum = (q[0] + q[2]) + (q[1] + q[3]);
  return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

KERNEL quad lesser(quad a, quad b) {
#ifdef MILL_NATIVE
  return _mm_min_ps(a, b);
#else
  return least(a, b);
#endif
}

/* The least of the lanes times `sign`. */
KERNEL float lowest(const float *lanes, float sign) {
  const quad *q = (const quad *)lanes;
  const quad low = lesser(lesser(sign * q[0], sign * q[1]), lesser(sign * q[2], sign * q[3]));
  return (float)mill_min(mill_min(low[0], low[1]), mill_min(low[2], low[3]));
}

/* For a positive x, to 1e-7: x = m 2^n with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)). */
KERNEL vec log2_of(vec x) {
  const vec_bits root_half = (vec_bits)all(0.70710678f), n = ((vec_bits)x - root_half) >> 23;
  const vec m = (vec)((vec_bits)x - n * (1 << 23)), t = (m - 1) / (m + 1), u = t * t;
  return __builtin_convertvector(n, vec) +
         t * ((2.88539008f + u * 0.96179669f) + u * u * (0.57707802f + u * 0.41219858f));
}

/* For |x| < 126, to 1e-7. Adding 1.5 * 2^23 rounds to a whole number. */
KERNEL vec exp2_of(vec x) {
  const vec whole = (x + 12582912.0f) - 12582912.0f, f = (x - whole) * 0.69314718f, g = f * f;
  const vec series =
      (1 + f) + g * ((0.5f + f * (1.0f / 6)) + g * ((1.0f / 24 + f * (1.0f / 120)) + g * (1.0f / 720)));
  return (vec)((vec_bits)series + __builtin_convertvector(whole, vec_bits) * (1 << 23));
}

#endif
