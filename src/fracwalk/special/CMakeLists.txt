fracwalk_add_layer(special
  SOURCES duhamel.cpp expansion.cpp fourier.cpp mittag_leffler.cpp piecewise.cpp probes.cpp
          profile.cpp profile_rule.cpp spectrum.cpp terms.cpp
  USES fracwalk_core)
# GCC's vectoriser fuses the multiplications and additions of complex products, whatever it is told.
target_compile_options(fracwalk_special PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-vectorize>)
