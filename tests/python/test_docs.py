"""Runs the code in the docs. The guide's own assertions compare each solution with a direct one."""

import re
import subprocess
from pathlib import Path

import numpy as np

DOCS = Path(__file__).parents[2] / "docs"


def run_page(name):
    """Runs a page's Python and shell blocks from top to bottom, and returns their text."""
    variables = {}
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
