add_executable(fracwalk_mini command_line.cpp deck.cpp job.cpp main.cpp matrix_files.cpp verify.cpp
               walk.cpp)
target_link_libraries(fracwalk_mini PRIVATE fracwalk_runtime yaml-cpp::yaml-cpp)
set_target_properties(fracwalk_mini PROPERTIES
  OUTPUT_NAME fracwalk-mini RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
fracwalk_configure(fracwalk_mini)
target_compile_options(fracwalk_mini PRIVATE ${FRACWALK_KERNEL_OPTIONS})
