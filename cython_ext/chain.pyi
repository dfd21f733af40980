from voicereport.model import Floats, Indices, Mask, Samples

def best_chain(
    x: Samples,
    places: Indices,
    merits: Floats,
    periods: Floats,
    before: float,
    after: float,
    likeness_gain: float,
    period_cost: float,
    break_cost: float,
) -> tuple[Indices, Mask]: ...
def reconcile(steps: Floats, stiffness: Floats) -> Floats: ...
