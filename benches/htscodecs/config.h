/* What the configure script of htscodecs would find. The vector kernels are chosen at run time. */

#ifdef __x86_64__
#define HAVE_AVX512 1
#define HAVE_AVX2 1
#define HAVE_SSE4_1 1
#define HAVE_SSSE3 1
#define HAVE_POPCNT 1
#define HAVE_DECL___CPUID_COUNT 1
#define HAVE_DECL___GET_CPUID_MAX 1
#endif

/* Version 1.6.0 lacks the hardware form of this gather of bytes, and so fails to compile. */
#ifdef USE_GATHER
#define _mm512_i32gather_epi32x1(places, bytes) \
    _mm512_and_si512(_mm512_i32gather_epi32(places, bytes, 1), _mm512_set1_epi32(0xFF))
#endif
