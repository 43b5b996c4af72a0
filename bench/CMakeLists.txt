find_package(benchmark REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)
find_library(PPL_LIBRARY ppl REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(GMPXX_LIBRARY gmpxx REQUIRED)

# PPL is under the GPL. It is linked here alone, and this program is never installed.
file(GLOB sources CONFIGURE_DEPENDS paper/*.cpp)
add_executable(bench_paper ${sources})
utvpi_configure(bench_paper)
set_source_files_properties(paper/ppl_contender.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(bench_paper PRIVATE
  utvpi::engine benchmark::benchmark ${Z3_LIBRARY} ${PPL_LIBRARY} ${GMPXX_LIBRARY} ${GMP_LIBRARY})

if(UTVPI_BUILD_TESTS)
  add_test(NAME bench_paper_agrees COMMAND bench_paper --quick "--benchmark_filter=n=100 m=1000")
endif()

add_executable(bench_replanning replanning/main.cpp)
utvpi_configure(bench_replanning)
target_link_libraries(bench_replanning PRIVATE utvpi::solver)

add_executable(bench_limits limits/main.cpp)
utvpi_configure(bench_limits)
target_link_libraries(bench_limits PRIVATE utvpi::solver)

if(UTVPI_WITH_GECODE)
  add_executable(bench_simulation simulation/main.cpp)
  utvpi_configure(bench_simulation)
  find_package(nlohmann_json REQUIRED)
  target_link_libraries(bench_simulation PRIVATE utvpi_flatzinc utvpi_cluster nlohmann_json::nlohmann_json)

  add_executable(bench_posting posting/main.cpp)
  utvpi_configure(bench_posting)
  target_link_libraries(bench_posting PRIVATE utvpi::gecode)
  if(UTVPI_BUILD_TESTS)
    add_test(NAME bench_posting_runs COMMAND bench_posting 200)
  endif()
endif()
