#!/usr/bin/python3
"""A probe in a cube to 0.1% on one thread, beside the multigrid rival at a tolerance of 1e-3.

The walk's time includes its tables, and the rival's its set-up. Neither includes assembly. Each
walk is held to five standard errors of the rival at 1e-6. It needs Debian's libhypre-dev.
"""

import json
import os
import subprocess
from pathlib import Path
from statistics import median

import numpy as np

from cubes import ALPHA, Cube
from harness import ROOT, Program, argument_parser, open_program, print_header, print_row, spread
from oracle import Array

HYPRE = Path("/usr/include/hypre")
TIME = 0.002


class MultigridRival:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        subprocess.run(["mpicxx", "-O3", "-march=native", f"-I{HYPRE}", "-o", folder / "rival",
                        ROOT / "benchmarks/multigrid_rival.cpp", "-lHYPRE"], check=True)

    def pose(self, cube: Cube) -> None:
        matrix = cube.matrix().tocoo()
        np.rec.fromarrays([matrix.row, matrix.col, matrix.data],
                          formats="i4,i4,f8").tofile(self.folder / "K")
        np.ones(cube.cells**3).tofile(self.folder / "mass")
        cube.start().tofile(self.folder / "u")

    def field(self, alpha: float, time: float, tolerance: float) -> tuple[Array, float]:
        """With the seconds."""
        output = subprocess.check_output(
            ["./rival", "K", "mass", "u", str(alpha), str(time), str(tolerance), "y"],
            cwd=self.folder, env={**os.environ, "OMP_NUM_THREADS": "1",
                                  "OMPI_MCA_ess_singleton_isolated": "1"})
        return np.fromfile(self.folder / "y"), float(json.loads(output)["seconds"])

    def solve(self, cube: Cube, tolerance: float) -> tuple[float, float]:
        """The value beside the centre, and the seconds."""
        field, seconds = self.field(ALPHA, TIME, tolerance)
        return float(field.reshape([cube.cells] * 3)[(cube.cells // 2,) * 3]), seconds


def race(program: Program, rival: MultigridRival, cube: Cube, turns: int) -> None:
    rival.pose(cube)
    exact = rival.solve(cube, 1e-6)[0]
    rivals, walks, misses = [], [], []
    for seed in range(1, turns + 1):
        rivals.append(rival.solve(cube, 1e-3)[1])
        report = program.report(cube.deck(TIME), {"run": {"tolerance": exact / 1000, "seed": seed}})
        walks.append(report["seconds"]["solve"])
        probe = report["observables"][0]
        misses.append(abs(probe["values"][0] - exact) / probe["std_errors"][0])
    if max(misses) > 5:
        raise SystemExit(f"A result is {max(misses):.1f} standard errors off.")
    matrix_bytes = 12 * report["nonzeros"] + 8 * report["unknowns"]
    print_row("none" if cube.ball == 1 else f"diffusivity {cube.ball:g}", f"{median(rivals):.2g} s",
              f"{median(walks):.2g} s", spread(np.divide(rivals, walks).tolist(), ".3g", "×"),
              f"{report['peak_memory_bytes']['max'] / matrix_bytes:.1f}×", f"{max(misses):.1f}")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--turns", type=int, default=3)
    arguments = parser.parse_args()
    if not HYPRE.exists():
        return print("Nothing was measured: the rival needs libhypre-dev.")
    with open_program(arguments) as program:
        rival = MultigridRival(program.scratch)
        print_header("ball", "multigrid rival", "`fast`", "sooner by", "memory, over the matrix",
                     "errors off")
        for ball in (1, 0.1, 10):
            race(program, rival, Cube(program.size(128, 16), ball),
                 program.size(arguments.turns, 1))


if __name__ == "__main__":
    main()
