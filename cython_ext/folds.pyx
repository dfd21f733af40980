"""Liljencrants' translating and rotating vocal folds, in SI units.

The axis y runs with the flow, from -depth / 2 to depth / 2. A fold's rotation is kept as the
outward displacement that it gives the trailing edge, so both resonators have metres for a unit.
"""

import numpy as np

from libc.math cimport M_PI, copysign, fabs, log, sqrt

# The paper's.
cdef double TRAILING_JET = 1.1  # the jet is this many times as wide as the outlet,
cdef double SEPARATION_JET = 1.3  # but leaves the walls where they are this many times the narrowest gap apart
cdef double ENTRY_COEFFICIENT = 0.3  # of the jet's kinetic pressure, lost at the inlet
cdef double UPSTREAM = 0.1  # of the depth: the face before the inlet, which the pressure below acts on
# Ours.
cdef double DENSITY = 1.14  # kg/m³, of warm, moist air
cdef double SOUND_SPEED = 350  # m/s, in the same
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


cdef struct Resonator:
    double position, speed, tuning  # of one fold's translation or rotation


cdef struct Load:
    double pressure, stored, turn, impedance, loss  # of the resonance of the tract, or of the trachea


cdef inline Load load_of(double hz, double area, double damping, double step) noexcept nogil:
    cdef double turn = 2 * M_PI * hz * step
    return Load(0, 0, turn, DENSITY * SOUND_SPEED / area, 0.5 * damping * turn)


cdef inline double move(Resonator *fold, double push, double base_hz, double softness, double damping,
                        double step) noexcept nogil:
    """One step by the leapfrog rule, with damping taken at the half step. Returns its squared angular frequency."""
    cdef double omega = 2 * M_PI * base_hz * fold.tuning, drag = 0.5 * damping * omega * step
    cdef double stiffness = omega * omega * (1 + (fold.position * softness) * (fold.position * softness))
    fold.speed = (fold.speed * (1 - drag) + step * (push - stiffness * fold.position)) / (1 + drag)
    fold.position += step * fold.speed
    return stiffness


cdef inline void excite(Load *load, double flow) noexcept nogil:
    load.pressure = (load.pressure * (1 - load.loss) + load.turn * (load.impedance * flow - load.stored)) / (
        1 + load.loss)
    load.stored += load.turn * load.pressure


def simulate(Model model, const double[::1] lung, const double[::1] base_hz, const double[::1] rest_gap, double rate,
             Py_ssize_t substeps):
    """Rows of inlet gap, outlet gap, flow, and the pressures below and above; cut short if the folds run away."""
    cdef Py_ssize_t size = min(lung.shape[0], base_hz.shape[0], rest_gap.shape[0]), n, k, _, done = size
    result = np.zeros((5, size))
    cdef double[:, ::1] out = result
    cdef double step = 1 / (rate * substeps), area = model.length * model.depth
    cdef double inlet = 0, outlet = 0, middle, tilt, flow = 0, drop, softness, damping, push, twist, fastest = 0
    cdef double left = sqrt(model.skew / model.rotation_ratio), right = 1 / sqrt(model.skew * model.rotation_ratio)
    cdef double lever = model.depth * model.depth / (2 * model.gyration * model.gyration)
    cdef Load tract = load_of(model.tract_hz, model.tract_area, model.tract_damping, step)
    cdef Load trachea = load_of(model.trachea_hz, model.trachea_area, model.trachea_damping, step)
    cdef Resonator[2] translations, rotations  # left and right
    cdef bint closed
    cdef Drive drive
    for k in range(2):
        translations[k] = Resonator(0, 0, right if k else left)
        rotations[k] = Resonator(0, 0, translations[k].tuning * model.rotation_ratio)
    with nogil:
        for n in range(size):
            for _ in range(substeps):
                middle = 2 * rest_gap[n] + translations[0].position + translations[1].position
                tilt = 2 * model.rotation_gap + rotations[0].position + rotations[1].position
                inlet, outlet = middle - tilt, middle + tilt
                drop = lung[n] - trachea.pressure - tract.pressure
                drive = pressure_profile(inlet, outlet, lung[n] - trachea.pressure, tract.pressure)
                flow = model.length * drive.jet * copysign(
                    sqrt(2 * fabs(drop) / (DENSITY * (1 + ENTRY_COEFFICIENT))), drop)
                closed = inlet <= 0 or outlet <= 0
                softness = 1 / (model.closed_critical if closed else model.open_critical)
                damping = model.closed_damping if closed else model.open_damping
                push, twist = drive.mean * area / model.mass, drive.moment * area / model.mass * lever
                for k in range(2):
                    fastest = max(fastest, move(&translations[k], push, base_hz[n], softness, damping, step))
                    fastest = max(fastest, move(&rotations[k], twist, base_hz[n], softness, damping, step))
                excite(&tract, flow)
                excite(&trachea, flow)
            if not (fabs(inlet) + fabs(outlet) < RUNAWAY and fastest * step * step < RESOLVED):
                done = n
                break
            out[0, n], out[1, n], out[2, n] = inlet, outlet, flow
            out[3, n], out[4, n] = lung[n] - trachea.pressure, tract.pressure
    return result[:, :done]
