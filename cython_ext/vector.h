/* Loops that gain from wide vectors. Each is written once in plain C and compiled three times on x86: for any CPU, for
 * AVX2 with FMA, and for AVX-512. The choice is made at run time. VOICEREPORT_PORTABLE=1 forces the first, and
 * VOICEREPORT_PORTABLE=avx2 rules out the last. */
#ifndef VOICEREPORT_VECTOR_H
#define VOICEREPORT_VECTOR_H

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

/* clang-cl has GCC's vector types, but does not call itself GCC. MSVC has none, and gets plain loops. */
#if defined(__GNUC__) || defined(__clang__)
#define VR_VECTORS 1
#else
#define VR_VECTORS 0
#endif

#if VR_VECTORS && defined(__x86_64__)
#define VR_X86 1
#include <cpuid.h>

/* 0, 1 for AVX2 or 2 for AVX-512. Asked of the CPU itself, since __builtin_cpu_supports needs a run-time library that
 * clang-cl does not link. */
static inline int vr_widest(void) {
    unsigned int a, b, c, d, saved, needed = bit_FMA | bit_OSXSAVE | bit_AVX;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & needed) != needed) return 0;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0)); /* which registers the system saves */
    if ((saved & 6) != 6 || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2)) return 0;
    needed = bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL;
    return (saved & 0xe0) == 0xe0 && (b & needed) == needed ? 2 : 1;
}

static inline int vr_wide(void) {
    static int wide = -1;
    if (wide < 0) {
        const char *asked = getenv("VOICEREPORT_PORTABLE");
        int most = asked && *asked == '1' ? 0 : asked && *asked == 'a' ? 1 : 2, widest = vr_widest();
        wide = widest < most ? widest : most;
    }
    return wide;
}
#define VR_AVX512 __attribute__((target("avx2,fma,avx512f,avx512bw,avx512dq,avx512vl")))
#define VR_CHOOSE(name, plain, narrow, broad, parameters, arguments) \
    __attribute__((target("avx2,fma"), unused)) static void name##_avx2 parameters { narrow arguments; } \
    VR_AVX512 __attribute__((unused)) static void name##_avx512 parameters { broad arguments; } \
    __attribute__((noinline, unused)) static void name##_portable parameters { plain arguments; } \
    __attribute__((unused)) static void name parameters { \
        int wide = vr_wide(); \
        if (wide == 2) name##_avx512 arguments; else if (wide) name##_avx2 arguments; else name##_portable arguments; \
    }
#else
#define VR_X86 0
static inline int vr_wide(void) { return 0; }
#define VR_CHOOSE(name, plain, narrow, broad, parameters, arguments) static void name parameters { plain arguments; }
#endif

/* From one body, which the compiler vectorises; or from one for each width, made by widths.h. */
#define VR_DISPATCH(name, parameters, arguments) VR_CHOOSE(name, name##_body, name##_body, name##_body, parameters, arguments)
#define VR_DISPATCH_LANES(name, parameters, arguments) \
    VR_CHOOSE(name, name##_plain, name##_narrow, name##_broad, parameters, arguments)
#define VR_AT(pointer) (*(vr_lanes *)(pointer))

/* Several floats as one value where the compiler allows, so that sums stay in registers. */
#if VR_VECTORS
typedef float vr_four __attribute__((vector_size(16), aligned(4), may_alias));
typedef float vr_eight __attribute__((vector_size(32), aligned(4), may_alias));
typedef float vr_sixteen __attribute__((vector_size(64), aligned(4), may_alias));
#define VR_EIGHT(pointer) (*(vr_eight *)(pointer))
#define VR_BODY static inline __attribute__((always_inline))
#define VR_UNROLL _Pragma("GCC unroll 16")
#define VR_NO_UNROLL _Pragma("GCC unroll 1") /* or a short loop is unrolled first, and then not vectorised */
#else
#define VR_BODY static inline
#define VR_UNROLL
#define VR_NO_UNROLL
#endif

/* The VR_LANES of the code that runs. */
static inline int vr_lane_count(void) { return vr_wide() == 2 ? 16 : vr_wide() ? 8 : VR_VECTORS ? 4 : 1; }

VR_BODY void vr_dot_body(const float *a, const float *b, ptrdiff_t size, float *out) {
    float total = 0;
    ptrdiff_t i = 0;
#if VR_VECTORS
    vr_eight even = {0}, odd = {0};
    for (; i + 16 <= size; i += 16) {
        even += VR_EIGHT(a + i) * VR_EIGHT(b + i);
        odd += VR_EIGHT(a + i + 8) * VR_EIGHT(b + i + 8);
    }
    if (i + 8 <= size) { even += VR_EIGHT(a + i) * VR_EIGHT(b + i); i += 8; }
    even += odd;
    total = ((even[0] + even[4]) + (even[1] + even[5])) + ((even[2] + even[6]) + (even[3] + even[7]));
#endif
    for (; i < size; i++) total += a[i] * b[i];
    *out = total;
}
VR_DISPATCH(vr_dot, (const float *a, const float *b, ptrdiff_t size, float *out), (a, b, size, out))

VR_BODY void vr_multiply_body(const float *__restrict a, const float *__restrict b, ptrdiff_t size, float *__restrict out) {
    for (ptrdiff_t i = 0; i < size; i++) out[i] = a[i] * b[i];
}
VR_DISPATCH(vr_multiply, (const float *__restrict a, const float *__restrict b, ptrdiff_t size, float *__restrict out),
            (a, b, size, out))

/* The autocorrelation at a few lags, six at a time. Zeros follow x for lags + 16 values, and `out` has 6 to spare. */
VR_BODY void vr_lagged_body(const float *x, ptrdiff_t size, ptrdiff_t lags, float *out) {
#if VR_VECTORS
    for (ptrdiff_t lag = 0; lag < lags; lag += 6) {
        vr_eight sums[6] = {{0}};
        for (ptrdiff_t i = 0; i < size; i += 8)
            for (int v = 0; v < 6; v++) sums[v] += VR_EIGHT(x + i) * VR_EIGHT(x + i + lag + v);
        for (int v = 0; v < 6; v++)
            out[lag + v] = ((sums[v][0] + sums[v][4]) + (sums[v][1] + sums[v][5])) + ((sums[v][2] + sums[v][6]) + (sums[v][3] + sums[v][7]));
    }
#else
    for (ptrdiff_t lag = 0; lag < lags; lag++) vr_dot_body(x, x + lag, size, out + lag);
#endif
}
VR_DISPATCH(vr_lagged, (const float *x, ptrdiff_t size, ptrdiff_t lags, float *out), (x, size, lags, out))

/* out = before + added, for running sums that must not lose precision. */
VR_BODY void vr_accumulate_body(const double *before, const float *added, ptrdiff_t size, double *out) {
    for (ptrdiff_t i = 0; i < size; i++) out[i] = before[i] + added[i];
}
VR_DISPATCH(vr_accumulate, (const double *before, const float *added, ptrdiff_t size, double *out),
            (before, added, size, out))

/* x at `count` positions between its samples. */
VR_BODY void vr_interpolate_body(const float *__restrict x, float first, float step, int count, float *__restrict out) {
    for (int i = 0; i < count; i++) {
        float position = first + step * i;
        int whole = (int)position;
        out[i] = x[whole] + (position - whole) * (x[whole + 1] - x[whole]);
    }
}
VR_DISPATCH(vr_interpolate, (const float *__restrict x, float first, float step, int count, float *__restrict out),
            (x, first, step, count, out))

/* The correlation of a window with each later one, after taking `mean` from both. `opened` and
 * `closed` are running sums of lagged products at the window's ends; `sums` and `squares` are
 * running sums of the signal from the window's start. */
VR_BODY void vr_normalise_body(const double *opened, const double *closed, const double *sums, const double *squares,
                               ptrdiff_t window, double mean, ptrdiff_t lags, float *out) {
    double first = sums[window] - sums[0], offset = window * mean * mean;
    float energy = (float)(squares[window] - squares[0] - 2 * mean * first + offset);
    for (ptrdiff_t lag = 0; lag < lags; lag++) {
        double later = sums[lag + window] - sums[lag];
        float scale = energy * (float)(squares[lag + window] - squares[lag] - 2 * mean * later + offset);
        float product = (float)(closed[lag] - opened[lag] - mean * (first + later) + offset);
        out[lag] = scale > 1e-22f ? product / sqrtf(scale) : 0.0f;
    }
}
VR_DISPATCH(vr_normalise, (const double *opened, const double *closed, const double *sums, const double *squares,
                           ptrdiff_t window, double mean, ptrdiff_t lags, float *out),
            (opened, closed, sums, squares, window, mean, lags, out))

/* The largest distance of x from `centre`. */
VR_BODY void vr_peak_body(const float *x, ptrdiff_t size, float centre, float *out) {
    /* Non-negative floats order like their bits, and an integer maximum vectorises. */
    union { float value; int bits; } distance, peak = {0};
    int most = 0;
    for (ptrdiff_t i = 0; i < size; i++) {
        distance.value = fabsf(x[i] - centre);
        most = distance.bits > most ? distance.bits : most;
    }
    peak.bits = most;
    *out = peak.value;
}
VR_DISPATCH(vr_peak, (const float *x, ptrdiff_t size, float centre, float *out), (x, size, centre, out))

/* flags[i] says whether x[i] is a local maximum above `least`, for 0 < i < size - 1. */
VR_BODY void vr_flag_maxima_body(const float *x, ptrdiff_t size, float least, unsigned char *flags) {
    for (ptrdiff_t i = 1; i < size - 1; i++) flags[i] = (x[i] > least) & (x[i] > x[i - 1]) & (x[i] >= x[i + 1]);
}
VR_DISPATCH(vr_flag_maxima, (const float *x, ptrdiff_t size, float least, unsigned char *flags),
            (x, size, least, flags))

#endif
