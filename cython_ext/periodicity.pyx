"""Correlation that is centred on its frame at every lag."""

import numpy as np

from libc.math cimport NAN, fabs

include "vector.pxi"
include "correlate.pxi"

cdef extern from "periodicity.h" nogil:
    int VR_SPARE
    void vr_spread(const float *x, Py_ssize_t length, Py_ssize_t size, double *squares, float *spread)
    void vr_add_frame(const float *ring, Py_ssize_t mask, Py_ssize_t first, Py_ssize_t window, Py_ssize_t tile,
                      const float *spread, float weight, Py_ssize_t lags, float *row, float *out)


def add_centred(const float[::1] x, Py_ssize_t hop, Py_ssize_t window, Py_ssize_t tile, float weight, float[:, ::1] out):
    """Add to out[frame, lag] the weighted correlation of two windows half a lag to each side of the frame.

    `hop` and `window` count tiles of `tile` samples, to which the half lags are rounded. Frame 0's
    window at lag 0 starts at tile `lead` = lags // (2 * tile) + 1, and x reaches `lags` samples
    beyond the last frame's.
    """
    cdef Py_ssize_t frames = out.shape[0], lags = out.shape[1]
    cdef Py_ssize_t lead = lags // (2 * tile) + 1, tiles = lead + (frames - 1) * hop + window
    cdef Py_ssize_t mask = (1 << int(lead + window).bit_length()) - 1, done = 0, frame
    if frames < 1 or x.shape[0] < tiles * tile + lags:
        raise ValueError("the signal is too short for these frames")
    cdef float[:, ::1] ring = np.zeros((mask + 1, lags + VR_SPARE), np.float32)
    cdef double[::1] squares = np.empty(x.shape[0] + 1)
    cdef float[::1] row = np.empty(lags + VR_SPARE, np.float32), spread = np.zeros(x.shape[0] + VR_SPARE, np.float32)
    with nogil:
        vr_spread(&x[0], x.shape[0], window * tile, &squares[0], &spread[0])
        for frame in range(frames):
            while done < lead + frame * hop + window:
                vr_correlate(&x[done * tile], tile, &x[done * tile], lags, &ring[done & mask, 0])
                done += 1
            vr_add_frame(&ring[0, 0], mask, lead + frame * hop, window, tile, &spread[0], weight, lags, &row[0],
                         &out[frame, 0])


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
    cdef Py_ssize_t k, size
    with nogil:
        for k in range(starts.shape[0]):
            size = windows[k]
            if min(starts[k], starts[k] + first_lags[k], size - 1) < 0:
                continue
            if starts[k] + max(first_lags[k] + lags, 0) + size > x.shape[0]:
                continue
            correlations_of(&x[starts[k]], &x[starts[k] + first_lags[k]], size, lags, &out[k, 0])
    return result
