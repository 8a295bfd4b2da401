fracwalk_add_layer(app
  SOURCES deck/deck.cpp deck/derivative_keys.cpp deck/equation_keys.cpp deck/idle_keys.cpp
          deck/key.cpp deck/observe_keys.cpp
          deck/override.cpp deck/parameters.cpp deck/plan_keys.cpp deck/problem_keys.cpp deck/setting.cpp
          deck/spelling.cpp deck/yaml.cpp deck/yaml_traps.cpp
          build_info.cpp checkpoint_file.cpp command_line.cpp deck_words.cpp
          launcher.cpp machine.cpp output_plan.cpp outputs.cpp program.cpp released_centre.cpp
          report.cpp restart.cpp run.cpp runtime.cpp shared_rows.cpp
          shared_system.cpp signals.cpp start_kokkos.cpp
          summary.cpp terminal.cpp
  USES fracwalk_core fracwalk_formats fracwalk_problem fracwalk_solver
  PRIVATE_USES CLI11::CLI11 nlohmann_json::nlohmann_json yaml-cpp::yaml-cpp)

if(FRACWALK_BUILD_PROGRAM)
  add_executable(fracwalk_program ${PROJECT_SOURCE_DIR}/src/main.cpp)
  target_link_libraries(fracwalk_program PRIVATE fracwalk_app)
  set_target_properties(fracwalk_program PROPERTIES
    OUTPUT_NAME fracwalk RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  fracwalk_configure(fracwalk_program)
endif()

# The two headers that build_info.cpp alone includes.
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_include_directories(fracwalk_app PRIVATE ${generated} ${generated}/$<CONFIG>)

set(flags "${CMAKE_CXX_FLAGS} ")
foreach(type IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
  string(TOUPPER ${type} upper_type)
  string(APPEND flags "$<$<CONFIG:${type}>:${CMAKE_CXX_FLAGS_${upper_type}}>")
endforeach()
string(STRIP "${flags}" flags)
if(NOT KokkosKernels_VERSION)
  set(KokkosKernels_VERSION unknown)
endif()
configure_file(build_settings.hpp.in build_settings.hpp.in @ONLY)
file(GENERATE OUTPUT ${generated}/$<CONFIG>/build_settings.hpp
     INPUT ${CMAKE_CURRENT_BINARY_DIR}/build_settings.hpp.in CONDITION $<COMPILE_LANGUAGE:CXX>)

set(write_commit ${CMAKE_COMMAND} -D checkout=${PROJECT_SOURCE_DIR}
    -D header=${generated}/build_commit.hpp -P ${CMAKE_CURRENT_SOURCE_DIR}/write_commit.cmake)
execute_process(COMMAND ${write_commit})  # So that linters find the header before any build.
add_custom_target(fracwalk_commit COMMAND ${write_commit} BYPRODUCTS ${generated}/build_commit.hpp
                  COMMENT "Looking up the commit" VERBATIM)
add_dependencies(fracwalk_app fracwalk_commit)
