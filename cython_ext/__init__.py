"""Compiled loops: arrays in, arrays out, no GIL, no I/O. Installed as `voicereport._kernels`."""
