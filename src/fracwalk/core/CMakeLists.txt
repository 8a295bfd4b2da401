fracwalk_add_layer(core
  SOURCES ballot.cpp collective.cpp host_system.cpp memory.cpp
  USES fracwalk_kernels)
