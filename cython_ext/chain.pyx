"""Choosing one mark per cycle among candidates, by dynamic programming."""

import numpy as np

from libc.math cimport sqrtf

include "vector.pxi"

# In expected periods; ours.
cdef double SHORTEST_LINK = 0.5  # a shorter one joins two peaks of one cycle
cdef double LONGEST_LINK = 1.7  # a longer one skips a cycle
cdef double SHORTEST_BREAK = 0.7  # so that no break can stand in for a link that is too short


def best_chain(const float[::1] x, const Py_ssize_t[::1] positions, const double[::1] scores, const double[::1] periods,
               double before, double after, double correlation_gain, double period_cost, double break_cost):
    """The indices of the best chain through one voiced stretch, and whether a break follows each.

    A link earns its candidate's score, and `correlation_gain` times the correlation of x around its two
    ends (from `before` to `after` periods). It pays `period_cost` times the squared log ratio of its
    length to the expected period. Earnings are per unit of time, so that short links gain nothing by
    their number. Positions rise, and lie at least two periods inside x.
    """
    cdef Py_ssize_t count = positions.shape[0], k, j, lead, size, settled = 0, leader = -1
    cdef double[::1] totals = np.empty(count), scales = np.empty(count)
    cdef Py_ssize_t[::1] origins = np.empty(count, np.intp)
    cdef unsigned char[::1] fresh = np.empty(count, np.uint8)
    cdef double best, total, length, log_ratio, share, period, banked = 0
    cdef const float *own
    cdef const float *other
    with nogil:
        for k in range(count):
            period = periods[k]
            while positions[settled] < positions[k] - SHORTEST_BREAK * period:
                if totals[settled] > banked:
                    banked, leader = totals[settled], settled
                settled += 1
            best, origins[k], fresh[k] = banked - break_cost + 0.5 * scores[k], leader, True
            lead, size = <Py_ssize_t>(before * period), <Py_ssize_t>((before + after) * period) + 1
            own = &x[positions[k] - lead]
            scales[k] = 1 / sqrtf(dot(own, own, size) + <float>1e-20)
            for j in range(k - 1, -1, -1):
                length = (positions[k] - positions[j]) / period
                if length > LONGEST_LINK:
                    break
                if length < SHORTEST_LINK:
                    continue
                log_ratio = 2 * (length - 1) / (length + 1)  # to within 4 %
                total = totals[j] - period_cost * log_ratio * log_ratio
                share = min(length, 1.0)
                total += share * 0.5 * (scores[j] + scores[k])
                if total + share * correlation_gain <= best:  # cannot win even if the two are alike
                    continue
                other = &x[positions[j] - lead]
                total += share * correlation_gain * min(dot(own, other, size) * scales[k] * scales[j], 1.0)
                if total > best:
                    best, origins[k], fresh[k] = total, j, False
            totals[k] = best
        for k in range(settled, count):
            if totals[k] > banked:
                banked, leader = totals[k], k
    chosen, breaks = np.empty(count, np.intp), np.empty(count, np.bool_)
    cdef Py_ssize_t[::1] path = chosen
    cdef unsigned char[::1] ends = breaks.view(np.uint8)
    cdef bint broken = True
    k = count
    while leader >= 0:
        k -= 1
        path[k], ends[k], broken, leader = leader, broken, fresh[leader], origins[leader]
    return chosen[k:], breaks[k:]


def reconcile(const double[::1] steps, const double[::1] stiffness):
    """The x that minimises sum(x²) + sum(stiffness * (diff(x) - steps)²): a tridiagonal system."""
    cdef Py_ssize_t links = min(steps.shape[0], stiffness.shape[0]), k
    result = np.zeros(links + 1)
    cdef double[::1] x = result, pivots = np.ones(links + 1)
    with nogil:
        for k in range(links):
            pivots[k] += stiffness[k]
            x[k] -= stiffness[k] * steps[k]
            pivots[k + 1] += stiffness[k] * (1 - stiffness[k] / pivots[k])
            x[k + 1] += stiffness[k] * (steps[k] + x[k] / pivots[k])
        x[links] /= pivots[links]
        for k in range(links - 1, -1, -1):
            x[k] = (x[k] + stiffness[k] * x[k + 1]) / pivots[k]
    return result
