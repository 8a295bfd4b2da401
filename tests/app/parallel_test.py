"""Threads and ranks change nothing but the time."""

import os
import shutil

from program import RANK_COUNTS, ProgramTest, needs_memory_cap, needs_mpi


class Parallel(ProgramTest):
    def test_the_checksum_depends_on_the_seed_alone(self):
        alone = self.checksum()
        for threads, option in ((2, "--kokkos-threads"), (3, "--kokkos-num-threads")):
            self.assertEqual(self.checksum(f"{option}={threads}"), alone)
            report = self.report()
            self.assertEqual(report["threads"], threads if report["backend"] == "OpenMP" else 1)
        for ranks in RANK_COUNTS[1:]:
            self.assertEqual(self.checksum(ranks=ranks), alone)
            self.assertEqual(self.report()["ranks"], ranks)
        self.assertNotEqual(self.checksum("run.seed=2"), alone)

    @needs_mpi
    def test_more_ranks_than_paths(self):
        alone = self.start("run.paths=2")
        alone.wait()
        self.assertIn(alone.returncode, (0, 1))
        checksum = self.report()["checksum"]
        self.assertEqual(self.checksum("run.paths=2", ranks=3, status=alone.returncode), checksum)

    @needs_mpi
    def test_every_rank_has_the_status_of_a_failed_output(self):
        (self.folder / "y.csv").symlink_to("/dev/full")
        run = self.fracwalk(ranks=2, wrapper=("sh", "-c", '"$@"; echo "status $?"', "sh"))
        self.assertEqual(run.stdout.count("status 2"), 2)

    @needs_mpi
    def test_only_rank_0_reads(self):
        self.write("A.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 3\n"
                   "1 1 -1\n2 1 1\n2 2 -2\n")
        run = ("problem={type: matrix, file: A.mtx}", "run.checkpoint=saved", "--resume")
        alone = self.checksum(*run[:1], "run.paths=3e4")
        self.fracwalk(*run)
        (self.folder / "empty").mkdir()
        shutil.copy(self.folder / "deck.yaml", self.folder / "empty")
        elsewhere = '[ "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" = 0 ] || cd empty; exec "$@"'
        self.assertEqual(self.checksum(*run, "run.paths=3e4", ranks=2,
                                       wrapper=("sh", "-c", elsewhere, "sh")), alone)
        self.assertGreater(self.report()["resumed_paths"], 0)

    @needs_mpi
    @needs_memory_cap
    def test_one_rank_that_fails_ends_them_all(self):
        capped = '[ "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" = 0 ] || ulimit -d 400000; exec "$@"'
        self.assert_refused("run.storage needs about", "problem.m=90", "run.method=classic",
                            "run.storage=dense", ranks=2, wrapper=("sh", "-c", capped, "sh"))

    @needs_mpi
    def test_the_ranks_of_a_node_share_its_memory(self):
        half = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2
        self.assert_refused("run.storage needs about", f"problem.m={int((half / 8) ** 0.25)}",
                            "run.method=classic", "run.storage=dense", ranks=3)

    def test_assembly_gives_the_same_bits_on_any_threads(self):
        for problem in ("{type: hexagon, h: 0.03}", "{type: block, s: 0.3, h: 0.09}"):
            run = (f"problem={problem}", "equation.time=0.001", "run.verify=true")
            self.assertEqual(self.checksum(*run, threads=3), self.checksum(*run))

    def test_threads_on_one_core_are_warned_of(self):
        cpus = os.sched_getaffinity(0)
        self.addCleanup(os.sched_setaffinity, 0, cpus)
        os.sched_setaffinity(0, {min(cpus)})
        run = self.fracwalk(threads=2)
        report = self.report()
        self.assertEqual(report["machine"]["binding"]["cpus"], str(min(cpus)))
        self.assertEqual("pinned to one core" in run.stderr, report["threads"] > 1)
