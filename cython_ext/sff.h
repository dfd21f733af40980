/* The single frequency filter bank. Channels are independent, so the vectors run across them. */
#include "vector.h"

#define VR_LANES 8

/* y = pole * y + x for every channel; `variances` gets the variance of |y| across the channels.
 * The arrays hold `padded` channels, a multiple of VR_LANES; those past `channels` have zero gain. */
VR_BODY void vr_sff_body(const float *x, ptrdiff_t size, const float *pole_re, const float *pole_im, const float *gain,
                         float *restrict re, float *restrict im, float *restrict envelope, ptrdiff_t padded,
                         ptrdiff_t channels, float *variances) {
    for (ptrdiff_t n = 0; n < size; n++) {
        /* The tiny constant keeps silence away from slow subnormal numbers. */
        float input = x[n] + 1e-12f, sum, squares;
        for (ptrdiff_t k = 0; k < padded; k++) {
            float a = pole_re[k] * re[k] - pole_im[k] * im[k] + gain[k] * input;
            float b = pole_re[k] * im[k] + pole_im[k] * re[k];
            re[k] = a;
            im[k] = b;
            envelope[k] = sqrtf(a * a + b * b);
        }
        vr_dot_body(envelope, gain, padded, &sum);
        vr_dot_body(envelope, envelope, padded, &squares);
        double mean = (double)sum / channels;
        variances[n] = (float)((double)squares / channels - mean * mean);
    }
}
VR_DISPATCH(vr_sff, (const float *x, ptrdiff_t size, const float *pole_re, const float *pole_im, const float *gain,
                     float *restrict re, float *restrict im, float *restrict envelope, ptrdiff_t padded,
                     ptrdiff_t channels, float *variances),
            (x, size, pole_re, pole_im, gain, re, im, envelope, padded, channels, variances))
