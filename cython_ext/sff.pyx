"""Single frequency filtering, keeping only each channel's latest value."""

import numpy as np

cdef extern from "sff.h" nogil:
    int VR_GROUP
    void vr_sff(const float *x, Py_ssize_t size, float *bank, Py_ssize_t padded, Py_ssize_t channels, float *variances)


def envelope_variance(const float[::1] x, poles):
    """At each sample, the variance over channels of |y|, where y[n] = pole * y[n - 1] + x[n]."""
    cdef Py_ssize_t channels = len(poles), padded = (channels + VR_GROUP - 1) // VR_GROUP * VR_GROUP
    bank = np.zeros((5, padded), np.float32)
    bank[0, :channels], bank[1, :channels], bank[2, :channels] = poles.real, poles.imag, 1
    cdef float[:, ::1] rows = bank
    result = np.zeros(x.shape[0], np.float32)
    cdef float[::1] out = result
    if x.shape[0] and channels:
        with nogil:
            vr_sff(&x[0], x.shape[0], &rows[0, 0], padded, channels, &out[0])
    return result
