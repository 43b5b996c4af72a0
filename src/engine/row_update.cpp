#include "engine/row_update.hpp"

#include <algorithm>

#if defined(__x86_64__) && defined(__GNUC__)
#define UTVPI_HAS_AVX2_FORM
#include <immintrin.h>
#endif

namespace utvpi::detail::engine {

void portable_row_update(Weight* row, const Weight* through, Weight base, std::size_t size) {
  for (std::size_t index = 0; index < size; ++index) row[index] = std::min(row[index], base + through[index]);
}

#ifdef UTVPI_HAS_AVX2_FORM
namespace {

// NOLINTBEGIN(portability-simd-intrinsics): chosen at run time, beside a portable form
__attribute__((target("avx2"))) void avx2_row_update(Weight* row, const Weight* through, Weight base,
                                                     std::size_t size) {
  constexpr std::size_t kLanes = sizeof(__m256i) / sizeof(Weight);
  const __m256i bases = _mm256_set1_epi64x(base);
  std::size_t index = 0;
  for (; index + kLanes <= size; index += kLanes) {
    auto* cells = reinterpret_cast<__m256i*>(row + index);
    const __m256i old = _mm256_loadu_si256(cells);
    const __m256i offered = bases + _mm256_loadu_si256(reinterpret_cast<const __m256i*>(through + index));
    _mm256_storeu_si256(cells, _mm256_blendv_epi8(old, offered, _mm256_cmpgt_epi64(old, offered)));
  }
  portable_row_update(row + index, through + index, base, size - index);
}
// NOLINTEND(portability-simd-intrinsics)

}  // namespace
#endif

RowUpdate best_row_update() {
#ifdef UTVPI_HAS_AVX2_FORM
  __builtin_cpu_init();  // an engine may be built by a static initialiser
  if (__builtin_cpu_supports("avx2")) return avx2_row_update;
#endif
  return portable_row_update;
}

}  // namespace utvpi::detail::engine
