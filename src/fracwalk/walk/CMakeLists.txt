fracwalk_add_layer(walk
  SOURCES
    kernels/leap_lanes.cpp kernels/stride_lanes.cpp
    graph/distances.cpp graph/surroundings.cpp
    model/balance.cpp model/head.cpp model/jump_process.cpp model/series.cpp model/step_law.cpp
    model/walk_problem.cpp model/walkable.cpp
    tables/ladder.cpp tables/power_rows.cpp tables/variance_growth.cpp tables/walk_tables.cpp
    tables/heavy_paths.cpp tables/weight_history.cpp tables/workbench.cpp
    choose/choose_head.cpp choose/choose_plan.cpp choose/choose_rungs.cpp choose/rung_survey.cpp
    choose/workload.cpp
    saved/fingerprint.cpp saved/format_1.cpp saved/plan_words.cpp saved/saved_state.cpp
    launch/cpu_launch.cpp launch/gpu_launch.cpp launch/launch.cpp
    set_up.cpp statistics.cpp stop_rule.cpp trust.cpp walk.cpp walk_run.cpp
  USES fracwalk_special $<BUILD_INTERFACE:Random123>)
# Lets loops with a choice between two numbers become vector instructions. No value changes.
target_compile_options(fracwalk_walk PRIVATE -fno-math-errno -fno-trapping-math)
