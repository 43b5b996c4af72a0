utvpi_add_library(utvpi_gecode)
add_library(utvpi::gecode ALIAS utvpi_gecode)
target_include_directories(utvpi_gecode PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(utvpi_gecode PUBLIC Gecode::gecodeminimodel Threads::Threads PRIVATE utvpi_engine)
