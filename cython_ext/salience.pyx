"""Sample saliences, and the choice of cycle peaks among them."""

import numpy as np

from libc.math cimport INFINITY, fabs, sqrt


def saliences(const float[::1] x, Py_ssize_t half_width):
    """How many samples to its left and right each sample tops or equals, at most `half_width`.

    A stack of the samples not yet exceeded gives each side in linear time.
    """
    cdef Py_ssize_t size = x.shape[0], n, depth
    result = np.empty((2, size), np.intp)
    cdef Py_ssize_t[:, ::1] sides = result
    cdef Py_ssize_t[::1] stack = np.empty(size + 1, np.intp)
    with nogil:
        depth, stack[0] = 0, -1
        for n in range(size):
            while depth and x[stack[depth]] <= x[n]:
                depth -= 1
            sides[0, n] = min(n - stack[depth] - 1, half_width)
            depth += 1
            stack[depth] = n
        depth, stack[0] = 0, size
        for n in range(size - 1, -1, -1):
            while depth and x[stack[depth]] <= x[n]:
                depth -= 1
            sides[1, n] = min(stack[depth] - n - 1, half_width)
            depth += 1
            stack[depth] = n
    return result


cdef Py_ssize_t without_intruders(const Py_ssize_t[::1] positions, const Py_ssize_t[::1] ranks, Py_ssize_t taken,
                                  double shortest, Py_ssize_t[::1] kept) noexcept nogil:
    """Of two peaks closer than `shortest`, drop the one that sits less evenly between its neighbours."""
    cdef Py_ssize_t size = positions.shape[0], count = 0, i, following
    cdef double middle
    for i in range(size):
        if ranks[i] >= taken:
            continue
        if count and positions[i] - kept[count - 1] < shortest:
            following = i + 1
            while following < size and ranks[following] >= taken:
                following += 1
            if count > 1 and following < size:
                middle = 0.5 * (kept[count - 2] + positions[following])
                if fabs(positions[i] - middle) < fabs(kept[count - 1] - middle):
                    kept[count - 1] = positions[i]
            continue
        kept[count] = positions[i]
        count += 1
    return count


def most_regular(const Py_ssize_t[::1] positions, const Py_ssize_t[::1] ranks, Py_ssize_t first, double shortest):
    """The peaks, taken in order of rank, whose spacings have the least coefficient of variation."""
    found = np.empty(positions.shape[0], np.intp)
    cdef Py_ssize_t[::1] kept = found
    cdef Py_ssize_t taken, best = 0, count, i
    cdef double least = INFINITY, mean, squares, variation
    with nogil:
        for taken in range(first, positions.shape[0] + 1):
            count = without_intruders(positions, ranks, taken, shortest, kept)
            if count < 3:
                continue
            mean, squares = <double>(kept[count - 1] - kept[0]) / (count - 1), 0
            for i in range(1, count):
                squares += (kept[i] - kept[i - 1] - mean) * (kept[i] - kept[i - 1] - mean)
            variation = sqrt(squares / (count - 1)) / mean
            if variation <= least:
                least, best = variation, taken
        count = without_intruders(positions, ranks, best, shortest, kept)
    return found[:count], least
