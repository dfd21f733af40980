"""Linear prediction by the autocorrelation method."""

import numpy as np

include "vector.pxi"
include "correlate.pxi"


def autocorrelations(const float[::1] x, const float[::1] taper, Py_ssize_t hop, Py_ssize_t order):
    """Lags 0 to `order` of every tapered frame that fits, `hop` apart."""
    cdef Py_ssize_t size = taper.shape[0], frame, lag
    result = np.empty((max(x.shape[0] - size + hop, 0) // hop, order + 1))
    cdef double[:, ::1] out = result
    cdef float[::1] padded = np.zeros(size + order + 24, np.float32), found = np.empty(order + 9, np.float32)
    with nogil:
        for frame in range(out.shape[0]):
            vr_multiply(&x[frame * hop], &taper[0], size, &padded[0])
            vr_lagged(&padded[0], size, order + 1, &found[0])
            for lag in range(order + 1):
                out[frame, lag] = found[lag]
    return result


def inverse_filters(const double[:, ::1] lags):
    """The prediction-error filter of each row of autocorrelations, by Levinson's recursion."""
    cdef Py_ssize_t order = lags.shape[1] - 1, frame, step, i
    result = np.zeros((lags.shape[0], order + 1))
    cdef double[:, ::1] a = result
    cdef double error, reflection
    with nogil:
        for frame in range(lags.shape[0]):
            a[frame, 0], error = 1, lags[frame, 0]
            for step in range(1, order + 1):
                if not error > 0:
                    break
                reflection = 0
                for i in range(step):
                    reflection -= a[frame, i] * lags[frame, step - i]
                reflection /= error
                if not -1 < reflection < 1:
                    break
                for i in range(step // 2 + 1):
                    a[frame, i], a[frame, step - i] = (
                        a[frame, i] + reflection * a[frame, step - i], a[frame, step - i] + reflection * a[frame, i])
                error *= 1 - reflection * reflection
    return result


def filter_in_steps(const float[::1] x, const float[:, ::1] reversed_taps, Py_ssize_t hop):
    """Filter `hop` samples with each row of taps. x starts with the taps' length less one of history."""
    cdef Py_ssize_t taps = reversed_taps.shape[1], frame
    cdef Py_ssize_t frames = min(reversed_taps.shape[0], (x.shape[0] - taps + 1) // hop)
    result = np.empty(frames * hop, np.float32)
    cdef float[::1] out = result
    with nogil:
        for frame in range(frames):
            vr_correlate(&reversed_taps[frame, 0], taps, &x[frame * hop], hop, &out[frame * hop])
    return result


def comb(const float[::1] x, const double[::1] delays, Py_ssize_t start, Py_ssize_t hop):
    """x[n] - x[n - delay] from `start`, with one delay for each `hop` samples; 0 where it is NaN or leaves x.

    Delays between samples are met by Lagrange interpolation over eight.
    """
    result = np.zeros(delays.shape[0] * hop, np.float32)
    cdef float[::1] out = result
    cdef float[8] taps
    cdef Py_ssize_t frame, first, back, i, j
    cdef double position, weight
    with nogil:
        for frame in range(delays.shape[0]):
            first = start + frame * hop
            if not (4 <= delays[frame] <= first - 4) or first + hop > x.shape[0]:
                continue
            back = <Py_ssize_t>delays[frame] + 4
            position = back - delays[frame]
            for i in range(8):
                weight = 1
                for j in range(8):
                    if j != i:
                        weight *= (position - j) / (i - j)
                taps[i] = <float>weight
            vr_correlate(taps, 8, &x[first - back], hop, &out[frame * hop])
            for i in range(hop):
                out[frame * hop + i] = x[first + i] - out[frame * hop + i]
    return result
