cdef extern from "correlate.h" nogil:
    void vr_correlate(const float *a, Py_ssize_t size, const float *b, Py_ssize_t lags, float *out)
    void vr_scale_by_energy(const float *own, const float *later, Py_ssize_t size, Py_ssize_t lags, float *products)


cdef inline void correlations_of(const float *own, const float *later, Py_ssize_t size, Py_ssize_t lags,
                               float *out) noexcept nogil:
    """The normalised correlation of a window with those from `later` on, which holds size + lags values."""
    vr_correlate(own, size, later, lags, out)
    vr_scale_by_energy(own, later, size, lags, out)
