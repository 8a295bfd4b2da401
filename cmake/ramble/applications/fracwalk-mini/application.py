"""A Ramble application definition for fracwalk-mini (see docs/mini-app.md)."""

from ramble.appkit import (
    ExecutableApplication,
    executable,
    figure_of_merit,
    required_package,
    software_spec,
    success_criteria,
    tags,
    workload,
    workload_variable,
)

# Each deck in inputs/benchmarks/ that the mini-app runs, and its own `run.paths`.
DECKS = {
    "network_target_fast": "1e8",
    "network_small_fast": "1e7",
    "network_small_classic": "1e6",
    "leaps_small_fast": "2e7",
    "leaps_large_fast": "3e7",
    "laplacian_small_fast": "1e7",
    "laplacian_medium_fast": "4e6",
    "laplacian_large_fast": "6e5",
    "laplacian_small_classic": "4e4",
    "laplacian_medium_classic": "2e4",
    "laplacian_large_classic": "5e3",
}

# The name of each figure, its field in the report, and its units.
FIGURES = [
    ("Paths per second", "paths_per_second", "paths/s"),
    ("Solve time", "solve", "s"),
    ("Unknowns", "unknowns", ""),
    ("Checksum", "paths_checksum", ""),
    ("Reference", "reference", ""),
    ("Verification", "status", ""),
    ("Resolution", "resolution", ""),
]


class FracwalkMini(ExecutableApplication):  # type: ignore[misc]
    """Random walks on a sparse matrix: a proxy for table look-ups."""

    name = "fracwalk-mini"

    tags("proxy-app", "mini-app", "monte-carlo")

    software_spec(
        "fracwalk", pkg_spec="fracwalk +mini_only", package_manager="spack*"
    )
    required_package("fracwalk", package_manager="spack*")

    executable(
        "walk",
        "{fracwalk_path}/bin/fracwalk-mini"
        " {fracwalk_path}/share/fracwalk/inputs/benchmarks/{workload_name}.yaml"
        " --set run.paths={paths} --set run.launch={launch} {extra_arguments}",
        use_mpi=True,
    )

    for deck, paths in DECKS.items():
        workload(deck, executable="walk")
        workload_variable(
            "paths",
            default=paths,
            description="The run rules ask for enough to take 60 s",
            workload=deck,
        )

    workload_variable(
        "launch",
        default="auto",
        values=["auto", "cpu", "gpu"],
        description="Which kernel runs",
        workloads=list(DECKS),
    )
    workload_variable(
        "extra_arguments",
        default="",
        description="More --set or --kokkos- arguments",
        workloads=list(DECKS),
    )

    for figure, field, units in FIGURES:
        figure_of_merit(
            figure,
            fom_regex=rf'.*"{field}": "?(?P<value>[\w.+ -]+)',
            group_name="value",
            units=units,
        )

    success_criteria("verified", mode="string", match=r'.*"status": "passed"')
    success_criteria(
        "same_paths", mode="string", anti_match=r'.*"reference": "differs"'
    )
