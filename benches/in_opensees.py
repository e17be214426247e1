"""Whole analyses in OpenSees, with our solver and with its peers.

`PlainBand` is SciPy's band Cholesky, without checks, and takes OpenSees' RCM numbering as it comes.
Needs the Python package and OpenSeesPy. Set OPENBLAS_NUM_THREADS=1 on a shared machine.
"""

import time
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import openseespy.opensees as ops
from bwreorder.opensees import Solver
from common import print_head, print_row
from scipy.linalg.lapack import dpbsv

# Whether there is a joint at (x, y, storey), within these counts of bays; and the time steps.
BUILDINGS: dict[str, tuple[Callable[[int, int, int], bool], tuple[int, int, int], int]] = {
    "house": (lambda x, y, z: True, (3, 2, 3), 200),
    "tower": (lambda x, y, z: True, (3, 5, 18), 15),
    "courtyard": (lambda x, y, z: not (2 < x < 9 and 2 < y < 9), (11, 11, 4), 10),
    "setback": (lambda x, y, z: z <= 3 or max(x, y) <= 3, (10, 8, 15), 10),
}


class PlainBand:
    def solve(self, **call: Any) -> None:
        size, values = call["num_eqn"], np.frombuffer(call["values"])
        if call["matrix_status"] == "STRUCTURE_CHANGED":
            starts, columns = (np.frombuffer(call[name], np.int32) for name in ("index_ptr", "indices"))
            levels = np.repeat(np.arange(size), np.diff(starts)) - columns
            self.height, self.sources = levels.max() + 1, np.flatnonzero(levels >= 0)
            self.places = (columns * self.height + levels)[self.sources]
        band = np.zeros(size * self.height)
        band[self.places] = values[self.sources]
        solved = dpbsv(band.reshape(size, -1).T, np.frombuffer(call["rhs"]), lower=1, overwrite_ab=1)
        np.frombuffer(call["x"])[:] = solved[1]


def build(has_joint: Callable[[int, int, int], bool], bays: tuple[int, int, int]) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("PDelta", 1, 1.0, 1.0, 1.0)
    joints = [joint for joint in product(*(range(count + 1) for count in bays)) if has_joint(*joint)]
    nodes = {joint: node for node, joint in enumerate(joints)}
    for (x, y, z), node in nodes.items():
        ops.node(node, 5.0 * x, 5.0 * y, 3.0 * z, "-mass", *[1e4] * 3, *[0.0] * 3)
    ops.fixZ(0.0, *[1] * 6)
    ends = [((x, y, z), other) for x, y, z in joints if z for other in ((x - 1, y, z), (x, y - 1, z), (x, y, z - 1))]
    for element, (joint, other) in enumerate(pair for pair in ends if pair[1] in nodes):
        ops.element("elasticBeamColumn", element, nodes[joint], nodes[other], 0.02, 2e11, 8e10, 4e-4, 3e-4, 3e-4, 1)


def shake(name: str, numberer: str, *system: Any) -> float:
    """The seconds of an analysis."""
    has_joint, bays, steps = BUILDINGS[name]
    build(has_joint, bays)
    ops.timeSeries("Trig", 1, 0.0, 1e3, 0.8)
    ops.pattern("UniformExcitation", 1, 2, "-accel", 1)
    ops.numberer(numberer)
    ops.system(*system)
    ops.analysis("Transient", "-noWarnings")
    start = time.process_time()
    if ops.analyze(steps, 0.02):
        raise ArithmeticError(f"{name} has failed with {system[0]}")
    return time.process_time() - start


def main() -> None:
    built_in = ("BandGeneral", "BandSPD", "SparseSYM")
    print_head("building", "equations", "our seconds", *(f"over {peer}" for peer in (*built_in, "PlainBand")))
    for name in BUILDINGS:
        own = min(shake(name, "Plain", "PythonSparse", {"solver": Solver()}) for _ in range(3))
        plain = min(shake(name, "RCM", "PythonSparse", {"solver": PlainBand()}) for _ in range(3))
        peers = [shake(name, "RCM", system) for system in built_in]
        print_row(name, ops.systemSize(), own, *(own / peer for peer in (*peers, plain)))
    ops.wipe()


if __name__ == "__main__":
    main()
