"""`reorder_mesh` and `renumber_mesh`, and the command's binary meshes as meshio reads them."""

import bwreorder
import meshio
import numpy as np
import pytest

SIDE, LENGTH = 5, 30


def strip():
    """Quadrilaterals, and then triangles, on shuffled nodes."""
    order = np.random.default_rng(0).permutation(SIDE * LENGTH)
    node = np.argsort(order).reshape(LENGTH, SIDE)
    quads = np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=-1).reshape(-1, 4)
    points = np.column_stack([order // SIDE, order % SIDE, 0 * order]).astype(float)
    cells = [("quad", quads[:60]), ("triangle", np.vstack([quads[60:, :3], quads[60:, [0, 2, 3]]]))]
    return meshio.Mesh(points, cells, point_data={"x": points[:, 0]}, point_sets={"left": node[0]})


def span(mesh):
    return max(np.ptp(block.data, axis=1).max() for block in mesh.cells)


def assert_same_mesh(new, old):
    for ours, theirs in zip(new.cells, old.cells, strict=True):
        assert np.array_equal(new.points[ours.data], old.points[theirs.data])
    assert np.array_equal(new.point_data["x"], new.points[:, 0])


def test_every_form_of_cells_gives_one_numbering():
    mesh = strip()
    result = bwreorder.reorder_mesh(mesh)
    new = bwreorder.renumber_mesh(mesh, result.perm)
    assert_same_mesh(new, mesh)
    assert span(new) == result.after.bandwidth == SIDE + 1 and not new.points[new.point_sets["left"], 0].any()
    arrays = [block.data for block in mesh.cells]
    for cells in (arrays, mesh.cells_dict, list(mesh.cells_dict.items()), [*arrays[0].tolist(), *arrays[1].tolist()]):
        assert np.array_equal(bwreorder.reorder_mesh(cells).perm, result.perm)
    assert np.array_equal(bwreorder.renumber_mesh(mesh.cells_dict, result.perm)["quad"], new.cells[0].data)


def test_periodic_nodes_are_coupled_and_follow():
    mesh = strip()
    ends = [np.flatnonzero(mesh.points[:, 0] == x) for x in (0, LENGTH - 1)]
    mesh.gmsh_periodic = [[1, (1, 2), None, np.column_stack([end[np.argsort(mesh.points[end, 1])] for end in ends])]]
    result = bwreorder.reorder_mesh(mesh, effort="fast")
    new = bwreorder.renumber_mesh(mesh, result.perm)
    pairs = new.gmsh_periodic[0][3]
    assert np.ptp(pairs, axis=1).max() <= result.after.bandwidth < 4 * SIDE
    assert np.array_equal(new.points[pairs[:, 1]] - new.points[pairs[:, 0]], [[LENGTH - 1, 0, 0]] * SIDE)


def test_bad_cells_raise_value_error():
    for cells, options in (([[0, -1]], {}), ([[0, 5]], {"nodes": 3}), (np.ones((2, 3)), {}), ([[0, 1]], {"x": 1})):
        with pytest.raises(ValueError):
            bwreorder.reorder_mesh(cells, **options)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["2.2", "4.1"])
def test_the_command_renumbers_what_meshio_writes(command, version, binary):
    mesh = strip()
    mesh = meshio.Mesh(mesh.points, mesh.cells[1:], point_data=mesh.point_data if binary else {})
    meshio.gmsh.write("in.msh", mesh, version, binary)
    command("in.msh out.msh")
    new = meshio.read("out.msh", "gmsh")
    assert np.array_equal(new.points[new.cells[0].data], mesh.points[mesh.cells[0].data]) and span(new) <= SIDE + 1
    assert not binary or np.array_equal(new.point_data["x"], new.points[:, 0])


def test_sorted_elements_meet_no_larger_front_than_the_reported_one():
    rng = np.random.default_rng(1)
    node = rng.permutation(200).reshape(40, 5)
    cells = np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=2).reshape(-1, 4)
    cells = rng.permutation(cells)
    cells[::7, 3] = -1
    result = bwreorder.reorder_mesh(cells, nodes=200, effort="fast")
    order = bwreorder.element_order(cells, result.perm)
    assert sorted(order) == list(range(len(cells)))
    listed = cells[order]
    front = max(len(set(listed[: k + 1].flat) & set(listed[k:].flat) - {-1}) for k in range(len(cells)))
    assert front <= result.after.max_wavefront < 12
