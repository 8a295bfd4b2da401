# What a build by pip adds, since nobody has prepared the machine for it.

# Uses the Kokkos that ./quickstart would: the user's own, or else one that it builds once.
if(NOT Kokkos_DIR AND NOT Kokkos_ROOT)
  set(setup ${CMAKE_CURRENT_LIST_DIR}/setup)
  execute_process(COMMAND bash ${setup}/own_kokkos.sh OUTPUT_VARIABLE own COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "=[^\n]+" prefixes "${own}")
  list(TRANSFORM prefixes REPLACE "^=(.*)" "\\1")
  if(NOT prefixes)
    execute_process(COMMAND bash ${setup}/kokkos.sh openmp OUTPUT_VARIABLE prefixes
                    OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  endif()
  list(APPEND CMAKE_PREFIX_PATH ${prefixes})
endif()

# Compiling Kokkos code takes up to 2 GB a job.
cmake_host_system_information(RESULT megabytes QUERY TOTAL_PHYSICAL_MEMORY)
math(EXPR jobs "1 + ${megabytes} / 2500")
set_property(GLOBAL APPEND PROPERTY JOB_POOLS compile=${jobs})
set(CMAKE_JOB_POOL_COMPILE compile)
