"""Decks that are large enough for multigrid and for the ranks to share their rows."""

import signal
import time

import numpy as np
from program import RANK_COUNTS, SOURCE, ProgramTest
from scipy import fft, special

# Two ranks get rows, so the third has none.
CUBE = """\
problem: {type: grid, cells: [32, 32, 32]}
equation: {alpha: 0.5, time: [0, 0.01, 1e4]}
initial: {type: formula, value: x * exp(y - z)}
observe: [{name: mean, mean: x}, {name: probe, at: [0.9, 0.2, 0.8]}]
run: {method: deterministic}
output: {solution: [y.mtx, y.csv], report: report.json}
"""
BODY = """\
problem:
  type: grid
  cells: [33, 32, 31]
  inside: (x - 0.5)^2 + (z - 0.5)^2 > 0.03
  diffusivity: "sin(9*x) * sin(8*y) * sin(7*z) > 0.3 ? 1e5 : 1"
  capacity: 1 + z
  boundary:
    wall: {dirichlet: 0.5}
    zmax: {flux: 2}
equation: {alpha: 0.7, time: 0.05}
initial: {type: impulse, at: [0.1, 0.1, 0.9], value: 100}
observe: [{name: out, flux: wall}, {name: total, integral: 1}]
run: {method: deterministic, tolerance: 1e-3, points: [[0.9, 0.9, 0.1], [0.1, 0.1, 0.9]]}
output: {solution: y.csv, report: report.json}
"""
# Lumps touch the walls, where rows then have large positive sums.
TETRAHEDRA = """\
problem: {type: block, s: 1.6, h: 0.1442, diffusivity: "sin(2*x)*sin(2*y)*sin(2*z) > 0.3 ? 1e4 : 1"}
equation: {alpha: 0.6, time: 1}
initial: {type: constant, value: 1}
run: {method: deterministic, verify: true}
output: {report: report.json}
"""


class Ranks(ProgramTest):
    def field(self):
        return np.loadtxt(self.folder / "y.mtx", skiprows=2)

    def outputs(self):
        """Values and errors, of the solution file and then of the observables."""
        curves = self.report()["observables"]
        observed = [pair for one in curves for pair in zip(one["values"], one["std_errors"])]
        return np.array([(row["value"], row["std_error"]) for row in self.rows()] + observed)

    def assert_agree(self, *arguments, counts=(3,), **how):
        self.fracwalk(*arguments, **how)
        alone, size = self.outputs(), self.report()["nonzeros"]
        for ranks in counts:
            self.fracwalk(*arguments, ranks=ranks, **how)
            shared = self.outputs()
            self.assertEqual(self.report()["nonzeros"], size)
            self.assertTrue(np.all(abs(shared - alone)[:, 0] <= (shared + alone)[:, 1]))

    def test_a_cube_is_that_of_its_sines(self):
        self.write("deck.yaml", CUBE)
        x = (np.arange(32) + 0.5) / 32
        start = np.einsum("k,j,i->kji", np.exp(-x), np.exp(x), x)
        rate = (64 * np.sin(np.arange(1, 33) * np.pi / 64))**2
        rates = rate[:, None, None] + rate[:, None] + rate
        exact = np.array([fft.idstn(fft.dstn(start) * special.erfcx(rates * t**0.5))
                          for t in (0, 0.01, 1e4)])
        for ranks in RANK_COUNTS:
            with self.subTest(ranks=ranks):
                self.fracwalk(ranks=ranks)
                report = self.report()
                self.assertEqual(report["strategy"]["name"], "krylov-multigrid")
                errors = np.repeat([row["std_error"] for row in self.rows()[::32**3]], 32**3)
                self.assertTrue(np.all(abs(self.field() - exact.ravel()) <= errors + 1e-14))
                wanted = [(exact * x).mean((1, 2, 3)) / x.mean(), exact[:, 25, 6, 28]]
                for curve, values in zip(report["observables"], wanted):
                    np.testing.assert_allclose(curve["values"], values, rtol=2e-8)

    def test_a_shaped_body_with_walls_and_flows(self):
        self.write("deck.yaml", BODY)
        self.assert_agree("run.verify=true")
        self.assertEqual(self.report()["verification"]["status"], "passed")
        self.assertLessEqual(self.outputs()[:, 1].max(), 1e-3)

    def test_a_mesh_is_dealt_out(self):
        self.write("deck.yaml", (SOURCE / "inputs/manufactured_mesh.yaml").read_text())
        self.assert_agree("problem.h=0.07", "run={method: deterministic, verify: true}",
                          "equation.time=0.01", "output={solution: y.csv, report: report.json}")
        self.assertGreater(self.report()["nonzeros"], 2e5)
        self.assertEqual(self.report()["verification"]["status"], "passed")

    def test_multigrid_has_nine_digits_on_stiff_tetrahedra(self):
        self.write("deck.yaml", TETRAHEDRA)
        self.fracwalk(ranks=2)
        self.assertEqual(self.report()["strategy"]["name"], "krylov-multigrid")
        self.assertEqual(self.report()["verification"]["status"], "passed")
        self.assertLess(self.report()["steps"], 250)

    def test_observables_of_a_field_heed_the_tolerance(self):
        self.write("deck.yaml", CUBE)
        self.fracwalk("run.tolerance=1e-4", "equation.time=0.01", "output.solution=y.mtx",
                      "observe=[{name: heavy, integral: 1e4}]", ranks=2)
        self.assertLessEqual(self.report()["observables"][0]["std_errors"][0], 1e-4)

    def test_a_grid_that_no_rank_could_hold(self):
        self.write("deck.yaml", CUBE)
        large = ("problem.cells=[150, 150, 150]", "equation.time=1e-12", "output.solution=null")
        self.assert_refused("problem.cells needs", *large, memory=600_000_000)
        self.fracwalk(*large, ranks=4, memory=600_000_000)
        probe = self.report()["observables"][1]["values"][0]
        self.assertAlmostEqual(probe, 0.9 * np.exp(-0.6), delta=0.01)

    def test_a_signal_stops_it(self):
        self.write("deck.yaml", CUBE)
        process = self.start("problem.cells=[70, 70, 70]", "equation.time=[1e-3, 1, 1e4, 1e8]")
        next(line for line in process.stdout if "equation" in line)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        self.finish(process, status=3)
        self.assertEqual(self.report()["outcome"], "stopped")

    def test_it_runs_in_a_slurm_step_of_one_task(self):
        self.write("deck.yaml", CUBE)
        slurm = ["env", "SLURM_JOBID=7", "SLURM_NODELIST=localhost", "SLURM_STEP_ID=0",
                 "SLURM_STEPID=0", "SLURM_NTASKS=1", "SLURM_PROCID=0"]
        self.fracwalk("equation.time=1e4", "output.solution=null", wrapper=slurm)
        self.assertEqual(self.report()["strategy"]["name"], "krylov-multigrid")

    def test_a_run_of_a_farm_keeps_multigrid(self):
        self.write("deck.yaml", CUBE)
        farm = ["env", "FRACWALK_HAS_RANKS=0", "SLURM_STEP_ID=0", "SLURM_STEP_NUM_TASKS=4",
                "SLURM_NTASKS=4", "SLURM_PROCID=1"]
        self.fracwalk("equation.time=1e4", "output.solution=null", wrapper=farm)
        self.assertEqual(self.report()["strategy"]["name"], "krylov-multigrid")

    def test_ranks_with_unequal_threads_choose_one_solver(self):
        self.write("deck.yaml", CUBE)
        settings = ("problem.cells=[40, 40, 40]", "equation.time=10", "output.solution=null")
        self.fracwalk(*settings)
        alone = self.report()["observables"][1]["values"]
        unequal = ["sh", "-c", 'OMP_NUM_THREADS=$((1 + 3 * ${OMPI_COMM_WORLD_RANK:-0})) "$@"', "sh"]
        self.fracwalk(*settings, ranks=min(2, RANK_COUNTS[-1]), wrapper=unequal)
        np.testing.assert_allclose(self.report()["observables"][1]["values"], alone, atol=1e-9)

    def test_the_composite_example(self):
        small = ("problem.cells=[20, 20, 20]", "output={report: report.json}")
        deck = SOURCE / "inputs/composite.yaml"
        self.fracwalk(*small, "run.verify=true", deck=deck)
        self.assertEqual(self.report()["verification"]["status"], "passed")
        composite = np.array(self.report()["observables"][1]["values"])
        self.fracwalk(*small, "parameters.contrast=1", deck=deck)
        plain, times = self.report()["observables"][1]["values"], self.report()["times"]
        # Early on, a plain slab takes up t^(α/2) / Γ(1 + α/2).
        self.assertAlmostEqual(plain[0] * special.gamma(1.3) / times[0]**0.3, 1, delta=0.03)
        self.assertTrue(np.all(composite > plain))
