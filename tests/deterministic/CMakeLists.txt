if(FRACWALK_ENABLE_SUITESPARSE)
  set(stiff_tests stiff_test.cpp)
endif()
fracwalk_add_tests(deterministic
  SOURCES cost_test.cpp deterministic_test.cpp ${stiff_tests}
  USES fracwalk_test_systems fracwalk_deterministic)
