from voicereport.model import Floats, Samples

def prominences(
    x: Samples, frames: int, step: int, taper: Samples, size: int, peak_from: int, peak_to: int
) -> Floats: ...
