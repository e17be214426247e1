"""Renumbering a mesh's nodes, before assembly."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._matrix import checked_positions
from ._result import Observer, Result, callback_for, result_of

# An array with a row of node numbers for each element; a list or dict of such arrays; or a meshio mesh.
Cells = Any


def reorder_mesh(cells: Cells, *, nodes: int | None = None, progress: Observer | None = None, **options: Any) -> Result:
    """Finds a numbering of small bandwidth. The nodes of an element are all coupled, and count from 0.

    `cells` is an array with a row for each element, a list or dict of such arrays, or a meshio mesh.
    `nodes` is their number, by default that of the mesh's points or one more than the highest.
    The options are those of `reorder`. `result.perm` has the old number of each new node; see `renumber_mesh`.
    """
    if options.get("separate"):
        raise ValueError("a mesh has one numbering, so it takes no separate orders")
    if isinstance(exact := options.get("exact"), bool):
        options["exact"] = "auto" if exact else None
    blocks = list(_blocks(cells))
    if links := getattr(cells, "gmsh_periodic", None):
        blocks = _with_masters(
            blocks, np.concatenate([np.reshape(link[3], (-1, 2)) for link in links]).astype(np.int64)
        )
    sizes = np.concatenate([[0], *(np.full(len(block), block.shape[1]) for block in blocks)])
    members = np.concatenate([np.empty(0, np.int64), *(block.ravel() for block in blocks)], dtype=np.int64)
    if nodes is None:
        nodes = len(cells.points) if _is_meshio(cells) else int(members.max(initial=-1)) + 1
    if nodes < 0:
        raise ValueError(f"the number of nodes cannot be {nodes}")
    lists = sizes.cumsum(dtype=np.int64), members
    return result_of(_native.order(nodes, "elements", lists, options, callback_for(progress)))


def renumber_mesh(cells: Cells, perm: ArrayLike) -> Any:
    """A copy of `cells` with the new node numbers. A meshio mesh's points, point data and sets follow.

    Other arrays with a row for each node go into the new order as `points[perm]`.
    """
    order = np.asarray(perm)
    position = checked_positions(order, len(cells.points) if _is_meshio(cells) else order.size).astype(np.int64)
    if not _is_meshio(cells):
        return _renumbered(cells, position)
    mesh = copy.deepcopy(cells)
    mesh.points = mesh.points[order]
    mesh.point_data = {name: np.asarray(values)[order] for name, values in mesh.point_data.items()}
    mesh.point_sets = _renumbered(mesh.point_sets, position)
    for block in mesh.cells:
        block.data = _renumbered(block.data, position)
    if mesh.gmsh_periodic:
        mesh.gmsh_periodic = [[*link[:3], _renumbered(link[3], position)] for link in mesh.gmsh_periodic]
    return mesh


def _is_meshio(cells: Cells) -> bool:
    return hasattr(cells, "points") and hasattr(cells, "cells")


def _is_nested(cells: Cells) -> bool:
    return isinstance(cells, list | tuple) and not all(isinstance(item, int | np.integer) for item in cells)


def _blocks(cells: Cells) -> Iterator[NDArray[Any]]:
    """Arrays with a row for each element."""
    if _is_meshio(cells):
        for block in cells.cells:
            # A polyhedron is a list of its faces.
            is_polyhedral = block.type.startswith("polyhedron")
            yield from _blocks([np.concatenate(faces) for faces in block.data] if is_polyhedral else block.data)
    elif isinstance(cells, Mapping) or _is_nested(cells):
        for part in cells.values() if isinstance(cells, Mapping) else cells:
            yield from () if isinstance(part, str) else _blocks(part)
    elif (block := np.atleast_2d(cells)).size:
        if block.dtype.kind not in "iu" or block.ndim != 2:
            raise ValueError(
                f"expected a row of whole node numbers for each element, not {block.dtype} in {block.shape}"
            )
        yield block.astype(np.int64, copy=False)


def _with_masters(blocks: list[NDArray[Any]], pairs: NDArray[Any]) -> list[NDArray[Any]]:
    """A periodic node also stands for its master, and for that one's, once for each direction in space."""
    master = np.arange(max(int(part.max(initial=0)) for part in [*blocks, pairs]) + 1)
    master[pairs[:, 0]] = pairs[:, 1]
    linked = [block[(master[block] != block).any(axis=1)] for block in blocks]
    chains = (np.hstack([part, master[part], master[master[part]], master[master[master[part]]]]) for part in linked)
    return [*blocks, pairs, *chains]


def _renumbered(cells: Cells, position: NDArray[Any]) -> Any:
    if isinstance(cells, Mapping):
        return {name: _renumbered(part, position) for name, part in cells.items()}
    if _is_nested(cells):
        return type(cells)(part if isinstance(part, str) else _renumbered(part, position) for part in cells)
    return position[np.asarray(cells, np.int64)]
