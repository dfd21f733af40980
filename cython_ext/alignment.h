/* The inner loops of alignment.pyx. A spectrum is `bins` real parts and then as many imaginary ones. */
#ifndef VOICEREPORT_ALIGNMENT_H
#define VOICEREPORT_ALIGNMENT_H

#include "vector.h"

/* Turns bin b by b * angle; `bins` is a multiple of 8, plus one. */
VR_BODY void vr_delay_body(float *__restrict re, float *__restrict im, ptrdiff_t bins, float angle) {
    float c[8] = {1, cosf(angle)}, s[8] = {0, sinf(angle)};
    VR_UNROLL for (int i = 2; i < 8; i++)
        c[i] = c[i / 2] * c[i - i / 2] - s[i / 2] * s[i - i / 2], s[i] = c[i / 2] * s[i - i / 2] + s[i / 2] * c[i - i / 2];
    float step_c = c[4] * c[4] - s[4] * s[4], step_s = 2 * c[4] * s[4];
    ptrdiff_t b = 0;
    for (; b < bins - 1; b += 8) {
#if VR_VECTORS
        vr_eight x = VR_EIGHT(re + b), y = VR_EIGHT(im + b), cosines = VR_EIGHT(c), sines = VR_EIGHT(s);
        VR_EIGHT(re + b) = x * cosines - y * sines, VR_EIGHT(im + b) = x * sines + y * cosines;
        VR_EIGHT(c) = cosines * step_c - sines * step_s, VR_EIGHT(s) = cosines * step_s + sines * step_c;
#else
        for (int i = 0; i < 8; i++) {
            float x = re[b + i], y = im[b + i], cosine = c[i];
            re[b + i] = x * cosine - y * s[i], im[b + i] = x * s[i] + y * cosine;
            c[i] = cosine * step_c - s[i] * step_s, s[i] = cosine * step_s + s[i] * step_c;
        }
#endif
    }
    float last = re[b];
    re[b] = last * c[0] - im[b] * s[0], im[b] = last * s[0] + im[b] * c[0];
}
VR_DISPATCH(vr_delay, (float *__restrict re, float *__restrict im, ptrdiff_t bins, float angle), (re, im, bins, angle))

/* A window that is 1 at sample `mark`, and falls to 0 over 1 / `rising` samples before it and 1 / `falling` after. */
VR_BODY void vr_window_body(const float *__restrict x, int length, float mark, float rising, float falling, float steepness,
                            float *__restrict window, float *__restrict windowed) {
    for (int at = 0; at < length; at++) {
        float before = (mark - at) * rising, after = (at - mark) * falling;
        float ramp = (1 - (before > after ? before : after)) * steepness;
        ramp = ramp < 0 ? 0 : ramp > 1 ? 1 : ramp;
        window[at] = ramp * ramp * (3 - 2 * ramp);
        windowed[at] = window[at] * x[at];
    }
}
VR_DISPATCH(vr_window, (const float *__restrict x, int length, float mark, float rising, float falling, float steepness,
                        float *__restrict window, float *__restrict windowed),
            (x, length, mark, rising, falling, steepness, window, windowed))

/* The weighted cross-spectrum of a cycle with its template, and the template's weighted power. */
VR_BODY void vr_cross_body(const float *__restrict own, const float *__restrict model, const float *__restrict weights,
                           ptrdiff_t bins, float *__restrict real, float *__restrict imaginary, float *__restrict power) {
    for (ptrdiff_t b = 0; b < bins; b++) {
        real[b] = weights[b] * (own[b] * model[b] + own[bins + b] * model[bins + b]);
        imaginary[b] = weights[b] * (own[bins + b] * model[b] - own[b] * model[bins + b]);
        power[b] = weights[b] * (model[b] * model[b] + model[bins + b] * model[bins + b]);
    }
}
VR_DISPATCH(vr_cross, (const float *__restrict own, const float *__restrict model, const float *__restrict weights,
                       ptrdiff_t bins, float *__restrict real, float *__restrict imaginary, float *__restrict power),
            (own, model, weights, bins, real, imaginary, power))

/* The residual and its power, after the template is scaled by `gain` and bin b is turned by b * `turn`. */
VR_BODY void vr_residual_body(const float *__restrict own, const float *__restrict model, float gain, float turn,
                            ptrdiff_t bins, float *__restrict real, float *__restrict imaginary, float *__restrict power) {
    for (int b = 0; b < (int)bins; b++) {
        real[b] = own[b] - gain * model[b] + turn * b * model[bins + b];
        imaginary[b] = own[bins + b] - gain * model[bins + b] - turn * b * model[b];
        power[b] = real[b] * real[b] + imaginary[b] * imaginary[b];
    }
}
VR_DISPATCH(vr_residual, (const float *__restrict own, const float *__restrict model, float gain, float turn,
                        ptrdiff_t bins, float *__restrict real, float *__restrict imaginary, float *__restrict power),
            (own, model, gain, turn, bins, real, imaginary, power))

/* Adds the power of the template, of the residual, and of the second difference of three residuals to their
 * sums. The last is scaled so that independent residuals keep their power. */
VR_BODY void vr_add_powers_body(const float *model, const float *now, const float *last, const float *before,
                                ptrdiff_t bins, float *__restrict models, float *__restrict residuals, float *__restrict bends) {
    for (ptrdiff_t b = 0; b < bins; b++) {
        float re = now[b] - 2 * last[b] + before[b], im = now[bins + b] - 2 * last[bins + b] + before[bins + b];
        models[b] += model[b] * model[b] + model[bins + b] * model[bins + b];
        residuals[b] += now[b] * now[b] + now[bins + b] * now[bins + b];
        bends[b] += (re * re + im * im) * (1.0f / 6);
    }
}
VR_DISPATCH(vr_add_powers, (const float *model, const float *now, const float *last, const float *before,
                            ptrdiff_t bins, float *__restrict models, float *__restrict residuals, float *__restrict bends),
            (model, now, last, before, bins, models, residuals, bends))

/* Moves a running sum on by one row, and gives its mean without `own`. A row that is not wanted is one of zeros. */
VR_BODY void vr_slide_body(double *__restrict total, const float *added, const float *dropped, const float *own,
                           double scale, ptrdiff_t size, float *__restrict mean) {
    for (ptrdiff_t i = 0; i < size; i++) {
        total[i] += (double)added[i] - dropped[i];
        mean[i] = (float)((total[i] - own[i]) * scale);
    }
}
VR_DISPATCH(vr_slide, (double *__restrict total, const float *added, const float *dropped, const float *own,
                       double scale, ptrdiff_t size, float *__restrict mean),
            (total, added, dropped, own, scale, size, mean))

#endif
