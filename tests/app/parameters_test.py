"""A deck with parameters is the deck with their values written out."""

from program import ProgramTest

DECK = """\
parameters:
  n: 12
  p: 0.7
  depth: -0.25
  e3: 2
problem:
  type: grid
  cells: [n, n/2]
  max: [pi*e3, 1]
  diffusivity: 1.e3*1e-3 + depth^2*(y < -depth)
  boundary: {xmin: {dirichlet: 1 - depth}}
equation: {alpha: p, time: [p/10, p]}
source: {type: impulse, at: [e3, 0.4], mass: 2*e3, in_time: t < p/2}
observe: [{name: moment, integral: x^e3}]
run: {paths: 2000}
output: {report: report.json}
"""
WRITTEN_OUT = """\
problem:
  type: grid
  cells: [12, 6]
  max: [6.283185307179586, 1]
  diffusivity: 1 + 0.0625*(y < 0.25)
  boundary: {xmin: {dirichlet: 1.25}}
equation: {alpha: 0.7, time: [0.06999999999999999, 0.7]}
source: {type: impulse, at: [2, 0.4], mass: 4, in_time: t < 0.35}
observe: [{name: moment, integral: x^2}]
run: {paths: 2000}
output: {report: report.json}
"""


class Parameters(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("deck.yaml", DECK)

    def test_every_number_and_formula_takes_them(self):
        self.write("plain.yaml", WRITTEN_OUT)
        self.assertEqual(self.checksum(), self.checksum(deck="plain.yaml"))
        self.assertEqual(self.checksum("parameters.n=8"),
                         self.checksum("problem.cells=[8, 4]", deck="plain.yaml"))

    def test_a_checkpoint_knows_their_values(self):
        saved = ("run.checkpoint=saved", "equation={alpha: 0.7, time: 1}")
        self.fracwalk(*saved)
        self.fracwalk(*saved, "--resume")
        self.assert_refused("another run", *saved, "--resume", "parameters.p=0.7000001")

    def test_bad_input(self):
        for old, new, message in (
                ("  n: 12", "  n: 12\n  Depth: 1", "deck.yaml:3: parameters.Depth is unused"),
                ("n: 12", "n: 13", "deck.yaml:8: problem.cells is n/2 = 6.5, but must be a whole"),
                ("n: 12", "n: 2*p", "deck.yaml:2: parameters.n names the parameter p"),
                ("n: 12", "n: [1, 2]", "deck.yaml:2: parameters.n is a list"),
                ("e3: 2", "exp: 2", "deck.yaml:5: parameters.exp has a name that is taken"),
                ("e3: 2", "order: 2", "deck.yaml:5: parameters.order has a name that is taken"),
                ("e3: 2", "α: 2", "deck.yaml:5: parameters.α is not a name"),
                ("alpha: p", "alpha: q", "'q' is unknown. The names here are x, y, z, depth, e3"),
                ("p/10, p", "p/10, q", "deck.yaml:12: equation.time must be a number, but 'q' is "
                                       "an unknown parameter"),
                ("p/10, p", "p*x", "deck.yaml:12: equation.time must be a number, and cannot"),
                ("p/10, p", "p/0", "deck.yaml:12: equation.time is p/0, which has no finite"),
                ("p: 0.7", "p: 1.5", "deck.yaml:12: equation.alpha is 1.5")):
            with self.subTest(new):
                self.write("deck.yaml", DECK.replace(old, new))
                self.assert_refused(message)
