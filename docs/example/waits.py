"""Draws docs/images/waits.png: what the order α does to a walk on a line."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

END = 400
draw = np.random.default_rng(3)


def jump_times(alpha: float, paths: int) -> NDArray[np.float64]:
    """Sums of Mittag-Leffler waits, at a rate that gives 100 jumps by the end at α = 1."""
    u, v = draw.random((2, paths, 600))
    stretch = (np.sin(alpha * np.pi * (1 - v)) / np.sin(alpha * np.pi * v)) ** (1 / alpha)
    waits = -np.log(u) * (stretch if alpha < 1 else 1) * END / 100 ** (1 / alpha)
    return np.asarray(np.cumsum(waits, axis=1))


figure, (left, middle, right) = plt.subplots(1, 3, figsize=(11, 3), layout="constrained")
for alpha, axes, colour in ((1, left, "C0"), (0.7, middle, "C1")):
    for shade, times in zip((1, 0.6, 0.3), jump_times(alpha, 3)):
        places = np.cumsum(draw.choice([-1, 1], len(times)))
        axes.step([0, *times], [0, *places], where="post", color=colour, alpha=shade)
    axes.set(xlim=(0, END), ylim=(-22, 22), xlabel="time", ylabel="node",
             title=f"Three paths at α = {alpha}")
    right.hist((jump_times(alpha, 10_000) < END).sum(axis=1), range(0, 321, 8), density=True,
               color=colour, alpha=0.7, label=f"α = {alpha}")
right.set(xlabel="steps n by the end", ylabel="chance q(n)", title="All that differs")
right.legend()
figure.savefig("waits.png", dpi=90)
