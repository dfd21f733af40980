/* Loops that gain from wide vectors. Each is written once in plain C and compiled twice on x86:
 * for any CPU, and for AVX2 with FMA. The choice is made at run time; VOICEREPORT_PORTABLE=1
 * forces the first. */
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
#include <cpuid.h>

/* Asked of the CPU itself, since __builtin_cpu_supports needs a run-time library that clang-cl does not link. */
static inline int vr_has_avx2_and_fma(void) {
    unsigned int a, b, c, d, needed = bit_FMA | bit_OSXSAVE | bit_AVX;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & needed) != needed) return 0;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & 6) != 6) return 0; /* the system does not save the wide registers */
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2);
}

#define VR_BODY static inline __attribute__((always_inline))
static inline int vr_wide(void) {
    static int wide = -1;
    if (wide < 0) {
        const char *portable = getenv("VOICEREPORT_PORTABLE");
        wide = !(portable && *portable == '1') && vr_has_avx2_and_fma();
    }
    return wide;
}
#define VR_DISPATCH(name, parameters, arguments) \
    __attribute__((target("avx2,fma"), unused)) static void name##_wide parameters { name##_body arguments; } \
    __attribute__((unused)) static void name parameters { if (vr_wide()) name##_wide arguments; else name##_body arguments; }
#else
#define VR_BODY static inline
static inline int vr_wide(void) { return 0; }
#define VR_DISPATCH(name, parameters, arguments) static void name parameters { name##_body arguments; }
#endif

/* Eight floats as one value where the compiler allows, so that sums stay in registers. */
#if VR_VECTORS
typedef float vr_eight __attribute__((vector_size(32), aligned(4), may_alias));
#define VR_EIGHT(pointer) (*(vr_eight *)(pointer))
#endif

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

#define VR_CORRELATE_IN(vectors) \
    if (lags >= 8 * vectors) { \
        for (ptrdiff_t next = 0; next < lags; next += 8 * vectors) { \
            /* The last group overlaps the one before it, which leaves no scalar tail. */ \
            ptrdiff_t lag = next + 8 * vectors > lags ? lags - 8 * vectors : next; \
            vr_eight sums[vectors] = {{0}}; \
            for (ptrdiff_t i = 0; i < size; i++) \
                for (int v = 0; v < vectors; v++) sums[v] += a[i] * VR_EIGHT(b + i + lag + 8 * v); \
            for (int v = 0; v < vectors; v++) VR_EIGHT(out + lag + 8 * v) = sums[v]; \
        } \
        return; \
    }

/* out[lag] = sum of a[i] * b[i + lag]; b holds size + lags - 1 values. */
VR_BODY void vr_correlate_body(const float *a, ptrdiff_t size, const float *b, ptrdiff_t lags, float *out) {
#if VR_VECTORS
    VR_CORRELATE_IN(8)
    VR_CORRELATE_IN(4)
#endif
    for (ptrdiff_t lag = 0; lag < lags; lag++) vr_dot_body(a, b + lag, size, out + lag);
}
VR_DISPATCH(vr_correlate, (const float *a, ptrdiff_t size, const float *b, ptrdiff_t lags, float *out),
            (a, size, b, lags, out))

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
    vr_correlate_body(x, size, x, lags, out);
#endif
}
VR_DISPATCH(vr_lagged, (const float *x, ptrdiff_t size, ptrdiff_t lags, float *out), (x, size, lags, out))

/* out = before + added, for running sums that must not lose precision. */
VR_BODY void vr_accumulate_body(const double *before, const float *added, ptrdiff_t size, double *out) {
    for (ptrdiff_t i = 0; i < size; i++) out[i] = before[i] + added[i];
}
VR_DISPATCH(vr_accumulate, (const double *before, const float *added, ptrdiff_t size, double *out),
            (before, added, size, out))

/* Adds the products between two running sums to `out`, times `scale` and each lag's own scale. */
VR_BODY void vr_add_scaled_body(const double *__restrict opened, const double *__restrict closed, float scale,
                                const float *__restrict scales, ptrdiff_t size, float *__restrict out) {
    for (ptrdiff_t i = 0; i < size; i++) out[i] += (float)(closed[i] - opened[i]) * scale * scales[i];
}
VR_DISPATCH(vr_add_scaled, (const double *__restrict opened, const double *__restrict closed, float scale,
                            const float *__restrict scales, ptrdiff_t size, float *__restrict out),
            (opened, closed, scale, scales, size, out))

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
