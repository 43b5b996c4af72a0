cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(UTVPI_URL)
  include(FetchContent)
  FetchContent_Declare(utvpi GIT_REPOSITORY ${UTVPI_URL} GIT_TAG main)
  FetchContent_MakeAvailable(utvpi)
else()
  find_package(utvpi 0.1 REQUIRED)
endif()

add_executable(with_engine with_engine.cpp)
target_link_libraries(with_engine PRIVATE utvpi::engine)

add_executable(with_solver with_solver.cpp)
target_link_libraries(with_solver PRIVATE utvpi::solver)

if(TARGET utvpi::gecode)
  add_executable(with_gecode with_gecode.cpp)
  target_link_libraries(with_gecode PRIVATE utvpi::gecode)
endif()
