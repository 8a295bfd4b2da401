"""The scaling study, with stand-ins for Slurm and for a program on GPUs."""

import csv
import json
import os
import subprocess
import sys

from program import BUILD, DECK, MPIEXEC, PROGRAM, SOURCE, ProgramTest, needs_mpi

SCRIPT = SOURCE / "benchmarks/scaling.py"
MINI = f"{PROGRAM}-mini"
ODD_NAME = "it's $(touch injected) `touch injected`\n#SBATCH --nodes=9.yaml"
SOLID = """\
problem:
  type: grid
  cells: [8, 8, 8]
equation: {alpha: 0.5, time: 0.1}
initial: {type: constant, value: 1}
run: {method: deterministic}
"""

SRUN = """#!/bin/sh
for word; do
  case $word in
    --ntasks=*) export TASKS=${word#*=} ;;
    --*) ;;
    *) break ;;
  esac
  shift
done
exec "$@"
"""

# It starts only under srun, as a login node has no GPU. Each GPU walks RATE paths a second, and
# loses a fifth of that on several nodes.
GPU_PROGRAM = f"""#!{sys.executable} -S
import json, os, sys
ranks = int(os.environ.get("TASKS") or sys.exit("no device"))
settings = dict(word.split("=", 1) for word in sys.argv if "=" in word)
paths = int(settings.get("run.paths", 100))
seconds = paths / ranks / float(os.environ.get("RATE", 1e8)) / (0.8 if ranks > 4 else 1)
backend = os.environ.get("BACKEND", "Cuda")
report = dict(
    backend=backend, method="fast", ranks=ranks, threads=int(os.environ["OMP_NUM_THREADS"]),
    unknowns=1000, paths=paths, paths_checksum=str(paths), paths_per_second=paths / seconds,
    seconds=dict(solve=seconds), timers=dict(walk=dict(max=seconds)),
    strategy=dict(batch_paths=16384), machine=dict(ranks_on_node=min(ranks, 4)),
    verification=dict(status="passed"),
    benchmark=dict(valid=seconds >= 60, broken_rules=[] if seconds >= 60 else ["Too short."]))
with open(json.loads(settings["output"])["report"], "w") as file:
    json.dump(report, file)
"""
ON_GPUS = ("network_small_fast", "--program", "./on_gpus", "--gpus-per-node", "4",
           "--cores-per-node", "64", "--turns", "3")


class StudyTest(ProgramTest):
    def setUp(self):
        super().setUp()
        for name, text in (("srun", SRUN), ("on_gpus", GPU_PROGRAM)):
            self.write(name, text)
            (self.folder / name).chmod(0o755)
        self.out = self.folder / "scaling"

    def study(self, *arguments):
        return self.call(sys.executable, "-B", SCRIPT, "--program", PROGRAM, *arguments)

    def table(self, name="scaling.csv"):
        with open(self.out / name, newline="") as file:
            return list(csv.DictReader(file))

    def column(self, name):
        return [row[name] for row in self.table()]

    def directives(self, job):
        # Slurm reads options only up to the first command.
        header = (self.out / f"{job}.sbatch").read_text().partition("\nexport")[0]
        return dict(line.removeprefix("#SBATCH --").partition("=")[::2]
                    for line in header.splitlines() if line.startswith("#SBATCH"))

    def run_job(self, job, status=0, **variables):
        environment = {**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}",
                       "TASKS": self.directives(job)["ntasks"], **variables}
        done = subprocess.run(["sh", self.out / f"{job}.sbatch"], env=environment,
                              cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr

    def run_jobs(self):
        for job in sorted(self.out.glob("*.sbatch")):
            self.run_job(job.stem)


class OnThisMachine(StudyTest):
    def test_a_strong_study_walks_the_same_paths_at_every_count(self):
        self.study("strong", "deck.yaml", "--paths", "3000")
        first, second = self.table()
        self.assertEqual((first["paths"], first["efficiency"]), ("3000", "1.0"))
        self.assertEqual(second["turns"], "5")
        self.assertLess(float(second["least_efficiency"]), float(second["most_efficiency"]))
        self.assertEqual(first["checksum"], second["checksum"])
        self.assertEqual([second[key] for key in ("nodes", "gpus", "unknowns", "valid")],
                         ["1", "0", "64", "false"])
        self.assertEqual(self.table("projection.csv")[-1]["cores"], "16384")
        self.assertEqual((self.out / "scaling.png").read_bytes()[1:4], b"PNG")

    def test_the_pilot_sizes_a_weak_study_of_the_mini_app(self):
        printed = self.study("weak", "laplacian_small_fast", "--program", MINI, "--seconds", "0.1",
                             "--turns", "3")
        one, two = map(int, self.column("paths"))
        self.assertEqual(two, 2 * one)
        self.assertTrue(0.01 < float(self.column("seconds")[0]) < 3)
        self.assertIn("ranks1_threads2 is not valid", printed)
        self.assertEqual(self.column("broken_rules")[0].count("at least 60 s"), 1)
        self.assertFalse((self.out / "projection.csv").exists())

    @needs_mpi
    def test_the_cells_of_a_weak_study_grow_with_the_ranks(self):
        self.write("solid.yaml", SOLID)
        for kind, unknowns in (("strong", ["512", "512"]), ("weak", ["512", "1000"])):
            self.study(kind, "solid.yaml", "--ranks", "1,2", "--turns", "3",
                       "--launcher", " ".join([*MPIEXEC, "{ranks}"]))
            self.assertEqual(self.column("unknowns"), unknowns)
            self.assertGreater(float(self.column("unknowns_per_second")[1]), 0)
        self.assertEqual(len(list(self.out.glob("earlier1/ranks*.json"))), 6)

    def test_the_installed_copy_needs_no_checkout_and_no_package(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved")
        (prefix / "bin/fracwalk").unlink()  # As where only the mini-app was built.
        self.call(sys.executable, "-S", prefix / "bin/fracwalk-scaling", "weak",
                  "network_small_fast", "--paths", "1000", "--threads", "1", "--slurm")
        job = (self.out / "ranks1_threads1.sbatch").read_text()
        self.assertIn(f"{prefix}/bin/fracwalk-mini {prefix}/share/fracwalk/inputs/", job)
        self.assertNotIn(f"{SOURCE}/", (self.out / "pilot.sbatch").read_text())
        self.run_jobs()
        self.call(sys.executable, "-S", prefix / "bin/fracwalk-scaling", "weak",
                  "network_small_fast", "--threads", "1", "--collect")
        self.assertEqual(self.column("paths"), ["1000"])


class InJobs(StudyTest):
    def test_job_scripts_keep_a_name_as_text(self):
        self.write(ODD_NAME, DECK)
        self.study("weak", ODD_NAME, "--paths", "3000", "--slurm")
        self.assertNotIn("nodes", self.directives("ranks1_threads1"))
        self.run_jobs()
        self.study("weak", ODD_NAME, "--paths", "3000", "--collect")
        self.assertEqual(self.column("paths"), ["3000", "6000"])
        self.assertNotIn("injected", self.files())

    def test_a_weak_study_on_64_nodes_counts_gpus(self):
        study = ("weak", *ON_GPUS, "--ranks", "1,4,256", "--account", "m1", "--partition", "gpu")
        self.study(*study, "--slurm")
        expected = {"nodes": "64", "ntasks": "256", "ntasks-per-node": "4", "gpus-per-node": "4",
                    "cpus-per-task": "16", "account": "m1", "partition": "gpu", "time": "0:21:00"}
        self.assertLessEqual(expected.items(), self.directives("ranks256_threads16").items())
        self.run_jobs()
        self.study(*study, "--collect")
        self.assertEqual(self.column("nodes"), ["1", "1", "64"])
        self.assertEqual(self.column("gpus"), ["1", "4", "256"])
        self.assertEqual(self.column("valid"), ["true"] * 3)
        self.assertAlmostEqual(float(self.column("seconds")[0]), 75, delta=1)
        self.assertAlmostEqual(float(self.column("efficiency")[2]), 0.8)

    def test_a_strong_study_is_valid_on_its_largest_layout_and_fits_its_smallest(self):
        study = ("strong", *ON_GPUS, "--nodes", "1,64", "--time-limit", "3:00:00")
        self.study(*study, "--slurm")
        # The largest job starts first, so it runs the pilot.
        for job in ("ranks256_threads16", *(f"ranks4_threads16_turn{k}" for k in (1, 2, 3))):
            self.run_job(job)
        self.study(*study, "--collect")
        self.assertEqual(len(set(self.column("paths"))), 1)
        self.assertEqual(self.column("valid"), ["true"] * 2)
        self.assertAlmostEqual(float(self.column("seconds")[0]), 64 * 75, delta=64)

    def test_one_short_turn_or_another_checksum_marks_its_layout(self):
        study = ("strong", *ON_GPUS, "--ranks", "1,2,4")
        self.study(*study, "--slurm")
        self.run_jobs()
        for ranks, change in ((2, {"benchmark": {"broken_rules": ["Too short."]}}),
                              (4, {"paths_checksum": "other"})):
            file = self.out / f"ranks{ranks}_threads16_turn3.json"
            file.write_text(json.dumps({**json.loads(file.read_text()), **change}))
        self.study(*study, "--collect")
        self.assertEqual(self.column("valid"), ["true", "false", "false"])

    def test_the_first_job_finds_what_a_login_node_cannot(self):
        self.study("weak", *ON_GPUS, "--nodes", "1,64", "--paths", "1e10", "--slurm")
        self.assertIn("would stand idle", self.run_job("pilot", 1, BACKEND="OpenMP"))
        self.assertIn("started 1 ranks for 4", self.run_job("pilot", 1, TASKS="1"))
        self.assertIn("--time-limit 750", self.run_job("pilot", 1, RATE="1e6"))
        self.run_job("pilot")

    def test_each_core_gets_five_batches(self):
        self.study("weak", "network_small_fast", "--program", "./on_gpus", "--slurm")
        self.run_job("pilot", BACKEND="OpenMP", RATE="1000")
        self.assertEqual((self.out / "paths.txt").read_text(), "82000\n")

    def test_the_other_jobs_wait_for_the_first(self):
        self.write("sbatch", '#!/bin/sh\necho "$@" >> submitted\necho "17;cluster"\n')
        (self.folder / "sbatch").chmod(0o755)
        self.study("weak", *ON_GPUS, "--nodes", "2", "--slurm")
        self.call("scaling/submit.sh", "--qos=low",
                  env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"})
        self.assertEqual((self.out / "submitted").read_text().splitlines(), [
            "--parsable --qos=low pilot.sbatch",
            "--dependency=afterok:17 --kill-on-invalid-dep=yes --qos=low ranks8_threads16.sbatch"])

    def test_a_site_gives_its_template_and_launcher(self):
        self.write("site", "#!/bin/bash\n#PBS -l select={nodes}:ngpus={gpus_per_node}\n"
                           "{modules}\ncd ${workdir}\n{commands}\n")
        self.study("weak", *ON_GPUS, "--nodes", "8", "--template", "site", "--modules", "gcc,cuda",
                   "--launcher", "mpiexec -n {ranks} --ppn {ranks_per_node}", "--slurm")
        job = (self.out / "ranks32_threads16.sbatch").read_text()
        self.assertIn("select=8:ngpus=4\nmodule load gcc cuda || exit\ncd ${workdir}\n", job)
        self.assertEqual(job.count("\nmpiexec -n 32 --ppn 4 "), 3)


class Mistakes(StudyTest):
    def test_each_is_named_and_nothing_is_left_to_submit(self):
        self.write("bad.yaml", DECK.replace("alpha", "alfa"))
        self.write("solid.yaml", SOLID)
        self.write("no_grid.yaml", DECK.replace("paths: 2e4", "method: deterministic"))
        self.write("no_commands", "#!/bin/sh\n")
        self.write("plain", "#!/bin/sh\n{commands}\n")
        self.write("nodes", "#!/bin/sh\n#SBATCH -N {nodes}\n{commands}\n")
        self.write("typo", "#!/bin/sh\n#SBATCH -N {node}\n{commands}\n")
        for words, message in {
            "bad.yaml --slurm": "alfa",
            f"bad.yaml --slurm --program {MINI}": "equation.alpha",
            "absent.yaml --slurm": "no deck",
            "network_target_fast --slurm": "sized by a rank's memory",
            "deck.yaml --slurm --program absent": "not a program",
            "deck.yaml --slurm --threads 8 --cores-per-node 4": "do not fit",
            "deck.yaml --slurm --ranks 4 --threads 2 --cores-per-node 4 --gpus-per-node 4": "fit",
            "deck.yaml --slurm --ranks 4 --max-cores 2": "leaves no layout",
            "deck.yaml --slurm --nodes 2": "--nodes needs",
            "deck.yaml --slurm --time-limit 1": "over --time-limit",
            "deck.yaml --slurm --time-limit 1:30": "HOURS:MM:SS",
            "deck.yaml --slurm --paths 0": "positive",
            "deck.yaml --slurm --paths 10 --seconds 5": "does not go with",
            "deck.yaml --slurm --template absent": "absent",
            "deck.yaml --slurm --template no_commands": "needs {commands}",
            "deck.yaml --slurm --template plain --account m1": "--account would be lost",
            "deck.yaml --slurm --template nodes": "needs --cores-per-node",
            "deck.yaml --slurm --template typo": "has {node}",
            "deck.yaml --slurm --ranks 1,2 --launcher mpirun": "needs {ranks}",
            "deck.yaml --slurm --gpus-per-node 4 --threads-a-rank 2": "simulation",
            "deck.yaml --account m1": "needs --slurm",
            "deck.yaml --launcher srun": "has only 1",
            "deck.yaml --ranks 2 --launcher env": "started 1 ranks for 2",
            "deck.yaml --nodes 2 --cores-per-node 2": "several nodes",
            "deck.yaml --gpus-per-node 1": "would stand idle",
            "deck.yaml --collect": "0 of the 10 reports",
            "solid.yaml --slurm --paths 100": "is for a walk",
            "solid.yaml --slurm --ranks 1,5000000": "the most is",
            "no_grid.yaml --slurm": "needs a grid",
        }.items():
            with self.subTest(words):
                done = subprocess.run(
                    [sys.executable, "-B", SCRIPT, "--program", PROGRAM, "weak", *words.split()],
                    cwd=self.folder, capture_output=True, text=True)
                self.assertNotEqual(done.returncode, 0)
                self.assertIn(message, done.stderr)
                self.assertNotIn("Traceback", done.stderr)
                self.assertEqual(list(self.out.glob("*")), [])
