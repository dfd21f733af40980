from voicereport.model import Floats, Indices, Mask, Samples

def best_chain(
    x: Samples,
    positions: Indices,
    scores: Floats,
    periods: Floats,
    before: float,
    after: float,
    correlation_gain: float,
    period_cost: float,
    break_cost: float,
) -> tuple[Indices, Mask]: ...
def reconcile(steps: Floats, stiffness: Floats) -> Floats: ...
