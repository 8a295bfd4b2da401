target_sources(fracwalk_problem PRIVATE bounds.cpp expression.cpp functions.cpp)
