"""One pass of timing cycles against their neighbours. Places are in samples."""

import numpy as np

from libc.math cimport M_PI, cosf, floor, sinf, sqrt
from libc.string cimport memset

include "vector.pxi"
include "fft.pxi"


cdef struct Recipe:
    float before, after, taper, largest_move, significance, shimmer_leak, best_snr
    Py_ssize_t template_reach, noise_reach


cdef void add_rows(const float *row, float sign, Py_ssize_t size, double *total) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(size):
        total[i] += sign * row[i]


cdef Py_ssize_t slide(const float[:, ::1] rows, const Py_ssize_t[::1] runs, Py_ssize_t k, Py_ssize_t reach,
                      Py_ssize_t *bounds, double[::1] total) noexcept nogil:
    """Make `total` the sum of the rows within `reach` of row k and in its run, as k counts up; return how many."""
    if k == 0 or runs[k] != runs[k - 1]:
        total[:] = 0
        bounds[0] = bounds[1] = k
    while bounds[1] < min(k + reach + 1, rows.shape[0]) and runs[bounds[1]] == runs[k]:
        add_rows(&rows[bounds[1], 0], 1, rows.shape[1], &total[0])
        bounds[1] += 1
    while bounds[0] < k - reach:
        add_rows(&rows[bounds[0], 0], -1, rows.shape[1], &total[0])
        bounds[0] += 1
    return bounds[1] - bounds[0]


cdef void delay_by(float *re, float *im, Py_ssize_t bins, double angle) noexcept nogil:
    """Turn bin b by b * angle; `bins` is a multiple of 8, plus one."""
    cdef float[8] c, s
    cdef float step_c = cosf(<float>angle), step_s = sinf(<float>angle), last_c = 1, last_s = 0, x, y
    cdef Py_ssize_t b = 0, i
    for i in range(8):
        c[i], s[i] = last_c, last_s
        last_c, last_s = last_c * step_c - last_s * step_s, last_c * step_s + last_s * step_c
    while b < bins - 1:
        for i in range(8):
            x, y = re[b + i], im[b + i]
            re[b + i], im[b + i] = x * c[i] - y * s[i], x * s[i] + y * c[i]
        for i in range(8):
            c[i], s[i] = c[i] * last_c - s[i] * last_s, c[i] * last_s + s[i] * last_c
        b += 8
    re[b], im[b] = re[b] * c[0] - im[b] * s[0], re[b] * s[0] + im[b] * c[0]


cdef tuple cycle_spectra(const float[::1] x, const double[::1] places, const double[::1] periods, Py_ssize_t size,
                         Recipe recipe):
    """Rows of real then imaginary parts, with the mark at time 0; and the share of the transform that each fills."""
    cdef Py_ssize_t count = places.shape[0], bins = size // 2 + 1, first = 0, lane, k, n, b, whole
    found = np.empty((count, 2 * bins), np.float32), np.zeros(count, np.float32)
    cdef float[:, ::1] spectra = found[0]
    cdef float[::1] filled = found[1], re = aligned(size * VR_LANES), im = aligned(size * VR_LANES)
    cdef const float[::1] turns = fft_tables(size)[0]
    cdef const Py_ssize_t[::1] order = fft_tables(size)[1]
    cdef float[::1] window = np.empty(size + 4, np.float32)
    cdef float fraction, ramp, rising, falling, steepness = 1 / recipe.taper
    cdef int at, low, length
    with nogil:
        while first < count:
            memset(&re[0], 0, size * VR_LANES * sizeof(float))
            memset(&im[0], 0, size * VR_LANES * sizeof(float))
            for k in range(first, min(first + VR_LANES, count)):
                whole = <Py_ssize_t>floor(places[k] + 0.5)
                fraction = <float>(places[k] - whole)
                rising, falling = <float>(1 / (recipe.before * periods[k])), <float>(1 / (recipe.after * periods[k]))
                low = <int>max(-<Py_ssize_t>(1 / rising) - 1, -whole)
                length = <int>max(min(min(<Py_ssize_t>(1 / falling) + 2, x.shape[0] - whole) - low, size), 0)
                fraction -= low
                for at in range(length):
                    ramp = (<float>1 - max((fraction - at) * rising, (at - fraction) * falling)) * steepness
                    ramp = min(max(ramp, <float>0), <float>1)
                    window[at] = ramp * ramp * (<float>3 - <float>2 * ramp)
                for n in range(length):
                    re[((low + n) & (size - 1)) * VR_LANES + k - first] = window[n] * x[whole + low + n]
                filled[k] = (dot(&window[0], &window[0], length) + <float>1e-6) / size
            vr_fft(&re[0], &im[0], size, &turns[0])
            for k in range(first, min(first + VR_LANES, count)):
                for b in range(bins):
                    lane = order[b] * VR_LANES + k - first
                    spectra[k, b], spectra[k, bins + b] = re[lane], im[lane]
                delay_by(&spectra[k, 0], &spectra[k, bins], bins, 2 * M_PI / size * (places[k] - floor(places[k] + 0.5)))
            first += VR_LANES
    return found


cdef object best_delays(float[:, ::1] cross, const double[::1] periods, Py_ssize_t size, float largest_move):
    """The peak of each cross-correlation, finished by a step along the phase slope."""
    cdef Py_ssize_t count = cross.shape[0], bins = size // 2 + 1, first = 0, k, b, lag, best, reach, lane
    found = np.zeros(count)
    cdef double[::1] delays = found
    cdef float[::1] re = aligned(size * VR_LANES), im = aligned(size * VR_LANES)
    cdef const float[::1] turns = fft_tables(size)[0], numbers = np.arange(bins, dtype=np.float32)
    cdef const float[::1] squares = np.arange(bins, dtype=np.float32) ** 2
    cdef const Py_ssize_t[::1] order = fft_tables(size)[1]
    cdef double height, bend
    cdef float[3] around
    with nogil:
        while first < count:
            memset(&re[0], 0, size * VR_LANES * sizeof(float))
            memset(&im[0], 0, size * VR_LANES * sizeof(float))
            for k in range(first, min(first + VR_LANES, count)):
                for b in range(bins):
                    re[b * VR_LANES + k - first], im[b * VR_LANES + k - first] = cross[k, b], -cross[k, bins + b]
            vr_fft(&re[0], &im[0], size, &turns[0])
            for k in range(first, min(first + VR_LANES, count)):
                reach, best, height = min(<Py_ssize_t>(largest_move * periods[k]) + 1, bins - 3), 0, 0
                lane = k - first
                for lag in range(-reach, reach + 1):
                    if re[order[lag & (size - 1)] * VR_LANES + lane] > height:
                        best, height = lag, re[order[lag & (size - 1)] * VR_LANES + lane]
                for lag in range(3):
                    around[lag] = re[order[(best + lag - 1) & (size - 1)] * VR_LANES + lane]
                delays[k] = best
                if around[1] >= around[0] and around[1] >= around[2]:
                    delays[k] += vertex(around[0], around[1], around[2], &height)
                delay_by(&cross[k, 0], &cross[k, bins], bins, 2 * M_PI / size * delays[k])
                bend = dot(&cross[k, 0], &squares[0], bins) * 2 * M_PI / size
                if bend > 0:
                    delays[k] -= min(max(dot(&cross[k, bins], &numbers[0], bins) / bend, -0.5), 0.5)
            first += VR_LANES
    return found


def one_pass(const float[::1] x, const double[::1] places, const double[::1] periods, const Py_ssize_t[::1] runs,
             Py_ssize_t size, Recipe recipe):
    """Each mark's new place, its standard error, and its cycle's size. `size` is a power of two that holds any window."""
    cdef Py_ssize_t count = places.shape[0], bins = size // 2 + 1, k, b, pooled
    cdef float[:, ::1] spectra, cross = np.empty((count, 2 * bins), np.float32)
    cdef float[::1] filled
    spectra, filled = cycle_spectra(x, places, periods, size, recipe)
    # For each cycle: the template's power by bin, its own disagreement by bin, and its squared change of size.
    cdef float[:, ::1] parts = np.empty((count, 2 * bins + 1), np.float32)
    found = np.empty((3, count))
    cdef double[:, ::1] out = found
    cdef double[::1] total = np.zeros(2 * bins + 1)
    cdef float[::1] model = np.empty(2 * bins, np.float32), mean = np.empty(2 * bins + 1, np.float32)
    cdef float[:, ::1] terms = np.empty((3, bins), np.float32)
    cdef const float[::1] omega2 = (np.arange(bins, dtype=np.float32) * np.float32(2 * np.pi / size)) ** 2
    cdef Py_ssize_t[2] bounds = [0, 0]
    cdef float scale, energy, gain, re, im, noise, real, weight, leak, chance, tiny = 1e-20
    cdef float *own
    cdef float *row
    cdef float *product
    with nogil:
        for k in range(count):
            out[0, k] = pooled = slide(spectra, runs, k, recipe.template_reach, bounds, total)
            own, row, product, scale = &spectra[k, 0], &parts[k, 0], &cross[k, 0], <float>1 / max(pooled - 1, 1)
            for b in range(2 * bins):
                model[b] = (<float>total[b] - own[b]) * scale
            energy = dot(&model[0], &model[0], 2 * bins) + tiny
            gain = dot(&model[0], own, 2 * bins) / energy
            for b in range(bins):
                row[b] = model[b] * model[b] + model[bins + b] * model[bins + b]
            for b in range(bins):
                re, im = own[b] - gain * model[b], own[bins + b] - gain * model[bins + b]
                row[bins + b] = re * re + im * im
            for b in range(bins):
                product[b] = own[b] * model[b] + own[bins + b] * model[bins + b]
            for b in range(bins):
                product[bins + b] = own[bins + b] * model[b] - own[b] * model[bins + b]
            row[2 * bins], out[2, k] = min((gain - 1) * (gain - 1), <float>100), gain * sqrt(energy)
        for k in range(count):
            scale = <float>1 / slide(parts, runs, k, recipe.noise_reach, bounds, total)
            for b in range(2 * bins + 1):
                mean[b] = max(<float>total[b] * scale, tiny)
            leak, chance = recipe.shimmer_leak * mean[2 * bins], recipe.significance / <float>out[0, k]
            row, product, model[0], model[bins - 1] = &parts[k, 0], &cross[k, 0], mean[bins], mean[2 * bins - 1]
            for b in range(1, bins - 1):
                model[b] = <float>0.5 * mean[bins + b] + <float>0.25 * (mean[bins + b - 1] + mean[bins + b + 1])
            for b in range(bins):
                terms[0, b] = max(mean[b] - chance * model[b], <float>0) / mean[b]
            for b in range(bins):
                noise, real = model[b] + leak * mean[b], terms[0, b]
                weight = real / (noise + mean[b] / recipe.best_snr)
                terms[0, b], terms[1, b], terms[2, b] = weight, weight * row[b] * real, weight * row[b] * weight * noise
            for b in range(bins):
                product[b] *= terms[0, b]
            for b in range(bins):
                product[bins + b] *= terms[0, b]
            out[1, k] = sqrt(dot(&terms[2, 0], &omega2[0], bins) / (2 * filled[k])) / (
                dot(&terms[1, 0], &omega2[0], bins) + 1e-20)
    # The neighbours move too, so a mark goes only part of the way.
    found[0] = places + best_delays(cross, periods, size, recipe.largest_move) * (1 - 1 / found[0])
    return found
