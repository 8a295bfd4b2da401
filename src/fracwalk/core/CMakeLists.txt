fracwalk_add_layer(core
  SOURCES ballot.cpp communicator.cpp device_matrix.cpp host_matrix.cpp host_system.cpp memory.cpp
          sharing.cpp text.cpp types.cpp
  USES fracwalk_kernels)
