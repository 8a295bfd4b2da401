fracwalk_add_tests(special
  SOURCES laplace_symbol_test.cpp mittag_leffler_test.cpp samplers_test.cpp time_factors_test.cpp
  USES fracwalk_special fracwalk_test_systems)
fracwalk_add_program_tests(special source_decks)
