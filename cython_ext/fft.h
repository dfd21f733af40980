/* Fourier transforms of several frames at once, one to each lane of a vector. numpy's transform
 * handles one short frame at a time, which made it the largest cost of a report. */
#ifndef VOICEREPORT_FFT_H
#define VOICEREPORT_FFT_H

#include "vector.h"

#if VR_VECTORS
typedef vr_eight vr_lanes;
#define VR_LANES 8
#else
typedef float vr_lanes;
#define VR_LANES 1
#endif

/* Radix-4 passes over `length` points, for spans from `span` down to just over `last`. */
VR_BODY void vr_passes(vr_lanes *re, vr_lanes *im, ptrdiff_t length, ptrdiff_t span, ptrdiff_t last, ptrdiff_t size,
                       const float *turns) {
    for (; span >= 4 && span > last; span /= 4) {
        ptrdiff_t quarter = span / 4, step = 2 * size / span;
        for (ptrdiff_t start = 0; start < length; start += span) {
            for (ptrdiff_t j = 0; j < quarter; j++) {
                ptrdiff_t a = start + j, b = a + quarter, c = b + quarter, d = c + quarter;
                const float *once = turns + j * step, *twice = once + j * step, *thrice = twice + j * step;
                vr_lanes sum_re = re[a] + re[c], sum_im = im[a] + im[c], less_re = re[a] - re[c], less_im = im[a] - im[c];
                vr_lanes odd_re = re[b] + re[d], odd_im = im[b] + im[d], cross_re = im[b] - im[d], cross_im = re[d] - re[b];
                vr_lanes x = sum_re - odd_re, y = sum_im - odd_im;
                re[a] = sum_re + odd_re, im[a] = sum_im + odd_im;
                re[b] = x * twice[0] - y * twice[1], im[b] = x * twice[1] + y * twice[0];
                x = less_re + cross_re, y = less_im + cross_im;
                re[c] = x * once[0] - y * once[1], im[c] = x * once[1] + y * once[0];
                x = less_re - cross_re, y = less_im - cross_im;
                re[d] = x * thrice[0] - y * thrice[1], im[d] = x * thrice[1] + y * thrice[0];
            }
        }
    }
}

/* In place, by decimation in frequency; bin k ends at the bit-reversal of k. `size` is a power of
 * two, and turns[2j], turns[2j + 1] are the parts of exp(-2 pi i j / size). */
VR_BODY void vr_fft_body(float *real, float *imaginary, ptrdiff_t size, const float *turns) {
    vr_lanes *re = (vr_lanes *)real, *im = (vr_lanes *)imaginary;
    ptrdiff_t part = size, span = size;
    while (part > 256) part /= 4; /* what fits the first cache is finished before the next part is begun */
    while (span >= 4) span /= 4;
    vr_passes(re, im, size, size, part, size, turns);
    for (ptrdiff_t start = 0; start < size; start += part) vr_passes(re + start, im + start, part, part, 0, size, turns);
    for (ptrdiff_t a = 0; span == 2 && a < size; a += 2) {
        vr_lanes x = re[a] - re[a + 1], y = im[a] - im[a + 1];
        re[a] += re[a + 1], im[a] += im[a + 1];
        re[a + 1] = x, im[a + 1] = y;
    }
}
VR_DISPATCH(vr_fft, (float *real, float *imaginary, ptrdiff_t size, const float *turns), (real, imaginary, size, turns))

#endif
