VERSION = "0.3.0"
SAME_MEASURES = {"0.2.0", "0.3.0"}  # these releases give the same values as measured, so that they can be compared


def measures_alike(first: str, second: str) -> bool:
    return first == second or {first, second} <= SAME_MEASURES
