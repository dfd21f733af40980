"""Forward cross-correlation of frames, and the pitch candidates in it."""

import numpy as np

from libc.math cimport log2f
from libc.string cimport memchr, memcpy

include "vector.pxi"
include "correlate.pxi"


def running_sums(const float[::1] x):
    """The sums of x and of its squares before each sample, and after the last."""
    result = np.empty((2, x.shape[0] + 1))
    cdef double[:, ::1] out = result
    cdef double total = 0, squares = 0
    cdef Py_ssize_t n
    with nogil:
        for n in range(x.shape[0]):
            out[0, n], out[1, n] = total, squares
            total += x[n]
            squares += <double>x[n] * x[n]
        out[0, x.shape[0]], out[1, x.shape[0]] = total, squares
    return result


def local_peaks(const float[::1] x, const Py_ssize_t[::1] starts, Py_ssize_t size, const double[::1] means):
    """The largest distance from its mean in each frame; the frames lie inside x."""
    result = np.empty(starts.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t frame
    with nogil:
        for frame in range(starts.shape[0]):
            out[frame] = peak_of(&x[starts[frame]], size, <float>means[frame])
    return result


def forward(const float[::1] x, const double[:, ::1] sums, const Py_ssize_t[::1] starts, const double[::1] means,
            Py_ssize_t window, Py_ssize_t lags):
    """Each frame's normalised correlation at lags 0 to lags - 1.

    Frames overlap, so each lagged product is summed once, between the positions where frames open
    and close. `starts` does not fall, and x reaches window + lags beyond the last of them.
    """
    cdef Py_ssize_t frames = starts.shape[0], opening = 0, closing = 0, position, at = starts[0], slots
    slots = 1 + (np.searchsorted(starts, np.asarray(starts) + window, "right") - np.arange(frames)).max()
    result = np.empty((frames, lags), np.float32)
    cdef float[:, ::1] out = result
    cdef double[:, ::1] opened = np.empty((slots, lags))
    cdef double[::1] running = np.zeros(lags)
    cdef float[::1] piece = np.empty(lags, np.float32)
    with nogil:
        while closing < frames:
            position = starts[closing] + window
            if opening < frames and starts[opening] < position:
                position = starts[opening]
            if position > at:
                vr_correlate(&x[at], position - at, &x[at], lags, &piece[0])
                vr_accumulate(&running[0], &piece[0], lags, &running[0])
                at = position
            if position == starts[closing] + window:
                vr_normalise(&opened[closing % slots, 0], &running[0], &sums[0, starts[closing]],
                             &sums[1, starts[closing]], window, means[closing], lags, &out[closing, 0])
                closing += 1
            else:
                memcpy(&opened[opening % slots, 0], &running[0], lags * sizeof(double))
                opening += 1
    return result


cdef struct Sincs:
    const float *weights  # by depth, phase and tap
    int deepest, phases


cdef inline double between(const float *r, int last, int step, Sincs *sincs) noexcept nogil:
    """r at lag step / phases, by a sinc that is shortened to end at lag `last`."""
    cdef int whole = step // sincs.phases, phase = step % sincs.phases, depth = min(sincs.deepest, last - whole)
    if depth < 1 or phase == 0:
        return r[min(whole, last)]
    return dot(sincs.weights + (2 * (depth * sincs.phases + phase) + 1) * sincs.deepest - depth, r + whole + 1 - depth,
               2 * depth)


cdef double refine(const float *r, int last, double lag, Sincs *sincs, double *height) noexcept nogil:
    """Climb to the top of the interpolated peak near `lag`, which is positive."""
    cdef int step = <int>(lag * sincs.phases + 0.5), _
    cdef double before = between(r, last, step - 1, sincs), at = between(r, last, step, sincs)
    cdef double after = between(r, last, step + 1, sincs)
    for _ in range(sincs.phases - 1):
        if after > at:
            step += 1
            before, at, after = at, after, between(r, last, step + 1, sincs)
        elif before > at:
            step -= 1
            before, at, after = between(r, last, step - 1, sincs), before, at
        else:
            return (step + vertex(before, at, after, height)) / sincs.phases
    height[0] = at
    return <double>step / sincs.phases


cdef inline double folded(double height) noexcept nogil:
    """A correlation over 1 comes from a window's correction, and counts as its reciprocal."""
    return 1 / height if height > 1 else height


cdef Py_ssize_t best_maxima(const float *r, const unsigned char *flags, Py_ssize_t searched, double octave_cost,
                            Py_ssize_t most, double *positions, double *scores) noexcept nogil:
    """Of the flagged lags from 2 on, the `most` best, placed by a parabola; returns how many."""
    cdef Py_ssize_t count = 0, lag = 1, slot, k
    cdef const unsigned char *hit
    cdef double position, height, score
    while True:
        hit = <const unsigned char *>memchr(&flags[lag + 1], 1, searched - lag - 1)
        if hit == NULL:
            return count
        lag = hit - flags
        position = lag + vertex(r[lag - 1], r[lag], r[lag + 1], &height)
        score, slot = folded(height) - octave_cost * log2f(<float>position), count
        if count == most:
            slot = 0
            for k in range(1, most):
                if scores[k] < scores[slot]:
                    slot = k
            if score <= scores[slot]:
                continue
        else:
            count += 1
        positions[slot], scores[slot] = position, score


def candidates(const float[:, ::1] correlations, Py_ssize_t searched, double shortest, float least, Py_ssize_t most,
               double octave_cost, const float[:, :, ::1] sinc_table):
    """The lags (NaN for none) and heights of each frame's `most` best maxima below lag `searched`.

    Maxima under lag `shortest` compete for a place, but are not returned.
    """
    cdef Py_ssize_t frames = correlations.shape[0], last = correlations.shape[1] - 1, deepest = sinc_table.shape[0] - 1
    cdef Sincs sincs = Sincs(&sinc_table[0, 0, 0], <int>deepest, <int>sinc_table.shape[1])
    cdef Py_ssize_t frame, lag, count, k, kept
    found_lags, found_heights = np.full((frames, most), np.nan), np.zeros((frames, most))
    cdef double[:, ::1] lags = found_lags, heights = found_heights
    cdef double[::1] rough = np.empty(most), scores = np.empty(most)
    cdef float[::1] mirrored = np.zeros(deepest + last + 1, np.float32)
    cdef unsigned char[::1] flags = np.zeros(last + 2, np.uint8)
    cdef float *r = &mirrored[deepest]
    cdef double position, height
    searched = min(searched, last)
    with nogil:
        for frame in range(frames if searched > 2 else 0):
            memcpy(r, &correlations[frame, 0], (last + 1) * sizeof(float))
            for lag in range(1, min(deepest, last) + 1):
                r[-lag] = r[lag]
            vr_flag_maxima(r, searched + 1, least, &flags[0])
            count = best_maxima(r, &flags[0], searched, octave_cost, most, &rough[0], &scores[0])
            kept = 0
            for k in range(count):
                if rough[k] > shortest - 1:
                    position = refine(r, <int>last, rough[k], &sincs, &height)
                    if position > shortest:
                        lags[frame, kept], heights[frame, kept] = position, folded(height)
                        kept += 1
    return found_lags, found_heights
