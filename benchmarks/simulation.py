"""Simulates a run on many cores from one that was measured on few. It is no measurement."""

from dataclasses import dataclass
from math import ceil, log2

from harness import Json

BYTES_A_CELL = 48
MESSAGE_BYTES = 8 << 20
MOST_DRAWS = 2000


@dataclass(frozen=True)
class Cluster:
    """What cannot be measured on one machine, and so is assumed."""

    threads_a_rank: int = 1
    bytes_a_second: float = 5e9
    latency_seconds: float = 5e-6


@dataclass(frozen=True)
class Simulation:
    serial_seconds: float  # the tables, which every rank builds, and draining its tally
    round_paths: list[float]  # of one entry, for each measured round of full batches
    round_seconds: list[float]  # on one core
    batch_paths: int
    tally_bytes: float

    @staticmethod
    def measured_by(report: Json) -> "Simulation":
        timers, run = report["timers"], report["deck"]["run"]
        cells = len(run.get("entries", []) + run.get("points", [])) or report["unknowns"]
        times = report["deck"]["equation"]["time"]
        paths, seconds = zip(*report["launches"]["last_rounds"])
        return Simulation(timers["tables"]["max"] + timers["reduce"]["min"], list(paths),
                          [each * report["threads"] for each in seconds],
                          report["strategy"]["batch_paths"],
                          BYTES_A_CELL * cells * (len(times) if isinstance(times, list) else 1))

    def slowest_walk(self, paths: float, cores: int, cluster: Cluster) -> float:
        """Each core takes its whole batches in rounds, whose times are drawn from those measured.

        No rank waits for another until the end, and a rank's threads share its batches.
        """
        import numpy as np  # A study that is not simulated needs only the standard library.

        random = np.random.default_rng(1)
        own_paths = ceil(paths / self.batch_paths / cores) * self.batch_paths
        pace = sum(self.round_seconds) / sum(self.round_paths)
        rounds = own_paths / float(np.mean(self.round_paths))
        # A long run is drawn in part, and its scatter scaled as that of independent rounds.
        draws = min(ceil(rounds), MOST_DRAWS)
        excess = np.array(self.round_seconds) - pace * np.array(self.round_paths)
        late = np.zeros(cores)
        for _ in range(draws):
            late += random.choice(excess, cores)
        threads = min(cluster.threads_a_rank, cores)
        by_rank = late[:cores // threads * threads].reshape(-1, threads).mean(axis=1)
        scatter = float(by_rank.max() - by_rank.mean()) * (rounds / draws) ** 0.5
        return float(own_paths * pace + scatter)

    def seconds(self, paths: float, cores: int, cluster: Cluster) -> float:
        """With a reduce-scatter and gather of the tally at the end."""
        ranks = ceil(cores / cluster.threads_a_rank)
        transfer = 2 * (1 - 1 / ranks) * self.tally_bytes / cluster.bytes_a_second
        waiting = 2 * log2(ranks) * cluster.latency_seconds * ceil(self.tally_bytes / MESSAGE_BYTES)
        return self.serial_seconds + self.slowest_walk(paths, cores, cluster) + transfer + waiting
