"""The solver of `ops.system("PythonSparse", …)`."""

from typing import Any

import numpy as np
from scipy.linalg import LinAlgError

from .._solver import driver
from .._solver.driver import Recipe, System
from .._solver.plan import Method
from ._call import FAILED, FAILURES, SOLVED, Call, Structure, lent, reported

# The first ordering is chosen for so many factorisations. Nobody knows how many there will be, so whenever there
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
        self._first_recipe = self._recipe = Recipe.of(method, FIRST_SOLVES, check=True)
        self._structure: Structure | None = None
        self._system: System | None = None
        self._values = b""
        self._factorisations = 0

    def solve(self, **call: Any) -> int:
        """OpenSees calls this."""
        self.failure = None
        try:
            with np.errstate(all="ignore"):
                self._solve(call)
        except FAILURES as failure:
            self.failure = reported(failure)
            return FAILED
        return SOLVED

    def _solve(self, call: Call) -> None:
        b = lent(call, "rhs")
        if not np.isfinite(b).all():
            raise LinAlgError("the unbalanced load is not finite, so the iteration has diverged")
        # Newton's method corrects the smallest unknowns itself, in its next iteration.
        x, warning, self._system = driver.solve(self._current_system(call), b[:, None], False, componentwise=False)
        self._recipe = self._system.recipe
        if warning:
            raise LinAlgError(f"{warning}; the model may be a mechanism")
        if not np.isfinite(x).all():
            raise LinAlgError("the solution overflows, so the iteration has diverged")
        lent(call, "x")[:] = x[:, 0]

    def _current_system(self, call: Call) -> System:
        if self._system and call["matrix_status"] == "UNCHANGED":
            return self._system
        # While a model stays elastic, Newton's method forms the same tangent again and again.
        values = bytes(call["values"])
        if self._system and call["matrix_status"] == "COEFFICIENTS_CHANGED" and values == self._values:
            return self._system
        # The old factors must not answer for the new matrix, whatever fails from here on.
        self._system, self._values = None, values
        structure = self._current_structure(call)

        self._factorisations += 1
        recipe = self._recipe.for_new_values()
        if self._factorisations >= GROWTH * recipe.solves:
            recipe = Recipe(recipe.method, self._factorisations, recipe.check, may_border=recipe.may_border)
        matrix = structure.matrix(np.frombuffer(values), keep_zeros=recipe.needs_zeros)
        matrix.require_finite()
        return driver.factor(matrix, recipe)

    def _current_structure(self, call: Call) -> Structure:
        if self._structure is None or call["matrix_status"] == "STRUCTURE_CHANGED":
            old, self._structure = self._structure, None
            self._structure = Structure(call)
            # To OpenSees, a new load pattern or analysis is a new structure too.
            if not (old and self._structure.is_like(old)):
                self._recipe, self._factorisations = self._first_recipe, 0
        return self._structure
