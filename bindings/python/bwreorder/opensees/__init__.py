"""Solvers for OpenSeesPy 3.8 and later. Importing them needs no OpenSees.

>>> ops.system("PythonSparse", {"solver": bwreorder.opensees.Solver()})
>>> ops.eigen("PythonSparse", 6, {"solver": bwreorder.opensees.EigenSolver()})
"""

from ._eigen import EigenSolver
from ._linear import Solver

__all__ = ["EigenSolver", "Solver"]
