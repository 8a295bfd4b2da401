"""A Ramble application definition for fracwalk-mini (see docs/mini-app.md)."""

from inspect import signature

from ramble.appkit import (
    ExecutableApplication,
    archive_pattern,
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
    "network_large_fast": "1e8",
    "network_medium_fast": "4e7",
    "network_small_fast": "1e7",
    "network_small_classic": "5e6",
    "network_target_fast": "1e8",
    "fem_small_fast": "2e8",
    "fem_small_classic": "1e8",
    "leaps_small_fast": "2e7",
    "leaps_large_fast": "3e7",
    "laplacian_small_fast": "1e7",
    "laplacian_medium_fast": "4e6",
    "laplacian_large_fast": "6e5",
    "laplacian_small_classic": "4e5",
    "laplacian_medium_classic": "1e5",
    "laplacian_large_classic": "1e4",
}

# The name of each figure, its field in the report, and its units.
FIGURES = [
    ("Paths per second", "paths_per_second", "paths/s"),
    ("Solve time", "solve", "s"),
    ("Valid", "valid", ""),
    ("Backend", "backend", ""),
    ("Look-ups", "look_ups", ""),
    ("Unknowns", "unknowns", ""),
    ("Checksum", "paths_checksum", ""),
    ("Reference", "reference", ""),
    ("Verification", "status", ""),
]

REPORT = "{experiment_run_dir}/report.json"

# Ramble 0.5 has no `when`, and later releases ignore `package_manager`.
if "when" in signature(required_package).parameters:
    WITH_SPACK: dict[str, object] = {"when": ["package_manager_family=spack"]}
else:
    WITH_SPACK = {"package_manager": "spack*"}


class FracwalkMini(ExecutableApplication):  # type: ignore[misc]
    """Random walks on a sparse matrix: a proxy for table look-ups."""

    name = "fracwalk-mini"

    tags("proxy-app", "mini-app", "monte-carlo")

    software_spec("fracwalk", pkg_spec="fracwalk +mini_only", **WITH_SPACK)
    required_package("fracwalk", **WITH_SPACK)

    executable(
        "walk",
        "{fracwalk_path}/bin/fracwalk-mini"
        " {fracwalk_path}/share/fracwalk/inputs/benchmarks/{workload_name}.yaml"
        " --set run.paths={paths} --set run.launch={launch}"
        f" --set output.report={REPORT}"
        " {extra_arguments}",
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
            log_file=REPORT,
            # A timer may have the same name, but its value opens a brace.
            fom_regex=rf'\s*"{field}": "?(?P<value>\w[\w.+ -]*)',
            group_name="value",
            units=units,
        )

    # The run rules ask for the whole report.
    archive_pattern(REPORT)

    success_criteria(
        "valid",
        mode="string",
        match=r'\s*"valid": true',
        file=REPORT,
    )
