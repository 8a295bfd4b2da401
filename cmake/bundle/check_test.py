"""Runs the bundle's `check` on a CPU build, and on programs and decks that are broken.

    check_test.py FRACWALK FRACWALK_MINI
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
INPUTS = HERE.parent.parent / "inputs"
FRACWALK, MINI = (str(Path(sys.argv.pop(1)).resolve()) for _ in range(2))


class Check(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="a node ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def check(self, status: int, *words: str) -> str:
        command = [str(HERE / "check"), "--quick", "--fracwalk", FRACWALK, "--mini", MINI,
                   "--inputs", str(INPUTS), *words]
        run = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=300,
                             env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"})
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)
        return run.stdout + run.stderr

    def steps(self, status: str) -> dict[str, Any]:
        results = json.loads((self.folder / "check.json").read_text())
        steps = {f"{step['part']} {step['name']}": step for step in results["steps"]
                 if step["status"] == status}
        self.assertEqual(results[status], len(steps))
        return steps

    def script(self, name: str, text: str) -> str:
        path = self.folder / name
        path.write_text(f"#!/bin/bash\n{text}\n")
        path.chmod(0o755)
        return str(path)

    def edited(self, program: str, edit: str) -> str:
        """The program, with a command of sed's applied to its report."""
        return self.script("edited", f"""'{program}' "$@" || exit
            report=${{*: -1}}; report=${{report#*\\'}}; sed -i '{edit}' "${{report%\\'*}}" """)

    def inputs_of(self, *names: str) -> str:
        (self.folder / "benchmarks").mkdir()
        for name in names:
            shutil.copy(INPUTS / f"benchmarks/{name}.yaml", self.folder / "benchmarks")
        return str(self.folder)

    def test_a_good_build_passes(self) -> None:
        print(self.check(0))
        passed = self.steps("passed")
        for deck in INPUTS.glob("benchmarks/*_small_*.yaml"):
            if "reference_checksum" in deck.read_text():
                self.assertIn(f"checksums fracwalk {deck.stem}", passed)
        self.assertIn("checksums fracwalk-mini fem_small_fast", passed)
        for solver in "classic", "stride", "clock", "renewal", "series":
            self.assertIn(f"solvers {solver}", passed)
        swept = passed["sweep network_small_fast block_threads=64"]["report"]
        self.assertGreater(swept["walk_paths_per_second"], 0)

    def test_a_wrong_checksum_fails_alone(self) -> None:
        inputs = self.inputs_of("block_small_fast", "laplacian_small_fast")
        deck = self.folder / "benchmarks/block_small_fast.yaml"
        deck.write_text(re.sub(r'checksum: "\w+"', f'checksum: "{"0" * 16}"', deck.read_text()))
        self.check(1, "--inputs", inputs, "checksums")
        self.assertEqual(list(self.steps("failed")), ["checksums fracwalk block_small_fast"])
        self.assertIn("checksums fracwalk laplacian_small_fast", self.steps("passed"))

    def test_an_unchecked_solution_fails(self) -> None:
        self.check(1, "--fracwalk", self.edited(FRACWALK, 's/"passed"/"unchecked"/'), "solvers")
        self.assertEqual(len(self.steps("failed")), 5)

    def test_a_setting_that_changes_the_checksum_fails(self) -> None:
        mini = self.edited(MINI, r's/"paths_checksum": "/&' + "'$$'/")
        self.check(1, "--mini", mini, "sweep")
        self.assertEqual(len(self.steps("failed")), 2)

    def test_it_goes_on_after_a_crash(self) -> None:
        mini = self.script("crash", r"""printf '"\\ \t\377\0\n'; kill -SEGV $$""")
        self.check(1, "--mini", mini, "--inputs", self.inputs_of("laplacian_small_fast"),
                   "checksums")
        failed = self.steps("failed")["checksums fracwalk-mini laplacian_small_fast"]
        self.assertEqual((failed["exit_status"], failed["report"]), (139, None))
        self.assertIn("checksums fracwalk laplacian_small_fast", self.steps("passed"))

    def test_it_goes_on_after_a_hang(self) -> None:
        self.check(1, "--mini", self.script("hang", "sleep 1000"), "--seconds", "8",
                   "--inputs", self.inputs_of("laplacian_small_fast"), "checksums", "solvers")
        failed = self.steps("failed")
        self.assertIn("stopped", failed["checksums fracwalk-mini laplacian_small_fast"]["note"])
        self.assertIn("solvers classic", self.steps("passed"))

    def test_a_finding_of_the_sanitizer_fails(self) -> None:
        self.script("compute-sanitizer", """while [[ $1 == --* ]]; do shift 2; done
            [[ $2 != *clock.yaml ]] || { echo Invalid write; exit 9; }
            exec "$@" """)
        on_gpu = self.edited(FRACWALK, 's/"backend": ".*"/"backend": "Cuda"/')
        self.check(1, "--fracwalk", on_gpu, "sanitizer")
        self.assertEqual(list(self.steps("failed")), ["sanitizer clock"])

    def test_it_refuses_another_gpu(self) -> None:
        program = self.script("other", "echo likely mismatch of architecture; exit 2")
        self.assertIn("another GPU", self.check(2, "--fracwalk", program))

    def test_it_refuses_bad_options(self) -> None:
        for words in (["--seconds", "soon"], ["--output"], ["--output", "no/such.json"],
                      ["--mini", "none"], ["--inputs", "none"], ["timing"]):
            self.assertIn("check: ", self.check(2, *words))


if __name__ == "__main__":
    unittest.main()
