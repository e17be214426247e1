"""Whole analyses in OpenSeesPy, beside its own solvers."""

import sys
from itertools import product

import numpy as np
import pytest
from bwreorder.opensees import EigenSolver, Solver
from test_docs import run_page

if sys.version_info < (3, 12):
    pytest.skip("OpenSeesPy 3.8 needs Python 3.12", allow_module_level=True)

import openseespy.opensees as ops

SCHEMES = ["CSR", "CSC", "COO"]


@pytest.fixture(autouse=True)
def wiped():
    yield
    ops.wipe()


def frame(bays=3, storeys=4, *, fixed=(1, 1, 1)):
    """A steel frame of fibre sections, whose rotations have no mass. Returns the top corner."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.uniaxialMaterial("Steel01", 1, 3e8, 2e11, 0.02)
    ops.section("WFSection2d", 1, 1, 0.3, 0.01, 0.2, 0.015, 8, 2)
    ops.beamIntegration("Lobatto", 1, 1, 4)
    ops.geomTransf("PDelta", 1)
    for storey, bay in product(range(storeys + 1), range(bays + 1)):
        node = 100 * storey + bay
        ops.node(node, 5.0 * bay, 3.0 * storey, "-mass", 2e3, 2e3, 0.0)
        if not storey:
            ops.fix(node, *fixed)
            continue
        ops.element("dispBeamColumn", 2 * node, node - 100, node, 1, 1)
        if bay:
            ops.element("dispBeamColumn", 2 * node + 1, node - 1, node, 1, 1)
    return node


def prepare(system, algorithm="Newton"):
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system(*system)
    ops.test("NormDispIncr", 1e-10, 100)
    ops.algorithm(algorithm)


def pushover(*system, **supports):
    top = frame(**supports)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(top, 1e3, -2e3, 0.0)
    prepare(system)
    ops.integrator("DisplacementControl", top, 1, 0.01)
    ops.analysis("Static")
    return np.array([ops.getLoadFactor(1) if ops.analyze(1) == 0 else np.nan for _ in range(50)])


def earthquake(*system):
    """A column is lost halfway, and a node is added."""
    top, drifts = frame(), []
    ops.timeSeries("Trig", 1, 0, 100, 0.7, "-factor", 12.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    prepare(system, "ModifiedNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    for step in range(120):
        if step == 60:
            ops.remove("element", 202)
            ops.node(999, 15.0, 15.0, "-mass", 1e2, 1e2, 0.0)
            ops.element("elasticBeamColumn", 9999, top, 999, 1e-2, 2e11, 1e-4, 1)
        assert ops.analyze(1, 0.01) == 0
        drifts.append(ops.nodeDisp(top, 1))
    return drifts


def modes(count, *solver):
    values = ops.eigen(*solver[:1], count, *solver[1:])
    nodes = [node for node in ops.getNodeTags() if node >= 100]
    return np.array(values), np.array(
        [[ops.nodeEigenvector(node, 1 + mode) for node in nodes] for mode in range(count)]
    )


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_pushover_yields_as_with_the_band_solver(scheme):
    expected = pushover("BandGeneral")
    assert expected[-1] < 0.6 * 50 * expected[0]
    assert np.allclose(pushover("PythonSparse", {"solver": Solver(), "scheme": scheme}), expected, rtol=1e-8)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_earthquake_on_a_changing_model_is_that_of_the_band_solver(scheme):
    ours = earthquake("PythonSparse", {"solver": Solver(), "scheme": scheme})
    assert np.allclose(ours, earthquake("BandGeneral"), rtol=0, atol=1e-8) and np.abs(ours).max() > 0.1


def test_a_mechanism_fails_its_step_with_the_cause():
    solver = Solver()
    assert np.isnan(pushover("PythonSparse", {"solver": solver}, fixed=(0, 1, 1))).all()
    assert "singular" in solver.failure


@pytest.mark.parametrize(("scheme", "bays", "storeys"), [("CSR", 2, 3), ("CSC", 7, 9), ("COO", 7, 9)])
def test_the_modes_are_those_of_lapack_and_normalised(scheme, bays, storeys):
    frame(bays, storeys)
    expected, expected_shapes = modes(5, "-fullGenLapack")
    frame(bays, storeys)
    values, shapes = modes(5, "PythonSparse", {"solver": EigenSolver(), "scheme": scheme})
    assert np.allclose(values, expected, rtol=1e-8)
    assert np.allclose(2e3 * (shapes[:, :, :2] ** 2).sum(axis=(1, 2)), 1)
    for own, other in zip(shapes.reshape(5, -1), expected_shapes.reshape(5, -1), strict=True):
        assert abs(own @ other) > (1 - 1e-8) * np.linalg.norm(own) * np.linalg.norm(other)
    frame(bays, storeys)
    assert np.allclose(modes(1, "PythonSparse", {"solver": EigenSolver(shift=expected[3])})[0], expected[3])


@pytest.mark.parametrize("size", [(2, 3), (7, 9)])
def test_a_free_body_has_three_rigid_modes(size):
    frame(*size, fixed=(0, 0, 0))
    values, _ = modes(5, "PythonSparse", {"solver": EigenSolver()})
    assert np.abs(values[:3]).max() < 1e-6 * values[3]


def test_as_many_modes_as_masses_are_found_and_no_more():
    frame(1, 1)
    solver = EigenSolver()
    assert np.all(np.diff(modes(4, "PythonSparse", {"solver": solver})[0]) > 0)
    frame(1, 1)
    with pytest.raises(ops.OpenSeesError):
        ops.eigen("PythonSparse", 5, {"solver": solver})
    assert "only 4 degrees of freedom have mass" in solver.failure


@pytest.mark.parametrize("handler", [("Lagrange",), ("Auto",), ("Penalty", 1e13, 1e13), ("Penalty", 1e18, 1e18)])
def test_penalties_and_multipliers_are_refused_with_the_cure(handler):
    def tied_frame(*constraints):
        frame()
        ops.equalDOF(400, 403, 1)
        ops.constraints(*constraints)

    tied_frame("Transformation")
    expected, solver = ops.eigen(2), EigenSolver()
    tied_frame("Transformation")
    assert np.allclose(ops.eigen("PythonSparse", 2, {"solver": solver}), expected)
    tied_frame(*handler)
    with pytest.raises(ops.OpenSeesError):
        ops.eigen("PythonSparse", 2, {"solver": solver})
    assert "Transformation" in solver.failure


def test_the_page_on_fem_programs_holds():
    assert run_page("fem.md").count("assert") == 5
