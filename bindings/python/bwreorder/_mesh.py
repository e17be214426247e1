"""Renumbering a mesh's nodes, before assembly."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import PADDING, Cells, blocks_of, check_orientation, element_lists, is_meshio, is_nested
from ._matrix import checked_positions
from ._reorder import find_order
from ._result import Observer, Result, result_of


def reorder_mesh(cells: Cells, *, nodes: int | None = None, progress: Observer | None = None, **options: Any) -> Result:
    """Finds a numbering of small bandwidth. The nodes of an element are all coupled, and count from 0.

    `cells` is an array with a row for each element, a list or dict of such arrays, or a meshio mesh. Where elements
    of several kinds share an array, their spare places hold −1 or are masked.
    `nodes` is their number, by default that of the mesh's points or one more than the highest.
    The options are those of `reorder`. `result.perm` has the old number of each new node; see `renumber_mesh`.
    """
    if options.get("separate"):
        raise ValueError("a mesh has one numbering, so it takes no separate orders")
    blocks = list(blocks_of(cells))
    if not is_meshio(cells):
        check_orientation(blocks)
    if links := getattr(cells, "gmsh_periodic", None):
        pairs = np.concatenate([np.reshape(link[3], (-1, 2)) for link in links]).astype(np.int64)
        blocks = _with_masters(blocks, pairs)
    starts, members = element_lists(blocks)
    if nodes is None:
        nodes = len(cells.points) if is_meshio(cells) else int(members.max(initial=-1)) + 1
    if nodes < 0:
        raise ValueError(f"the number of nodes cannot be {nodes}")
    return result_of(find_order(nodes, "elements", (starts, members), progress, **options))


def renumber_mesh(cells: Cells, perm: ArrayLike) -> Any:
    """A copy of `cells` with the new node numbers. Padding stays, and a meshio mesh's points, data and sets follow.

    Other arrays with a row for each node go into the new order as `points[perm]`.
    """
    order = np.asarray(perm)
    position = checked_positions(order, len(cells.points) if is_meshio(cells) else order.size).astype(np.int64)
    if not is_meshio(cells):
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


def element_order(cells: Cells, perm: ArrayLike) -> NDArray[np.intp]:
    """The old place of each element, once they are sorted by their lowest new node, as a frontal solver needs them.

    `cells` has the old node numbers, and `perm` is that of `reorder_mesh`. The solver's front is then at most the
    result's `after.max_wavefront`. The elements of several arrays are counted through, one array after another.
    """
    position = checked_positions(perm, np.size(perm)).astype(np.int64)
    blocks = [_renumbered(block, position) for block in blocks_of(cells)]
    lowest = [np.where(block == PADDING, len(position), block).min(axis=1) for block in blocks]
    return np.argsort(np.concatenate([np.empty(0, np.int64), *lowest]), kind="stable")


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
    if is_nested(cells):
        return type(cells)(part if isinstance(part, str) else _renumbered(part, position) for part in cells)
    given = np.ma.filled(cells, 0) if np.ma.isMaskedArray(cells) else np.asarray(cells)
    old = given.astype(np.int64)
    if (is_wrong := (old != given) | (old < PADDING) | (old >= len(position))).any():
        raise ValueError(f"{given[is_wrong][0]} is not one of the {len(position)} nodes, counted from 0")
    # The padding, −1, finds itself at the end.
    new = np.append(position, PADDING)[old] if (old == PADDING).any() else position[old]
    return np.ma.array(new, mask=cells.mask.copy(), fill_value=PADDING) if np.ma.isMaskedArray(cells) else new
