# A workspace that makes one valid run of an installed fracwalk-mini (see docs/mini-app.md).
ramble:
  variables:
    fracwalk_path: $HOME/.local
    mpi_command: mpirun -n {n_ranks}
    batch_submit: '{execute_experiment}'
    n_nodes: 1
    processes_per_node: 1
    n_threads: 1
  env_vars:
    set:
      OMP_NUM_THREADS: '{n_threads}'
  applications:
    fracwalk-mini:
      workloads:
        network_small_fast:
          experiments:
            check:
              variables:
                # The run rules ask for 60 s, and a fast core walks a million of these a second.
                paths: 100000000
