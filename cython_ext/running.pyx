"""Running means, the peaks of rows, and cycles read at even steps: small steps that a report takes many times."""

import numpy as np

include "vector.pxi"

cdef extern from "vector.h" nogil:
    void vr_interpolate(const float *x, float first, float step, int count, float *out)


def moving_mean(const double[::1] x, Py_ssize_t half_width):
    """The mean over `half_width` neighbours on each side, fewer at the ends."""
    cdef Py_ssize_t size = x.shape[0], n, low, high
    result = np.empty(size)
    cdef double[::1] out = result, sums = np.empty(size + 1)
    with nogil:
        sums[0] = 0
        for n in range(size):
            sums[n + 1] = sums[n] + x[n]
        for n in range(size):
            low, high = max(n - half_width, 0), min(n + half_width + 1, size)
            out[n] = (sums[high] - sums[low]) / (high - low)
    return result


def row_peaks(const float[:, :] rows, Py_ssize_t low, Py_ssize_t high):
    """The place and height of the largest value in columns low to high - 1, which exist, by a parabola if it is a peak.

    A NaN counts as the largest.
    """
    result = np.empty((2, rows.shape[0]))
    cdef double[:, ::1] out = result
    cdef Py_ssize_t row, column, best
    cdef float before, at, after
    with nogil:
        for row in range(rows.shape[0]):
            best, at = low, rows[row, low]
            for column in range(low + 1, high):
                if at == at and not rows[row, column] <= at:
                    best, at = column, rows[row, column]
            before, after = rows[row, max(best - 1, 0)], rows[row, min(best + 1, rows.shape[1] - 1)]
            out[0, row], out[1, row] = best, at + 0 * (after - before)
            if at >= before and at >= after:
                out[0, row] += vertex(before, at, after, &out[1, row])
    return result


def stretched(const float[::1] x, const double[::1] starts, const double[::1] lengths, Py_ssize_t points):
    """A row for each span, read between samples at `points` even steps. x has two samples or more; its ends repeat."""
    result = np.empty((starts.shape[0], points), np.float32)
    cdef float[:, ::1] out = result
    cdef Py_ssize_t k, point, whole, last = x.shape[0] - 1
    cdef double position
    with nogil:
        for k in range(starts.shape[0]):
            if starts[k] >= 0 and 0 <= lengths[k] < 1e6 and starts[k] + lengths[k] < last - 1:
                whole = <Py_ssize_t>starts[k]
                vr_interpolate(&x[whole], <float>(starts[k] - whole), <float>(lengths[k] / points), <int>points, &out[k, 0])
                continue
            for point in range(points):
                position = starts[k] + lengths[k] * point / points
                position = min(position, last) if position > 0 else 0
                whole = min(<Py_ssize_t>position, last - 1)
                out[k, point] = x[whole] + <float>(position - whole) * (x[whole + 1] - x[whole])
    return result
