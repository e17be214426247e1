"""From A and b to an x that is right, or says that it is not. The steps are those of LAPACK's `dgbsvx`:

1. Scale the rows and the columns by powers of two.
2. Plan: order the matrix as a band, or for a sparse LU where that is clearly faster.
3. Factor, by Cholesky where that may work, and else by LU.
4. Solve.
5. Refine while the componentwise backward error is large and still falls.
6. Judge the solution by its backward error, and the matrix by its condition.

The first try is the fastest. When a step meets trouble, `remedy` changes the recipe, and the steps start again.
"""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, NamedTuple

from numpy.typing import NDArray
from scipy.linalg import LinAlgError

from .. import _native
from .._rows import Rows
from .band_plan import BandPlan
from .condition import Condition
from .factors import FactoringError, Factors, Trouble
from .plan import Method, Plan, choose_plan
from .refinement import solve_and_refine
from .scaling import Scaled, scale
from .sparse_plan import SparsePlan, plan_sparse
from .traits import Traits
from .verdict import Doubts, judge


@dataclass(frozen=True)
class Recipe:
    """What the caller has asked for, and what has been decided since."""

    method: Method
    solves: int
    check: bool
    plan: Plan | None = None
    may_border: bool = True
    may_use_cholesky: bool = True
    # Scale thoroughly, and let a sparse LU pivot freely.
    is_careful: bool = False

    @staticmethod
    def of(method: Method, solves: int, check: bool) -> "Recipe":
        """From a caller's arguments. Raises ValueError."""
        if method not in ("auto", "band", "sparse"):
            raise ValueError(f"method must be 'auto', 'band' or 'sparse', not {method!r}")
        if not isinstance(solves, Integral) or solves < 1:
            raise ValueError(f"solves must be a whole number from 1, not {solves!r}")
        return Recipe(method, int(solves), bool(check))

    @property
    def needs_zeros(self) -> bool:
        """Stored zeros keep a place for the values to come. A band that was laid out has those places already."""
        return self.solves > 1 and not isinstance(self.plan, BandPlan)

    def for_new_values(self) -> "Recipe":
        return Recipe(self.method, self.solves, self.check, self.plan, self.may_border)


class System(NamedTuple):
    """A matrix with its factors, and how they were made."""

    matrix: Rows
    recipe: Recipe
    scaled: Scaled
    factors: Factors
    condition: Condition


class Answer(NamedTuple):
    x: NDArray[Any]
    warning: str | None
    # Another than was passed in, if that needed a remedy.
    system: System


def remedy(recipe: Recipe, scaled: Scaled, trouble: Trouble) -> Recipe | None:
    """The next thing to try, if there is one."""
    plan = recipe.plan
    if trouble is Trouble.OUTSIDE_BAND:
        return replace(recipe, plan=None)
    if trouble is Trouble.NOT_DEFINITE:
        return replace(recipe, may_use_cholesky=False)
    if isinstance(plan, BandPlan) and plan.layout.border:
        return replace(recipe, plan=None, may_border=False)
    if isinstance(plan, BandPlan) and plan.uses_cholesky(scaled) or recipe.is_careful:
        # Cholesky is stable, and its scaling is all but the best.
        return None
    return replace(recipe, is_careful=True, may_use_cholesky=False)


def factor(matrix: Rows, recipe: Recipe) -> System:
    """Steps 1 to 3. Raises LinAlgError at a pivot that is exactly zero."""
    sign, mirrored = _native.symmetry(matrix)
    has_met_zero = False
    while True:
        scaled = scale(matrix, sign if sign and recipe.may_use_cholesky else 0, thoroughly=recipe.is_careful)

        plan = _plan(scaled, mirrored, recipe)
        if plan is not recipe.plan:
            recipe = replace(recipe, plan=plan)

        try:
            factors = plan.factor(scaled, recipe.is_careful)
            break
        except FactoringError as error:
            next_recipe = remedy(recipe, scaled, error.trouble)
        if next_recipe is None:
            raise LinAlgError("the matrix is singular: a pivot is exactly zero")
        has_met_zero |= next_recipe.is_careful and not recipe.is_careful
        recipe = next_recipe

    condition = Condition(matrix, scaled, factors)
    # Wild scales can cancel a pivot of a regular matrix. Otherwise the zero was true, and only rounding hides it now.
    if has_met_zero and recipe.check and condition.is_singular:
        raise LinAlgError("the matrix is singular: a pivot is exactly zero")
    return System(matrix, recipe, scaled, factors, condition)


def _plan(scaled: Scaled, mirrored: float, recipe: Recipe) -> Plan:
    """The plan so far, as long as it holds. A band finds that out when it is filled."""
    traits = Traits(scaled.matrix, mirrored)
    if recipe.plan is None:
        return choose_plan(
            scaled, traits, recipe.method, recipe.solves, may_border=recipe.may_border, check=recipe.check
        )
    if isinstance(recipe.plan, SparsePlan) and not recipe.plan.suits(scaled.matrix):
        return plan_sparse(traits)
    return recipe.plan


def solve(system: System, b: NDArray[Any], adjoint: bool, *, componentwise: bool = True) -> Answer:
    """Steps 4 to 6, for finite right-hand sides in columns. Raises LinAlgError if there is plainly no solution."""
    while True:
        _, recipe, _, factors, condition = system
        scaled = system.scaled.adjoint if adjoint else system.scaled
        scaled_b = scaled.right_hand_sides(b)
        if not recipe.check:
            return Answer(scaled.solution(factors.solve(scaled_b, adjoint)), None, system)

        solution = solve_and_refine(scaled, factors, scaled_b, adjoint, componentwise=componentwise)

        trouble = judge(solution, condition)
        next_recipe = remedy(recipe, scaled, trouble) if trouble else None
        if next_recipe is None:
            break
        system = _factor_again(system, next_recipe)

    doubts, warning = Doubts(scaled, factors, adjoint, scaled_b, solution), None
    if trouble:
        warning = doubts.complaint(trouble, condition)
    elif recipe.is_careful and doubts.is_lost_in_unscaling():
        warning = "the solution may be inaccurate: roundings of the matrix's entries change its leading digits"
    return Answer(scaled.solution(solution.x), warning, system)


def _factor_again(system: System, recipe: Recipe) -> System:
    try:
        return factor(system.matrix, recipe)
    except (LinAlgError, MemoryError):
        if not recipe.is_careful:
            raise
    # Care has given no factors at all. The first ones stand, and their solution goes out with its warning.
    return system._replace(recipe=recipe)
