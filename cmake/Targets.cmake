# What every target of this project has in common.
option(UTVPI_WERROR "Treat warnings as errors" OFF)
set(UTVPI_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

set(utvpi_sanitizer_options "TSAN_OPTIONS=suppressions='${PROJECT_SOURCE_DIR}/tests/tsan.supp'"
    "UBSAN_OPTIONS=halt_on_error=1:suppressions='${PROJECT_SOURCE_DIR}/tests/ubsan.supp'")
if(UTVPI_SANITIZE)
  add_compile_options(-fsanitize=${UTVPI_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # Only a recoverable check can be suppressed. halt_on_error makes the other reports fatal again.
  add_compile_options(-fsanitize-recover=signed-integer-overflow,pointer-overflow,vptr)
  add_link_options(-fsanitize=${UTVPI_SANITIZE})
endif()

function(utvpi_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${UTVPI_WERROR}>:-Werror>)
  # GCC 12 warns falsely on string concatenation.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
  # Once GCC has merged `a > b || b > a` into one test, its value range analysis can take that to be always
  # true (relation_fold_and_or, from GCC 12 on). A range check turns into this when both ends are the same.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:--param=logical-op-non-short-circuit=0>)
  endif()
  get_target_property(type ${target} TYPE)
  if(UTVPI_SANITIZE MATCHES "undefined|vptr" AND type STREQUAL "EXECUTABLE")
    set(type_info ${PROJECT_SOURCE_DIR}/cmake/gecode_type_info.cpp)
    target_sources(${target} PRIVATE ${type_info})
    set_source_files_properties(${type_info} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
  endif()
endfunction()

# Gecode's headers take seconds to parse, so a target that uses them is a unity build unless
# CMAKE_UNITY_BUILD says otherwise.
function(utvpi_prefer_unity target)
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
endfunction()

# The same, but it joins only the files of one folder, so that an edit rebuilds little. CI sets CMAKE_UNITY_BUILD to join
# more, which is quicker from scratch.
function(utvpi_prefer_unity_by_folder target)
  if(DEFINED CMAKE_UNITY_BUILD)
    return()
  endif()
  utvpi_prefer_unity(${target})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR}/src)
    string(MAKE_C_IDENTIFIER ${folder} folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

# A library of the remaining arguments, or else of all the sources in the calling folder and below it.
function(utvpi_add_library target)
  set(sources ${ARGN})
  if(NOT sources)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  endif()
  add_library(${target} STATIC ${sources})
  utvpi_configure(${target})
  if(NOT DEFINED CMAKE_POSITION_INDEPENDENT_CODE)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  endif()
  # Without this, GCC inlines no exported function in position-independent code.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
endfunction()

# Test code takes longer to compile than to run, so it is optimised less, and a few files share one parse of the headers.
function(utvpi_compile_as_test target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
  endif()
endfunction()

# A GoogleTest program of all the sources in the calling folder, linked to the remaining arguments.
function(utvpi_add_test target)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${target} ${sources})
  utvpi_configure(${target})
  utvpi_compile_as_test(${target})
  target_link_libraries(${target} PRIVATE GTest::gtest_main GTest::gmock ${ARGN})
  add_test(NAME ${target} COMMAND ${target})
  set_tests_properties(${target} PROPERTIES ENVIRONMENT "${utvpi_sanitizer_options}")
endfunction()

# A unittest module in the calling folder. It finds the programs under test through UTVPI_BUILD.
function(utvpi_add_python_test name module)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "${utvpi_sanitizer_options};UTVPI_BUILD=${PROJECT_BINARY_DIR};UTVPI_SANITIZE=${UTVPI_SANITIZE};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/driver")
endfunction()

# A new build folder has no record of how long tests take. Those that are marked start first, longest first.
function(utvpi_mark_long_test name seconds)
  foreach(test IN ITEMS ${name} system_${name})
    if(TEST ${test})
      set_tests_properties(${test} PROPERTIES COST ${seconds})
    endif()
  endforeach()
endfunction()

# As utvpi_add_python_test, for a module whose results depend on the compiler. It runs again as system_NAME, with the machine's own
# MiniZinc, where the scripts use another.
function(utvpi_add_compiler_test name module)
  utvpi_add_python_test(${name} ${module})
  if(NOT UTVPI_SANITIZE)
    utvpi_add_python_test(system_${name} ${module})
    set_property(TEST system_${name} APPEND PROPERTY ENVIRONMENT UTVPI_MINIZINC=system)
    set_tests_properties(system_${name} PROPERTIES SKIP_RETURN_CODE 77)
  endif()
endfunction()
