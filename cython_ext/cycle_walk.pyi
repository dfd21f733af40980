from voicereport.model import Floats, Indices, Samples

def walk(
    x: Samples,
    positions: Floats,
    periods: Floats,
    lead: float,
    length: float,
    shortest: float,
    longest: float,
    steadiness: float,
) -> Floats: ...
def edge_profiles(x: Samples, positions: Floats, periods: Floats, group: int, phases: int) -> Samples: ...
def steady_path(scores: Floats, step_cost: float) -> Indices: ...
