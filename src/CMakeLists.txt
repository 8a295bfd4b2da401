include(Core.cmake)
if(FRACWALK_BUILD_PROGRAM OR FRACWALK_MINI_ONLY)
  add_subdirectory(mini)
endif()
if(FRACWALK_MINI_ONLY)
  return()
endif()

# A layer uses only layers that come before it.
foreach(layer core special walk deterministic solver)
  add_subdirectory(fracwalk/${layer})
endforeach()

add_library(fracwalk INTERFACE)
add_library(fracwalk::fracwalk ALIAS fracwalk)
target_link_libraries(fracwalk INTERFACE fracwalk_solver)

if(FRACWALK_WITH_DECKS)
  foreach(layer formats problem app)
    add_subdirectory(fracwalk/${layer})
  endforeach()
endif()
