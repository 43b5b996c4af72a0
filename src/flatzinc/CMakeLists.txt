file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
add_library(utvpi_flatzinc STATIC ${sources})
utvpi_configure(utvpi_flatzinc)
target_link_libraries(utvpi_flatzinc PUBLIC Gecode::gecodeflatzinc Threads::Threads
  $<TARGET_NAME_IF_EXISTS:utvpi_gecode> $<TARGET_NAME_IF_EXISTS:utvpi_learning>
  $<TARGET_NAME_IF_EXISTS:utvpi_engine>)
