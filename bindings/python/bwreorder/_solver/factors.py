"""What all factors have in common, and what can go wrong with them."""

from enum import Enum, auto
from typing import Any, Protocol

from numpy.typing import NDArray


class Factors(Protocol):
    """They never change once they are made, so threads may share them."""

    method: str

    def solve(self, b: NDArray[Any], adjoint: bool) -> NDArray[Any]:
        """A⁻¹b, or A⁻ᴴb. `b` has a column for each right-hand side, and is left as it is. Both are in C order."""


class Trouble(Enum):
    # In factoring.
    OUTSIDE_BAND = auto()
    NOT_DEFINITE = auto()
    ZERO_PIVOT = auto()
    # In judging a solution.
    INACCURATE = auto()
    SINGULAR = auto()


class FactoringError(Exception):
    """This way of factoring has failed. The driver knows whether there is another."""

    def __init__(self, trouble: Trouble) -> None:
        self.trouble = trouble
