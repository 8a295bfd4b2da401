"""The benchmark decks measure what they claim."""

from program import SOURCE, ProgramTest

DECKS = SOURCE / "inputs/benchmarks"


class Benchmarks(ProgramTest):
    def run_deck(self, name, *settings):
        self.fracwalk("output={report: report.json}", *settings, deck=DECKS / f"{name}.yaml")
        return self.report()

    def test_two_paths_pass_nothing(self):
        for deck in DECKS.glob("*_small_*.yaml"):
            with self.subTest(deck.name):
                report = self.run_deck(deck.stem, "run.paths=2")
                self.assertEqual(report["verification"]["status"], "unchecked")
                self.assertEqual(report["benchmark"], {"suite": 4, "reference": "not compared"})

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
        self.assertEqual(self.report()["benchmark"], {"suite": 2, "reference": "not compared"})

    def test_a_deck_of_suite_3_still_runs(self):
        report = self.run_deck("network_small_fast", "run.paths=1e5", "benchmark.suite=3",
                               "benchmark.reference_checksum='39c9eebcee62414c'")
        self.assertEqual(report["verification"]["status"], "passed")
        self.assertEqual(report["benchmark"], {"suite": 3, "reference": "not compared"})

    def test_every_deck_can_fill_a_gpu(self):
        """A launch has 127 batches or more, and 1,024 where there are few outputs."""
        for deck in DECKS.glob("*.yaml"):
            text = deck.read_text()
            batches = 1024 if "entries:" in text or "points:" in text else 127
            with self.subTest(deck.name):
                self.assertGreater(batches * int(text.partition("batch_paths:")[2].split()[0]), 5e5)

    def test_the_block_decks_score_in_every_unknown(self):
        report = self.run_deck("block_medium_fast", "run.paths=1e6", "output.solution=y.csv")
        self.assertEqual(sum(row["value"] != 0 for row in self.rows()), report["unknowns"])
