"""Lines of maximum amplitude through a wavelet transform."""

import numpy as np

include "vector.pxi"

cdef double LINK_REACH = 0.6  # periods of the scale: a little over half way to its next maximum


def build_lines(const float[:, ::1] scales, const double[::1] periods, double stiffness):
    """Link the positive maxima of each scale (rows, small to large) to those of the scale before.

    Returns, over all maxima in order of scale: each one's sample, amplitude, accumulated amplitude
    and predecessor (-1 for none); and where each scale's maxima begin. A link is worth its
    predecessor's total over 1 + stiffness * distance², in the scale's own `periods`.
    """
    cdef Py_ssize_t count = scales.shape[0], size = scales.shape[1], most = count * (size // 2 + 1)
    found = np.empty((2, most), np.intp), np.empty((2, most), np.float32), np.zeros(count + 1, np.intp)
    cdef Py_ssize_t[::1] positions = found[0][0], origins = found[0][1], begins = found[2]
    cdef float[::1] amplitudes = found[1][0], totals = found[1][1]
    cdef unsigned char[::1] flags = np.zeros(size + 1, np.uint8)
    cdef Py_ssize_t scale, n, k, j, low, end = 0, origin
    cdef float best, worth, distance, half_width, per_period
    with nogil:
        for scale in range(count if size > 2 else 0):
            vr_flag_maxima(&scales[scale, 0], size, 0, &flags[0])
            for n in range(1, size - 1):
                positions[end] = n
                end += flags[n]
            begins[scale + 1] = end
            low = begins[scale - 1] if scale else 0
            half_width, per_period = <float>(LINK_REACH * periods[scale]), <float>(1 / periods[scale])
            for k in range(begins[scale], end):
                best, origin = 0, -1
                while low < begins[scale] and positions[low] < positions[k] - half_width:
                    low += 1
                j = low
                while j < begins[scale] and positions[j] <= positions[k] + half_width:
                    distance = (positions[j] - positions[k]) * per_period
                    worth = totals[j] / (1 + <float>stiffness * distance * distance)
                    if worth > best:
                        best, origin = worth, j
                    j += 1
                amplitudes[k] = scales[scale, positions[k]]
                totals[k], origins[k] = amplitudes[k] + best, origin
    return found[0][0, :end], found[1][0, :end], found[1][1, :end], found[0][1, :end], found[2]


def rivalling_roots(const Py_ssize_t[::1] positions, const float[::1] totals, const Py_ssize_t[::1] origins,
                    Py_ssize_t first, Py_ssize_t size, Py_ssize_t half_width):
    """The samples at which lines start that reach a maximum from index `first` on.

    With each goes the largest total of those lines, as a share of the largest within `half_width` samples.
    """
    found = np.empty(size + 1, np.intp), np.empty(size)
    cdef Py_ssize_t[::1] starts = found[0], roots = np.empty(positions.shape[0], np.intp)
    cdef double[::1] shares = found[1]
    cdef float[::1] best = np.zeros(size, np.float32)
    cdef Py_ssize_t k, j, count = 0, low = 0
    cdef float rival
    with nogil:
        for k in range(positions.shape[0]):
            roots[k] = roots[origins[k]] if origins[k] >= 0 else positions[k]
            if k >= first:
                best[roots[k]] = max(best[roots[k]], totals[k])
        for k in range(size):
            starts[count] = k
            count += best[k] > 0
        for k in range(count):
            while starts[low] < starts[k] - half_width:
                low += 1
            rival, j = 0, low
            while j < count and starts[j] <= starts[k] + half_width:
                rival = max(rival, best[starts[j]])
                j += 1
            shares[k] = best[starts[k]] / rival
    return found[0][:count], found[1][:count]


cdef inline double between_samples(const float[:, ::1] scales, Py_ssize_t scale, Py_ssize_t position) noexcept nogil:
    cdef double height
    return position + vertex(scales[scale, position - 1], scales[scale, position], scales[scale, position + 1], &height)


def full_lines(const float[:, ::1] scales, const double[::1] centres, const Py_ssize_t[::1] positions,
               const Py_ssize_t[::1] origins, const Py_ssize_t[::1] begins):
    """Backtrack from each maximum of the largest scale.

    Gives rows of each line's root, crest, amplitude and centroid; and its sample at each scale, or -1.
    """
    cdef Py_ssize_t top = scales.shape[0] - 1, first = begins[top], count = begins[top + 1] - first, line, k, scale
    found = np.zeros((4, count)), np.full((count, top + 1), -1, np.intp)
    cdef double[::1] roots = found[0][0], crests = found[0][1], amplitudes = found[0][2], centroids = found[0][3]
    cdef Py_ssize_t[:, ::1] paths = found[1]
    with nogil:
        for line in range(count):
            k, scale = first + line, top
            crests[line] = between_samples(scales, top, positions[k])
            while True:
                paths[line, scale] = positions[k]
                amplitudes[line] += scales[scale, positions[k]]
                centroids[line] += scales[scale, positions[k]] * centres[scale]
                if origins[k] < 0:
                    break
                k, scale = origins[k], scale - 1
            roots[line] = between_samples(scales, scale, positions[k])
            centroids[line] /= amplitudes[line]
    return found
