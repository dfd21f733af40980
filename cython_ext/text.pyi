from voicereport.model import Floats, Indices

def join_rows(
    values: Floats, decimals: Indices, before: list[bytes], after: bytes, missing: bytes, point: int
) -> bytes: ...
