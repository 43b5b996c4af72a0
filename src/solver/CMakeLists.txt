utvpi_add_library(utvpi_solver)
utvpi_prefer_unity(utvpi_solver)
target_link_libraries(utvpi_solver PUBLIC utvpi_engine Threads::Threads)
