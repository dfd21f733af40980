/* The single frequency filter bank. Channels are independent, so the vectors run across them. */
#include "vector.h"

#define VR_GROUP 24 /* channels whose state stays in registers */
#define VR_SPAN 128 /* samples whose sums stay in the cache */

/* y = pole * y + x for every channel; `variances` gets the variance of |y| across the channels.
 * `bank` has rows of `padded` channels, a multiple of VR_GROUP: the poles' two parts, the gains
 * (zero past `channels`), and the two parts of y. */
VR_BODY void vr_sff_body(const float *x, ptrdiff_t size, float *bank, ptrdiff_t padded, ptrdiff_t channels,
                         float *variances) {
    for (ptrdiff_t start = 0; start < size; start += VR_SPAN) {
        ptrdiff_t count = size - start < VR_SPAN ? size - start : VR_SPAN;
        float sums[VR_SPAN][VR_GROUP] = {{0}}, squares[VR_SPAN][VR_GROUP] = {{0}};
        for (float *group = bank; group < bank + padded; group += VR_GROUP) {
            float state[5][VR_GROUP];
            for (int row = 0; row < 5; row++)
                for (int k = 0; k < VR_GROUP; k++) state[row][k] = group[row * padded + k];
            for (ptrdiff_t n = 0; n < count; n++) {
                float input = x[start + n] + 1e-12f; /* keeps silence away from slow subnormal numbers */
                for (int k = 0; k < VR_GROUP; k++) {
                    float re = state[0][k] * state[3][k] + (state[2][k] * input - state[1][k] * state[4][k]);
                    float im = state[0][k] * state[4][k] + state[1][k] * state[3][k], power = re * re + im * im;
                    state[3][k] = re, state[4][k] = im;
                    sums[n][k] += sqrtf(power), squares[n][k] += power;
                }
            }
            for (int k = 0; k < VR_GROUP; k++) group[3 * padded + k] = state[3][k], group[4 * padded + k] = state[4][k];
        }
        for (ptrdiff_t n = 0; n < count; n++) {
            double mean = 0, power = 0;
            for (int k = 0; k < 8; k++)
                mean += sums[n][k] + sums[n][k + 8] + sums[n][k + 16], power += squares[n][k] + squares[n][k + 8] + squares[n][k + 16];
            variances[start + n] = (float)((power - mean * mean / channels) / channels);
        }
    }
}
VR_DISPATCH(vr_sff, (const float *x, ptrdiff_t size, float *bank, ptrdiff_t padded, ptrdiff_t channels, float *variances),
            (x, size, bank, padded, channels, variances))
