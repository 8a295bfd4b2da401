"""Decks whose sources in time were once sampled wrongly, and the checkpoints of such decks."""

import csv
import shutil

from program import SOURCE, ProgramTest

CLOSED_BOX = """\
problem: {type: grid, cells: [10], boundary: neumann}
equation: {alpha: 1, time: 10}
source: {type: constant, value: 1, in_time: "t > 5.0005 && t < 5.002"}
observe: [{name: total, mean: 1}]
output: {observables: o.csv}
"""
BELL = "exp(-4*log(2)*((t - 3e-13)/1e-13)^2)"
SAVED = "run.checkpoint=saved"


class Sources(ProgramTest):
    def totals(self, name="o.csv"):
        with open(self.folder / name, newline="") as file:
            return [(float(row["value"]), float(row["std_error"])) for row in csv.DictReader(file)]

    def test_totals_in_a_closed_box(self):
        self.write("deck.yaml", CLOSED_BOX)
        for in_time, alpha, time, total in (
                ("mod(t, 24) < 0.25", 1, 4800, 50), ("mod(t, 24) < 1", 1, 17520, 730),
                (BELL, 0.7, 1e-9, 4.1103433e-11), (BELL, 1, 1e-9, 1.0644670e-13),
                ("exp(-t)", 1, 1e6, 1), ("t > 500.3 && t < 500.31", 1, 1000, 0.01),
                ("1 + sin(2*pi*t)", 1, 1024, 1024)):
            with self.subTest(in_time=in_time, alpha=alpha):
                run = self.fracwalk(f"source.in_time={in_time}", f"equation.alpha={alpha}",
                                    f"equation.time={time}", "run.method=auto", "run.verify=true")
                self.assertIn("passed", run.stdout)
                [(value, error)] = self.totals()
                self.assertAlmostEqual(value, total, delta=error)
                self.assertLess(error, 1e-6 * total)

    def test_a_checkpoint_is_refused_for_another_pulse(self):
        self.write("deck.yaml", CLOSED_BOX)
        self.fracwalk(SAVED, "run.paths=1e4")
        more = (SAVED, "--resume", "run.paths=2e4")
        self.assert_refused("another run", *more, "source.in_time=t > 5.0005 && t < 5.0015")
        self.fracwalk(*more, "source.in_time=(t>5.0005) && (t<5.0020)")

    def test_released_checkpoints_mean_the_same_and_extend(self):
        for name in ("pulses", "orders"):
            deck = SOURCE / f"tests/special/released/{name}.yaml"
            resume = (SAVED, "--resume", "output.observables=o.csv")
            with self.subTest(name):
                shutil.copy(deck.with_suffix(".checkpoint"), self.folder / "saved")
                self.fracwalk(*resume, "run.paths=1", deck=deck)
                released = self.totals(deck.with_suffix(".csv"))
                self.assertEqual(len(self.totals()), len(released))
                for (value, _), (old, _) in zip(self.totals(), released):
                    self.assertAlmostEqual(value, old, delta=1e-6 * old)
                self.assertIn("passed", self.fracwalk(*resume, "run.paths=2e5", deck=deck).stdout)
                self.assertLess(self.totals()[-1][1], 0.5 * released[-1][1])
