"""Follows docs/tutorial.md, and holds it to what it shows."""

import re
import sys

from program import SOURCE, ProgramTest

PAGE = (SOURCE / "docs/tutorial.md").read_text()
NUMBER = r"-?\d+\.?\d*"


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.M | re.S)


class Tutorial(ProgramTest):
    def test_it_shows_the_shipped_files(self):
        deck = (SOURCE / "inputs/breakthrough.yaml").read_text()
        self.assertEqual(blocks("yaml"), [re.sub(r"(?m)^#.*\n", "", deck)])
        self.assertIn(blocks("text")[0], (SOURCE / "inputs/data/outlet.csv").read_text())

    def test_it_prints_what_it_says(self):
        (self.folder / "inputs").symlink_to(SOURCE / "inputs")
        self.write("fit.py", "\n".join(blocks("python")))
        printed, shown = self.call(sys.executable, "fit.py"), "".join(blocks("text")[1:])
        self.assertEqual(re.sub(NUMBER, "#", printed), re.sub(NUMBER, "#", shown))
        for found, said in zip(re.findall(NUMBER, printed), re.findall(NUMBER, shown)):
            last_digit = 10 ** -len(said.partition(".")[2])
            self.assertAlmostEqual(float(found), float(said), delta=1.5 * last_digit)
        self.assertIn("fit.png", self.files())
        for name, truth in (("p", 0.6), ("w", 0.35)):
            value, error = map(float, re.search(rf"{name} = (\S+) ± (\S+)", printed).groups())
            self.assertAlmostEqual(value, truth, delta=2 * error)
