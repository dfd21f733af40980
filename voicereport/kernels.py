"""The compiled kernels. Their sources and stubs are in cython_ext, and are installed as `_kernels`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cython_ext import correlation, filters, pulses, salience, text, viterbi
else:
    from voicereport._kernels import correlation, filters, pulses, salience, text, viterbi

__all__ = ["correlation", "filters", "pulses", "salience", "text", "viterbi"]
