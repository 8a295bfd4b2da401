fracwalk_add_tests(solver
  SOURCES general_problems_test.cpp hard_matrices_test.cpp memories_test.cpp
          method_choice_test.cpp properties_test.cpp verify_test.cpp
  USES fracwalk_test_systems)
