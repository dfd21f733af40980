"""Pulses by waveform matching, and the amplitude at a mark. Positions and periods are in samples."""

import numpy as np

from libc.math cimport M_PI, NAN, ceil, cos, fabs, floor, isnan, sqrt

include "vector.pxi"
include "correlate.pxi"

# Praat's constants.
cdef double NEAREST = 0.8  # periods from one pulse to the next
cdef double FARTHEST = 1.25
cdef double INSIDE_CORRELATION = 0.3  # a pulse inside a voiced run needs this correlation to the one before,
cdef double INSIDE_PEAK = 0.01  # and this share of the sound's peak
cdef double OUTSIDE_CORRELATION = 0.7  # the same for the first pulse outside
cdef double OUTSIDE_PEAK = 0.023333


cdef struct Match:
    double position, correlation, peak


cdef double period_at(const double[::1] periods, double frame) noexcept nogil:
    """Linear in frequency between voiced frames; NaN where the nearest frame is unvoiced."""
    cdef Py_ssize_t near = <Py_ssize_t>floor(frame + 0.5), far
    if near < 0 or near >= periods.shape[0]:
        return NAN
    far = near + 1 if frame >= near else near - 1
    if far < 0 or far >= periods.shape[0] or isnan(periods[far]):
        return periods[near]
    return 1 / (1 / periods[near] + fabs(frame - near) * (1 / periods[far] - 1 / periods[near]))


cdef double largest_extremum(const float[::1] x, double start, double stop) noexcept nogil:
    cdef Py_ssize_t first = max(<Py_ssize_t>floor(start), 0), last = min(<Py_ssize_t>ceil(stop), x.shape[0] - 1)
    cdef Py_ssize_t n, best = first
    cdef double height
    if last < first:
        return 0.5 * (start + stop)
    for n in range(first, last + 1):
        if fabs(x[n]) > fabs(x[best]):
            best = n
    if best == first or best == last:
        return best
    return best + vertex(x[best - 1], x[best], x[best + 1], &height)


cdef void correlate_windows(const float[::1] x, Py_ssize_t own, Py_ssize_t size, Py_ssize_t first, Py_ssize_t count,
                            float *out) noexcept nogil:
    """Normalised correlation of the window at `own` with `count` windows from `first`, inside x."""
    cdef Py_ssize_t total = x.shape[0], k, low, high
    cdef double energy, product
    if min(own, first) >= 0 and max(own, first + count) + size <= total:
        correlations_of(&x[own], &x[first], size, count, out)
        return
    for k in range(count):
        low, high = max(0, -own, -first - k), min(size, total - own, total - first - k)
        out[k] = 0
        if high > low:
            product = dot(&x[own + low], &x[first + k + low], high - low)
            energy = dot(&x[own + low], &x[own + low], high - low)
            energy *= dot(&x[first + k + low], &x[first + k + low], high - low)
            if energy > 0:
                out[k] = <float>(product / sqrt(energy))


cdef Match next_pulse(const float[::1] x, double position, double period, int direction,
                      float[::1] correlations) noexcept nogil:
    """The window about one period away that is most like the one at `position`."""
    cdef double half = 0.5 * period
    cdef double near = position + direction * NEAREST * period, far = position + direction * FARTHEST * period
    cdef Py_ssize_t own = <Py_ssize_t>floor(position - half + 0.5), size = <Py_ssize_t>floor(position + half + 0.5) - own + 1
    cdef Py_ssize_t first = <Py_ssize_t>floor(min(near, far) - half), k, best = -1, low, high
    cdef Py_ssize_t count = min(<Py_ssize_t>ceil(max(near, far) - half) - first + 1, correlations.shape[0] - 2)
    cdef Match match = Match(position + direction * period, -1, 0)
    # Praat's pulses show that it takes the windows before the first as 0, which so beat any negative maximum.
    correlations[0] = correlations[1] = 0
    correlate_windows(x, own, size, first, count, &correlations[2])
    for k in range(1, count + 1):
        if correlations[k] > match.correlation and correlations[k - 1] <= correlations[k] >= correlations[k + 1]:
            match.correlation, best = correlations[k], k
    if best > 0:
        match.position = position + first + best - 2 - own
        match.position += vertex(correlations[best - 1], correlations[best], correlations[best + 1], &match.correlation)
        low, high = max(first + best - 1, 0), min(first + best - 1 + size, x.shape[0])
        if high > low:
            match.peak = peak_of(&x[low], high - low, 0)
    return match


def walk(const float[::1] x, const double[::1] periods, double first_frame, double step, const Py_ssize_t[:, ::1] runs,
         double loudest):
    """Pulses in each run of voiced frames, unsorted. Periods are at least 2 samples, or NaN.

    `loudest` is the largest magnitude in the whole sound, of which x may be a part.
    """
    cdef double longest = np.nanmax(periods), shortest = np.nanmin(periods)
    found = np.empty(<Py_ssize_t>(x.shape[0] / (0.25 * shortest)) + 4 * runs.shape[0] + 4)
    cdef double[::1] out = found
    cdef float[::1] correlations = np.empty(<Py_ssize_t>longest + 8, np.float32)
    cdef Py_ssize_t count = 0, run
    cdef double start, stop, seed, position, period, latest = -1e300
    cdef int direction, side
    cdef bint outside, keep
    cdef Match match
    with nogil:
        for run in range(runs.shape[0]):
            start = max(first_frame + (runs[run, 0] - 0.5) * step, -0.5)
            stop = min(first_frame + (runs[run, 1] - 0.5) * step, x.shape[0] - 0.5)
            seed = 0.5 * (start + stop)
            period = period_at(periods, (seed - first_frame) / step)
            if isnan(period) or count == out.shape[0]:
                continue
            seed = largest_extremum(x, seed - period / 2, seed + period / 2)
            out[count] = seed
            count += 1
            for side in range(2):
                direction, position, outside = 2 * side - 1, seed, False
                while not outside and count < out.shape[0]:
                    period = period_at(periods, (position - first_frame) / step)
                    if isnan(period):
                        break
                    match = next_pulse(x, position, period, direction, correlations)
                    position = match.position if direction * (match.position - position) > 0.25 else position + direction * period
                    outside = position < start if direction < 0 else position > stop
                    if outside:
                        keep = match.correlation > OUTSIDE_CORRELATION and match.peak > OUTSIDE_PEAK * loudest
                    else:
                        keep = match.correlation > INSIDE_CORRELATION and (
                            match.peak == 0 or match.peak > INSIDE_PEAK * loudest)
                    if keep and (direction > 0 or position - latest > NEAREST * period):
                        out[count] = position
                        count += 1
                        if direction > 0:
                            latest = position
    return found[:count]


def windowed_rms(const float[::1] x, const double[::1] positions, const double[::1] left, const double[::1] right):
    """RMS under a Hann window with its own width on each side; NaN for under three samples."""
    found = np.full(positions.shape[0], np.nan)
    cdef double[::1] out = found
    cdef Py_ssize_t k, n, first, middle, last
    cdef double total, weights, weight, turn, twice, now, before
    cdef int side
    with nogil:
        for k in range(positions.shape[0]):
            if not (left[k] > 0 and right[k] > 0):
                continue
            first = max(<Py_ssize_t>ceil(positions[k] - left[k]), 0)
            last = min(<Py_ssize_t>floor(positions[k] + right[k]), x.shape[0] - 1)
            if last - first < 2:
                continue
            middle = min(max(<Py_ssize_t>ceil(positions[k]), first), last + 1)
            total = weights = 0
            for side in range(2):
                # The cosine by recurrence: a call for each sample would cost more than the rest.
                turn, n = M_PI / (right[k] if side else left[k]), middle if side else first
                twice, now, before = 2 * cos(turn), cos(turn * (n - positions[k])), cos(turn * (n - 1 - positions[k]))
                for n in range(middle if side else first, last + 1 if side else middle):
                    weight = (1 + now) * (1 + now)
                    total += weight * x[n] * x[n]
                    weights += weight
                    now, before = twice * now - before, now
            if total > 0:
                out[k] = sqrt(total / weights)
    return found
