add_executable(fracwalk_mini job.cpp main.cpp matrix_market.cpp tables.cpp verify.cpp)
target_link_libraries(fracwalk_mini PRIVATE fracwalk_kernels yaml-cpp::yaml-cpp)
set_target_properties(fracwalk_mini PROPERTIES
  OUTPUT_NAME fracwalk-mini RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
fracwalk_configure(fracwalk_mini)
target_compile_options(fracwalk_mini PRIVATE ${FRACWALK_KERNEL_OPTIONS})
