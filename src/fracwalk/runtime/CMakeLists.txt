# What both programs need around a walk: MPI's start, the machine, the run rules and the report.
fracwalk_add_layer(runtime
  SOURCES build_info.cpp common_report.cpp json.cpp launcher.cpp machine.cpp mpi_session.cpp
          output_check.cpp run_rules.cpp
  USES fracwalk_text)

# The two headers that build_info.cpp alone includes.
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_include_directories(fracwalk_runtime PRIVATE ${generated} ${generated}/$<CONFIG>)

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
add_dependencies(fracwalk_runtime fracwalk_commit)
