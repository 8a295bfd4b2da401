# The settings that every target of this project shares.

function(fracwalk_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  # Fused multiply-adds would make the bits depend on the instruction set.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off)
  if(FRACWALK_WITH_NVCC)
    # Kokkos picks the files for nvcc by this definition. The others may go to the host's compiler.
    set(uses_kokkos "$<IN_LIST:KOKKOS_DEPENDENCE,$<TARGET_PROPERTY:COMPILE_DEFINITIONS>>")
    target_compile_options(${target} PRIVATE
      "$<${uses_kokkos}:--fmad=false;--expt-relaxed-constexpr>")
  else()  # The code that nvcc hands on is not pedantic.
    target_compile_options(${target} PRIVATE -Wpedantic)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "IntelLLVM")
    # It warns that the option above overrides a part of its floating-point model, as is meant.
    target_compile_options(${target} PRIVATE -Wno-overriding-option)
  endif()
  if(FRACWALK_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(FRACWALK_NATIVE)
    target_compile_options(${target} PRIVATE -march=native)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\."
     AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    # With AVX-512 moves GCC 12.2 copies a constant such as {3, 3, 0, 0} as {3, 3, 3, 3}.
    target_compile_options(${target} PRIVATE -mmove-max=128 -mstore-max=128)
  endif()
  if(FRACWALK_SANITIZE)
    set(sanitize -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(${target} PRIVATE ${sanitize} -fno-omit-frame-pointer)
    target_link_options(${target} PUBLIC ${sanitize})
  endif()
endfunction()

# fracwalk_add_layer(NAME SOURCES file... [USES target...] [PRIVATE_USES target...])
# One static library a layer, so that the linker rejects a call against the direction of the layers.
function(fracwalk_add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "SOURCES;USES;PRIVATE_USES")
  set(target fracwalk_${name})
  add_library(${target} STATIC ${layer_SOURCES})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON EXPORT_NAME ${name})
  target_link_libraries(${target} PUBLIC ${layer_USES} PRIVATE ${layer_PRIVATE_USES})
  fracwalk_configure(${target})
endfunction()
