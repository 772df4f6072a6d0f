from lpx.model import Indices

def choose(
    row: Indices, column: Indices, shape: tuple[int, int], candidates: Indices, claims: Indices
) -> Indices: ...
