"""Draws a study's efficiency."""

from pathlib import Path

from harness import Json


def draw(file: Path, kind: str, measured: list[Json], projected: list[Json]) -> None:
    from matplotlib.figure import Figure  # A login node may not have it.

    workers = "gpus" if measured[0]["gpus"] else "cores"
    figure = Figure(figsize=(6, 3.6))
    axes = figure.subplots()
    for threads in sorted({row["threads"] for row in measured}):
        rows = [row for row in measured if row["threads"] == threads]
        axes.errorbar([row[workers] for row in rows], [row["efficiency"] for row in rows],
                      [[row["efficiency"] - row["least_efficiency"] for row in rows],
                       [row["most_efficiency"] - row["efficiency"] for row in rows]],
                      fmt="o-", label=f"measured, threads a rank: {threads}")
    invalid = [row for row in measured if row["valid"] != "true"]
    if invalid:
        axes.plot([row[workers] for row in invalid], [row["efficiency"] for row in invalid], "x",
                  color="red", markersize=11, zorder=3, label="not valid under the run rules")
    if projected:
        axes.plot([row["cores"] for row in projected],
                  [row["projected_efficiency"] for row in projected], "--", color="grey",
                  label="simulated, not measured")
    highest = max(1.1, *(row["most_efficiency"] for row in measured))
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="GPUs" if workers == "gpus" else "cores", ylabel="efficiency",
             ylim=(0, 1.05 * highest), title=f"{kind.title()} scaling")
    axes.legend()
    figure.tight_layout()
    figure.savefig(file, dpi=120)
