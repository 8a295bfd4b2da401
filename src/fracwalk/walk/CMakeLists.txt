fracwalk_add_layer(walk
  SOURCES
    kernels/flight.cpp kernels/leap_lanes.cpp
    graph/distances.cpp
    model/balance.cpp model/exact_steps.cpp model/jump_process.cpp model/series.cpp model/shape.cpp
    model/step_weights.cpp model/walk_problem.cpp
    tables/jump_tables.cpp tables/leaps.cpp tables/node_classes.cpp tables/own_rows.cpp
    tables/row_block.cpp tables/shared_rows.cpp tables/stencil.cpp tables/step_law.cpp
    tables/walk_tables.cpp
    predict/heavy_paths.cpp predict/mean_weights.cpp predict/path_law.cpp
    predict/variance_growth.cpp
    survey/pilot.cpp survey/survey.cpp survey/workload.cpp
    choose/choose_direction.cpp choose/choose_exact_steps.cpp choose/choose_plan.cpp
    choose/choose_powers.cpp
    saved/fingerprint.cpp saved/plan_words.cpp saved/saved_state.cpp
    launch/cpu_launch.cpp launch/gpu_launch.cpp launch/launch.cpp
    gate.cpp set_up.cpp statistics.cpp tolerance.cpp trust.cpp walk.cpp walk_run.cpp
  USES fracwalk_special $<BUILD_INTERFACE:Random123>)
# Lets loops with a choice between two numbers become vector instructions. No value changes.
target_compile_options(fracwalk_walk PRIVATE -fno-math-errno -fno-trapping-math)
