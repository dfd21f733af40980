"""Correlation that is centred on its frame at every lag."""

import numpy as np

from libc.math cimport NAN, fabs, sqrtf

include "vector.pxi"


def add_centred(const float[::1] x, Py_ssize_t hop, Py_ssize_t window, Py_ssize_t tile, float weight, float[:, ::1] out):
    """Add to out[frame, lag] the weighted correlation of two windows half a lag to each side of the frame.

    `hop` and `window` count tiles of `tile` samples, to which the half lags are rounded. Frame 0's
    window at lag 0 starts at tile `lead` = lags // (2 * tile) + 1, and x reaches `lags` samples
    beyond the last frame's.
    """
    cdef Py_ssize_t frames = out.shape[0], lags = out.shape[1]
    cdef Py_ssize_t lead = lags // (2 * tile) + 1, tiles = lead + (frames - 1) * hop + window
    cdef Py_ssize_t mask = (1 << int(lead + window).bit_length()) - 1, done = 0, frame, lag, first, shift, n
    if frames < 1 or x.shape[0] < tiles * tile + lags:
        raise ValueError("the signal is too short for these frames")
    cdef double[:, ::1] sums = np.zeros((mask + 1, lags))  # a ring of running sums
    cdef double[::1] squares = np.empty(x.shape[0] + 1)
    cdef float[::1] piece = np.empty(lags, np.float32), spread = np.empty(x.shape[0], np.float32)
    cdef Py_ssize_t size = window * tile, opened, closed
    with nogil:
        squares[0] = 0
        for n in range(x.shape[0]):
            squares[n + 1] = squares[n] + <double>x[n] * x[n]
        for n in range(x.shape[0] - size + 1):
            spread[n] = 1 / sqrtf(<float>(squares[n + size] - squares[n]) + <float>1e-10)
        for frame in range(frames):
            while done < lead + frame * hop + window:
                vr_correlate(&x[done * tile], tile, &x[done * tile], lags, &piece[0])
                vr_accumulate(&sums[done & mask, 0], &piece[0], lags, &sums[(done + 1) & mask, 0])
                done += 1
            for shift in range(lead + 1):
                first, lag = lead + frame * hop - shift, max((2 * shift - 1) * tile, 0)
                opened, closed = first & mask, (first + window) & mask
                if lag < lags:
                    vr_add_scaled(&sums[opened, lag], &sums[closed, lag], weight * spread[first * tile],
                                  &spread[first * tile + lag], min((2 * shift + 1) * tile, lags) - lag, &out[frame, lag])


def at_fractions(const double[:, ::1] periods, const double[:, ::1] strengths, double tolerance, double rival):
    """For each candidate, the strongest of its frame whose period goes into its own a whole number of times.

    Beyond three times, a formant fits by chance too often; it must then reach `rival` times the strength.
    """
    result = np.zeros((periods.shape[0], periods.shape[1]))
    cdef double[:, ::1] out = result
    cdef Py_ssize_t frame, k, j
    cdef double ratio
    with nogil:
        for frame in range(periods.shape[0]):
            for k in range(periods.shape[1]):
                for j in range(periods.shape[1]):
                    if periods[frame, k] > 1.5 * periods[frame, j] and strengths[frame, j] > out[frame, k]:
                        ratio = periods[frame, k] / periods[frame, j]
                        if ratio > 3.5 and strengths[frame, j] < rival * strengths[frame, k]:
                            continue
                        if fabs(ratio - <Py_ssize_t>(ratio + 0.5)) < tolerance:
                            out[frame, k] = strengths[frame, j]
    return result


def near_periods(const float[::1] x, const Py_ssize_t[::1] starts, const Py_ssize_t[::1] windows,
                 const Py_ssize_t[::1] first_lags, Py_ssize_t lags):
    """Each window's normalised correlation with those `first_lags` and more later; NaN if they leave x."""
    result = np.full((starts.shape[0], lags), NAN, np.float32)
    cdef float[:, ::1] out = result
    cdef Py_ssize_t k, lag, size
    cdef const float *own
    cdef const float *later
    cdef double energy, other
    cdef float[::1] scales = np.empty(lags, np.float32)
    cdef float *row
    with nogil:
        for k in range(starts.shape[0]):
            size = windows[k]
            if min(starts[k], starts[k] + first_lags[k], size - 1) < 0:
                continue
            if starts[k] + max(first_lags[k] + lags, 0) + size > x.shape[0]:
                continue
            own, later = &x[starts[k]], &x[starts[k] + first_lags[k]]
            vr_correlate(own, size, later, lags, &out[k, 0])
            energy, other = dot(own, own, size), dot(later, later, size)
            for lag in range(lags):
                scales[lag] = <float>(energy * other)
                other += <double>later[lag + size] * later[lag + size] - <double>later[lag] * later[lag]
            row = &out[k, 0]
            for lag in range(lags):
                row[lag] /= sqrtf(max(scales[lag], <float>1e-30))
    return result
