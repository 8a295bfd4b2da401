"""fracwalk-mini gives fracwalk's checksums, checks its result, and refuses what it lacks."""

import json
import math
import os
import random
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
            command += [setting] if setting.startswith("-") else ["--set", setting]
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
                                ("fem_small_fast", "run.paths=1e5"),
                                ("fem_small_classic", "run.paths=1e5"),
                                ("network_small_classic", "run.paths=1e4", "problem.m=40")):
            with self.subTest(name):
                deck = DECKS / f"{name}.yaml"
                sums = {self.assert_as_fracwalk(*settings, deck=deck)}
                settings.append("run.verify=false")
                sums.add(self.mini(*settings, deck=deck,
                                   ranks=RANK_COUNTS[:2][-1])["paths_checksum"])
                sums.add(self.mini(*settings, "run.launch=gpu",
                                   "run.gpu={block_threads: 64, paths_a_thread: 2}", deck=deck,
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

    def random_files(self, draw):
        """A sparse matrix that may be symmetric, have signs, grow or decay, and maybe a mass."""
        size, is_symmetric = draw.randint(2, 80), draw.random() < 0.6
        is_even, least = draw.random() < 0.3, draw.choice([0.1, 0.1, -0.3])
        links = {}
        for i in range(size - 1):
            for j in {i + 1, i + 1 if is_even else draw.randrange(i + 1, size)}:
                links[i, j] = 1 if is_even else draw.uniform(least, 1)
                links[j, i] = links[i, j] if is_symmetric else draw.choice([0, 0.5])
        loss = draw.choice([0, 0, 0.5, -0.05])
        for i in range(size):
            outflow = sum(abs(value) for (row, _), value in links.items() if row == i)
            links[i, i] = -max(0.1, (outflow + loss) * (0.7 if draw.random() < 0.02 else 1))
        self.write("a.mtx", "%%MatrixMarket matrix coordinate real general\n"
                   f"{size} {size} {len(links)}\n"
                   + "".join(f"{i + 1} {j + 1} {value!r}\n" for (i, j), value in links.items()))
        self.write("m.mtx", f"%%MatrixMarket matrix array real general\n{size} 1\n"
                   + "".join(f"{draw.uniform(0.3, 3)!r}\n" for _ in range(size)))
        mass = {"mass": "m.mtx"} if draw.random() < 0.5 else {}
        return {"type": "matrix", "file": "a.mtx", "scale": draw.choice([1, 0.3]), **mass}, size

    def random_deck(self, draw):
        starts = [{"type": "constant", "value": 1}]
        if draw.random() < 0.7:
            problem, size = self.random_files(draw)
            time = 10 ** draw.uniform(-3, 1)
        else:
            m = draw.randint(3, 30)
            problem, size = {"type": draw.choice(["laplacian2d", "network"]), "m": m}, m * m
            starts.append({"type": "box", "min": [-0.9, -1], "max": [draw.uniform(0.1, 1), 0.4]})
            time = 10 ** draw.uniform(-4, -1)
        starts.append({"type": "impulse", "index": draw.randint(1, size)})
        run = {"method": draw.choice(["fast", "fast", "classic"]), "seed": draw.randrange(1000),
               "paths": draw.randint(2, 5000), "plan": {"batch_paths": 2 ** draw.randrange(9)}}
        if draw.random() < 0.5:
            run["entries"] = [draw.randint(1, min(size, 5)) for _ in range(draw.randint(1, 4))]
        if run["method"] == "fast" and draw.random() < 0.4:
            run["plan"]["leaps"] = [{"steps": 2, "room": [1, 1], "least_members": 2}]
        return {"problem": problem, "initial": draw.choice(starts), "run": run,
                "equation": {"alpha": draw.choice([0.4, 0.8, 1]), "time": time},
                "output": {"report": "report.json"}}

    def test_random_decks_have_one_checksum(self):
        for seed in range(int(os.environ.get("FRACWALK_RANDOM_DECKS", 60))):
            deck = self.random_deck(random.Random(seed))
            self.write("deck.yaml", json.dumps(deck))
            with self.subTest(seed=seed, deck=deck):
                mini = self.mini("run.verify=false")
                # It exits 1 where a sign problem spoils the errors, with the sums all the same.
                self.start("--quiet").communicate(timeout=PATIENCE_SECONDS)
                for field in ("paths_checksum", "paths", "look_ups", "unknowns"):
                    self.assertEqual(mini[field], self.report()[field], field)
                (self.folder / "report.json").unlink()

    def test_a_symmetric_matrix_with_a_row_that_gains(self):
        self.write("a.mtx", chain(kind="symmetric").replace("\n30 30 -2.0", "\n30 30 -1.5"))
        self.assert_as_fracwalk("run={paths: 1e5, plan: {batch_paths: 512}}",
                                "equation={alpha: 1, time: 8}")

    def test_a_repeated_entry_is_walked_once(self):
        self.assert_as_fracwalk("run.entries=[21, 20, 20]", "run.paths=2e4")

    def test_what_fracwalk_assembles_is_a_problem_for_both(self):
        self.write("block.yaml", "problem: {type: block, s: 0.3, h: 0.2}\n"
                   "equation: {alpha: 0.5, time: 400}\ninitial: {type: constant, value: 1}\n"
                   "run: {method: deterministic}\n")
        self.fracwalk("output={matrix: K.mtx, mass: B.mtx, solution: y.csv}", deck="block.yaml")
        assembled = [row["value"] for row in self.rows() if row["value"] != 0]
        pair = "problem={type: matrix, file: K.mtx, mass: B.mtx}"
        self.fracwalk(pair, "output={solution: y.csv}", deck="block.yaml")
        self.assertEqual(len(self.rows()), len(assembled))
        for row, value in zip(self.rows(), assembled):
            self.assertAlmostEqual(row["value"], value, delta=1e-9)
        self.assert_as_fracwalk(pair, "run={paths: 2e5, plan: {batch_paths: 512}}",
                                deck="block.yaml")

    def test_a_consistent_mass_is_lumped(self):
        data = SOURCE / "inputs/data"
        self.assert_as_fracwalk(f"problem.file={data}/plate_stiffness.mtx", "problem.scale=-1",
                                f"problem.mass={data}/plate_mass.mtx", "equation.time=0.01",
                                "run={paths: 1e5, plan: {batch_paths: 512}}")

    def test_ranks_share_the_check(self):
        settings = ("problem.m=400", "run.paths=2e4", "equation.time=10")
        alone, shared = (self.mini(*settings, deck=DECKS / "network_small_fast.yaml",
                                   ranks=ranks)["verification"] for ranks in (1, RANK_COUNTS[-1]))
        self.assertEqual(alone["status"], "passed")
        self.assertEqual(alone, shared)

    def test_a_value_that_has_decayed_to_the_rounding_is_not_failed(self):
        self.write("a.mtx", chain(size=2, loss=2))
        report = self.mini("equation={alpha: 1, time: 14}", "initial.index=1",
                           "run={paths: 5000, plan: {batch_paths: 16}}")
        self.assertEqual(report["verification"]["status"], "unchecked")

    def test_no_input_is_overwritten(self):
        for name in ("a.mtx", "./deck.yaml"):
            self.assertIn("would overwrite", self.mini(f"output.report={name}", status=2))
        self.assertEqual((self.folder / "a.mtx").read_text(), chain())
        self.assertEqual((self.folder / "deck.yaml").read_text(), IMPORT)

    def test_options_as_fracwalk_spells_them(self):
        expected = self.mini("run.paths=1e4")["paths_checksum"]
        for words in (("run.paths=10_000",), ("--set=run.paths=1e4", "--quiet"),
                      ("run.paths=1e4", "--kokkos-num-threads=1"),
                      ("run.paths=1e4", "--kokkos-threads=1")):
            self.assertEqual(self.mini(*words)["paths_checksum"], expected)
        self.assertIn("Usage: fracwalk-mini DECK", self.call(MINI, "--help"))

    def test_one_task_of_a_slurm_step_runs_alone(self):
        step = {f"SLURM_{name}": value for name, value in dict(
            JOB_ID="5", JOBID="5", PROCID="0", NODELIST="localhost", STEP_ID="0", STEPID="0",
            NTASKS="1", STEP_NUM_TASKS="1").items()}
        self.assertEqual(self.mini("run.paths=1e4", **step)["ranks"], 1)

    def both_reports(self, *settings, deck, status=0):
        self.fracwalk("output={report: report.json}", *settings, deck=deck, status=status)
        return self.mini(*settings, deck=deck, status=status), self.report()

    def broken_rules(self, *settings, deck, status=0):
        """But for the rule on the time, which all these runs break."""
        mini, whole = self.both_reports(*settings, deck=deck, status=status)
        self.assertFalse(mini["benchmark"]["valid"] or whole["benchmark"]["valid"])
        rules = [[rule for rule in report["benchmark"]["broken_rules"] if "60 s" not in rule]
                 for report in (mini, whole)]
        self.assertEqual(len(rules[0]) + 1, len(mini["benchmark"]["broken_rules"]))
        self.assertEqual(*rules)
        return " ".join(rules[0])

    def test_both_report_the_build_the_machine_and_the_timers(self):
        mini, whole = self.both_reports("run.paths=1e4", deck=DECKS / "fem_small_fast.yaml")
        self.assertEqual(mini["machine"], whole["machine"])
        for section in ("build", "timers", "benchmark"):
            self.assertEqual(mini[section].keys(), whole[section].keys())
        self.assertGreater(mini["timers"]["solve"]["max"], mini["timers"]["tables"]["max"])

    def test_the_run_rules(self):
        deck = DECKS / "fem_small_fast.yaml"
        self.assertEqual(self.broken_rules("run.paths=2e6", deck=deck), "")
        self.assertIn("to 655360.", self.broken_rules("run.paths=6e5", deck=deck))
        self.assertIn("needs 1000000 paths", self.broken_rules("run.paths=9e5", deck=deck))
        self.assertIn("run.seed was set",
                      self.broken_rules("run.paths=2e6", "run.seed=2", deck=deck))
        self.assertIn("pass its verification",
                      self.broken_rules("run.paths=2e6", "run.verify=false", deck=deck))
        self.assertIn("a fixed size", self.broken_rules(
            "run.paths=1e4", "problem.memory_share=1e-5", deck=DECKS / "network_target_fast.yaml"))

    def test_an_edited_deck_is_found_by_its_checksum(self):
        text = (DECKS / "fem_small_fast.yaml").read_text().replace("data/", f"{DECKS}/data/")
        self.write("edited.yaml", text.replace("time: 40", "time: 30"))
        for paths in ("1e6", "2e6"):
            self.assertIn("The checksum of 1000000 paths must be",
                          self.broken_rules(f"run.paths={paths}", deck="edited.yaml"))

    def test_a_reference_value_takes_the_place_of_the_series(self):
        value = self.mini()["verification"]["expected"]
        deck = IMPORT.replace("[17, 24]", "[17]") + "  verify: true\nbenchmark:\n  suite: 4\n"
        for factor, verdict, status in ((1, "passed", 0), (1.3, "failed", 1)):
            self.write("deck.yaml", f"{deck}  reference_value: {factor * value!r}\n")
            for report in self.both_reports(deck="deck.yaml", status=status):
                self.assertEqual(report["verification"]["status"], verdict)
        # It is no longer that of the problem.
        for report in self.both_reports("equation.time=30", deck="deck.yaml"):
            self.assertEqual(report["verification"]["status"], "passed")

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
        for text in ("", "words", IMPORT + "---\nequation: {alpha: 0.9}\n"):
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
                                 ("run.paths=100.000", "without a point"),
                                 ("run.gpu.block_threads=100", "a multiple of 32"),
                                 ("--sett", "'--sett' was not expected"),
                                 ("--kokkos-nothing=1", "no option --kokkos-nothing=1"),
                                 ("problem.scale=-1", "a negative diagonal"),
                                 ("problem.file=none.mtx", "does not exist")):
            with self.subTest(setting):
                self.assertIn(message, self.mini(setting, status=2))
        for text, message in ((chain()[:-12], "a.mtx:18"),
                              (chain() + "1 1 1\n", "more entries than"),
                              (chain().replace("\n2 2 -2.0", "\n2 2 -2,0"), "a.mtx:5:"),
                              (chain().replace("\n2 1 1", "\n2 1.5"), "'1.5' is not a whole"),
                              (chain().replace("real", "complex"), "a.mtx:1:")):
            with self.subTest(message):
                self.write("a.mtx", text)
                self.assertIn(message, self.mini(status=2))

    def test_another_launcher_is_refused(self):
        self.assertIn("several processes (PMI_SIZE=4)", self.mini(status=2, PMI_SIZE="4"))

    @needs_memory_cap
    def test_running_out_of_memory_ends_every_rank_with_one_message(self):
        # The matrix fits, and so passes the check, but the tally of the full vector does not.
        errors = self.mini("problem.m=1500", "run.launch=gpu", "equation.time=1e-9", status=2,
                           deck=DECKS / "laplacian_small_fast.yaml", ranks=RANK_COUNTS[:2][-1],
                           memory=900_000_000)
        self.assertEqual(errors.count("does not fit in memory"), 1, errors)
