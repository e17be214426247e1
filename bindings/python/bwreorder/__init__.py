"""Reorders sparse matrices to a narrow band, and solves with them.

>>> x = bwreorder.solve(A, f)                  # orders, factors and checks
>>> lu = bwreorder.factorized(A, solves=100)   # lu(f), lu.refactor(A_next)
>>> p = bwreorder.reorder(A).perm              # for a solver of your own
"""

from . import opensees
from ._banded import to_banded
from ._mesh import element_order, renumber_mesh, reorder_mesh
from ._native import __version__
from ._reorder import reorder, reverse_cuthill_mckee
from ._result import Blocks, Border, Ignored, Metrics, Progress, Result, TwoSum
from ._solve import Factorization, factorized, solve

__all__ = [
    "Blocks",
    "Border",
    "Factorization",
    "Ignored",
    "Metrics",
    "Progress",
    "Result",
    "TwoSum",
    "__version__",
    "element_order",
    "factorized",
    "opensees",
    "renumber_mesh",
    "reorder",
    "reorder_mesh",
    "reverse_cuthill_mckee",
    "solve",
    "to_banded",
]
