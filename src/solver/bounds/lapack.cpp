// Loading LAPACK would add milliseconds to every start, and CLP calls it only on dense bases. So CLP is
// linked statically against these, which load it at the first call.
#ifdef UTVPI_LAPACK_ON_DEMAND
#include <dlfcn.h>

#include <cstdio>
#include <cstdlib>

namespace {

// If LAPACK is missing this aborts. AbortGuard catches that, and the search goes on without the relaxation.
template <class Function>
Function* find_in_lapack(const char* name) {
  static void* const library = dlopen("liblapack.so.3", RTLD_LAZY);
  void* const function = library != nullptr ? dlsym(library, name) : nullptr;
  if (function != nullptr) return reinterpret_cast<Function*>(function);
  std::fputs("the linear relaxation cannot load liblapack.so.3\n", stderr);
  std::abort();
}

}  // namespace

extern "C" {

// Hidden, or LAPACK's own calls would come back here.
[[gnu::visibility("hidden")]] void dgetrf_(int* rows, int* columns, double* matrix, int* stride, int* pivots,
                                           int* status) {
  find_in_lapack<decltype(dgetrf_)>("dgetrf_")(rows, columns, matrix, stride, pivots, status);
}

[[gnu::visibility("hidden")]] void dgetrs_(char* transposed, int* size, int* sides, double* matrix,
                                           int* stride, int* pivots, double* right, int* right_stride,
                                           int* status, int transposed_length) {
  static auto* const solve = find_in_lapack<decltype(dgetrs_)>("dgetrs_");
  solve(transposed, size, sides, matrix, stride, pivots, right, right_stride, status, transposed_length);
}
}
#endif
