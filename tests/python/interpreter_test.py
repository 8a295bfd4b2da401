"""How the module lives in an interpreter: threads, signals, forks and the environment."""

import importlib.util
import os
import re
import sys
import unittest

from program import PATIENCE_SECONDS, SOURCE, ProgramTest

PRELUDE = """
import os, signal, threading, time, warnings
import numpy, scipy.sparse, fracwalk
A = scipy.sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (300, 300))
def solve(paths=1e4):
    return fracwalk.solve(A, numpy.arange(300), alpha=0.5, time=1e6, paths=paths).values.tolist()
def solve_for_days():
    warnings.simplefilter("ignore")
    solve(1e14)
"""


class Interpreter(ProgramTest):
    def python(self, script, **settings):
        return self.call(sys.executable, "-c", PRELUDE + script, env={**os.environ, **settings},
                         timeout=PATIENCE_SECONDS)

    def test_another_thread_runs_and_ctrl_c_stops_the_walk(self):
        self.python("""
before = solve()
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    solve_for_days()
    raise SystemExit("it ran to its end")
except KeyboardInterrupt:
    assert solve() == before
""")

    def test_the_interpreter_may_end_during_a_walk(self):
        self.python("threading.Thread(target=solve_for_days, daemon=True).start(); time.sleep(0.5)")

    def test_a_call_after_kokkos_has_stopped_is_refused(self):
        self.assertIn("has stopped", self.python("""
import atexit
@atexit.register
def late():
    try:
        solve()
    except RuntimeError as error:
        print(error)
solve()
"""))

    def test_any_thread_may_call(self):
        self.python("""
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(3) as pool:
    results = list(pool.map(solve, [1e4] * 6))
assert results == [solve()] * 6
""")

    def test_a_fork_works_before_the_first_solve_and_is_refused_after_it(self):
        self.assertEqual(self.python("""
def in_child():
    if os.fork() == 0:
        try:
            print(len(solve()))
        except RuntimeError as error:
            print("spawn" in str(error))
        raise SystemExit
    assert os.wait()[1] == 0
in_child()
solve()
in_child()
""").split(), ["300", "True"])

    def test_the_bits_do_not_depend_on_the_threads(self):
        self.assertEqual(*(self.python("print(solve())", OMP_NUM_THREADS=n) for n in "13"))

    def test_no_setting_ends_the_interpreter(self):
        script = """
try:
    print(solve())
except ValueError as error:
    print(error)
"""
        usual = self.python(script)
        for name, value in (("KOKKOS_NUM_THREADS", "0"), ("KOKKOS_NUM_THREADS", "many"),
                            ("KOKKOS_DEVICE_ID", "x"), ("KOKKOS_PROFILE_LIBRARY", "/none.so"),
                            ("OMP_NUM_THREADS", "0"), ("OMP_THREAD_LIMIT", "1"),
                            ("OMP_STACKSIZE", "900000G")):
            printed = self.python(script, **{"OMP_NUM_THREADS": "2", name: value})
            self.assertTrue(printed.endswith(usual) or f"{name}={value}" in printed, printed)

    def test_the_manual(self):
        for page in (SOURCE / "README.md", *(SOURCE / "docs").glob("*.md")):
            blocks = re.findall(r"^```python\n(.*?)^```", page.read_text(), re.M | re.S)
            if blocks and page.name != "tutorial.md":  # That has a test of its own.
                self.call(sys.executable, "-W", "error::RuntimeWarning", "-c", "\n".join(blocks))

    @unittest.skipUnless(importlib.util.find_spec("skfem"), "needs scikit-fem")
    def test_the_example(self):
        printed = self.call(sys.executable, SOURCE / "docs/example/heat.py")
        lines = re.findall(r"heat (\S+) by \w+, (\S+) ± (\S+)", printed)
        self.assertEqual(len(lines), 3)
        for field, walk, error in lines:
            self.assertAlmostEqual(float(field), float(walk), delta=5 * float(error) + 1e-5)
        self.assertIn("heat.png", self.files())
