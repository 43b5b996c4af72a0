utvpi_add_library(utvpi_solver)
utvpi_prefer_unity_by_folder(utvpi_solver)
target_link_libraries(utvpi_solver PUBLIC utvpi_engine Threads::Threads)

find_path(CLP_INCLUDE_DIR ClpSimplex.hpp PATH_SUFFIXES coin coin-or)
find_library(CLP_LIBRARY Clp)
find_library(CLP_UTILS_LIBRARY CoinUtils)
if(CLP_INCLUDE_DIR AND CLP_LIBRARY AND CLP_UTILS_LIBRARY)
  target_compile_definitions(utvpi_solver PRIVATE UTVPI_WITH_CLP)
  target_include_directories(utvpi_solver SYSTEM PRIVATE ${CLP_INCLUDE_DIR})
  # The shared CLP loads LAPACK at every start. Debian's archives can leave that to relaxation/lapack.cpp.
  find_library(CLP_ARCHIVE libClp.a)
  find_library(CLP_UTILS_ARCHIVE libCoinUtils.a)
  set(archives ${CLP_ARCHIVE} ${CLP_UTILS_ARCHIVE} bz2 z ${CMAKE_DL_LIBS})
  if(CLP_ARCHIVE AND CLP_UTILS_ARCHIVE AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
    include(CheckCXXSourceCompiles)
    set(CMAKE_REQUIRED_INCLUDES ${CLP_INCLUDE_DIR})
    set(CMAKE_REQUIRED_LIBRARIES ${archives})
    check_cxx_source_compiles("#include <ClpSimplex.hpp>
      #define UTVPI_LAPACK_ON_DEMAND
      #include \"${CMAKE_CURRENT_SOURCE_DIR}/relaxation/lapack.cpp\"
      int main() { return ClpSimplex().dual(); }" CLP_LINKS_STATICALLY)
  endif()
  if(CLP_LINKS_STATICALLY)
    target_compile_definitions(utvpi_solver PRIVATE UTVPI_LAPACK_ON_DEMAND)
    # Nothing in this library calls them, so they must be asked for before CLP is linked.
    target_link_options(utvpi_solver INTERFACE LINKER:-u,dgetrf_)
    target_link_libraries(utvpi_solver PRIVATE ${archives})
  else()
    target_link_libraries(utvpi_solver PRIVATE ${CLP_LIBRARY} ${CLP_UTILS_LIBRARY})
  endif()
else()
  message(STATUS "utvpi: CLP is missing, so the solver has no linear relaxation")
endif()
