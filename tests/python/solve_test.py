"""fracwalk.solve against the program's bits and against closed forms."""

import doctest
import json
import math
import unittest
import warnings

import numpy as np
import scipy.io
import scipy.sparse
import scipy.sparse.linalg
import scipy.special

import fracwalk
from program import SOURCE, ProgramTest

N = 20
LINE = scipy.sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (N, N)).tocsr()
MODE = np.sin(np.pi * np.arange(1, N + 1) / (N + 1))
RATE = 4 * math.sin(math.pi / (2 * N + 2)) ** 2


def exact(A=LINE, u=MODE, **keywords):
    return fracwalk.solve(A, u, **{"alpha": 0.5, "time": 4, "method": "deterministic", **keywords})


def decay(time):
    return scipy.special.erfcx(RATE * np.sqrt(time))


class SameBitsAsTheProgram(ProgramTest):
    def compare(self, run, alpha=0.7, time=0.002, source=None, terms=None):
        stiffness, mass = (SOURCE / f"inputs/data/plate_{x}.mtx" for x in ("stiffness", "mass"))
        K, M = scipy.io.mmread(stiffness), scipy.io.mmread(mass)
        u = np.cos(np.arange(K.shape[0])) + 2
        np.savetxt(self.folder / "u.txt", u)
        self.write("deck.yaml", json.dumps({
            "problem": {"type": "matrix", "file": str(stiffness), "mass": str(mass), "scale": -1},
            "equation": {"alpha": alpha, "time": time}, "run": run,
            "initial": {"type": "file", "file": "u.txt"}, "output": {"solution": "y.csv"},
            **({"source": source} if source else {})}))
        if "entries" in run:
            run = {**run, "entries": [index - 1 for index in run["entries"]]}
        self.fracwalk(threads=2)
        result = fracwalk.solve(-K, u, mass=M, alpha=alpha, time=time, source=terms, **run)
        self.assertEqual(result.values.ravel().tolist(), [row["value"] for row in self.rows()])
        # An error also holds what is left open of a source in time, of which a formula tells more.
        np.testing.assert_allclose(result.std_errors.ravel(),
                                   [row["std_error"] for row in self.rows()],
                                   rtol=1e-14 if isinstance(terms, list) else 0)

    def test_each_method(self):
        for method in ("fast", "classic", "deterministic", "auto"):
            with self.subTest(method=method):
                self.compare({"method": method, "paths": 50_000, "seed": 7})

    def test_entries_times_and_a_tolerance(self):
        self.compare({"entries": [9, 3], "tolerance": 0.02}, time=[0.002, 0.001])

    def test_sources(self):
        steady = {"type": "constant", "value": 3}
        self.compare({"paths": 1e5, "estimator": "every_step"}, source=steady, terms=3)
        self.compare({"paths": 1e5}, source=[steady, {**steady, "in_time": "t < 0.001"}],
                     terms=[3, (3, lambda t: t < 0.001)])


class Answers(unittest.TestCase):
    def setUp(self):
        strict = warnings.catch_warnings()
        strict.__enter__()
        self.addCleanup(strict.__exit__)
        warnings.simplefilter("error", fracwalk.FracwalkWarning)

    def assert_close(self, values, expected, within=1e-9):
        self.assertEqual(np.shape(values), np.shape(expected))
        np.testing.assert_allclose(values, expected, rtol=0, atol=within)

    def test_every_form_of_a_matrix(self):
        halves = scipy.sparse.coo_matrix(LINE / 2)
        repeated = scipy.sparse.coo_matrix(
            (np.tile(halves.data, 2), (np.tile(halves.row, 2), np.tile(halves.col, 2))))
        forms = [LINE.asformat(form) for form in ("csc", "coo", "lil", "dok", "dia", "bsr")]
        forms += [repeated, scipy.sparse.csr_array(LINE), LINE.astype(np.float32), LINE.todense(),
                  LINE.astype(np.int8), np.asfortranarray(LINE.toarray()), LINE.toarray().tolist()]
        for form in forms:
            self.assert_close(exact(form).values, decay(4) * MODE)
        self.assertEqual(repeated.nnz, 2 * LINE.nnz)

    def test_rows_are_not_taken_for_columns(self):
        self.assert_close(exact([[0, 0], [1, -1]], [1, 0], alpha=1, time=1).values,
                          [1, 1 - math.exp(-1)])

    def test_the_arguments_are_left_as_they_were(self):
        A, u = LINE.copy(), np.repeat(MODE, 2)[::2]
        self.assert_close(exact(A, u[:, None], mass=np.full(N, 2), scale=2).values, decay(4) * MODE)
        self.assertEqual((A != LINE).nnz, 0)
        self.assertEqual(u.tolist(), MODE.tolist())

    def test_shapes_follow_the_times_and_the_entries(self):
        self.assert_close(exact(time=[4]).values, [decay(4) * MODE])
        self.assert_close(exact(time=np.array([9, 0, 4]), entries=np.array([5, 0])).values,
                          np.outer(decay([9, 0, 4]), MODE[[5, 0]]))
        self.assertEqual(exact(entries=3).std_errors.shape, (1,))

    def test_a_walk_is_within_its_errors(self):
        result = exact(method="fast", paths=1e5, time=400, verify=True)
        self.assertLess(np.max(abs(result.values - decay(400) * MODE) / result.std_errors), 5)
        self.assertEqual((result.method, result.verification), ("fast", "passed"))
        self.assertNotEqual(exact(method="fast", paths=1e5, time=400, seed=2).values[0],
                            result.values[0])

    def test_auto_says_what_it_chose(self):
        result = exact(method="auto")
        self.assertEqual(result.method, "deterministic")
        self.assertTrue(result.choice)

    def test_functionals_follow_the_entries(self):
        self.assert_close(exact(entries=[2], functionals=[np.ones(N), MODE]).values,
                          decay(4) * np.array([MODE[2], MODE.sum(), MODE @ MODE]))

    def test_a_source_in_time(self):
        """y = t² · MODE solves it."""
        def g(t):
            return 2 * t**1.5 / math.gamma(2.5) + RATE * t * t
        self.assert_close(exact(u=0, source=MODE, in_time=g).values, 16 * MODE, 1e-5)
        self.assert_close(exact(u=0, source=[(MODE, g), (MODE, g)]).values, 32 * MODE, 1e-5)

    def test_breakpoints_find_a_pulse_that_samples_cannot(self):
        def total(**keywords):
            return exact([[0]], 0, alpha=1, source=(1, lambda t: 3 < t < 3 + 2**-28), **keywords)
        self.assert_close(total(breakpoints=[(3, 3 + 2**-28)]).values, [2**-28], 1e-15)
        with self.assertWarnsRegex(fracwalk.FracwalkWarning, "as breakpoints"):
            total()

    def test_a_train_of_pulses_needs_no_breakpoints(self):
        result = exact([[0]], 0, alpha=1, time=4800, source=(1, lambda t: t % 24 < 0.25))
        self.assert_close(result.values, [50], 1e-6)

    def test_what_is_no_array_is_named(self):
        operator = scipy.sparse.linalg.aslinearoperator(LINE)
        for cause, keywords in (
                ("A is a LinearOperator, which is not accepted.*sparse or dense", {"A": operator}),
                ("A is a LinearOperator", {"A": 2 * operator.T}),
                ("mass is a LinearOperator", {"mass": operator}),
                ("A is a function", {"A": LINE.dot}), ("u is a function", {"u": np.sin}),
                ("the text 'A.mtx'. Load a file", {"A": "A.mtx"}),
                (r"mapping with the keys \['K'\]", {"A": {"K": LINE}}),
                ("holds sparse matrices", {"A": [LINE, LINE]}),
                ("holds sparse matrices", {"A": np.asarray(LINE)}),
                ("different lengths", {"A": [[-1, 1], [-1]]}),
                ("Make a list", {"time": (t for t in (1, 2))}),
                ("durations", {"time": np.timedelta64(1, "h")}),
                ("masked", {"u": np.ma.masked_less(MODE, 0.5)}),
                ("is a .*SuperLU, which", {"A": scipy.sparse.linalg.splu(LINE.tocsc())})):
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                exact(**keywords)

    def test_a_derivative_of_several_terms(self):
        def y(rate, time, *terms, **keywords):
            return exact([[-rate]], 1, alpha=None, derivative=terms, time=time, **keywords).values
        self.assert_close(y(1, 1, {"order": 1}, {"order": 0.5, "weight": 2}), [0.70079559094])
        self.assert_close(y(2, 1, {"order": 0.5, "tempering": 1}, method="fast"), [0.05679012373])
        self.assert_close(y(1, 1, {"order": 1}, {"exchange_rate": 3, "weight": 0.5},
                            start="mobile"), [0.30559531504])
        self.assert_close(y(0.1, 5, {"density": lambda a: 6 * a * (1 - a)}, verify=True),
                          [0.79846511993])
        with self.assertRaises(ZeroDivisionError):
            y(1, 1, {"density": lambda a: 1 // 0})
        for cause, terms in (("whose weight is -1", [{"order": 1, "weight": -1}]),
                             ("has the key 'rate'", [{"rate": 1}]), ("list of terms", [0.5]),
                             ("must be a function", [{"density": "order"}])):
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                y(1, 1, *terms)
        with self.assertRaisesRegex(ValueError, "either alpha"):
            exact(derivative=[{"order": 1}])

    def test_an_order_for_each_row(self):
        self.assert_close(exact(-np.eye(2), 1, alpha=[0.5, 1]).values,
                          [scipy.special.erfcx(2), math.exp(-4)], 1e-8)

    def test_bad_input(self):
        for cause, keywords in (
                ("alpha is 1.5", {"alpha": 1.5}), ("alpha", {"alpha": np.linspace(0.5, 2, N)}),
                ("time", {"time": -1}), ("time", {"time": []}), ("time must", {"time": "soon"}),
                ("square", {"A": np.ones((2, 3))}), ("A has the shape", {"A": MODE}),
                ("A must hold real", {"A": LINE * 1j}), ("A must hold real", {"A": None}),
                ("not finite", {"A": LINE * np.nan}), ("not finite", {"u": MODE * np.inf}),
                ("u has the shape", {"u": MODE[1:]}), ("u has the shape", {"u": []}),
                ("mass is 0", {"mass": np.arange(N)}), ("source has", {"source": [1, 2]}),
                ("one of fast", {"method": "quick"}), ("paths", {"paths": 1.5}),
                ("paths", {"paths": 0}), ("seed", {"seed": -1}), ("tolerance", {"tolerance": -1}),
                ("entries", {"entries": [N]}), ("entries", {"entries": MODE > 0.5}),
                ("entries is empty", {"entries": []}), ("columns", {"functionals": [1, 2]}),
                ("diagonal", {"A": -LINE, "method": "fast"}), ("needs a source", {"in_time": abs}),
                ("must be a function", {"source": (MODE, 2.0)}), ("verify", {"verify": "no"}),
                ("breakpoints needs", {"breakpoints": [1]}),
                ("not finite", {"source": (MODE, abs), "breakpoints": [math.nan]}),
                ("", {"source": (MODE, lambda t: math.nan)})):
            with self.subTest(keywords=keywords), self.assertRaisesRegex(ValueError, cause):
                exact(**keywords)

    def test_messages_name_the_keywords(self):
        for cause, keywords in (
                ("^time is -1", {"time": -1}),
                ('^storage is dense, which only method="classic" has', {"storage": "dense"}),
                ("^source has an in_time", {"source": (MODE, lambda t: math.inf)})):
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                exact(**keywords)

    def test_one_triangle_gets_a_warning(self):
        with self.assertWarnsRegex(fracwalk.FracwalkWarning, "A is triangular"):
            exact(A=scipy.sparse.tril(LINE))

    def test_what_a_source_raises_reaches_the_caller(self):
        with self.assertRaises(ZeroDivisionError):
            exact(source=(MODE, lambda t: 1 // 0))
        with self.assertRaisesRegex(RuntimeError, "itself"):
            exact(source=(MODE, lambda t: exact()))
        self.assert_close(exact().values, decay(4) * MODE)

    def test_doubtful_results_warn_at_the_call(self):
        signs = np.random.default_rng(1).choice([-1.0, 1.0], (N, N)) - 3 * np.eye(N)
        for outcome, keywords in (("untrusted", {"A": signs, "alpha": 1, "time": 2}),
                                  ("tolerance_not_reached", {"tolerance": 1e-9, "time": 400})):
            with warnings.catch_warnings(record=True) as given:
                warnings.simplefilter("always")
                result = exact(method="fast", paths=1e4, **keywords)
            self.assertEqual(result.outcome, outcome)
            self.assertIn(fracwalk.UntrustedWarning, [warning.category for warning in given])
            self.assertEqual({warning.filename for warning in given}, {__file__})
            self.assertEqual(tuple(str(warning.message) for warning in given), result.warnings)
        with self.assertWarnsRegex(fracwalk.FracwalkWarning, "stiffness"):
            exact(-LINE, time=0.01)

    def test_the_docstring(self):
        self.assertEqual(tuple(doctest.testmod(fracwalk)), (0, 3))
