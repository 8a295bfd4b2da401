"""What a deck asks for that has no effect, or lands far from where it was put, gets a warning."""

from cases_test import CaseTest

SQUARE = "neumann_group_inside_dirichlet_group"
ROUND_HOLE = "problem.inside=(x - 0.5)^2 + (y - 0.5)^2 > 0.09"

# Two rows of three squares. "seam" is the line x = 1, "gap" the bottom of the first square, and
# "corner" one triangle. The nodes at x = 3 are those at x = 0 if PERIOD is added.
POINTS = "".join(f"{1 + i + 4 * j} {i} {j} 0\n" for j in range(3) for i in range(4))
LINES = [(1, 1, 5), (1, 5, 9), (2, 2, 6), (2, 6, 10), (3, 1, 2)]
TRIANGLES = [(4 if (n, k) == (1, 1) else 5, n, n + k, n + 5)
             for n in (1, 2, 3, 5, 6, 7) for k in (1, 4)]
ELEMENTS = "".join(f"{number} {len(nodes) - 1} 2 {group} {group} {' '.join(map(str, nodes))}\n"
                   for number, (group, *nodes) in enumerate(LINES + TRIANGLES, 1))
STRIP = f"""$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n4\n1 1 "left"\n1 2 "seam"\n1 3 "gap"\n2 4 "corner"\n$EndPhysicalNames
$Nodes\n12\n{POINTS}$EndNodes\n$Elements\n17\n{ELEMENTS}$EndElements\n"""
PERIOD = "$Periodic\n1\n1 2 1\n3\n4 1\n8 5\n12 9\n$EndPeriodic\n"


class WarningTest(CaseTest):
    def warnings(self, *arguments):
        self.fracwalk("output={report: report.json}", *arguments)
        return "\n".join(self.report()["warnings"])

    def assert_warned(self, *trials):
        for pattern, *arguments in trials:
            with self.subTest(arguments=arguments):
                self.assertRegex(self.warnings(*arguments), pattern)

    def assert_silent(self, *trials):
        self.assert_warned(*(("^$", *arguments) for arguments in trials))


class Grids(WarningTest):
    def test_a_wall_thinner_than_a_cell(self):
        self.load("wall_thinner_than_a_cell")
        self.assert_warned(
            ('problem.inside removes no cell, so the group "wall" holds no face.*passes through',),
            ("passes through that wall", "problem.inside=abs(x - 0.503) > 0.002 && y < 0.9"),
            ("passes through that wall", "problem.inside=abs(x - 0.3*y - 0.3) > 0.008"),
            ("that hole is left out", "problem.inside=y < 0.9 && (x - 0.5)^2 + (y - 0.5)^2 > 1e-4"),
            ("part of the body is left out", "problem.inside=x < 0.7 || abs(y - 0.5) < 0.005"),
            ("removes no cell.*true at every centre", "problem.inside=x < 5"))
        self.assertNotIn("problem.", self.warnings("problem.cells=[200, 4]"))
        self.assertAlmostEqual(self.report()["observables"][0]["values"][0], 0, 8)

    def test_shapes_that_the_cells_resolve(self):
        self.load("wall_thinner_than_a_cell")
        self.assert_silent(
            (ROUND_HOLE,), ("problem.inside=(x - 0.5)^2 + (y - 0.5)^2 < 0.25",),
            ("problem.inside=sin(40*x) * sin(40*y) < 0.5",), ("problem.inside=x < 0.995",),
            ("problem.inside=abs(x - 0.3*y - 0.3) > 0.015",),
            ("problem.cells=[12, 9, 14]", "problem.inside=x^2 + y^2 + (z - 0.5)^2 > 0.2"))

    def test_a_point_in_a_hole(self):
        self.load("probe_inside_a_hole")
        self.assert_warned(
            (r"observe\[1\].at has \(0.5, 0.5, 0\), which is outside the body, 0.3 from the near",))
        self.edit("deck.yaml", "at: [0.5, 0.5]", "at: [0.5, 0.8]")
        self.assert_warned(
            ("initial.at .* outside the body, 0.3 ", "initial={type: impulse, at: [0.5, 0.5]}"),
            ("source is an impulse at the centre.*outside", "source={type: impulse}"),
            ("run.points .* outside the body", "run.points=[1.1, 0.5]"),
            ("run.points .* outside the body", "run.points=[0.1, 0.1, 0.3]"),
            ("same nearest node", "run.points=[[0.101, 0.101], [0.102, 0.102]]"))
        self.assert_silent(("run.points=[[0, 0], [1, 1], [0.712, 0.712], [0.2, 0.5, 0]]",))

    def test_formulas_that_miss_the_nodes(self):
        self.load("probe_inside_a_hole")
        self.edit("deck.yaml", "at: [0.5, 0.5]", "mean: 1")
        layer = "(abs(x - 0.9) < 0.005)"
        self.assert_warned(
            ("problem.diffusivity is from 1 to 2 .* between them",
             f"problem.diffusivity=(1 + y) * (1 - 0.999*{layer})"),
            ("problem.reaction is 0 at every node, but -5", f"problem.reaction=-5*{layer}"),
            ("equation.alpha is 0.7 at every node", "equation.alpha=0.7 - 0.2*(x > 50)"),
            ("initial.value .* between them",
             "initial={type: formula, value: exp(-1e5*(x - 0.9)^2)}"),
            (r"observe.integral is 0 at every node", "observe={name: a, integral: z}"),
            ("xmin.dirichlet is 0 wherever", "initial={type: constant, value: 1}",
             "problem.boundary.xmin.dirichlet=abs(y - 0.5) < 0.005"),
            ("xmax.ambient has no effect", "problem.boundary.xmax={robin: 0, ambient: 1}"),
            ("xmin has no effect: .1. is the same group", "problem.boundary.1={flux: 2}"),
            ("xmin has no effect: the group holds no face", "problem.inside=x > 0.2"),
            ("velocity has a component along y", "problem.cells=[40, 1]", "problem.inside=null",
             "problem.velocity=[0, 1]"))
        self.assert_silent(("problem.boundary.xmin.dirichlet=1 + x*y",
                            "problem.diffusivity=1 + 1000*(x > 0.9)",
                            "problem.reaction=-sqrt((x - 0.5)^2 + (y - 0.5)^2 - 0.09)",
                            "initial={type: formula, value: exp(-2000*(x - 0.9)^2)}"))


class Meshes(WarningTest):
    def left_over(self):
        return self.report()["observables"][0]["values"][0]

    def test_groups_that_overlap(self):
        self.load(SQUARE)
        self.assert_warned(('"outline" and "insulated" give .* "insulated" holds',))
        self.assertAlmostEqual(self.left_over(), 0.300193, 6)
        # Insulated but for two sides again, which are now the other two.
        self.assert_warned(('"insulated" holds there, since it is a Dirichlet',
                            "problem.boundary={insulated: dirichlet, outline: neumann}"))
        self.assertAlmostEqual(self.left_over(), 0.3021, delta=0.003)
        self.assert_warned(
            ('"insulated" has no effect', "problem.boundary={insulated: {flux: 1}, 1: neumann}"),
            ('"insulated" meets "outline"', "problem.boundary.insulated={dirichlet: 1}"))
        self.assert_silent(("problem.boundary.insulated=dirichlet",))

    def test_a_group_of_another_dimension(self):
        self.load(SQUARE)
        self.assert_refused('"well", which is a group of points, but a 2D mesh takes conditions on '
                            "curves only", "problem.boundary={well: dirichlet}")
        self.assert_refused("a group of surfaces", "problem.boundary={plate: dirichlet}")
        self.assert_refused("a group of curves", "problem.reaction={outline: 1}")

    def test_points_and_formulas(self):
        self.load(SQUARE)
        self.edit("deck.yaml", ", insulated: neumann", "")
        self.assert_warned(
            ("run.points .* outside the body", "run.points=[1.1, 0.5]"),
            ("run.points .* outside the body", "run.points=[0.5, 0.5, 0.1]"),
            ("a Dirichlet condition fixes it", "run.points=[0.5, 0.035]"),
            ("velocity has a component along z", "problem.velocity=[0, 0, 1]"),
            ("initial.value is 0 at every free node", "initial={type: formula, value: x < 0.01}"),
            ("gives no weight to any free node", "observe={name: a, mean: x == 0}"))
        self.assert_silent(("run.points=[[0, 0.33], [1, 1], [0.37, 0.41]]",
                            "problem.diffusivity=1 + 9*(x > 0.5)"))

    def test_conditions_that_reach_no_free_node(self):
        self.load(SQUARE)
        self.write("square.msh", STRIP)
        self.write("u.txt", "1\n" + 11 * "0\n")
        walls = "problem.boundary={left: dirichlet, seam: dirichlet}"
        self.assert_warned(
            ("seam has no effect on 2 of its 2 facets, which lie inside",
             "problem.boundary={seam: neumann}"),
            ("gap has no effect: Dirichlet groups", walls, "problem.boundary.gap={flux: 1}"),
            ("reaction.corner has no effect", walls, "problem.reaction={corner: 1}"),
            ("initial.file has no effect", walls, "initial={type: file, file: u.txt}"))
        self.assert_silent(("problem.boundary={left: neumann, seam: {flux: 1}}",))
        self.write("square.msh", STRIP + PERIOD)
        self.assert_warned(("left has no effect.* periodic", "problem.boundary={left: neumann}"))
