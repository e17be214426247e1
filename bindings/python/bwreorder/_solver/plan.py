"""The choice between a band and a sparse LU, which spends on predictions only what the band's cost can repay."""

import math
from functools import cached_property, partial
from typing import Literal, TypeAlias

from .._memory import fits, memory_limit, require_room
from .band_plan import BandPlan, plan_separate, plan_shared
from .costs import Cost, band_cost, minimum_degree_time, sparse_cost
from .scaling import Scaled
from .sparse_plan import SparsePlan, foreseen_cost, plan_sparse
from .traits import Traits

Method: TypeAlias = Literal["auto", "band", "sparse"]
Plan: TypeAlias = BandPlan | SparsePlan

# The fill is predicted only if the band takes this many times as long as that and an LU without any fill.
WORTH_PREDICTING = 2.5
# The band stays unless it takes this many times as long, as it gains more from a BLAS with several threads.
CLEARLY_SLOWER = 1.1
# Where a border has failed, the plain band is the surest way, and is kept unless it takes this many nanoseconds.
PATIENCE_WITHOUT_BORDER = 5e8
# A search ends at about this share of its first width. For a single solve, its own time adds the second share.
NARROWING = 0.5
SEARCH_SHARE = 0.3
# Without a rival, a search is given up at once if its first band is this many times too large for the memory.
MOST_NARROWING = 5
# The other kind of order is tried too if less than this share of the entries has a mirror, and if the solves
# take so many nanoseconds, and so many more for each entry.
NEARLY_MIRRORED = 0.95
DEAR = 4e7
DEAR_PER_ENTRY = 250


def choose_plan(scaled: Scaled, traits: Traits, method: Method, solves: int, *, may_border: bool, check: bool) -> Plan:
    """Raises MemoryError if no plan fits."""
    matrix = scaled.matrix
    rival = _Rival(scaled, traits, solves, least_time=0 if may_border else PATIENCE_WITHOUT_BORDER)
    if method == "sparse":
        require_room(rival.plan.cost(scaled).bytes, "a sparse LU", "use an iterative solver")
        return rival.plan

    def is_hopeless(width: float) -> bool:
        hoped, least = (NARROWING + SEARCH_SHARE / solves) * width, width / MOST_NARROWING
        if method == "auto" and rival.beats(band_cost(matrix, hoped, hoped, 0, scaled.seems_definite)):
            return True
        return not fits(least * matrix.size * matrix.dtype.itemsize)

    # The search for a border is dear, and beside a sparse LU it pays only for dense rows and columns.
    # A border's factors need refinement, which is part of the check.
    border = may_border and check and (method == "band" or traits.dense_count() or False)
    shared = partial(plan_shared, matrix, is_hopeless, border=border, cholesky=scaled.seems_definite)
    separate = partial(plan_separate, matrix, is_hopeless)
    first, second = (separate, shared) if traits.is_shuffled else (shared, separate)

    band = first(solves=solves)
    plan: Plan = rival.plan if method == "auto" and rival.beats(band.cost(scaled)) else band

    is_dear = solves * plan.cost(scaled).time > DEAR + DEAR_PER_ENTRY * len(matrix.columns)
    if traits.mirrored < NEARLY_MIRRORED and is_dear and (plan is band or not traits.has_strong_diagonal):
        other = second(effort="fast")
        plan = other if other.cost(scaled) < plan.cost(scaled) else plan

    if method == "auto" and (cost := plan.cost(scaled)).time == math.inf:
        advice = f"a sparse solver would take about {rival.cost_of_last_resort.bytes / 1e9:,.0f} GB"
        require_room(cost.bytes, "the band", advice)
    return plan


class _Rival:
    """The sparse LU, whose plan is made only when a band is dear enough to repay it."""

    def __init__(self, scaled: Scaled, traits: Traits, solves: int, least_time: float) -> None:
        self._scaled, self._traits, matrix = scaled, traits, scaled.matrix
        without_fill = sparse_cost(matrix, len(matrix.columns) / 2, 0).time
        self._least_time = max(least_time, WORTH_PREDICTING * (minimum_degree_time(matrix) / solves + without_fill))

    @cached_property
    def plan(self) -> SparsePlan:
        return plan_sparse(self._traits)

    @cached_property
    def cost_of_last_resort(self) -> Cost:
        """Where the band cannot fit, perhaps nothing can, and that is to be known quickly."""
        most_bytes = 2 * memory_limit()
        foreseen = foreseen_cost(self._scaled.matrix, most_bytes)
        return foreseen if foreseen.bytes > most_bytes else self.plan.cost(self._scaled)

    def beats(self, band: Cost) -> bool:
        if band.time == math.inf:
            return self.cost_of_last_resort.time < math.inf
        return band.time > self._least_time and band.time > CLEARLY_SLOWER * self.plan.cost(self._scaled).time
