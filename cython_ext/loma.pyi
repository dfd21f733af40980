from voicereport.model import Floats, Indices, Samples

def build_lines(
    scales: Samples, periods: Floats, stiffness: float
) -> tuple[Indices, Samples, Samples, Indices, Indices]: ...
def rivalling_roots(
    positions: Indices, totals: Samples, origins: Indices, first: int, size: int, half_width: int
) -> tuple[Indices, Floats]: ...
def full_lines(
    scales: Samples, centres: Floats, positions: Indices, origins: Indices, begins: Indices
) -> tuple[Floats, Indices]: ...
