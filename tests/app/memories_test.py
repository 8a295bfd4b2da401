"""`equation.derivative` and `equation.start`, from decks."""

from program import ProgramTest

LINE = """\
problem: {type: grid, cells: [201]}
equation:
  time: [0.01, 0.1, 1]
  derivative:
    - {order: 0.9, weight: 0.5}
    - {order: 0.5, weight: 0.5}
initial: {type: constant, value: 0}
source: {type: constant, value: 8}
observe: [{name: middle, at: [0.5]}]
run: {paths: 2e6, verify: true}
output: {report: report.json}
"""

# An even start in an insulated body decays as one node does.
POINT = """\
problem: {type: grid, cells: [3], boundary: neumann, reaction: %s}
equation: {time: %s, derivative: %s, start: %s}
initial: {type: constant, value: 1}
observe: [{name: y, at: [0.5]}]
run: {paths: 2e5}
output: {report: report.json}
"""


class Memories(ProgramTest):
    def check(self, values, within, largest_error):
        for method, errors in (("deterministic", 1), ("fast", 4), ("auto", 1)):
            with self.subTest(method=method):
                self.fracwalk(f"run.method={method}")
                curve, = self.report()["observables"]
                for found, error, value in zip(curve["values"], curve["std_errors"], values):
                    self.assertAlmostEqual(found, value, delta=errors * error + within)
                    self.assertLess(error, largest_error)

    def test_two_orders_with_a_source(self):
        self.write("deck.yaml", LINE)
        self.check([0.22572475, 0.78040795, 0.96316595], 4e-5, 2.5e-3)  # The grid's error.
        self.assertEqual(self.report()["verification"]["status"], "passed")
        self.assertIn("symbol 0.5 s^0.9 + 0.5 s^0.5, t =", self.fracwalk("--dry-run").stdout)

    def test_each_kind_of_term(self):
        for case, values in (
                ((-0.1, [0.5, 5], '[{density: "6*order*(1-order)"}]', "caputo"),
                 [0.92413674813, 0.79846511993]),
                ((-2, [0.1, 5], "{order: 0.5, tempering: 1}", "caputo"),
                 [0.46279656348, 2.1869163299e-4]),
                ((-1, [0, 10], "[{order: 1}, {exchange_rate: 3, weight: 0.5}]", "mobile"),
                 [1, 0.00120358044])):
            self.write("deck.yaml", POINT % case)
            self.check(values, 2e-11, 2e-3)

    def test_a_formula_shows_the_narrowest_peak_of_a_density(self):
        peak = '[{order: 1}, {density: "2e6/sqrt(pi)*exp(-((order - 0.5)*1e6)^2)"}]'
        self.write("deck.yaml", POINT % (-1, 1, peak, "mobile"))
        self.check([0.15437156137], 1e-10, 2e-3)

    def test_bad_input(self):
        for message, old, new in (
                ("deck.yaml:6: equation.derivative[2].weight is -0.5, but must be positive",
                 "0.5, weight: ", "0.5, weight: -"),
                ("deck.yaml:5: equation.derivative[1].order is 1.9", "0.9", "1.9"),
                ("deck.yaml:5: equation.derivative[1] needs one of", "order: 0.9,", ""),
                ("deck.yaml:5: equation.derivative[1] has more", "0.9,", "0.9, density: 1,"),
                ("deck.yaml:5: equation.derivative[1].tempering goes only", "order: 0.9",
                 "exchange_rate: 1, tempering: 1"),
                ("deck.yaml:5: equation.derivative[1].density is -", "order: 0.9",
                 "density: order - 0.2"),
                ("deck.yaml:5: equation.derivative[1].density is 0 for", "order: 0.9",
                 "density: 0"),
                ("deck.yaml:5: equation.derivative[1].density cannot be", "order: 0.9",
                 "density: 1/order"),
                ("deck.yaml:5: equation.derivative[1] must be a term", "{order: 0.9, weight: 0.5}",
                 "0.9"),
                ("deck.yaml:3: equation.alpha is given beside", "  time:", "  alpha: 1\n  time:"),
                ("deck.yaml:3: equation.beta goes only", "  time:", "  beta: 2\n  time:"),
                ("deck.yaml:3: equation.start is mobile, but equation.derivative has no term",
                 "  time:", "  start: mobile\n  time:"),
                ("deck.yaml:10: run.method is classic", "verify: true", "method: classic")):
            with self.subTest(message):
                self.write("deck.yaml", LINE.replace(old, new))
                self.assert_refused(message)
