# cmake -D checkout=FOLDER -D header=FILE -P write_commit.cmake
# Runs at every build, and leaves the header untouched while the commit stays the same.

set(commit unknown)
find_package(Git QUIET)
# Without the test for .git, git would describe a repository that an unpacked copy lies in.
if(GIT_FOUND AND EXISTS ${checkout}/.git)
  set(git ${GIT_EXECUTABLE} -C ${checkout} --no-optional-locks)
  execute_process(COMMAND ${git} rev-parse --short=12 HEAD OUTPUT_VARIABLE head
                  RESULT_VARIABLE failed OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  execute_process(COMMAND ${git} status --porcelain --untracked-files=no OUTPUT_VARIABLE edits
                  ERROR_QUIET)
  if(NOT failed)
    set(commit ${head})
    if(edits)
      string(APPEND commit -dirty)
    endif()
  endif()
endif()

file(CONFIGURE OUTPUT ${header} CONTENT [[
#pragma once

namespace fracwalk::built {

inline constexpr const char* commit = "@commit@";

}  // namespace fracwalk::built
]] @ONLY)
