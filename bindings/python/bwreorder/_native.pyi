from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

__version__: str

_Indices: TypeAlias = tuple[NDArray[Any], NDArray[Any]]

class Order:
    perm: NDArray[np.int32]
    col_perm: NDArray[np.int32]
    lower: int
    upper: int
    border: tuple[int, int, int, int] | None
    def report(self) -> dict[str, Any]: ...

def order(
    rows: int,
    storage: str,
    indices: _Indices,
    settings: dict[str, Any],
    progress: Callable[[float, float, int, int | None], object] | None,
) -> Order: ...
def memory_limit() -> int | None: ...
def symmetry(indices: _Indices, values: NDArray[Any]) -> tuple[int | None, float]: ...
def fill_band(
    indices: _Indices,
    values: NDArray[Any],
    positions: tuple[NDArray[np.int32], NDArray[np.int32]],
    shape: tuple[int, int, int],
    band: NDArray[Any],
) -> bool: ...
