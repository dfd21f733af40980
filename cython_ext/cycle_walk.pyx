"""Following a voice from cycle to cycle by its waveform. Positions and periods are in samples."""

import numpy as np

from libc.math cimport INFINITY, NAN, isnan, logf

include "vector.pxi"
include "correlate.pxi"

cdef float LEAST_UNEXPLAINED = 0.02  # of the power, so that a perfect match has a finite score
cdef float LEEWAY = 0.03  # of the period, by which a step may differ from the expected one at little cost


cdef double best_period(const float *window, Py_ssize_t size, double expected, Py_ssize_t low, Py_ssize_t lags,
                        double steadiness, float *correlations) noexcept nogil:
    """The lag, of `lags` from `low`, at which the window repeats best; NaN if there is no peak among them.

    A match earns the log of the power that it explains. One that is nearer than expected earns only its share of that,
    and one that is far from the expected pays for it, by `steadiness`.
    """
    cdef Py_ssize_t lag
    cdef double period = NAN, best = -INFINITY, correlation, peak, score
    correlations_of(window, window + low, size, lags, correlations)
    for lag in range(lags):
        correlations[lag] = max(correlations[lag], 0)
    for lag in range(1, lags - 1):
        if correlations[lag] > correlations[lag - 1] and correlations[lag] >= correlations[lag + 1]:
            peak = low + lag + vertex(correlations[lag - 1], correlations[lag], correlations[lag + 1], &correlation)
            score = -logf(1 + LEAST_UNEXPLAINED - min(correlation, 1) ** 2) * min(peak / expected, 1)
            score -= steadiness * logf(1 + ((peak / expected - 1) / LEEWAY) ** 2)
            if score > best:
                best, period = score, peak
    return period


def walk(const float[::1] x, const double[::1] positions, const double[::1] periods, double lead, double length,
         double shortest, double longest, double steadiness):
    """Marks from the first of `positions` to about the last, each where the cycle before it repeats.

    `periods` are those expected from each place on, and are 4 or more. x reaches three periods beyond the positions.
    The window's `lead` and `length`, and the `shortest` and `longest` step, are in expected periods.
    """
    cdef Py_ssize_t last = positions.shape[0] - 1, near = 0, count = 0, low
    found = np.empty(int((positions[last] - positions[0]) / max(int(shortest * np.min(periods)), 1)) + 2)
    cdef double[::1] marks = found
    cdef float[::1] correlations = np.empty(int(longest * np.max(periods)) + 3, np.float32)
    cdef double position = positions[0], period, expected
    with nogil:
        while count < marks.shape[0]:
            marks[count] = position
            count += 1
            while near < last and positions[near + 1] <= position:
                near += 1
            expected = periods[near]
            if position + 0.5 * expected > positions[last]:
                break
            low = <Py_ssize_t>(shortest * expected)
            period = best_period(&x[<Py_ssize_t>(position + 0.5) - <Py_ssize_t>(lead * expected)],
                                 <Py_ssize_t>(length * expected) + 1, expected, low,
                                 <Py_ssize_t>(longest * expected) + 3 - low, steadiness, &correlations[0])
            position += expected if isnan(period) else period
    return found[:count]


def edge_profiles(const float[::1] x, const double[::1] positions, const double[::1] periods, Py_ssize_t group,
                  Py_ssize_t phases):
    """For each `group` of cycles, the squared slope of their sum, by phase from half a period before the mark.

    x reaches a period beyond the positions.
    """
    cdef Py_ssize_t count = positions.shape[0], row, k, i, size, start, column
    found = np.zeros(((count + group - 1) // group, phases), np.float32)
    cdef float[:, ::1] profiles = found
    cdef float[::1] total = np.empty(int(np.max(periods)) + 2, np.float32)
    cdef float slope, phase, part
    with nogil:
        for row in range(profiles.shape[0]):
            size = <Py_ssize_t>(periods[row * group] + 0.5)
            total[: size + 1] = 0
            for k in range(row * group, min((row + 1) * group, count)):
                start = <Py_ssize_t>(positions[k] + 0.5) - size // 2
                for i in range(size + 1):
                    total[i] += x[start + i]
            for i in range(size):
                slope, phase = total[i + 1] - total[i], (i + <float>0.5) * phases / size
                column = <Py_ssize_t>phase
                part = phase - column
                profiles[row, column % phases] += (1 - part) * slope * slope
                profiles[row, (column + 1) % phases] += part * slope * slope
    return found


def steady_path(const double[:, ::1] scores, double step_cost):
    """The best column in each row, moving by at most one from row to row. Columns wrap round; the path does not."""
    cdef Py_ssize_t rows = scores.shape[0], phases = scores.shape[1], row, phase
    cdef double[:, ::1] totals = np.zeros((2, phases))
    cdef signed char[:, ::1] origins = np.zeros((rows, phases), np.int8)
    cdef double best, lower, higher
    found = np.empty(rows, np.intp)
    cdef Py_ssize_t[::1] path = found
    for row in range(rows):
        for phase in range(phases):
            best = totals[row % 2, phase]
            lower = totals[row % 2, (phase + phases - 1) % phases] - step_cost
            higher = totals[row % 2, (phase + 1) % phases] - step_cost
            if max(lower, higher) > best:
                best, origins[row, phase] = max(lower, higher), -1 if lower > higher else 1
            totals[(row + 1) % 2, phase] = best + scores[row, phase]
    phase = np.argmax(totals[rows % 2])
    for row in range(rows - 1, -1, -1):
        path[row] = phase
        phase += origins[row, (phase % phases + phases) % phases]
    return found
