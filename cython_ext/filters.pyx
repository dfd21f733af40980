"""Filters: recursive, finite, and running extremes."""

import numpy as np

from libc.math cimport fabs

include "vector.pxi"
include "correlate.pxi"


def vector_code():
    return ("portable", "avx2", "avx512")[vr_wide()]


cdef inline float audible(double value) noexcept nogil:
    return <float>value if fabs(value) > 1e-12 else 0


def biquad(float[::1] x, double b0, double b1, double b2, double a1, double a2, bint backward):
    """Filter x in place, starting as if its first value had always been there."""
    cdef Py_ssize_t size = x.shape[0], i, at
    if size == 0:
        return
    cdef Py_ssize_t step = -1 if backward else 1
    cdef double x1 = x[size - 1 if backward else 0], x2 = x1, now, then, first, second
    cdef double y1 = x1 * (b0 + b1 + b2) / (1 + a1 + a2), y2 = y1, skip1 = a1 * a1 - a2, skip2 = a1 * a2
    at = size - 1 if backward else 0
    with nogil:
        # Two outputs at a time, both from the same past, which halves the chain of dependent steps.
        for i in range(0, size, 2):
            now, then = x[at], x[at + step] if i + 1 < size else 0
            # The tiny constant keeps a decay into digital silence away from slow subnormal numbers.
            first, second = b0 * now + b1 * x1 + b2 * x2 + 1e-20, b0 * then + b1 * now + b2 * x1 + 1e-20
            x2, x1, y2, y1 = now, then, (first - a2 * y2) - a1 * y1, ((second - a1 * first) + skip2 * y2) + skip1 * y1
            x[at] = audible(y2)
            if i + 1 < size:
                x[at + step] = audible(y1)
            at += 2 * step


def correlate(const float[::1] x, const float[::1] taps):
    """The sum of taps[i] * x[n + i] wherever the taps fit inside x."""
    cdef Py_ssize_t size = max(x.shape[0] - taps.shape[0] + 1, 0)
    result = np.empty(size, np.float32) if taps.shape[0] else np.zeros(size, np.float32)
    cdef float[::1] out = result
    if size and taps.shape[0]:
        with nogil:
            vr_correlate(&taps[0], taps.shape[0], &x[0], size, &out[0])
    return result


def bank(const float[::1] x, list filters, Py_ssize_t size):
    """A row for each filter, whose odd number of taps is centred on the middle `size` samples of x, and fits there."""
    result = np.empty((len(filters), size), np.float32)
    cdef float[:, ::1] out = result
    cdef const float[::1] taps
    cdef Py_ssize_t row
    for row in range(len(filters) if size else 0):
        taps = filters[row]
        with nogil:
            vr_correlate(&taps[0], taps.shape[0], &x[(x.shape[0] - size) // 2 - taps.shape[0] // 2], size, &out[row, 0])
    return result


def polyphase(const float[:, ::1] phases, const float[:, :, ::1] taps):
    """out[n, column] is the sum over each phase of its correlation at n with taps[column, phase]."""
    cdef Py_ssize_t size = phases.shape[1] - taps.shape[2] + 1, column, phase, n
    result = np.empty((size, taps.shape[0]), np.float32)
    cdef float[:, ::1] out = result
    cdef float[::1] own = np.empty(size, np.float32), total = np.empty(size, np.float32)
    with nogil:
        for column in range(taps.shape[0] if size else 0):
            total[:] = 0
            for phase in range(phases.shape[0]):
                vr_correlate(&taps[column, phase, 0], taps.shape[2], &phases[phase, 0], size, &own[0])
                for n in range(size):
                    total[n] += own[n]
            for n in range(size):
                out[n, column] = total[n]
    return result


def turning_points(const float[::1] x, const float[::1] swing, Py_ssize_t hop):
    """Alternate troughs and crests, a trough first, each left by at least swing[n // hop]."""
    found = np.empty(x.shape[0] + 1, np.intp)
    cdef Py_ssize_t[::1] points = found
    cdef Py_ssize_t count = 0, extreme = 0, n
    cdef float sign = -1
    with nogil:
        for n in range(min(x.shape[0], swing.shape[0] * hop)):
            if sign * (x[n] - x[extreme]) >= 0:
                extreme = n
            elif sign * (x[extreme] - x[n]) > swing[n // hop]:
                points[count] = extreme
                count += 1
                extreme, sign = n, -sign
    return found[:count].copy()


def argmax_between(const float[::1] x, const Py_ssize_t[::1] starts, const Py_ssize_t[::1] stops, float sign):
    """Where sign * x is largest in each span; spans are clipped to x, which is not empty."""
    found = np.empty(starts.shape[0], np.intp)
    cdef Py_ssize_t[::1] positions = found
    cdef Py_ssize_t k, n, best, size = x.shape[0]
    with nogil:
        for k in range(starts.shape[0]):
            best = min(max(starts[k], 0), size - 1)
            for n in range(best + 1, min(stops[k], size)):
                if sign * x[n] > sign * x[best]:
                    best = n
            positions[k] = best
    return found


def crossings(const float[::1] x, const Py_ssize_t[::1] starts, const Py_ssize_t[::1] stops,
              const double[::1] levels, bint upward):
    """The first crossing of each span's level, between samples; NaN where there is none."""
    found = np.full(starts.shape[0], np.nan)
    cdef double[::1] positions = found
    cdef Py_ssize_t k, n
    with nogil:
        for k in range(starts.shape[0]):
            for n in range(max(starts[k], 0), min(stops[k], x.shape[0] - 1)):
                if (x[n] < levels[k] <= x[n + 1]) if upward else (x[n] >= levels[k] > x[n + 1]):
                    positions[k] = n + (levels[k] - x[n]) / (x[n + 1] - x[n])
                    break
    return found
