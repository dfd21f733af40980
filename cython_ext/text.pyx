"""Rows of numbers as text, without a Python object for each cell."""

import numpy as np

from libc.math cimport fabs, isfinite, llrint
from libc.string cimport memcpy

cdef double LARGEST = 9e18  # what fits a long long once the point is moved
cdef Py_ssize_t WIDEST = 32


cdef Py_ssize_t write_number(double value, Py_ssize_t decimals, char point, char *out) noexcept nogil:
    cdef char digits[32]
    cdef Py_ssize_t count = 0, size = 0, _
    cdef double scaled = fabs(value)
    for _ in range(decimals):
        scaled *= 10
    cdef unsigned long long whole = llrint(min(scaled, LARGEST))
    if value < 0 and whole:
        out[0], size = b"-", 1
    while whole or count <= decimals:
        digits[count] = <char>(48 + whole % 10)
        whole //= 10
        count += 1
    while count:
        if count == decimals:
            out[size] = point
            size += 1
        count -= 1
        out[size] = digits[count]
        size += 1
    return size


def join_rows(const double[:, ::1] values, const Py_ssize_t[::1] decimals, list before, bytes after, bytes missing,
              char point):
    """Each cell follows its column's `before`; `after` ends a row. Decimals run from 0 to 12."""
    cdef Py_ssize_t rows = values.shape[0], width = values.shape[1], row, column, size = 0
    cdef bytes joined = b"".join(before)
    cdef Py_ssize_t[::1] ends = np.cumsum([0] + [len(text) for text in before], dtype=np.intp)
    cdef Py_ssize_t after_size = len(after), missing_size = len(missing)
    buffer = bytearray(rows * (len(joined) + after_size + width * (WIDEST + missing_size)) + 1)
    cdef char *out = buffer
    cdef const char *leads = joined
    cdef const char *ending = after
    cdef const char *empty = missing
    with nogil:
        for row in range(rows):
            for column in range(width):
                memcpy(out + size, leads + ends[column], ends[column + 1] - ends[column])
                size += ends[column + 1] - ends[column]
                if isfinite(values[row, column]):
                    size += write_number(values[row, column], decimals[column], point, out + size)
                else:
                    memcpy(out + size, empty, missing_size)
                    size += missing_size
            memcpy(out + size, ending, after_size)
            size += after_size
    return out[:size]
