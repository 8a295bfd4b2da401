"""fracwalk-mini gives fracwalk's checksums, checks its result, and refuses what it lacks."""

import json
import math
import os
import resource
import subprocess

from program import (BUILD, MPIEXEC, PATIENCE_SECONDS, RANK_COUNTS, SOURCE, ProgramTest,
                     needs_memory_cap)

MINI = os.environ.get("FRACWALK_MINI", BUILD / "fracwalk-mini")
DECKS = SOURCE / "inputs/benchmarks"

IMPORT = """\
problem: {type: matrix, file: a.mtx}
equation: {alpha: 0.6, time: 40}
initial: {type: impulse, index: 20}
run:
  entries: [17, 24]
  paths: 3e5
  plan:
    batch_paths: 512
    leaps: [{steps: 2, room: [1], least_members: 2}, {steps: 4, room: [2], least_members: 2}]
"""


def chain(size=60, up=1.0, loss=0.0, kind="general"):
    entries = [f"{i} {i} {-1 - up - loss}" for i in range(1, size + 1)]
    entries += [f"{i + 1} {i} 1" for i in range(1, size)]
    entries += [f"{i} {i + 1} {up}" for i in range(1, size) if kind == "general"]
    return "\n".join([f"%%MatrixMarket matrix coordinate real {kind}", "% a chain",
                      f"{size} {size} {len(entries)}", *entries, ""])


class Mini(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("deck.yaml", IMPORT)
        self.write("a.mtx", chain())

    def mini(self, *settings, deck="deck.yaml", ranks=1, threads=1, status=0, memory=None, **env):
        """Returns the report, or else what went wrong."""
        command = [*([*MPIEXEC, str(ranks)] if ranks > 1 else []), MINI, deck]
        for setting in ("output={report: mini.json}", *settings):
            command += ["--set", setting]
        done = subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, timeout=PATIENCE_SECONDS,
            env={**os.environ, "OMP_NUM_THREADS": str(threads), "ASAN_OPTIONS": "detect_leaks=0",
                 **env},
            preexec_fn=memory and (lambda: resource.setrlimit(resource.RLIMIT_DATA, (memory,) * 2)))
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stderr if status == 2 else json.loads((self.folder / "mini.json").read_text())

    def assert_as_fracwalk(self, *settings, deck="deck.yaml"):
        report = self.mini(*settings, deck=deck)
        self.assertEqual(report["verification"]["status"], "passed")
        self.fracwalk("output={report: report.json}", "run.verify=true", *settings, deck=deck)
        self.assertEqual(report["paths_checksum"], self.report()["paths_checksum"])
        self.assertEqual(report["paths"], self.report()["paths"])
        return report["paths_checksum"]

    def test_the_benchmarks_on_any_ranks_threads_and_launch(self):
        for name, *settings in (("laplacian_small_fast", "run.paths=2e4"),
                                ("laplacian_small_classic", "run.paths=2e4", "problem.m=9"),
                                ("leaps_small_fast", "run.paths=2e4"),
                                ("network_small_fast", "run.paths=2e4", "problem.m=40"),
                                ("network_small_classic", "run.paths=1e4", "problem.m=40")):
            with self.subTest(name):
                deck = DECKS / f"{name}.yaml"
                sums = {self.assert_as_fracwalk(*settings, deck=deck)}
                settings.append("run.verify=false")
                sums.add(self.mini(*settings, deck=deck,
                                   ranks=RANK_COUNTS[:2][-1])["paths_checksum"])
                sums.add(self.mini(*settings, "run.launch=gpu", deck=deck,
                                   threads=2)["paths_checksum"])
                self.fracwalk("output={report: report.json}", *settings, deck=deck,
                              ranks=RANK_COUNTS[:2][-1])
                self.assertEqual(sums, {self.report()["paths_checksum"]})

    def test_imported_matrices(self):
        for matrix, *settings in ((chain(up=1.2),),
                                  (chain(loss=0.1), "run.method=classic", "run.plan.leaps=null"),
                                  (chain(loss=0.1, kind="symmetric"), "run.entries=null"),
                                  (chain(up=-0.2), "equation.time=0.5", "run.entries=[20, 21]"),
                                  (chain().replace("\n", "\r\n"), "problem.scale=2")):
            with self.subTest(settings):
                self.write("a.mtx", matrix)
                self.assert_as_fracwalk(*settings)

    def test_a_full_vector_from_a_box(self):
        self.assert_as_fracwalk("run.paths=3e4", "problem.m=30", "run.entries=null",
                                deck=DECKS / "leaps_small_fast.yaml")

    def test_a_size_as_a_share_of_the_memory(self):
        deck = DECKS / "network_target_fast.yaml"
        sizes = [self.mini(f"problem.memory_share={share}", "run.paths=100", "run.verify=false",
                           deck=deck)["unknowns"] for share in (1e-5, 4e-5)]
        self.assertAlmostEqual(math.sqrt(sizes[1]), 2 * math.sqrt(sizes[0]), delta=2)
        self.assert_as_fracwalk("problem.memory_share=1e-5", "run.paths=2e4", deck=deck)

    def test_few_paths_pass_nothing(self):
        self.assertEqual(self.mini("run.paths=40")["verification"]["status"], "unchecked")

    def test_the_resolution_is_five_standard_errors_over_the_value(self):
        # On one node a classic path scores 1 with the chance exp(-t), or else 0.
        self.write("a.mtx", chain(size=1))
        report = self.mini("equation={alpha: 1, time: 0.5}", "initial.index=1", "run.entries=[1]",
                           "run.method=classic", "run.plan={batch_paths: 1}", "run.paths=1e5")
        expected = 5 * math.sqrt((math.e - 1) / 1e5) + 15 * math.e / 1e5
        self.assertAlmostEqual(report["verification"]["resolution"], expected, delta=1e-3)

    def test_other_spellings_give_the_same_paths(self):
        expected = self.mini()["paths_checksum"]
        self.write("a.mtx", chain().replace("\n2 2", "\n \t\n2 2") + "   \n")
        self.write("deck.yaml", f"---\n{IMPORT}  verify: TRUE\n...\n")
        report = self.mini()
        self.assertEqual(report["paths_checksum"], expected)
        self.assertEqual(report["verification"]["status"], "passed")
        self.assertEqual(self.mini("run.verify=False")["verification"]["status"], "unchecked")

    def test_a_deck_is_one_map(self):
        for text in ("", "words", f"# A chain\n{IMPORT}".replace("\n", "\r"),
                     IMPORT + "---\nequation: {alpha: 0.9}\n"):
            with self.subTest(text):
                self.write("deck.yaml", text)
                self.assertIn("deck.yaml: the deck must be one YAML map", self.mini(status=2))

    def test_a_wrong_result_fails(self):
        # Each jump doubles the weight, and with this seed so few paths miss the heavy ones.
        self.write("a.mtx", chain(loss=-1))
        report = self.mini("run.entries=[20]", "run.paths=100", "run.plan={batch_paths: 1}",
                           "equation={alpha: 1, time: 12}", "run.method=classic", "run.seed=6",
                           status=1)
        self.assertEqual(report["verification"]["status"], "failed")

    def test_what_it_lacks_points_to_fracwalk(self):
        for setting in ("run.tolerance=1e-3", "run.method=deterministic", "problem.type=grid",
                        "output.plot=y.png", "equation.time=[1, 2]", "run.plan=null",
                        "source={type: constant, value: 1}"):
            with self.subTest(setting):
                self.assertIn("run fracwalk.", self.mini(setting, status=2))
        self.write("deck.yaml", IMPORT + "  checkpoint: saved\n")
        self.assertIn("deck.yaml:10: run.checkpoint is no key", self.mini(status=2))

    def test_bad_input(self):
        for setting, message in (("equation.alpha=1.5", "must be a number from 0.01 to 1"),
                                 ("run.paths=10.5", "must be a whole number"),
                                 ("run.entries=[61]", "from 1 to 60"),
                                 ("run.plan.batch_paths=100", "a power of two"),
                                 ("problem.scale=-1", "a negative diagonal"),
                                 ("problem.file=none.mtx", "a file that can be read")):
            with self.subTest(setting):
                self.assertIn(message, self.mini(setting, status=2))
        for text, message in ((chain()[:-12], "a.mtx:18"), (chain() + "1 1 1\n", "to end after"),
                              (chain().replace("\n2 2 -2.0", "\n2 2 -2,0"), "a.mtx:5:"),
                              (chain().replace("real", "complex"), "a.mtx:1:")):
            with self.subTest(message):
                self.write("a.mtx", text)
                self.assertIn(message, self.mini(status=2))

    def test_another_launcher_is_refused(self):
        self.assertIn("PMI_SIZE shows ranks out of reach", self.mini(status=2, PMI_SIZE="4"))

    @needs_memory_cap
    def test_running_out_of_memory_ends_every_rank_with_one_message(self):
        # The matrix fits, and so passes the check, but the tally of the full vector does not.
        errors = self.mini("problem.m=1500", "run.launch=gpu", "equation.time=1e-9", status=2,
                           deck=DECKS / "laplacian_small_fast.yaml", ranks=RANK_COUNTS[:2][-1],
                           memory=900_000_000)
        self.assertEqual(errors.count("does not fit in memory"), 1, errors)
