"""Small inputs of the kinds that people really have, each in a folder of cases/ with its deck.

The values are from independent solutions: a power series or a Laplace inversion, on matrices that
were assembled apart from fracwalk.
"""

import math
import os
import random
import shutil
import struct
import unittest
from pathlib import Path
from unittest import mock

from program import ProgramTest

CASES = Path(__file__).resolve().parent / "cases"
SQUARE = 0.394796038  # At index 4 of the nine-node square.
THREE_BY_THREE = 0.312426283  # At index 2.


class CaseTest(ProgramTest):
    def load(self, case):
        shutil.copytree(CASES / case, self.folder, dirs_exist_ok=True)

    def solve(self, case, *arguments):
        """Returns all that the program prints."""
        self.load(case)
        return self.again(*arguments)

    def again(self, *arguments):
        done = self.fracwalk(*arguments)
        return done.stdout + done.stderr

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        self.assertIn(old, text)
        self.write(name, text.replace(old, new))

    def row(self, index):
        return next(row for row in self.rows() if row["index"] == index)

    def assert_value(self, index, value, within=2e-9):
        self.assertAlmostEqual(self.row(index)["value"], value, delta=within * max(1, abs(value)))


class Readers(CaseTest):
    def test_files_that_give_their_value(self):
        for case, index, value in (
                ("comsol_label_padded_with_nul", 4, SQUARE),
                ("comsol_mesh_version_1", 4, SQUARE),
                ("comsol_mesh_version_8", 4, SQUARE),
                ("matrix_rsa_advice_fails", 2, THREE_BY_THREE),
                ("mtx_array_three_sizes", 2, THREE_BY_THREE),
                ("mtx_real_hermitian", 2, THREE_BY_THREE),
                ("mtx_triplets_no_banner", 2, THREE_BY_THREE),
                ("vector_node_column_ignored", 1, 12.087478639),
                ("vector_solution_of_renumbered_mesh", 3, 38.157673219)):
            with self.subTest(case=case):
                self.assertNotIn("warning", self.solve(case).lower())
                self.assert_value(index, value)

    def test_a_padded_label_names_its_group(self):
        self.solve("comsol_label_padded_with_nul", "problem.diffusivity={板 1: 1}")
        self.assert_value(4, SQUARE)

    def test_sixth_order_triangles(self):
        self.assertIn("Only their corners", self.solve("gmsh_order6_triangles"))
        self.assert_value(1, 0.637624889)

    def test_one_triangle_under_a_general_banner(self):
        self.assertIn("half of a symmetric one", self.solve("mtx_one_triangle_general"))
        self.edit("A.mtx", "general", "symmetric")
        self.assertNotIn("triangular", self.again())
        self.assert_value(2, THREE_BY_THREE)

    def test_petsc_binary_files(self):
        for index in "iq":
            (self.folder / "A").write_bytes(struct.pack(f">6{index}d", 1211216, 1, 1, 1, 1, 0, -1))
            (self.folder / "u").write_bytes(struct.pack(f">2{index}d", 1211214, 1, 1))
            self.assert_refused("A: is a PETSc binary matrix. Convert it with PetscBinaryIO",
                                "problem={type: matrix, file: A}")
            self.assert_refused("u: is a PETSc binary vector", "initial={type: file, file: u}")

    def test_an_index_column_alone(self):
        self.load("vector_index_column_as_values")
        self.assert_refused("u.csv:1: its only column is headed 'index', and there is no value")

    def test_coordinates_of_another_mesh(self):
        self.load("vector_solution_of_renumbered_mesh")
        self.edit("u.csv", "5,0.5,0.5", "5,0.5,0.4")
        self.assert_refused("u.csv: has no row for node 5 at (0.5, 0.5, 0)")

    def test_the_msh_that_meshio_writes_by_default(self):
        self.load("mesh_meshio_default_msh")
        self.assert_refused("is an ANSYS Fluent mesh")
        self.assert_refused("is a VTK XML file", "problem.file=m.vtu")

    @unittest.skipUnless(shutil.which("meshio"), "needs the meshio command")
    def test_the_conversion_that_a_refusal_advises(self):
        self.load("mesh_meshio_default_msh")
        for name in ("m.msh", "m.vtu"):
            refusal = self.fracwalk(f"problem.file={name}", status=2).stderr
            self.call(*refusal.split("Convert it: ")[1].replace("FILE", name).split())
            self.again("problem.file=NEW.msh")
            self.assert_value(4, SQUARE)

    def test_a_quote_that_is_never_closed(self):
        self.load("deck_quote_never_closed")
        self.assert_refused('deck.yaml:5: the quote " that opens here is never closed')

    def test_no_threads_in_the_environment(self):
        self.load("kokkos_num_threads_zero")
        with mock.patch.dict(os.environ, KOKKOS_NUM_THREADS="0"):
            self.assert_refused("KOKKOS_NUM_THREADS is '0'")
        self.assert_refused("OMP_NUM_THREADS is '100000'", threads=100_000)

    def test_a_lone_process_heeds_no_setting_of_mpi(self):
        with mock.patch.dict(os.environ, TMPDIR="/proc", OMPI_MCA_btl="none",
                             KOKKOS_DISABLE_WARNINGS="0"):
            self.solve("mtx_real_hermitian")
        self.assert_value(2, 0.312426283)

    def test_threads_that_cannot_be_made(self):
        with mock.patch.dict(os.environ, OMP_STACKSIZE="900000G"):
            process = self.start(threads=2)
        errors = process.communicate()[1]
        if process.returncode != 0:  # Only OpenMP reads it.
            self.assertIn("Kokkos cannot start", errors)


class Meshes(CaseTest):
    def test_periodic_nodes_are_joined(self):
        self.solve("gmsh_periodic_ignored")
        self.assert_value(6, 0.144949490)
        self.assert_value(10, 0.144949490)

    def test_a_named_group_with_no_element(self):
        self.load("gmsh_named_group_is_empty")
        self.assertRegex(self.fracwalk(status=2).stderr, "left.*no element")
        self.edit("m.msh", " 1 2 0 4 ", " 1 2 1 4 ")
        self.again()
        self.assert_value(5, 0.390842087)

    def test_a_solid_saved_as_its_surface(self):
        self.assertIn("closed surface", self.solve("gmsh22_solid_read_as_surface"))

    def test_parts_that_were_not_fused(self):
        self.assertRegex(self.solve("mesh_unfused_parts"), "coincide.*2 pieces|2 pieces.*coincide")


class Directions(CaseTest):
    def test_a_spread_is_walked_from_its_impulse(self):
        self.solve("spread_walked_from_the_wrong_end", "output={report: report.json}")
        spread, = self.report()["observables"]
        for value, error, exact in zip(spread["values"], spread["std_errors"], (0.14123, 2.23835)):
            self.assertLess(error, 0.02 * exact)
            self.assertAlmostEqual(value, exact, delta=4 * error + 1e-5)

    def test_an_entry_of_a_markov_chain_is_no_sign_problem(self):
        self.solve("markov_entry_called_sign_problem")
        self.assertLess(self.row(10)["std_error"], 1e-4)
        self.assert_value(10, 0.0262467994, within=4 * self.row(10)["std_error"] + 1e-10)


class Solvers(CaseTest):
    def test_stiff_problems(self):
        for case, index, value, within in (("matrix_penalty_dirichlet", 2, 0.637477899, 2e-9),
                                           ("mesh_graded_boundary_layer", 1, 0.184437, 1e-6)):
            with self.subTest(case=case):
                self.solve(case)
                self.assert_value(index, value, within)

    def test_high_contrast_is_within_its_stated_error(self):
        self.solve("deterministic_contrast")
        for row in self.rows():
            self.assertLessEqual(abs(row["value"] - 1), row["std_error"])
            self.assertLess(row["std_error"], 1e-5)

    def test_a_zero_diagonal_is_for_deterministic_alone(self):
        self.solve("matrix_zero_diagonal")
        self.assert_value(3, 15.436600514)
        self.assert_refused("run.method: deterministic takes any diagonal", "run.method=fast")

    def test_rows_that_all_differ_fill_no_table(self):
        """A chain with 20,000 rates. Entry 100 is that of a pure birth process, five steps on."""
        draw = random.Random(1)
        rates = [draw.uniform(0.5, 1) for _ in range(19_999)]
        self.write("A.mtx", "%%MatrixMarket matrix coordinate real general\n20000 20000 39999\n"
                   + "".join(f"{i} {i} -1\n" for i in range(1, 20_001))
                   + "".join(f"{i} {i + 1} {rate}\n" for i, rate in enumerate(rates, 1)))
        self.again("problem={type: matrix, file: A.mtx}", "equation={alpha: 1, time: 5}",
                   "initial={type: impulse, index: 105}", "run={entries: [100], paths: 1e4}")
        exact = math.prod(rates[99:104]) * math.exp(-5) * 5**5 / 120
        self.assert_value(100, exact, 4 * self.row(100)["std_error"] + 1e-12)
        self.assertLess(self.row(100)["std_error"], 0.01 * exact)

    def test_an_exact_zero_is_not_called_noise(self):
        printed = self.again("problem={type: grid, cells: [6, 6]}", "run={method: deterministic}",
                             "initial={type: formula, value: x - y}", "output=null",
                             "observe=[{name: balance, mean: 1}]")
        self.assertNotIn("noise", printed)

    def test_walks_on_a_directed_graph_are_right_or_say_so(self):
        self.load("classic_directed_graph")
        process = self.start()
        process.communicate()
        if process.returncode != 1:
            self.assertEqual(process.returncode, 0)
            for row in self.rows():
                self.assertLessEqual(abs(row["value"] - 1), 6 * row["std_error"] + 1e-12)

    def test_walks_on_a_graded_mesh_are_precise_or_say_so(self):
        printed = self.solve("graded_mesh_is_noise")
        if max(row["std_error"] for row in self.rows()) > 0.252:
            self.assertRegex(printed, "(?is)warning.*(deterministic|auto)")
        self.again("run.method=deterministic")
        self.assertAlmostEqual(max(row["value"] for row in self.rows()), 0.252, delta=5e-4)
