from voicereport.model import Floats, Indices, Samples

def build_lines(
    scales: Samples, periods: Floats, stiffness: float
) -> tuple[Indices, Samples, Samples, Indices, Indices]: ...
