"""What counts as a mesh's cells, and the mistakes that are made in passing them."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

# An array with a row of node numbers for each element; a list or dict of such arrays; or a meshio mesh.
Cells = Any

PADDING = -1
# The largest of the usual elements is the quadratic hexahedron. None has as many nodes as the second figure.
USUAL_NODES = 27
MOST_NODES = 1000
# A few large elements share only their faces. A transposed mesh names each node at least this often, on average.
LEAST_REPEATS = 1.5


def is_meshio(cells: Cells) -> bool:
    return hasattr(cells, "points") and hasattr(cells, "cells")


def is_nested(cells: Cells) -> bool:
    return isinstance(cells, list | tuple) and not all(isinstance(item, int | np.integer) for item in cells)


def blocks_of(cells: Cells) -> Iterator[NDArray[np.int64]]:
    """Arrays with a row for each element, in which what was masked is padding."""
    if is_meshio(cells):
        for block in cells.cells:
            # A polyhedron is a list of its faces.
            is_polyhedral = block.type.startswith("polyhedron")
            yield from blocks_of([np.concatenate(faces) for faces in block.data] if is_polyhedral else block.data)
    elif isinstance(cells, Mapping) or is_nested(cells):
        for part in cells.values() if isinstance(cells, Mapping) else cells:
            yield from () if isinstance(part, str) else blocks_of(part)
    elif (block := np.atleast_2d(cells)).size:
        if block.dtype.kind not in "iu" or block.ndim != 2:
            raise ValueError(
                f"expected a row of whole node numbers for each element, not {block.dtype} in {block.shape}"
            )
        yield np.asarray(np.ma.filled(block.astype(np.int64, copy=False), PADDING))


def element_lists(blocks: list[NDArray[np.int64]]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Where each element starts, and the nodes of all, without the padding."""
    sizes = np.concatenate([[0], *(np.full(len(block), block.shape[1]) for block in blocks)])
    starts = sizes.cumsum(dtype=np.int64)
    members = np.concatenate([np.empty(0, np.int64), *(block.ravel() for block in blocks)])
    if (is_node := members != PADDING).all():
        return starts, members
    starts = np.concatenate([[0], is_node.cumsum(dtype=np.int64)])[starts]
    if np.diff(starts).max() < 2:
        raise ValueError("-1 is no node, and as padding it leaves no element with two nodes")
    return starts, members[is_node]


def check_orientation(blocks: list[NDArray[np.int64]]) -> None:
    """Warns of cells that seem to be transposed or flat, and raises ValueError if they plainly are."""
    count, by_width = sum(map(len, blocks)), defaultdict(list)
    for block in blocks:
        # Read wrongly, a mesh has more nodes in an element than it has elements.
        if block.shape[1] > count:
            by_width[block.shape[1]].append(block)
    for width, parts in by_width.items():
        rows = [row[row != PADDING] for part in parts for row in part]
        members = np.concatenate(rows)
        is_repetitive = len(members) >= LEAST_REPEATS * len(np.unique(members))
        rows_repeat = all(len(np.unique(row)) < len(row) for row in rows)
        if not (rows_repeat or width > USUAL_NODES and len(rows) <= USUAL_NODES and (is_repetitive or count == 1)):
            continue
        advice = "reshape a flat list" if len(rows) == 1 else "if each column is one, as in scikit-fem, pass cells.T"
        message = f"the cells have {len(rows)} row(s) of {width} nodes, but each row must be an element: {advice}"
        if width > MOST_NODES and is_repetitive:
            raise ValueError(message)
        warnings.warn(message, stacklevel=3)
