file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
add_library(utvpi_flatzinc STATIC ${sources})
utvpi_configure(utvpi_flatzinc)
utvpi_prefer_unity_by_folder(utvpi_flatzinc)
target_link_libraries(utvpi_flatzinc PUBLIC Gecode::gecodeflatzinc Threads::Threads
  $<TARGET_NAME_IF_EXISTS:utvpi_gecode> $<TARGET_NAME_IF_EXISTS:utvpi_simplex>
  $<TARGET_NAME_IF_EXISTS:utvpi_engine>)

find_package(nlohmann_json 3.9 REQUIRED)
target_link_libraries(utvpi_flatzinc PRIVATE nlohmann_json::nlohmann_json)

add_executable(fzn-utvpi main.cpp)
utvpi_configure(fzn-utvpi)
target_link_libraries(fzn-utvpi PRIVATE utvpi_flatzinc)
target_compile_definitions(utvpi_flatzinc PRIVATE UTVPI_VERSION="${PROJECT_VERSION}")
set_target_properties(fzn-utvpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}$<0:>)

set(MSC_EXECUTABLE ${PROJECT_BINARY_DIR}/fzn-utvpi)
set(MSC_LIBRARY ${PROJECT_SOURCE_DIR}/mznlib)
configure_file(${PROJECT_SOURCE_DIR}/cmake/utvpi.msc.in ${PROJECT_BINARY_DIR}/utvpi.msc @ONLY)
