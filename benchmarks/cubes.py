"""A smooth start in a cube of cells with walls at zero, as a deck and as SciPy sees it."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
import scipy.sparse as sp

import oracle
from harness import Json
from oracle import Array

ALPHA = 0.7
FROM_CENTRE = "((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2)"


@dataclass(frozen=True)
class Cube:
    cells: int  # along each axis
    ball: float = 1  # the diffusivity within 0.25 of the centre. It is 1 elsewhere.

    def deck(self, time: float) -> Json:
        """It observes the cell beside the centre."""
        diffusivity = "1" if self.ball == 1 else f"{FROM_CENTRE} < 0.0625 ? {self.ball} : 1"
        return {"problem": {"type": "grid", "cells": [self.cells] * 3, "diffusivity": diffusivity},
                "equation": {"alpha": ALPHA, "time": time},
                "initial": {"type": "formula", "value": f"exp(-10 * {FROM_CENTRE})"},
                "observe": [{"name": "centre", "at": [0.501] * 3}]}

    def from_centre(self) -> Array:
        line = ((np.arange(self.cells) + 0.5) / self.cells - 0.5)**2
        return reduce(np.add.outer, [line] * 3)

    def start(self) -> Array:
        return np.exp(-10 * self.from_centre())

    def diffusivity(self) -> Array:
        return np.where(self.from_centre() < 0.0625, self.ball, 1)

    def matrix(self) -> Array:
        """Finite volumes: a face has two half cells in series, or one beside a wall."""
        m = self.cells
        resistance = 0.5 / self.diffusivity().ravel()
        across = sp.diags([1, -1], [0, -1], shape=(m + 1, m))
        whole = sp.csr_matrix((m**3, m**3))
        for axis in range(3):
            faces = reduce(sp.kron, [across if k == axis else sp.identity(m) for k in range(3)])
            whole -= faces.T @ sp.diags(m * m / (abs(faces) @ resistance)) @ faces
        return whole

    def by_sines(self, time: float, places: list[list[float]]) -> list[float]:
        """The exact values of the cells at these places, in a cube of one material."""
        m = self.cells
        centres = (np.arange(m) + 0.5) / m
        sines = np.sin(np.pi * np.outer(centres, np.arange(1, m + 1, 2)))
        sines /= np.linalg.norm(sines, axis=0)
        rates = ((2 * m * np.sin(np.arange(1, m + 1) * np.pi / (2 * m)))**2)[::2]
        decay = np.array([oracle.scalar(-(rate + np.add.outer(rates, rates)).ravel() * time**ALPHA,
                                        ALPHA) for rate in rates]).reshape([len(rates)] * 3)
        modes = sines * (np.exp(-10 * (centres - 0.5)**2) @ sines)
        return [float(np.einsum("ijk,i,j,k", decay, *(modes[int(x * m)] for x in place)))
                for place in places]
