"""A launcher's environment leads to one job, or to a refusal: never to an abort or to copies."""

import shutil
from pathlib import Path

from program import MPIEXEC, ProgramTest, needs_mpi

JOB = ("SLURM_JOB_ID=1", "SLURM_JOBID=1", "SLURM_PROCID=0", "SLURM_NODELIST=localhost")


def step(tasks):
    return (*JOB, "SLURM_STEP_ID=0", "SLURM_STEPID=0", f"SLURM_NTASKS={tasks}",
            f"SLURM_STEP_NUM_TASKS={tasks}")


class Launch(ProgramTest):
    def setUp(self):
        super().setUp()
        shutil.copy(Path(__file__).parent / "cases/one_task_in_a_slurm_step/deck.yaml", self.folder)

    def test_a_process_that_is_alone(self):
        for settings in (step(1), (*step(1), "PMI_SIZE=1", "PMI_RANK=0", "PMI_FD=99"),
                         (*step(1), "PMIX_RANK=0"), (*JOB, "SLURM_NTASKS=4"),
                         (*step(1), "FRACWALK_HAS_RANKS=0"), (*step(4), "FRACWALK_HAS_RANKS=0"),
                         ("PMI_SIZE=4", "FRACWALK_HAS_RANKS=0")):
            with self.subTest(settings=settings):
                self.fracwalk("output.report=report.json", wrapper=("env", *settings))
                self.assertAlmostEqual(self.report()["observables"][0]["values"][0], 0.14278224, 8)

    def test_the_launcher_of_another_mpi(self):
        is_open_mpi = "Open MPI" in self.fracwalk("--version").stdout
        others = [("PALS_RANKID=2",)]
        if is_open_mpi or not MPIEXEC:
            others += [("PMI_SIZE=4", "PMI_RANK=0"), step(4)]
        for settings in others:
            with self.subTest(settings=settings):
                self.assert_refused("would run the whole job alone", wrapper=("env", *settings))
                self.fracwalk("--help", wrapper=("env", *settings))

    @needs_mpi
    def test_two_runs_of_one_launched_script(self):
        twice = ("sh", "-c", '"$@" && "$@"', "sh")
        launches = [dict(wrapper=(*MPIEXEC, "1", *twice))]
        if "Open MPI v4" in self.fracwalk("--version").stdout:
            launches.append(dict(wrapper=twice, ranks=2))
        for launch in launches:
            printed = self.fracwalk(**launch).stdout
            self.assertEqual(printed.count(f"{launch.get('ranks', 1)} rank"), 2, printed)
