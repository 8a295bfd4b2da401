"""Runs every `yaml` and `sh` block of the manual, and follows its links.

The commands run in a stand-in for the checkout. Benchmarks get --quick.
"""

import os
import re
import sys

from program import BUILD, MPIEXEC, SOURCE, ProgramTest

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]

NEEDS_MPI = "mpirun|--ranks|composites|mini_app|solids|two_cores"
QUICK_BENCHMARK = rf"{sys.executable} \g<0> --quick --program build/fracwalk"

# The real script has built this program and started these tests, so only its last step is left.
QUICKSTART = """#!/bin/sh
[ "$1" = mini ] && exec build/fracwalk-mini inputs/benchmarks/network_small_fast.yaml
[ "$1" = test ] || [ "$1" = python ] || exec build/fracwalk "${@:-inputs/laplacian2d.yaml}"
"""


def blocks(language):
    found = [(page.name, text) for page in PAGES
             for text in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)]
    assert found
    return found


def anchors(page):
    return {re.sub(r"[^\w -]", "", title).replace(" ", "-").lower()
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


class Manual(ProgramTest):
    def setUp(self):
        super().setUp()
        for name in ("benchmarks", "docs", "inputs"):
            (self.folder / name).symlink_to(SOURCE / name)
        (self.folder / "data").symlink_to(SOURCE / "inputs/data")  # For decks shown from inputs/.
        (self.folder / "build").symlink_to(BUILD)
        self.write("quickstart", QUICKSTART)
        (self.folder / "quickstart").chmod(0o755)

    def test_decks(self):
        for page, text in blocks("yaml"):
            with self.subTest(page=page, deck=text):
                self.write("deck.yaml", text)
                self.fracwalk(threads=2)

    def test_commands(self):
        environment = {**os.environ, "HOME": str(self.folder), "PYTHONDONTWRITEBYTECODE": "1"}
        for page, text in blocks("sh"):
            for command in text.replace("\\\n", "").splitlines():
                if not MPIEXEC and re.search(NEEDS_MPI, command):
                    continue
                command = re.sub(r"^benchmarks/\S+", QUICK_BENCHMARK, command)
                with self.subTest(page=page, command=command):
                    self.call("sh", "-c", command, env=environment)

    def test_links(self):
        for page in PAGES:
            prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
            for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, file=file, anchor=anchor):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))
