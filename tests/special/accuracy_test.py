"""The elementary functions and the random times, against mpmath at 40 digits."""

import random
import subprocess
import unittest

from program import BUILD

try:
    import mpmath as mp
except ImportError:
    mp = None

COUNT = 10_000
ORDERS = (1e-3, 0.01, 0.1, 0.5, 0.7, 0.9, 0.999, 1 - 1e-9)


@unittest.skipUnless(mp, "mpmath is missing")
class Accuracy(unittest.TestCase):
    def setUp(self):
        mp.mp.dps = 40
        self.random = random.Random(1)

    def uniform(self):
        """As the walks make them, with as many near either end as in the middle."""
        whole = int(2 ** self.random.choice([self.random.uniform(0, 52), 52])
                    * self.random.random())
        number = (whole + 0.5) / 2**52
        return self.random.choice([number, 1 - number])

    def worst(self, name, arguments, exact):
        lines = "".join(f"{name} {' '.join(map(repr, (*row, 0, 0, 0)[:4]))}\n" for row in arguments)
        values = subprocess.check_output([BUILD / "tests/special/evaluate_samplers"], input=lines,
                                         text=True).split()
        self.assertEqual(len(values), len(arguments))
        return max(abs(float(value) / exact(*map(mp.mpf, row)) - 1)
                   for row, value in zip(arguments, values))

    def test_log2(self):
        numbers = [x for _ in range(COUNT) for x in (
            self.uniform(), self.random.uniform(0.5, 2), 2 ** self.random.uniform(-1022, 1023.9))]
        self.assertLess(self.worst("log2", [(x,) for x in numbers], lambda x: mp.log(x, 2)), 6e-16)

    def test_exp2(self):
        numbers = [self.random.uniform(-end, end) for _ in range(COUNT) for end in (1, 950)]
        self.assertLess(self.worst("exp2", [(x,) for x in numbers], lambda x: 2**x), 5e-16)

    def test_sin_pi(self):
        pairs = [(x, 1 - x) for x in (self.uniform() for _ in range(2 * COUNT))]
        self.assertLess(self.worst("sin_pi", pairs, lambda x, _: mp.sinpi(x)), 6e-16)

    def test_waits(self):
        def exact(alpha, u, v, inverse_rate):
            ratio = mp.sin(alpha * mp.pi) / mp.tan(alpha * mp.pi * v) - mp.cos(alpha * mp.pi)
            return -mp.log(u) * (ratio * inverse_rate) ** (1 / alpha)

        mp.mp.dps = 60  # The paper's form cancels.
        for alpha in ORDERS:
            for doublings, bound in ((10, 2e-15 / alpha + 3e-15), (900, 2e-15 / alpha + 2e-13)):
                rows = []
                for _ in range(COUNT // 20):
                    v, power = self.uniform(), self.random.uniform(-doublings, doublings)
                    ratio = mp.sinpi(alpha * (1 - mp.mpf(v))) / mp.sinpi(alpha * mp.mpf(v))
                    rows.append((alpha, self.uniform(), v, float(2 ** (power * alpha) / ratio)))
                with self.subTest(alpha=alpha, doublings=doublings):
                    self.assertLess(self.worst("wait", rows, exact), bound)

    def test_operational_times(self):
        def exact(alpha, u, v):
            return ((-mp.log(u) / mp.sinpi((1 - alpha) * v)) ** (1 - alpha) * mp.sinpi(v)
                    / mp.sinpi(alpha * v) ** alpha)

        rows = [(alpha, self.uniform(), self.uniform()) for alpha in ORDERS for _ in range(500)]
        self.assertLess(self.worst("operational_time", rows, exact), 2e-14)
