"""The scaling study, with a stand-in for Slurm."""

import csv
import os
import sys

from program import DECK, PROGRAM, SOURCE, ProgramTest

ODD_NAME = "it's $(touch injected) `touch injected`\n#SBATCH --nodes=9.yaml"


class Scaling(ProgramTest):
    def study(self, *arguments):
        self.call(sys.executable, "-B", SOURCE / "benchmarks/scaling.py", "--program", PROGRAM,
                  "--paths", "3000", *arguments)

    def table(self, name):
        with open(self.folder / "scaling" / name, newline="") as file:
            return list(csv.DictReader(file))

    def test_a_strong_study_walks_the_same_paths_at_every_count(self):
        self.study("strong", "deck.yaml")
        first, second = self.table("scaling.csv")
        self.assertEqual((first["paths"], first["efficiency"]), ("3000", "1.0"))
        self.assertEqual(second["turns"], "5")
        self.assertLess(float(second["least_efficiency"]), float(second["most_efficiency"]))
        self.assertEqual(first["checksum"], second["checksum"])
        self.assertEqual(self.table("projection.csv")[-1]["cores"], "16384")
        self.assertEqual((self.folder / "scaling/scaling.png").read_bytes()[1:4], b"PNG")

    def test_job_scripts_keep_a_name_as_text(self):
        self.write(ODD_NAME, DECK)
        self.write("srun", '#!/bin/sh\nshift\nexec "$@"\n')
        (self.folder / "srun").chmod(0o755)
        self.study("weak", ODD_NAME, "--slurm")
        for job in (self.folder / "scaling").glob("*.sbatch"):
            # Slurm reads options only up to the first command.
            self.assertNotIn("nodes=9", job.read_text().partition("\nexport")[0])
            self.call("sh", job, env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"})
        self.study("weak", ODD_NAME, "--collect")
        self.assertEqual([row["paths"] for row in self.table("scaling.csv")], ["3000", "6000"])
        self.assertNotIn("injected", self.files())
