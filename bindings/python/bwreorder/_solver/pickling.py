"""A recipe as plain values and arrays, so that a pickle names no private class, and opens in later releases."""

from typing import Any

from .band_plan import BandPlan
from .driver import Recipe
from .lapack import Layout
from .sparse_plan import SparsePlan


def stored_recipe(recipe: Recipe) -> dict[str, Any]:
    stored = {name: getattr(recipe, name) for name in ("method", "solves", "check", "may_border")}
    if isinstance(recipe.plan, BandPlan):
        layout = recipe.plan.layout
        columns = None if layout.is_shared else layout.orders[1]
        stored["band"] = layout.orders[0], columns, layout.lower, layout.upper, layout.border
    if isinstance(recipe.plan, SparsePlan):
        stored["sparse"] = recipe.plan.order, recipe.plan.counts, recipe.plan.pattern
    return stored


def restored_recipe(stored: dict[str, Any]) -> Recipe:
    plan: BandPlan | SparsePlan | None = None
    if "band" in stored:
        plan = BandPlan(Layout.of(*stored["band"]))
    if "sparse" in stored:
        plan = SparsePlan(*stored["sparse"])
    return Recipe(stored["method"], stored["solves"], stored["check"], plan, stored["may_border"])
