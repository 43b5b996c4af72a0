add_executable(gantt cpp/gantt.cpp)
utvpi_configure(gantt)

add_executable(replan cpp/replan.cpp)
utvpi_configure(replan)
target_link_libraries(replan PRIVATE utvpi::solver)

if(UTVPI_WITH_GECODE)
  foreach(name IN ITEMS jobshop rcpsp_max)
    add_executable(${name} cpp/${name}.cpp)
    utvpi_configure(${name})
    target_link_libraries(${name} PRIVATE utvpi::gecode)
  endforeach()
endif()
