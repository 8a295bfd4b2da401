"""Unpacks a bundle elsewhere, and starts it with the GPUs hidden.

    archive_test.py ARCHIVE
"""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ARCHIVE = Path(sys.argv.pop(1)).resolve()


class Archive(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="a node ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        subprocess.run(["tar", "-xzf", ARCHIVE, "-C", self.folder], check=True)
        self.bundle = self.folder / ARCHIVE.name.removesuffix(".tar.gz")

    def start(self, name: str, *words: str, **variables: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([str(self.bundle / name), *words], cwd=self.folder, text=True,
                              env={**os.environ, "CUDA_VISIBLE_DEVICES": "", **variables},
                              capture_output=True, timeout=60)

    def path_of_an_old_node(self) -> str:
        getconf = self.folder / "getconf"
        getconf.write_text("#!/bin/sh\necho glibc 2.17\n")
        getconf.chmod(0o755)
        return f"{self.folder}:{os.environ['PATH']}"

    def test_it_is_small(self) -> None:
        self.assertLess(ARCHIVE.stat().st_size, 40e6)

    def test_check_says_that_there_is_no_gpu(self) -> None:
        for path in os.environ["PATH"], self.path_of_an_old_node():
            run = self.start("check", PATH=path)
            self.assertIn("there is no GPU", run.stderr)
            self.assertEqual(run.returncode, 2)

    def test_an_old_node_lends_nothing_but_its_driver(self) -> None:
        for program in "fracwalk", "fracwalk-mini":
            run = self.start(program, "--help", PATH=self.path_of_an_old_node(), LD_DEBUG="libs")
            self.assertEqual(run.returncode, 0)
            # The shell that starts the program is traced too, but before the bundle's loader.
            trace = run.stderr[run.stderr.index(f"calling init: {self.bundle}"):]
            for library in re.findall(r"calling init: (.*)", trace):
                if not re.search(r"/lib(cuda|nvidia-.*)\.so", library):
                    self.assertIn(self.bundle, Path(library).parents)


if __name__ == "__main__":
    unittest.main()
