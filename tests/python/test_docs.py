"""Runs the code in the docs. The guide's own assertions compare each solution with a direct one."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

DOCS = Path(__file__).parents[2] / "docs"


def run_page(name, variables=None):
    """Runs a page's Python and shell blocks from top to bottom, and returns their text."""
    variables = {} if variables is None else variables
    blocks = re.findall(r"^```(python|sh)\n(.*?)^```", (DOCS / name).read_text(), re.DOTALL | re.MULTILINE)
    for language, code in blocks:
        if language == "sh":
            subprocess.run(["bash", "-ec", code], check=True)
        else:
            exec(code, variables)
    return "".join(code for _, code in blocks)


def test_the_guide_solves_its_systems(command):
    assert run_page("guide.md").count("< 1e-10") == 5


def test_the_commands_examples_write_their_files(command, samples):
    Path("matrices").symlink_to(samples)
    run_page("command.md")
    assert all(Path(f"out.{ending}").stat().st_size for ending in ("colperm", "nodes", "png", "html", "lp", "1"))


def test_the_renumbered_mesh_gives_the_same_solution(command):
    assert run_page("meshes.md").count("assert") == 2


def test_the_page_on_solving_holds(command):
    assert run_page("solving.md").count("assert") == 3
    assert np.allclose(np.loadtxt("x.txt"), 5e-9 * np.arange(100), rtol=1e-12, atol=1e-22)


def test_the_recursive_transmission_is_that_of_the_dense_inverse():
    assert run_page("blocks.md").count("assert") == 2


def test_the_recipes_give_their_known_answers():
    pytest.importorskip("sisl", reason="sisl needs Python 3.11")
    assert run_page("recipes.md").count("assert") == 3


def test_the_renumbered_tables_give_the_same_solution(command):
    rng = np.random.default_rng(1)
    node = rng.permutation(240).reshape(40, 6)
    points = np.empty((240, 2))
    points[node.ravel()] = np.mgrid[0:40, 0:6].reshape(2, -1).T + 0.3 * rng.random((240, 2))
    a, b, c, d = (corner.ravel() + 1 for corner in (node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]))
    cells = rng.permutation(np.vstack([np.column_stack([a, b, c]), np.column_stack([a, c, d])]))
    Path("old").mkdir()
    np.savetxt("old/nodes.txt", points)
    np.savetxt(
        "old/elements.txt", np.column_stack([1 + np.arange(390), cells, 1 + rng.random(390)]), "%d %d %d %d %.3f"
    )
    np.savetxt("old/supports.txt", node[0] + 1, "%d")
    np.savetxt("old/loads.txt", np.column_stack([node[-1] + 1, rng.random(6)]), "%d %.3f")

    variables = {}
    run_page("elements.md", variables)
    variables["assemble"]("old")
    (rows, columns, values), K = np.loadtxt("old/K.txt").T, np.zeros((240, 240))
    K[rows.astype(int) - 1, columns.astype(int) - 1] = values
    assert np.allclose(np.loadtxt("old/x.txt"), np.linalg.solve(K, np.loadtxt("old/f.txt")), rtol=1e-10, atol=1e-12)
    assert np.ptp(np.loadtxt("new/K.txt")[:, :2], axis=1).max() <= 7


def test_the_band_preconditions_and_the_orbitals_follow_their_ladder(command, samples):
    Path("matrices").symlink_to(samples)
    assert run_page("weights.md").count("assert") == 3
