fracwalk_add_tests(formats
  SOURCES matrix_market_test.cpp mesh_file_test.cpp output_test.cpp shapes_test.cpp text_test.cpp
          time_table_test.cpp vector_file_test.cpp
  USES fracwalk_formats stb)

add_executable(write_vtu_samples write_vtu_samples.cpp)
target_link_libraries(write_vtu_samples PRIVATE fracwalk_formats)
fracwalk_configure(write_vtu_samples)

add_test(NAME formats.vtu COMMAND ${FRACWALK_TEST_PYTHON} -B
         ${CMAKE_CURRENT_SOURCE_DIR}/vtu_test.py $<TARGET_FILE:write_vtu_samples>)
set_tests_properties(formats.vtu PROPERTIES SKIP_RETURN_CODE 77)

fracwalk_add_program_tests(formats cells)
