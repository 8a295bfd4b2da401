"""A capacity, and a diffusivity that depends on the direction."""

import math

from models import ModelTest, fluxes, square_mesh
from references import np
from scipy.special import erfcx, jn_zeros

ONE = {"type": "constant", "value": 1}


class Capacity(ModelTest):
    def test_cylinders_and_spheres_on_a_line(self):
        """The uptake at α = ½, by Crank's series with E_½(−x) = erfcx(x) for the exponential."""
        for power, roots in ((1, jn_zeros(0, 2000)), (2, np.pi * np.arange(1, 2000))):
            exact = [1 - np.sum(2 * (power + 1) / roots**2 * erfcx(roots**2 * time**0.5))
                     for time in (0.001, 0.1)]
            for line in self.lines(100):
                with self.subTest(power=power, line=line["type"]):
                    self.state(parameters={"m": power},
                               equation={"alpha": 0.5, "time": [0.001, 0.1]},
                               problem={**line, "capacity": "x^m", "diffusivity": "x^m",
                                        "boundary": {"xmax": {"dirichlet": 1}}},
                               observe=[{"name": "uptake", "mean": "x^m"}])
                    self.assert_observed(exact, 5e-4)
            for line in self.lines(12):
                self.state(problem={**line, "capacity": f"x^{power}", "diffusivity": f"x^{power}",
                                    "boundary": {"xmax": {"dirichlet": 1}}},
                           equation={"alpha": 0.5, "time": 0.1},
                           observe=[{"name": "uptake", "mean": f"x^{power}"}])
                values = self.assert_observed(exact[1], 0.005)
                self.assert_walked(values, 0, 0.004, "run.paths=1e6")

    def test_it_divides_every_term_and_leaves_volumes_plain(self):
        for square, capacity in zip(self.squares(6), ("1 + 3*(x > 0.5)", {"west": 1, "east": 4})):
            self.state(problem={**square, "capacity": capacity,
                                "boundary": {"xmax": {"flux": 2, "in_time": "t < 1"}}},
                       equation={"alpha": 1, "time": 60},
                       initial={"type": "impulse", "at": [0.8, 0.5], "mass": 0.5},
                       source=[{**ONE, "in_time": "t < 3"}],
                       observe=[{"name": "total", "integral": 1}])
            # It holds 4 × 0.5 + 2 + 3 in the end, and its mean capacity is 2.5.
            self.assert_observed([7 / 2.5], 1e-6)
            self.assert_observed([math.exp(-2) + 3 * (1 - math.exp(-2))], 1e-8, "equation.time=4",
                                 "problem.capacity=2", "problem.reaction=-1",
                                 "problem.boundary=neumann", "source={type: constant, value: 3}",
                                 "initial={type: constant, value: 1}")

    def test_a_walk_over_the_field_conserves_what_it_holds(self):
        self.state(problem={"type": "grid", "cells": [20], "capacity": "1 + 9*(x > 0.5)",
                            "boundary": "neumann"}, equation={"alpha": 0.7, "time": 0.1},
                   initial={"type": "formula", "value": "x < 0.5"},
                   run={"paths": 2e5, "verify": True})
        self.assertIn("passed", self.fracwalk().stdout)
        self.assertLess(self.report()["strategy"]["variance_growth"], 1.01)


class Directions(ModelTest):
    def test_each_axis_has_its_own_rate(self):
        exact = erfcx(math.pi**2 * (2 + 0.25 * 4) * 0.1)
        mode = "sin(pi*x)*sin(2*pi*y)"
        for square in self.squares(40):
            self.state(problem={**square, "diffusivity": [2, 0.25]},
                       equation={"alpha": 0.5, "time": 0.01},
                       initial={"type": "formula", "value": mode},
                       observe=[{"name": "mode", "integral": f"4*{mode}"}])
            values = self.assert_observed([exact], 5e-4)
            self.assert_observed(values, 1e-9, "problem.diffusivity=[[2, 0], [0, 0.25]]")
        self.assert_walked([exact], 5e-4, 0.003, "problem={type: grid, cells: [40, 40]}",
                           "problem.diffusivity=[2, 0.25]")

    def test_a_tensor_turns_the_flux(self):
        """y = x + 2y + 3z, held on every wall."""
        tensor = np.array([[3, 1, -0.5], [1, 2, 0.25], [-0.5, 0.25, 1]])
        for body, areas in ((self.mesh(square_mesh(8)), [1, 1]),
                            ({"type": "block", "s": 0.1, "h": 0.05}, [0.4, 0.4, 0.04])):
            axes = len(areas)
            sides = [axis + end for end in ("min", "max") for axis in "xyz"[:axes]]
            self.state(problem={**body, "diffusivity": tensor[:axes, :axes].tolist(), "boundary": {
                           side: {"dirichlet": "x + 2*y + 3*z"} for side in sides}},
                       equation={"alpha": 1, "time": 5}, observe=fluxes(*sides))
            inwards = tensor[:axes, :axes] @ [1, 2, 3][:axes] * areas
            self.assert_observed([*inwards, *-inwards], 1e-6)

    def test_a_spot_spreads_by_the_tensor(self):
        """Its second moments grow as 2 c t^α / Γ(1 + α)."""
        self.state(problem={"type": "hexagon", "h": 0.04, "diffusivity": [[2, -0.7], [-0.7, 1]]},
                   equation={"alpha": 0.9, "time": [0, 0.002]},
                   initial={"type": "formula", "value": "exp(-100*(x^2 + y^2))*100/pi"},
                   observe=[{"name": f, "integral": f} for f in ("x*x", "x*y", "y*y")])
        values, _ = self.observe()
        np.testing.assert_allclose(np.diff(values).ravel() * math.gamma(1.9) / (2 * 0.002**0.9),
                                   [2, -0.7, 1], rtol=0.01)
        self.assert_walked(values, 1e-9, 2e-4)

    def test_bad_input(self):
        grid, mesh = self.squares(4)
        for body, key, value, message in (
                (grid, "diffusivity", [1], " is a list of 1, but the body has 2 axes"),
                (grid, "diffusivity", [1, "y - 0.5"], "[2] is -0.375 at (0.125, 0.125, 0)"),
                (grid, "diffusivity", [[2, 1], [1, 2]], "[1][2] couples two axes"),
                (mesh, "diffusivity", [[2, 1], [0, 2]], "[2][1] is 0 at"),
                (mesh, "diffusivity", [[1, 2], [2, 1]], " is not positive definite at"),
                (mesh, "diffusivity", [[1, 0], [1]], "[2] has 1 entries"),
                (grid, "capacity", 0, " is 0, but must be positive"),
                (mesh, "capacity", {"west": 2}, " leaves 16 of 32 cells without a value")):
            with self.subTest(value=value):
                self.state(problem={**body, key: value}, initial=ONE)
                self.assert_refused(f"deck.yaml:4: problem.{key}{message}")
