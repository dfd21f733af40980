"""Following a voice from cycle to cycle by its waveform. Places and periods are in samples."""

import numpy as np

from libc.math cimport INFINITY, fabs, logf, sqrt

include "vector.pxi"


cdef struct Recipe:
    float lead, length, shortest, longest, softness, leeway, steadiness


cdef double best_period(const float *x, double expected, Recipe *recipe, float *products) noexcept nogil:
    """The lag at which the window around x[0] repeats best, if it is not too far from that expected."""
    cdef Py_ssize_t size = <Py_ssize_t>(recipe.length * expected) + 1, low = <Py_ssize_t>(recipe.shortest * expected)
    cdef Py_ssize_t lags = <Py_ssize_t>(recipe.longest * expected) + 3 - low, lag
    cdef const float *own = x - <Py_ssize_t>(recipe.lead * expected)
    cdef const float *later = own + low
    cdef double energy = dot(own, own, size), other = dot(later, later, size), period = expected, best = -INFINITY
    cdef double likeness, place, change, merit
    vr_correlate(own, size, later, lags, products)
    for lag in range(lags):
        products[lag] = <float>(products[lag] / sqrt(energy * fabs(other) + 1e-30)) if products[lag] > 0 else 0
        other += <double>later[lag + size] * later[lag + size] - <double>later[lag] * later[lag]
    for lag in range(1, lags - 1):
        if products[lag] > products[lag - 1] and products[lag] >= products[lag + 1]:
            place = low + lag + vertex(products[lag - 1], products[lag], products[lag + 1], &likeness)
            likeness, change = min(likeness, 1), (place / expected - 1) / recipe.leeway
            merit = -logf(1 + recipe.softness - likeness * likeness) - recipe.steadiness * logf(1 + change * change)
            if merit > best:
                best, period = merit, place
    return period


def walk(const float[::1] x, const double[::1] places, const double[::1] periods, Recipe recipe):
    """Marks from the first of `places` to about the last, each where the cycle before it repeats.

    `periods` are those expected from each place on, and are 4 or more. x reaches three periods beyond the places.
    """
    cdef Py_ssize_t last = places.shape[0] - 1, near = 0, count = 0
    found = np.empty(int((places[last] - places[0]) / max(int(recipe.shortest * np.min(periods)), 1)) + 2)
    cdef double[::1] marks = found
    cdef float[::1] products = np.empty(int(recipe.longest * np.max(periods)) + 3, np.float32)
    cdef double place = places[0]
    with nogil:
        while count < marks.shape[0]:
            marks[count] = place
            count += 1
            while near < last and places[near + 1] <= place:
                near += 1
            if place + 0.5 * periods[near] > places[last]:
                break
            place += best_period(&x[<Py_ssize_t>(place + 0.5)], periods[near], &recipe, &products[0])
    return found[:count]


def edge_profiles(const float[::1] x, const double[::1] places, const double[::1] periods, Py_ssize_t group,
                  Py_ssize_t phases):
    """For each `group` of cycles, the squared slope of their sum, by phase from half a period before the mark.

    x reaches a period beyond the places.
    """
    cdef Py_ssize_t count = places.shape[0], row, k, i, size, start
    found = np.zeros(((count + group - 1) // group, phases), np.float32)
    cdef float[:, ::1] profiles = found
    cdef float[::1] total = np.empty(int(np.max(periods)) + 2, np.float32)
    cdef float slope, phase, part
    with nogil:
        for row in range(profiles.shape[0]):
            size = <Py_ssize_t>(periods[row * group] + 0.5)
            total[: size + 1] = 0
            for k in range(row * group, min((row + 1) * group, count)):
                start = <Py_ssize_t>(places[k] + 0.5) - size // 2
                for i in range(size + 1):
                    total[i] += x[start + i]
            for i in range(size):
                slope, phase = total[i + 1] - total[i], (i + <float>0.5) * phases / size
                k = <Py_ssize_t>phase
                part = phase - k
                profiles[row, k % phases] += (1 - part) * slope * slope
                profiles[row, (k + 1) % phases] += part * slope * slope
    return found


def steady_path(const double[:, ::1] merits, double step_cost):
    """The best column in each row, moving by at most one from row to row. Columns wrap round; the path does not."""
    cdef Py_ssize_t rows = merits.shape[0], phases = merits.shape[1], row, phase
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
            totals[(row + 1) % 2, phase] = best + merits[row, phase]
    phase = np.argmax(totals[rows % 2])
    for row in range(rows - 1, -1, -1):
        path[row] = phase
        phase += origins[row, (phase % phases + phases) % phases]
    return found
