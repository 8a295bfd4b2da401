"""The benchmark decks measure what they claim."""

from program import SOURCE, ProgramTest

DECKS = SOURCE / "inputs/benchmarks"
WALKS = [deck for deck in DECKS.glob("*.yaml") if "deterministic" not in deck.name]


class Benchmarks(ProgramTest):
    def run_deck(self, name, *settings):
        self.fracwalk("output={report: report.json}", *settings, deck=DECKS / f"{name}.yaml")
        return self.report()

    def assert_not_compared(self, report, suite):
        tag = report["benchmark"]
        self.assertEqual((tag["suite"], tag["reference"], tag["valid"]),
                         (suite, "not compared", False))

    def test_a_solid_is_valid_unless_it_is_shrunk(self):
        report = self.run_deck("solid_small_deterministic")
        self.assertEqual((report["benchmark"]["valid"], report["benchmark"]["broken_rules"]),
                         (True, []))
        self.assertAlmostEqual(report["unknowns_per_second"] * report["seconds"]["solve"], 48**3)
        report = self.run_deck("solid_small_deterministic", "problem.cells=[16, 16, 16]")
        self.assertEqual(report["benchmark"]["broken_rules"],
                         ["The problem must have at least 110592 unknowns."])

    def test_two_paths_pass_nothing(self):
        for deck in WALKS:
            if "_small_" not in deck.name:
                continue
            with self.subTest(deck.name):
                report = self.run_deck(deck.stem, "run.paths=2")
                self.assertEqual(report["verification"]["status"], "unchecked")
                self.assert_not_compared(report, suite=4)

    def test_the_work_a_path_does_not_depend_on_the_paths(self):
        for name in ("leaps_small_fast", "mesh_small_fast", "laplacian_small_fast",
                     "network_small_fast"):
            with self.subTest(name):
                few, many = (self.run_deck(name, f"run.paths={paths}") for paths in (5000, 50000))
                self.assertEqual(few["strategy"], many["strategy"])
                self.assertEqual(many["verification"]["status"], "passed")
                self.assertGreater(many["walk_paths_per_second"], many["paths_per_second"])

    def test_a_checksum_is_compared_at_its_paths(self):
        paths = ("run.paths=100", "benchmark.reference_paths=100")
        report = self.run_deck("block_small_fast", *paths)
        self.assertEqual(report["benchmark"]["reference"], "differs")
        report = self.run_deck("block_small_fast", *paths,
                               f"benchmark.reference_checksum='{report['paths_checksum']}'")
        self.assertEqual(report["benchmark"]["reference"], "matches")

    def test_a_deck_of_suite_2_still_runs(self):
        self.fracwalk("output={report: report.json}", "run.paths=1e5",
                      deck=SOURCE / "tests/product/suite_2.yaml")
        self.assertEqual(self.report()["verification"]["status"], "passed")
        self.assert_not_compared(self.report(), suite=2)

    def test_a_deck_of_suite_3_still_runs(self):
        report = self.run_deck("network_small_fast", "run.paths=1e5", "benchmark.suite=3",
                               "benchmark.reference_checksum='39c9eebcee62414c'")
        self.assertEqual(report["verification"]["status"], "passed")
        self.assert_not_compared(report, suite=3)

    def test_every_deck_can_fill_a_gpu(self):
        """A launch has 127 batches or more, and 1,024 where there are few outputs."""
        for deck in WALKS:
            text = deck.read_text()
            batches = 1024 if "entries:" in text or "points:" in text else 127
            with self.subTest(deck.name):
                self.assertGreater(batches * int(text.partition("batch_paths:")[2].split()[0]), 5e5)

    def test_the_block_decks_score_in_every_unknown(self):
        report = self.run_deck("block_medium_fast", "run.paths=1e6", "output.solution=y.csv")
        self.assertEqual(sum(row["value"] != 0 for row in self.rows()), report["unknowns"])
