// HaSt's inner loop, in a portable and a vector form.
#pragma once

#include <cstddef>

#include "engine/node.hpp"

namespace utvpi::detail::engine {

/// row[i] = min(row[i], base + through[i]) for each i below `size`. The two arrays do not overlap.
using RowUpdate = void (*)(Weight* row, const Weight* through, Weight base, std::size_t size);

void portable_row_update(Weight* row, const Weight* through, Weight base, std::size_t size);

/// The fastest form that this processor runs.
RowUpdate best_row_update();

}  // namespace utvpi::detail::engine
