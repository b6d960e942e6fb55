#pragma once

#include <climits>  // defines __GLIBC__

// Compiles a function once for AVX2 and once for any processor; the loader picks. Fused
// multiply-add stays off, so both give the same bits. The function must not throw.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define ROADKNN_VECTORIZED __attribute__((target_clones("avx2", "default")))
#else
#define ROADKNN_VECTORIZED
#endif
