# find_package(utvpi [COMPONENTS engine solver gecode]) defines utvpi::engine, utvpi::solver and, where Gecode is
# found, utvpi::gecode.
include(${CMAKE_CURRENT_LIST_DIR}/utvpi_engine.cmake)
set(utvpi_engine_FOUND TRUE)

find_package(Threads QUIET)
if(Threads_FOUND)
  include(${CMAKE_CURRENT_LIST_DIR}/utvpi_solver.cmake)
  set(utvpi_solver_FOUND TRUE)
endif()

if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/utvpi_gecode.cmake)
  list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
  find_package(Gecode MODULE QUIET)
  list(POP_FRONT CMAKE_MODULE_PATH)
  if(Gecode_FOUND AND Threads_FOUND)
    include(${CMAKE_CURRENT_LIST_DIR}/utvpi_gecode.cmake)
    set(utvpi_gecode_FOUND TRUE)
  endif()
endif()

foreach(_utvpi_component IN LISTS utvpi_FIND_COMPONENTS)
  if(utvpi_FIND_REQUIRED_${_utvpi_component} AND NOT utvpi_${_utvpi_component}_FOUND)
    set(utvpi_FOUND FALSE)
    set(utvpi_NOT_FOUND_MESSAGE "The component ${_utvpi_component} is not available. There are three: engine; \
solver, which needs threads; and gecode, which needs Gecode (libgecode-dev, or set Gecode_ROOT) and a utvpi that was built with it.")
  endif()
endforeach()
