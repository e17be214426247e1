"""The solver of `ops.system("PythonSparse", …)`."""

from typing import Any

import numpy as np
from scipy.linalg import LinAlgError

from .. import _native
from .._solve import Method, solver_settings
from ._call import FAILED, FAILURES, SOLVED, Call, Structure, lent, reported

# The first ordering is chosen for this many factorisations. Nobody knows how many there will be, so whenever there
# have been `GROWTH` times as many as were planned for, as many again are expected.
FIRST_SOLVES = 4
GROWTH = 8


class Solver:
    """Orders, factors and checks each system as `bwreorder.factorized` does, whose `method` it takes.

    It needs no numberer but "Plain". A mechanism or a singular tangent fails the step, so that `ops.analyze` returns
    a negative number. The cause is printed, and stays in `failure` until the next call.
    """

    def __init__(self, *, method: Method = "auto") -> None:
        self.failure: str | None = None
        # Newton's method corrects the smallest unknowns itself, in its next iteration.
        self._settings = solver_settings(method, FIRST_SOLVES) | {"componentwise": False}
        self._structure: Structure | None = None
        self._factors: _native.Factors | None = None
        self._is_current = False
        self._values = b""
        self._factorisations = 0

    def solve(self, **call: Any) -> int:
        """OpenSees calls this."""
        self.failure = None
        try:
            self._solve(call)
        except FAILURES as failure:
            self.failure = reported(failure)
            return FAILED
        return SOLVED

    def _solve(self, call: Call) -> None:
        b = lent(call, "rhs")
        if not np.isfinite(b).all():
            raise LinAlgError("the unbalanced load is not finite, so the iteration has diverged")
        x, warning, _ = self._current_factors(call).solve(b, "N")
        if warning:
            raise LinAlgError(f"{warning}; the model may be a mechanism")
        lent(call, "x")[:] = x

    def _current_factors(self, call: Call) -> _native.Factors:
        current = self._factors if self._is_current else None
        if current and call["matrix_status"] == "UNCHANGED":
            return current
        # While a model stays elastic, Newton's method forms the same tangent again and again.
        values = bytes(call["values"])
        if current and call["matrix_status"] == "COEFFICIENTS_CHANGED" and values == self._values:
            return current
        # The old factors must not answer for the new matrix, whatever fails from here on.
        current, self._is_current, self._values = None, False, values
        matrix = self._current_structure(call).matrix(np.frombuffer(values))

        self._factorisations += 1
        if self._factorisations >= GROWTH * self._settings["solves"]:
            self._factors, self._settings["solves"] = None, self._factorisations
        if self._factors:
            self._factors.refactor(matrix)
        else:
            self._factors = _native.Factors(matrix, self._settings)
        self._is_current = True
        return self._factors

    def _current_structure(self, call: Call) -> Structure:
        if self._structure is None or call["matrix_status"] == "STRUCTURE_CHANGED":
            old, self._structure = self._structure, None
            self._structure = Structure(call)
            # To OpenSees, a new load pattern or analysis is a new structure too.
            if not (old and self._structure.is_like(old)):
                self._factors, self._settings["solves"], self._factorisations = None, FIRST_SOLVES, 0
        return self._structure
