"""Runs the built program in a scratch folder. CTest's environment says where it is."""

import csv
import json
import os
import resource
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

PROGRAM = os.environ["FRACWALK_PROGRAM"]
BUILD = Path(PROGRAM).parent
SOURCE = Path(__file__).resolve().parents[2]
MPIEXEC = [word for word in os.environ.get("FRACWALK_MPIEXEC", "").split("|") if word]
RANK_COUNTS = (1, 2, 3) if MPIEXEC else (1,)
PATIENCE_SECONDS = 240  # Only turns a hang into a failure.

needs_mpi = unittest.skipUnless(MPIEXEC, "built without MPI")
needs_memory_cap = unittest.skipIf(
    os.environ.get("FRACWALK_SANITIZE") == "1", "the sanitizers reserve terabytes")

DECK = """\
problem: {type: laplacian2d, m: 8}
equation:
  time: 0.1
  alpha: 0.5
initial: {type: impulse}
run: {paths: 2e4}
output: {solution: y.csv, report: report.json}
"""


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


class ProgramTest(unittest.TestCase):
    """Arguments with an = sign and no leading dash are passed with --set."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="fracwalk-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.write("deck.yaml", DECK)

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def files(self):
        return {path.name for path in self.folder.iterdir()} - {"deck.yaml"}

    def start(self, *arguments, deck="deck.yaml", ranks=1, threads=1, memory=None, wrapper=()):
        command = [*MPIEXEC, str(ranks)] if ranks > 1 else []
        command += [*wrapper, PROGRAM] + ([deck] if deck else [])
        for argument in arguments:
            command += ["--set", argument] if "=" in argument and argument[0] != "-" else [argument]

        def cap_memory():
            if memory:
                resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))

        process = subprocess.Popen(
            command, cwd=self.folder, env={**os.environ, "OMP_NUM_THREADS": str(threads)},
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            errors="replace", preexec_fn=cap_memory)
        self.addCleanup(self.end, process)
        return process

    @staticmethod
    def end(process):
        with process:
            process.send_signal(signal.SIGTERM if process.args[0] != PROGRAM else signal.SIGKILL)

    def finish(self, process, status=0):
        out, err = process.communicate(timeout=PATIENCE_SECONDS)
        self.assertEqual(process.returncode, status, out + err)
        return subprocess.CompletedProcess(process.args, status, out, err)

    def call(self, *command, **how):
        """Any other command, which must succeed. Returns what it prints."""
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, **how)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def fracwalk(self, *arguments, status=0, **how):
        return self.finish(self.start(*arguments, **how), status)

    def assert_refused(self, message, *arguments, **how):
        before = self.files()
        errors = self.fracwalk(*arguments, status=2, **how).stderr
        self.assertEqual(errors.count(message), 1, errors)
        self.assertEqual(self.files(), before)

    def wait_until(self, condition, process):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            self.assertIsNone(process.poll(), "the program ended early")
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)

    def report(self):
        text = (self.folder / "report.json").read_text(encoding="utf-8")
        return json.loads(text, parse_constant=refuse_constant)

    def checksum(self, *arguments, **how):
        self.fracwalk(*arguments, **how)
        return self.report()["checksum"]

    def rows(self, name="y.csv"):
        with open(self.folder / name, newline="") as file:
            return [{key: float(text) for key, text in row.items()} for row in csv.DictReader(file)]
