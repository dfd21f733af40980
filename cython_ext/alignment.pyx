"""The stages of comparing cycles with their neighbours. Positions are in samples.

A spectrum is a row of real parts followed by imaginary parts. Cycle k belongs to `groups[k]`, which
rises from 0, and is weighted by that row of `weights`.
"""

import numpy as np

from libc.math cimport M_PI, NAN, floor
from libc.string cimport memset

include "vector.pxi"
include "fft.pxi"

cdef extern from "alignment.h" nogil:
    void vr_cross(const float *own, const float *model, const float *weights, Py_ssize_t bins, float *real,
                  float *imaginary, float *power)
    void vr_residual(const float *own, const float *model, float gain, float turn, Py_ssize_t bins, float *real,
                   float *imaginary, float *power)
    void vr_add_powers(const float *model, const float *now, const float *last, const float *before, Py_ssize_t bins,
                       float *models, float *residual_powers, float *bends)
    void vr_delay(float *re, float *im, Py_ssize_t bins, float angle)
    void vr_window(const float *x, int length, float mark, float rising, float falling, float steepness, float *window,
                   float *windowed)
    void vr_slide(double *total, const float *added, const float *dropped, const float *own, double scale,
                  Py_ssize_t size, float *mean)

cdef float TINY = 1e-25
cdef float LARGEST_GAIN = 10  # keeps a cycle beside a silent template finite


def cycle_spectra(const float[::1] x, const double[::1] positions, const double[::1] periods, Py_ssize_t size,
                  double before, double after, float taper):
    """Each cycle's spectrum with its mark at time 0, and the share of the transform that its window fills.

    `size` is a power of two that holds any window.
    """
    cdef Py_ssize_t count = positions.shape[0], bins = size // 2 + 1, first = 0, lane, k, n, b, whole
    found = np.empty((count, 2 * bins), np.float32), np.zeros(count, np.float32)
    cdef float[:, ::1] spectra = found[0]
    cdef float[::1] filled = found[1], re = aligned(size * LANES), im = aligned(size * LANES)
    cdef const float[::1] turns = fft_tables(size)[0]
    cdef const Py_ssize_t[::1] order = fft_tables(size)[1]
    cdef float[::1] window = np.empty(size, np.float32), windowed = np.empty(size, np.float32)
    cdef float fraction, rising, falling, steepness = 1 / taper
    cdef int low, length
    with nogil:
        while first < count:
            memset(&re[0], 0, size * LANES * sizeof(float))
            memset(&im[0], 0, size * LANES * sizeof(float))
            for k in range(first, min(first + LANES, count)):
                whole = <Py_ssize_t>floor(positions[k] + 0.5)
                fraction = <float>(positions[k] - whole)
                rising, falling = <float>(1 / (before * periods[k])), <float>(1 / (after * periods[k]))
                low = <int>max(-<Py_ssize_t>(1 / rising) - 1, -whole)
                length = <int>max(min(min(<Py_ssize_t>(1 / falling) + 2, x.shape[0] - whole) - low, size), 0)
                if length:
                    vr_window(&x[whole + low], length, fraction - low, rising, falling, steepness, &window[0], &windowed[0])
                for n in range(length):
                    re[((low + n) & (size - 1)) * LANES + k - first] = windowed[n]
                filled[k] = (dot(&window[0], &window[0], length) + <float>1e-6) / size
            vr_fft(&re[0], &im[0], size, &turns[0])
            for k in range(first, min(first + LANES, count)):
                for b in range(bins):
                    lane = order[b] * LANES + k - first
                    spectra[k, b], spectra[k, bins + b] = re[lane], im[lane]
                vr_delay(&spectra[k, 0], &spectra[k, bins], bins, 2 * M_PI / size * (positions[k] - floor(positions[k] + 0.5)))
            first += LANES
    return found


def neighbour_means(const float[:, ::1] rows, const Py_ssize_t[::1] runs, Py_ssize_t half_width, bint with_own):
    """The mean of the rows that are within `half_width` of each and in its run, and how many those are."""
    cdef Py_ssize_t count = rows.shape[0], width = rows.shape[1], low = 0, high = 0, k, i
    found = np.empty((count, width), np.float32), np.empty(count, np.float32)
    cdef float[:, ::1] means = found[0]
    cdef float[::1] counts = found[1]
    cdef double[::1] total = np.zeros(width)
    cdef const float[::1] zeros = np.zeros(width, np.float32)
    cdef const float *added
    cdef const float *dropped
    with nogil:
        for k in range(count):
            added = dropped = &zeros[0]
            if k == 0 or runs[k] != runs[k - 1]:
                total[:] = 0
                low = high = k
                while high < min(k + half_width, count) and runs[high] == runs[k]:
                    for i in range(width):
                        total[i] += rows[high, i]
                    high += 1
            if high < count and runs[high] == runs[k]:
                added, high = &rows[high, 0], high + 1
            if low < k - half_width:
                dropped, low = &rows[low, 0], low + 1
            counts[k] = high - low - (not with_own)
            vr_slide(&total[0], added, dropped, &zeros[0] if with_own else &rows[k, 0], 1.0 / max(counts[k], 1), width,
                     &means[k, 0])
    return found


def residuals(const float[:, ::1] spectra, const float[:, ::1] templates, const Py_ssize_t[::1] runs,
            const Py_ssize_t[::1] groups, const float[:, ::1] weights, bint fit_delay):
    """What is left of each cycle once its template is fitted to it, in size and perhaps by a small delay.

    Gives each cycle's size beside its template; the residual's share of its weighted power; and for each
    group three sums by frequency: the power of the templates, of the residuals, and of the residuals'
    second differences from cycle to cycle.
    """
    cdef Py_ssize_t count = spectra.shape[0], bins = weights.shape[1], k, b, group
    found = np.empty(count), np.empty(count), np.zeros((weights.shape[0], 3, bins), np.float32)
    cdef double[::1] gains = found[0], shares = found[1]
    cdef float[:, :, ::1] sums = found[2]
    cdef float[:, ::1] recent = np.zeros((3, 2 * bins), np.float32)  # a ring of residuals
    cdef float[::1] cross = np.empty(2 * bins, np.float32)
    cdef float[::1] template_power = np.empty(bins, np.float32), residual_power = np.empty(bins, np.float32)
    cdef const float[::1] numbers = np.arange(bins, dtype=np.float32), ones = np.ones(bins, np.float32)
    cdef const float[::1] squares = np.arange(bins, dtype=np.float32) ** 2, zeros = np.zeros(2 * bins, np.float32)
    cdef const float *template
    cdef float *residual
    cdef float gain, energy, unexplained, turn = 0
    with nogil:
        for k in range(count):
            template, residual, group = &templates[k, 0], &recent[k % 3, 0], groups[k]
            vr_cross(&spectra[k, 0], template, &weights[group, 0], bins, &cross[0], &cross[bins], &template_power[0])
            energy = dot(&template_power[0], &ones[0], bins) + TINY
            gains[k] = gain = min(max(dot(&cross[0], &ones[0], bins) / energy, -LARGEST_GAIN), LARGEST_GAIN)
            if fit_delay:
                turn = dot(&cross[bins], &numbers[0], bins) / (dot(&template_power[0], &squares[0], bins) + TINY)
                turn = min(max(turn, -1), 1)
            vr_residual(&spectra[k, 0], template, gain, turn, bins, residual, residual + bins, &residual_power[0])
            unexplained = dot(&residual_power[0], &weights[group, 0], bins)
            shares[k] = unexplained / (unexplained + gain * gain * energy + TINY)
            if k >= 2 and runs[k - 2] == runs[k]:
                vr_add_powers(template, residual, &recent[(k - 1) % 3, 0], &recent[(k - 2) % 3, 0], bins,
                              &sums[group, 0, 0], &sums[group, 1, 0], &sums[group, 2, 0])
            else:  # with no second difference yet, all of the residual counts as new
                vr_add_powers(template, residual, &zeros[0], &zeros[0], bins,
                              &sums[group, 0, 0], &sums[group, 1, 0], &sums[group, 2, 0])
                for b in range(bins):
                    sums[group, 2, b] += <float>(5.0 / 6) * residual_power[b]
    return found


def cycle_sums(const double[::1] gains, const double[::1] positions, const float[::1] window_shares,
               const float[::1] neighbours, const Py_ssize_t[::1] runs, const Py_ssize_t[::1] groups):
    """A row of five sums for each group of cycles.

    The first two are variances, of the gains and of the positions, from their second differences. The others are of the
    windows' shares, of the cycles in each template with its own, and of 1.
    """
    cdef Py_ssize_t count = gains.shape[0], k
    found = np.zeros((groups[count - 1] + 1, 5), np.float32)
    cdef float[:, ::1] sums = found
    cdef float *row
    with nogil:
        for k in range(count):
            row = &sums[groups[k], 0]
            if 0 < k < count - 1 and runs[k - 1] == runs[k + 1]:
                row[0] += (gains[k + 1] - 2 * gains[k] + gains[k - 1]) ** 2 / 6
                row[1] += (positions[k + 1] - 2 * positions[k] + positions[k - 1]) ** 2 / 6
            row[2] += window_shares[k]
            row[3] += neighbours[k] + 1
            row[4] += 1
    return found


def best_delays(const float[:, ::1] spectra, const float[:, ::1] templates, const Py_ssize_t[::1] groups,
                const float[:, ::1] weights, const double[::1] half_widths):
    """The peak of each weighted cross-correlation within its reach, finished by a step along the phase slope."""
    cdef Py_ssize_t count = spectra.shape[0], bins = weights.shape[1], size = 2 * (bins - 1)
    cdef Py_ssize_t first = 0, k, b, lag, best, half_width, lane
    found = np.zeros(count)
    cdef double[::1] delays = found
    cdef float[:, ::1] cross = np.empty((LANES, 2 * bins), np.float32)
    cdef float[::1] template_power = np.empty(bins, np.float32)
    cdef float[::1] re = aligned(size * LANES), im = aligned(size * LANES)
    cdef const float[::1] turns = fft_tables(size)[0], numbers = np.arange(bins, dtype=np.float32)
    cdef const float[::1] squares = np.arange(bins, dtype=np.float32) ** 2
    cdef const Py_ssize_t[::1] order = fft_tables(size)[1]
    cdef double height, bend
    cdef float[3] around
    with nogil:
        while first < count:
            memset(&re[0], 0, size * LANES * sizeof(float))
            memset(&im[0], 0, size * LANES * sizeof(float))
            for k in range(first, min(first + LANES, count)):
                lane = k - first
                vr_cross(&spectra[k, 0], &templates[k, 0], &weights[groups[k], 0], bins, &cross[lane, 0],
                         &cross[lane, bins], &template_power[0])
                for b in range(bins):
                    re[b * LANES + lane], im[b * LANES + lane] = cross[lane, b], -cross[lane, bins + b]
            vr_fft(&re[0], &im[0], size, &turns[0])
            for k in range(first, min(first + LANES, count)):
                half_width, best, height, lane = min(<Py_ssize_t>half_widths[k] + 1, bins - 3), 0, 0, k - first
                for lag in range(-half_width, half_width + 1):
                    if re[order[lag & (size - 1)] * LANES + lane] > height:
                        best, height = lag, re[order[lag & (size - 1)] * LANES + lane]
                for lag in range(3):
                    around[lag] = re[order[(best + lag - 1) & (size - 1)] * LANES + lane]
                delays[k] = best
                if around[1] >= around[0] and around[1] >= around[2]:
                    delays[k] += vertex(around[0], around[1], around[2], &height)
                vr_delay(&cross[lane, 0], &cross[lane, bins], bins, 2 * M_PI / size * delays[k])
                bend = dot(&cross[lane, 0], &squares[0], bins) * 2 * M_PI / size
                if bend > 0:
                    delays[k] -= min(max(dot(&cross[lane, bins], &numbers[0], bins) / bend, -0.5), 0.5)
            first += LANES
    return found


def amplitude_ratios(const float[:, ::1] spectra, const float[:, ::1] templates, const float[::1] neighbours,
                const Py_ssize_t[::1] groups, const float[:, ::1] weights):
    """The size of each next cycle over this one's, along a template that holds neither; NaN if one opposes it."""
    cdef Py_ssize_t count = spectra.shape[0], bins = weights.shape[1], k, b
    found = np.full(count, NAN)
    cdef double[::1] ratios = found
    cdef float[::1] shape = np.empty(2 * bins, np.float32)
    cdef float own, following, share
    with nogil:
        for k in range(count - 1):
            share = 1 / neighbours[k] if neighbours[k] > 1 else 0
            for b in range(bins):
                shape[b] = weights[groups[k], b] * (templates[k, b] - share * spectra[k + 1, b])
            for b in range(bins):
                shape[bins + b] = weights[groups[k], b] * (templates[k, bins + b] - share * spectra[k + 1, bins + b])
            own, following = dot(&shape[0], &spectra[k, 0], 2 * bins), dot(&shape[0], &spectra[k + 1, 0], 2 * bins)
            if own > 0 and following > 0:
                ratios[k] = <double>following / own
    return found
