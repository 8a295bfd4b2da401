"""Walls that vary in time, tables of measurements, and the flux through a wall."""

import itertools
import math

from models import ModelTest, fluxes, square_mesh
from program import RANK_COUNTS
from references import np

SIDES = ("xmin", "xmax", "ymin", "ymax")
TOTAL = {"name": "total", "integral": 1}
TABLE = "time,value\n-1,0\n0,0\n1,2\n1,0.5\n3,0.5\n4,0\n"


class Walls(ModelTest):
    def test_a_ramp_on_the_half_line(self):
        """The closed forms for y(0, t) = t."""
        ramp = {"boundary": {"xmin": {"dirichlet": 1, "in_time": "t"}, "xmax": "dirichlet"}}
        for alpha, cells, kind in itertools.product((0.5, 0.8), (400, 80), range(2)):
            # A grid's nodes lie half a cell to either side.
            probes = [{"name": f"y{x}", "mean": f"abs(x - {x}) < 7/{cells}"} for x in (0.5, 1, 2)]
            expected = [1 / math.gamma(2 + alpha / 2), -1 / math.gamma(2 - alpha / 2)]
            if alpha == 0.5:
                expected += [0.57643360235, 0.32784284263, 0.10202851373]
            with self.subTest(alpha=alpha, cells=cells, kind=kind):
                self.state(problem={**self.lines(cells, 10)[kind], **ramp},
                           equation={"alpha": alpha, "time": 1},
                           observe=[TOTAL, *fluxes("xmin"), *probes][:len(expected)])
                values = self.assert_observed(expected, 50 / cells**2)
                if cells == 80:  # A wall's paths are mostly absorbed at once, the more the finer.
                    largest = [0.01, 0.04, 0.003, 0.003, 0.002][:len(expected)]
                    self.assert_walked(values, 0, largest, "run.paths=1e6")

    def test_fixed_nodes_follow_their_wall_up_to_a_jump(self):
        walls = {"xmin": {"dirichlet": 2, "in_time": "t*(t < 1)"},
                 "xmax": {"dirichlet": 3, "in_time": 0.5}}
        self.state(problem={**self.lines(4)[1], "boundary": walls},
                   equation={"alpha": 0.7, "time": [0, 0.25, 1, 2]},
                   observe=[{"name": "left", "at": [0]}, {"name": "right", "at": [1]}])
        expected = [[0, 0.5, 2, 0], [1.5] * 4]
        self.assert_observed(expected, 1e-13, "output.solution=y.csv")
        np.testing.assert_allclose([[row["value"] for row in self.rows() if row["x"] == x]
                                    for x in (0, 1)], expected)

    def test_every_kind_of_wall_at_once(self):
        """y = t x + x³/6 has D y = y'' at α = 1, and each wall needs its own factor."""
        walls = {"xmin": {"flux": -1, "in_time": "t"},
                 "xmax": {"robin": 2, "ambient": 0.5, "flux": 1, "in_time": "(3*t + 5/6)/2"}}
        for line in self.lines(100):
            self.state(problem={**line, "boundary": walls}, equation={"alpha": 1, "time": [0.5, 2]},
                       initial={"type": "formula", "value": "x^3/6"},
                       observe=[TOTAL, *fluxes("xmin", "xmax")])
            self.assert_observed([[t / 2 + 1 / 24 for t in (0.5, 2)], [0.5, 2], [-1, -2.5]], 1e-4)

    def test_the_same_bits_on_any_ranks_and_threads(self):
        self.write("g.csv", TABLE)
        walls = {"ymin": {"dirichlet": "x", "in_time": {"file": "g.csv"}},
                 "ymax": {"flux": 1, "in_time": "t"}}
        for square in self.squares(50):
            self.state(problem={**square, "boundary": walls, "capacity": "1 + x"},
                       equation={"alpha": 0.6, "time": 1e-4}, observe=fluxes("ymin", "ymax"),
                       run={"paths": 2000})
            found = [[part.tolist() for part in self.observe(ranks=ranks, threads=3 - ranks)]
                     for ranks in RANK_COUNTS[:2]]
            self.assertEqual(found[0], found[-1])

    def test_a_factor_of_nothing_is_reported(self):
        self.state(problem={"type": "grid", "cells": [4], "boundary": {
            "xmin": {"robin": 1, "in_time": "t"}}}, initial={"type": "constant", "value": 1})
        self.assertIn("problem.boundary.xmin.in_time has no effect", self.fracwalk().stderr)
        self.write("g.csv", "time,value\n0,0\n1,0\n1,3\n2,3\n")
        for late in ("t > 1 && t < 2", "{file: g.csv}"):
            for setting in (f"problem.boundary.xmin={{flux: 1, in_time: {late}}}",
                            f"source={{type: impulse, in_time: {late}}}"):
                self.assertIn("in_time is 0 up to the last time, 1,", self.fracwalk(setting).stderr)
                self.assertNotIn("is 0 up", self.fracwalk(setting, "equation.time=2").stderr)


class Tables(ModelTest):
    def setUp(self):
        super().setUp()
        self.write("g.csv", TABLE)
        self.state(problem={"type": "grid", "cells": [5], "boundary": {
                       "xmin": {"flux": 1, "in_time": {"file": "g.csv"}}}},
                   equation={"alpha": 1, "time": [0.5, 1, 2, 4]}, observe=[TOTAL, *fluxes("xmin")])

    def test_it_is_linear_and_jumps(self):
        expected = [[0.25, 1, 1.5, 2.25], [-1, -2, -0.5, 0]]
        self.assert_observed(expected, 1e-7, "run.verify=true")
        self.assert_walked(expected, 1e-7, 0.005)

    def test_a_source_with_thousands_of_noisy_rows_and_a_spike(self):
        draw = np.random.default_rng(1)
        times = np.sort([0, 2, 2 + 1e-9, 2 + 2e-9, 4, *draw.uniform(0, 4, 3000)])
        values = np.where(times == 2 + 1e-9, 1e9, draw.uniform(0, 1, len(times)))
        np.savetxt(self.folder / "g.csv", np.c_[times, values], header="time value")
        exact = np.sum(np.diff(times) * (values[1:] + values[:-1]) / 2)
        (value,), (error,) = self.observe(
            "problem.boundary=neumann", "equation.time=4", "observe=[{name: total, mean: 1}]",
            "source={type: constant, value: 1, in_time: {file: g.csv}}")
        self.assertLess(abs(value - exact), error)
        self.assertLess(error, 1e-5)

    def test_a_checkpoint_knows_the_table(self):
        saved = ("run={paths: 1000, checkpoint: saved}", "--resume")
        self.fracwalk(*saved)
        self.write("g.csv", TABLE.replace(",", ";"))
        self.assertNotIn("warning", self.fracwalk(*saved).stderr)
        self.write("g.csv", TABLE.replace("3,0.5", "3,0.5000001"))
        self.assert_refused("another run", *saved)

    def test_bad_input(self):
        key = "deck.yaml:4: problem.boundary.xmin.in_time has a table, g.csv, that runs from t = "
        self.assert_refused(key + "-1 to 4, but it is needed up to t = 5", "equation.time=5")
        self.assert_refused("write in_time: {file: g.csv}", "problem.boundary.xmin.in_time=g.csv")
        self.assert_refused("would overwrite g.csv", "output.observables=g.csv")
        self.write("g.csv", "time,value\n0.1,0\n4,0\n")
        self.assert_refused(key + "0.1 to 4, but it is needed from t = 0")
        self.write("g.csv", TABLE.replace("3,", "0.9,"))
        for ranks in RANK_COUNTS[:2]:
            self.assert_refused("g.csv:6: the time '0.9' comes after '1', so the times run "
                                "backwards. Sort the rows by time. It is the table of "
                                "problem.boundary.xmin.in_time.", ranks=ranks)


class Fluxes(ModelTest):
    def test_a_linear_field_is_exact_where_walls_meet(self):
        """y = 1 + 2x − y, with a flow along its contours and walls of every kind."""
        walls = {"xmin": {"dirichlet": "1 - y"}, "ymin": {"dirichlet": "1 + 2*x"},
                 "xmax": {"robin": 2, "ambient": "6 - y"}, "ymax": {"flux": -3}}
        for square in self.squares(16):
            self.state(problem={**square, "diffusivity": 3, "boundary": walls},
                       equation={"alpha": 1, "time": 10}, observe=fluxes(*SIDES))
            self.assert_observed([6, -6, -3, 3], 1e-7)
            self.assert_observed([6 - 0.5, -6 + 2.5, -3 - 4, 3 + 2],
                                 0.01 if "cells" in square else 1e-7, "problem.velocity=[1, 2]")

    def test_it_is_of_second_order(self):
        """The uptake of a plane sheet at α = ½, where the start and the wall disagree."""
        exact = sum(2 * math.exp(x * x) * math.erfc(x) if x < 25 else 2 / (x * math.pi**0.5)
                    * (1 - 0.5 / x**2) for x in (0.1 * (math.pi * (k + 0.5))**2
                                                 for k in range(100_000)))
        exact += 2 / (0.1 * math.pi**2.5 * 100_000)
        for kind in range(2):
            errors = []
            for cells in (40, 80):
                self.state(problem={**self.lines(cells)[kind], "boundary": {"xmax": "dirichlet"}},
                           initial={"type": "constant", "value": 1}, observe=fluxes("xmax"),
                           equation={"alpha": 0.5, "time": 0.01})
                errors.append(abs(next(self.observe())[0, 0] / exact - 1))
            self.assertLess(errors[1], min(errors[0] / 3.5, 5e-4))

    def test_all_that_a_source_gives_leaves_a_curved_wall(self):
        self.state(problem={"type": "grid", "cells": [41, 37], "min": [-1, -1],
                            "inside": "x^2 + y^2 < 0.9"}, source={"type": "constant", "value": 1},
                   equation={"alpha": 1, "time": 20}, observe=fluxes("wall"))
        x, y = np.meshgrid(*((np.arange(n) + 0.5) * 2 / n - 1 for n in (41, 37)))
        self.assert_observed([np.mean(x**2 + y**2 < 0.9) * 4], 1e-7)
        self.assert_observed([1.5 * 3**0.5], 1e-7, "problem={type: hexagon, h: 0.1}")

    def test_the_flow_carries_a_tracer_out(self):
        walls = {"xmin": {"dirichlet": 2}}
        for body, area in ((self.squares(10)[0], 1), (self.squares(10)[1], 1),
                           ({"type": "block", "s": 0.1, "h": 0.05, "diffusivity": 1}, 0.4)):
            self.state(problem={**body, "velocity": ["1 + x", 0, 0], "boundary": walls},
                       equation={"alpha": 1, "time": 30}, observe=fluxes("xmin", "xmax"))
            self.assert_observed([-2 * area, 2 * area * (2 if area == 1 else 1.2)], 1e-7)

    def test_bad_input(self):
        self.state(problem=self.mesh(square_mesh(4)), initial={"type": "impulse"})
        for group, message in (("middle", '"middle", which lies inside the body'),
                               ("outlet", 'observe[1].flux names the boundary group "outlet"')):
            self.assert_refused(message, f"observe=[{{name: f, flux: {group}}}]")
        watch = "observe=[{name: f, flux: xmax}]"
        self.assert_refused("needs a boundary group", watch, "problem={type: laplacian2d, m: 4}")
        self.assertIn("is always 0", self.fracwalk(watch, "problem.boundary=neumann").stderr)
