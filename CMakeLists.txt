cmake_minimum_required(VERSION 3.21)
project(utvpi VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A MiniZinc solver and Gecode extension for scheduling, built on UTVPI constraints")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Targets)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(UTVPI_WITH_GECODE "Build the Gecode extension and the MiniZinc solver" ON)
option(UTVPI_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

find_package(Threads REQUIRED)
add_subdirectory(src/engine)
add_subdirectory(src/learning)
if(UTVPI_WITH_GECODE)
  find_package(Gecode REQUIRED)
  add_subdirectory(propagators)
  add_subdirectory(src/flatzinc)
endif()
if(UTVPI_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
