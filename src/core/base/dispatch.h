// Vector instructions, chosen at run time. Fused multiply-add stays off, so every choice gives the
// same bits.
#pragma once

#include <climits>  // defines __GLIBC__
#include <cstddef>

// ROADKNN_VECTORIZED compiles a function once for AVX2 and once for any processor; the loader
// picks. The function must not throw. One that may is marked ROADKNN_AVX2, and called if
// has_avx2().
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define ROADKNN_VECTORIZED __attribute__((target_clones("avx2", "default")))
#define ROADKNN_AVX2 __attribute__((target("avx2")))
#define ROADKNN_HAS_AVX2 __builtin_cpu_supports("avx2")
#else
#define ROADKNN_VECTORIZED
#define ROADKNN_AVX2
#define ROADKNN_HAS_AVX2 false
#endif

namespace roadknn {

inline bool has_avx2() { return ROADKNN_HAS_AVX2; }

// The AVX2 and the plain compilation of a function disagree on the registers and the alignment of a
// vector. So vectors are passed by reference and stored as arrays.
constexpr size_t float_lanes = 8;
using Floats = float __attribute__((vector_size(float_lanes * sizeof(float))));
typedef float StoredFloats __attribute__((vector_size(sizeof(Floats)), aligned(4), may_alias));

}  // namespace roadknn
