"""Decks that are given as dicts, and small Gmsh meshes for them."""

import json
import random

from program import ProgramTest
from references import np


def gmsh_text(points, groups):
    """`groups` maps a name to its elements, which are lists of nodes counted from 0."""
    kinds = {1: 15, 2: 1, 3: 2}
    elements = [f"{kinds[len(nodes)]} 2 {tag} {tag} " + " ".join(str(node + 1) for node in nodes)
                for tag, members in enumerate(groups.values(), 1) for nodes in members]
    sections = {
        "PhysicalNames": [f'{len(members[0]) - 1} {tag} "{name}"'
                          for tag, (name, members) in enumerate(groups.items(), 1)],
        "Nodes": [f"{k} {x!r} {y!r} 0" for k, (x, y) in enumerate(points, 1)],
        "Elements": [f"{k} {element}" for k, element in enumerate(elements, 1)]}
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(rows)), *rows, f"$End{name}\n"])
        for name, rows in sections.items())


def line_mesh(cells, length=1.0):
    return gmsh_text([(length * k / cells, 0) for k in range(cells + 1)],
                     {"xmin": [[0]], "xmax": [[cells]],
                      "body": [[k, k + 1] for k in range(cells)]})


def square_mesh(n):
    """Irregular triangles on the unit square, in the halves west and east."""
    draw = random.Random(n)

    def place(k, is_free):
        return (k + is_free * draw.uniform(-0.2, 0.2)) / n

    def node(i, j):
        return i + (n + 1) * j

    def half(columns):
        return [[node(i, j), node(i + 1, j + 1), third] for i in columns for j in range(n)
                for third in (node(i + 1, j), node(i, j + 1))]

    upright = {name: [[node(i, j), node(i, j + 1)] for j in range(n)]
               for name, i in (("xmin", 0), ("middle", n // 2), ("xmax", n))}
    level = {name: [[node(i, j), node(i + 1, j)] for i in range(n)]
             for name, j in (("ymin", 0), ("ymax", n))}
    return gmsh_text([(place(i, i % (n // 2) > 0), place(j, j % n > 0))
                      for j in range(n + 1) for i in range(n + 1)],
                     {**upright, **level, "west": half(range(n // 2)),
                      "east": half(range(n // 2, n))})


def fluxes(*groups):
    return [{"name": group, "flux": group} for group in groups]


class ModelTest(ProgramTest):
    def mesh(self, text):
        self.write("m.msh", text)
        return {"type": "mesh", "file": "m.msh"}

    def lines(self, cells, length=1.0):
        """The same line as a grid and as a mesh."""
        return ({"type": "grid", "cells": [cells], "max": [length]},
                self.mesh(line_mesh(cells, length)))

    def squares(self, n):
        return {"type": "grid", "cells": [n, n]}, self.mesh(square_mesh(n))

    def state(self, **sections):
        deck = {"equation": {"alpha": 1, "time": 1}, "run": {"method": "deterministic"},
                "output": {"report": "report.json"}, **sections}
        self.write("deck.yaml", "".join(f"{name}: {json.dumps(section)}\n"
                                        for name, section in deck.items()))

    def observe(self, *arguments, **how):
        """The values and their errors, by observable and time."""
        self.printed = self.fracwalk(*arguments, **how).stderr
        curves = self.report()["observables"]
        return (np.array([curve[part] for curve in curves]) for part in ("values", "std_errors"))

    def assert_observed(self, expected, within, *arguments):
        values, _ = self.observe(*arguments)
        np.testing.assert_allclose(values.ravel(), np.ravel(expected), rtol=0, atol=within)
        return values

    def assert_walked(self, expected, within, largest_error, *arguments):
        values, errors = self.observe("run={method: fast, paths: 2e5}", *arguments)
        np.testing.assert_array_less(errors.ravel(), largest_error)
        np.testing.assert_array_less(abs(values.ravel() - np.ravel(expected)),
                                     4.5 * errors.ravel() + within)
