"""Liljencrants' translating and rotating vocal folds, in SI units.

The axis y runs with the flow, from -depth / 2 to depth / 2. A fold's rotation is kept as the
outward displacement that it gives the trailing edge, so both resonators have metres for a unit.
"""

import numpy as np

from libc.math cimport M_PI, copysign, fabs, log, sqrt

# The paper's.
cdef double TRAILING_JET = 1.1, SEPARATION_JET = 1.3, ENTRY_COEFFICIENT = 0.3, UPSTREAM = 0.1
cdef double DENSITY = 1.14, SOUND_SPEED = 350  # warm, moist air
cdef double RUNAWAY = 0.05  # metres
cdef double RESOLVED = 0.5  # squared radians to a step; a stiffer fold makes numerical noise


cdef struct Model:
    double mass, gyration, skew, rotation_ratio, open_critical, closed_critical, open_damping, closed_damping
    double rotation_gap, length, depth, tract_area, tract_hz, tract_damping, trachea_area, trachea_hz, trachea_damping


cdef struct Drive:
    double mean, moment, jet  # of the pressure over u = y / depth: its integral, and that of u times it


cdef inline void add_constant(Drive *drive, double pressure, double start, double stop) noexcept nogil:
    drive.mean += pressure * (stop - start)
    drive.moment += pressure * 0.5 * (stop * stop - start * start)


cdef inline Drive pressure_profile(double inlet, double outlet, double below, double above) noexcept nogil:
    """What the air does to a passage whose gap runs linearly from `inlet` to `outlet`."""
    cdef Drive drive = Drive(0, 0, 0)
    cdef double drop = below - above, start = -0.5, stop = 0.5, last, ratio, kinetic, centre
    add_constant(&drive, below, -0.5 - UPSTREAM, -0.5)
    add_constant(&drive, above, -0.5, 0.5)
    if inlet <= 0 or outlet <= 0:
        if inlet > 0:
            start += inlet / (inlet - outlet)
        elif outlet > 0:
            stop -= outlet / (outlet - inlet)
        add_constant(&drive, drop, -0.5, start)
        drive.mean += drop * (stop - start) / 2
        drive.moment += drop * (stop - start) / 2 * (2 * start + stop) / 3
        return drive
    drive.jet, last = min(TRAILING_JET * outlet, SEPARATION_JET * min(inlet, outlet)), outlet
    if drive.jet < outlet:
        stop, last = start + (drive.jet - inlet) / (outlet - inlet), drive.jet
    # The integral of (jet / gap)² up to separation, and where along that stretch its centre lies.
    kinetic, ratio = drive.jet * drive.jet / (inlet * last) * (stop - start), last / inlet - 1
    centre = 0.5 - ratio / 6 if fabs(ratio) < 1e-3 else ((1 + ratio) * log(1 + ratio) - ratio) / (ratio * ratio)
    add_constant(&drive, drop, start, stop)
    drive.mean -= drop * kinetic
    drive.moment -= drop * kinetic * (start + centre * (stop - start))
    return drive


def integrate_pressure(double inlet, double outlet, double below, double above):
    return pressure_profile(inlet, outlet, below, above)


def simulate(Model model, const double[::1] lung, const double[::1] base_hz, const double[::1] rest_gap, double rate,
             Py_ssize_t substeps):
    """Rows of inlet gap, outlet gap, flow, and the pressures below and above; cut short if the folds run away.

    The resonators are stepped by the leapfrog rule, with damping taken at the half step.
    """
    cdef Py_ssize_t size = min(lung.shape[0], base_hz.shape[0], rest_gap.shape[0]), n, k, _, done = size
    result = np.zeros((5, size))
    cdef double[:, ::1] out = result
    cdef double step = 1 / (rate * substeps), area = model.length * model.depth
    cdef double[4] place = [0, 0, 0, 0], speed = [0, 0, 0, 0], tuning, push
    cdef double[2] pressure = [0, 0], stored = [0, 0], turn, impedance, loss
    cdef double inlet = 0, outlet = 0, middle, tilt, flow = 0, drop, softness, damping, omega, stiffening, drag, fastest = 0
    cdef double left = sqrt(model.skew / model.rotation_ratio), right = 1 / sqrt(model.skew * model.rotation_ratio)
    cdef double lever = model.depth * model.depth / (2 * model.gyration * model.gyration)
    cdef bint closed
    cdef Drive drive
    # Left and right translation, then left and right rotation; the tract, then the trachea.
    tuning[:] = [left, right, left * model.rotation_ratio, right * model.rotation_ratio]
    turn[:] = [2 * M_PI * model.tract_hz * step, 2 * M_PI * model.trachea_hz * step]
    impedance[:] = [DENSITY * SOUND_SPEED / model.tract_area, DENSITY * SOUND_SPEED / model.trachea_area]
    loss[:] = [0.5 * model.tract_damping * turn[0], 0.5 * model.trachea_damping * turn[1]]
    with nogil:
        for n in range(size):
            for _ in range(substeps):
                middle, tilt = 2 * rest_gap[n] + place[0] + place[1], 2 * model.rotation_gap + place[2] + place[3]
                inlet, outlet = middle - tilt, middle + tilt
                drop = lung[n] - pressure[1] - pressure[0]
                drive = pressure_profile(inlet, outlet, lung[n] - pressure[1], pressure[0])
                flow = model.length * drive.jet * copysign(
                    sqrt(2 * fabs(drop) / (DENSITY * (1 + ENTRY_COEFFICIENT))), drop)
                closed = inlet <= 0 or outlet <= 0
                softness = 1 / (model.closed_critical if closed else model.open_critical)
                damping = model.closed_damping if closed else model.open_damping
                push[0] = push[1] = drive.mean * area / model.mass
                push[2] = push[3] = drive.moment * area / model.mass * lever
                for k in range(4):
                    omega = 2 * M_PI * base_hz[n] * tuning[k]
                    stiffening = 1 + (place[k] * softness) * (place[k] * softness)
                    fastest = max(fastest, omega * omega * stiffening)
                    drag = 0.5 * damping * omega * step
                    speed[k] = (speed[k] * (1 - drag) + step * (push[k] - omega * omega * stiffening * place[k])) / (
                        1 + drag)
                    place[k] += step * speed[k]
                for k in range(2):
                    pressure[k] = (pressure[k] * (1 - loss[k]) + turn[k] * (impedance[k] * flow - stored[k])) / (
                        1 + loss[k])
                    stored[k] += turn[k] * pressure[k]
            if not (fabs(inlet) + fabs(outlet) < RUNAWAY and fastest * step * step < RESOLVED):
                done = n
                break
            out[0, n], out[1, n], out[2, n] = inlet, outlet, flow
            out[3, n], out[4, n] = lung[n] - pressure[1], pressure[0]
    return result[:, :done]
