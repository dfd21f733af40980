/* The inner loops of alignment.pyx. A spectrum is `bins` real parts and then as many imaginary ones. */
#ifndef VOICEREPORT_ALIGNMENT_H
#define VOICEREPORT_ALIGNMENT_H

#include "vector.h"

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

/* The misfit and its power, after the template is scaled by `gain` and bin b is turned by b * `turn`. */
VR_BODY void vr_misfit_body(const float *__restrict own, const float *__restrict model, float gain, float turn,
                            ptrdiff_t bins, float *__restrict real, float *__restrict imaginary, float *__restrict power) {
    for (int b = 0; b < (int)bins; b++) {
        real[b] = own[b] - gain * model[b] + turn * b * model[bins + b];
        imaginary[b] = own[bins + b] - gain * model[bins + b] - turn * b * model[b];
        power[b] = real[b] * real[b] + imaginary[b] * imaginary[b];
    }
}
VR_DISPATCH(vr_misfit, (const float *__restrict own, const float *__restrict model, float gain, float turn,
                        ptrdiff_t bins, float *__restrict real, float *__restrict imaginary, float *__restrict power),
            (own, model, gain, turn, bins, real, imaginary, power))

/* Adds the power of the template, of the misfit, and of the second difference of three misfits to their
 * sums. The last is scaled so that independent misfits keep their power. */
VR_BODY void vr_add_powers_body(const float *model, const float *now, const float *last, const float *before,
                                ptrdiff_t bins, float *__restrict models, float *__restrict misfits, float *__restrict bends) {
    for (ptrdiff_t b = 0; b < bins; b++) {
        float re = now[b] - 2 * last[b] + before[b], im = now[bins + b] - 2 * last[bins + b] + before[bins + b];
        models[b] += model[b] * model[b] + model[bins + b] * model[bins + b];
        misfits[b] += now[b] * now[b] + now[bins + b] * now[bins + b];
        bends[b] += (re * re + im * im) * (1.0f / 6);
    }
}
VR_DISPATCH(vr_add_powers, (const float *model, const float *now, const float *last, const float *before,
                            ptrdiff_t bins, float *__restrict models, float *__restrict misfits, float *__restrict bends),
            (model, now, last, before, bins, models, misfits, bends))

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
