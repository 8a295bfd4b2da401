"""Problems at the sizes that people run, as SciPy matrices and as files for a deck."""

import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

import meshio
import numpy as np
import scipy.sparse as sp

import oracle
from harness import Json
from oracle import Array

DISC = """SetFactory("OpenCASCADE");
Disk(1) = {{0, 0, 0, 1}};
Mesh.MeshSizeMin = {h};
Mesh.MeshSizeMax = {h};
"""


@dataclass(frozen=True)
class Problem:
    """D^α y = (stiffness / mass) y, on nodes within [−1, 1] along each axis."""

    stiffness: Array
    points: Array  # a row for each node
    mass: Array

    @property
    def centre(self) -> int:
        return int(np.argmin(np.square(self.points + 1e-9).sum(axis=1)))

    def box(self, half_width: float = 0.25, shift: float = 0) -> Array:
        return (np.abs(self.points - shift).max(axis=1) < half_width).astype(float)

    def impulse(self) -> Array:
        return (np.arange(len(self.points)) == self.centre).astype(float)

    def deck(self, folder: Path, start: Array) -> Json:
        """Writes the matrix unless it is there, and the initial vector."""
        folder.mkdir(parents=True, exist_ok=True)
        matrix, vector = folder / "A.mtx", folder / "u.txt"
        if not matrix.exists():
            a = (sp.diags(1 / self.mass) @ self.stiffness).tocoo()
            with matrix.open("w") as file:
                file.write("%%MatrixMarket matrix coordinate real general\n")
                file.write(f"{a.shape[0]} {a.shape[1]} {a.nnz}\n")
                file.writelines(f"{i + 1} {j + 1} {value!r}\n" for i, j, value in
                                zip(a.row.tolist(), a.col.tolist(), a.data.tolist()))
        vector.write_text("".join(f"{value!r}\n" for value in start.tolist()))
        return {"problem": {"type": "matrix", "file": str(matrix)},
                "initial": {"type": "file", "file": str(vector)}}


def on_grid(m: int, dimensions: int, stencil: Array) -> Problem:
    line = (np.arange(m) - (m - 1) / 2) * 2 / m
    points = np.stack(np.meshgrid(*[line] * dimensions, indexing="ij"), axis=-1)
    return Problem(sp.csr_matrix(stencil * (m * m / 4)), points.reshape(-1, dimensions),
                   np.ones(m**dimensions))


def band(m: int, *weights: float) -> Array:
    reach = len(weights) // 2
    return sp.diags(weights, range(-reach, reach + 1), shape=(m, m), format="csr")


def laplacian(m: int, dimensions: int = 2) -> Problem:
    return on_grid(m, dimensions, reduce(sp.kronsum, [band(m, 1, -2, 1)] * dimensions))


def nine_point(m: int) -> Problem:
    line = band(m, 1, -2, 1)
    return on_grid(m, 2, sp.kronsum(line, line) + sp.kron(line, line) / 6)


def fourth_order(m: int) -> Problem:
    """It has negative entries off the diagonal."""
    line = band(m, -1, 16, -30, 16, -1) / 12
    return on_grid(m, 2, sp.kronsum(line, line))


def drift(m: int) -> Problem:
    """Diffusivities 1 and 0.3, and a velocity of 5 along the first."""
    return on_grid(m, 2, sp.kronsum(band(m, 1 + 5 / m, -2, 1 - 5 / m), band(m, 0.3, -0.6, 0.3)))


def layers(m: int) -> Problem:
    """Six layers of diffusivity 1 and 0.1 in turn, between walls with no flux."""
    own = np.where(np.arange(m) * 6 // m % 2 == 0, 1, 0.1)
    difference = sp.diags([-1, 1], [0, 1], shape=(m - 1, m))
    across = difference.T @ sp.diags(2 / (1 / own[1:] + 1 / own[:-1])) @ difference
    along = difference.T @ difference
    return on_grid(m, 2, -sp.kron(across, sp.identity(m)) - sp.kron(sp.diags(own), along))


def disc(folder: Path, h: float) -> Problem | None:
    """Linear elements on Gmsh's unit disc, in its numbering. None without Gmsh."""
    if not shutil.which("gmsh"):
        return None
    file = folder / f"disc_{h}.msh"
    if not file.exists():
        file.with_suffix(".geo").write_text(DISC.format(h=h))
        subprocess.run(["gmsh", "-2", "-v", "1", file.with_suffix(".geo")], check=True)
    mesh = meshio.read(file, "gmsh")
    cells = mesh.cells_dict["triangle"]
    stiffness, mass = oracle.assemble_p1(mesh.points, cells)
    inner = np.setdiff1d(np.unique(cells), oracle.boundary_nodes(cells))
    return Problem(stiffness[inner][:, inner], mesh.points[inner], mass[inner])


Maker = Callable[[], Problem | None]
