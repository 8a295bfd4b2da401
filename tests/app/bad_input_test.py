"""Bad input exits 2 with one message, and writes nothing."""

from program import DECK, RANK_COUNTS, ProgramTest, needs_memory_cap

MEMORY_CAP = 500_000_000


class BadInput(ProgramTest):
    def test_the_command_line(self):
        self.assert_refused("name a deck", deck=None)
        self.assert_refused("--fast", "--fast")
        self.assert_refused("--kokkos-threads", "--kokkos-num-threads=0")
        self.assert_refused("no option --kokkos-thread=2", "--kokkos-thread=2")
        self.assert_refused("--resume needs it", "--resume")

    def test_what_kokkos_cannot_start_with(self):
        for name, value, complaint in (("KOKKOS_NUM_THREADS", "0", "KOKKOS_NUM_THREADS is '0'"),
                                       ("KOKKOS_NUM_THREADS", "two", "KOKKOS_NUM_THREADS is 'two'"),
                                       ("KOKKOS_DEVICE_ID", "x", "Kokkos cannot start")):
            self.assert_refused(complaint, wrapper=("env", f"{name}={value}"))
        self.assert_refused("Kokkos cannot start", "--kokkos-device-id=x")

    def test_every_stage_fails_on_all_ranks_together(self):
        self.write("order.yaml", DECK.replace("0.5", "1.5"))
        self.write("cut.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 -1\n")
        for ranks in RANK_COUNTS:
            with self.subTest(ranks=ranks):
                self.assert_refused("absent.yaml: ", deck="absent.yaml", ranks=ranks)
                self.assert_refused("order.yaml:4: equation.alpha is 1.5", deck="order.yaml",
                                    ranks=ranks)
                self.assert_refused("cut.mtx:", "problem={type: matrix, file: cut.mtx}",
                                    ranks=ranks)
                self.assert_refused("absent/y.csv: cannot be written",
                                    "output.solution=absent/y.csv", ranks=ranks)

    def test_the_problem_blames_a_key(self):
        self.assert_refused("--set run.entries=[65]: run.entries", "run.entries=[65]")

    def test_outputs_replace_neither_inputs_nor_each_other(self):
        self.assert_refused("also the deck", "output.report=./deck.yaml")
        self.assert_refused("also initial.file", "initial={type: file, file: y.csv}")
        self.assert_refused("also output.solution", "equation.time=[1, 2]",
                            "output={solution: y.vtu, report: y_2.vtu}")

    @needs_memory_cap
    def test_an_alias_bomb(self):
        levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 12)]
        self.write("deck.yaml", "\n".join(["a0: &a0 x", *levels]))
        self.assert_refused("once its aliases are expanded", memory=MEMORY_CAP)

    @needs_memory_cap
    def test_endless_input(self):
        self.write("deck.yaml", "[" * 999_999)
        self.assert_refused("deck.yaml:1: ", memory=MEMORY_CAP)
        self.assert_refused("at most 1 MB", deck="/dev/zero", memory=MEMORY_CAP)

    @needs_memory_cap
    def test_a_problem_beyond_the_memory(self):
        self.assert_refused("problem.m needs about", "problem.m=2e4", memory=MEMORY_CAP)
