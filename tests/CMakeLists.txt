find_package(GTest REQUIRED)

add_subdirectory(engine)
add_subdirectory(learning)
if(UTVPI_WITH_GECODE)
  add_subdirectory(propagators)
  add_subdirectory(flatzinc)
  add_subdirectory(minizinc)
endif()
