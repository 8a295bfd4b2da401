# Configure with Clang, -DFRACWALK_BUILD_FUZZERS=ON and -DFRACWALK_SANITIZE=ON, and build `fuzzers`.
# `ctest -L fuzz` makes a short seeded run of each. For a long one, in this folder of the build:
#   ./fuzz_gmsh -max_total_time=600 corpus/gmsh SOURCE/tests/fuzz/seeds/gmsh

add_custom_target(fuzzers)

# Only the layers that parse report their coverage: it would slow the walks' tests several times.
foreach(layer formats app)
  target_compile_options(fracwalk_${layer} PRIVATE -fsanitize=fuzzer-no-link)
endforeach()

# fracwalk_add_fuzzer(NAME HEADER CALL)
# Builds fuzz_<NAME>, which starts from the files in seeds/<NAME>. CALL reads the path `file`, and
# HEADER, below src/fracwalk, declares it.
function(fracwalk_add_fuzzer name header call)
  set(program fuzz_${name})
  set(memory_limit_symbol _ZN8fracwalk18memory_limit_bytesEi)
  string(REGEX REPLACE "/.*" "" layer ${header})
  configure_file(fuzzer.cpp.in ${program}.cpp @ONLY)
  add_executable(${program} ${CMAKE_CURRENT_BINARY_DIR}/${program}.cpp)
  target_link_libraries(${program} PRIVATE fracwalk_${layer})
  target_link_options(${program} PRIVATE -fsanitize=fuzzer LINKER:--wrap=${memory_limit_symbol})
  fracwalk_configure(${program})
  add_dependencies(fuzzers ${program})

  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/corpus/${name})
  add_test(NAME fuzz.${name} COMMAND ${program} -seed=1 -runs=20000 -malloc_limit_mb=256
                                     corpus/${name} ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name})
  set_tests_properties(fuzz.${name} PROPERTIES LABELS fuzz)
endfunction()

fracwalk_add_fuzzer(matrix_market formats/matrix_market.hpp "read_matrix_market(file)")
fracwalk_add_fuzzer(harwell_boeing formats/matrix_market.hpp "read_matrix_market(file)")
fracwalk_add_fuzzer(triplets formats/matrix_market.hpp "read_matrix_market(file)")
fracwalk_add_fuzzer(table formats/vector_file.hpp "read_vector(file)")
fracwalk_add_fuzzer(vector formats/vector_file.hpp "read_vector_or_matrix(file)")
fracwalk_add_fuzzer(time_table formats/time_table.hpp "read_time_table(file)")
fracwalk_add_fuzzer(gmsh formats/mesh_file.hpp "read_mesh(file)")
fracwalk_add_fuzzer(comsol formats/mesh_file.hpp "read_mesh(file)")
fracwalk_add_fuzzer(deck app/deck/deck.hpp "parse_deck(fracwalk::read_deck_text(file), file)")
fracwalk_add_fuzzer(checkpoint app/checkpoint_file.hpp "read_checkpoint(file)")
