from voicereport.model import Floats, Indices, Samples

def one_pass(
    x: Samples, places: Floats, periods: Floats, runs: Indices, size: int, recipe: dict[str, float]
) -> Floats: ...
