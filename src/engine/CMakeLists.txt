utvpi_add_library(utvpi_engine)
add_library(utvpi::engine ALIAS utvpi_engine)
set_target_properties(utvpi_engine PROPERTIES EXPORT_NAME engine)
target_include_directories(utvpi_engine PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:include>)
