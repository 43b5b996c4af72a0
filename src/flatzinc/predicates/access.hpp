// An element constraint, in one form for all its predicates.
#pragma once

#include <optional>

#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {

/// The array is stored row by row. With one index, it has only columns. The result is the last argument.
struct Access {
  struct Axis {
    Value index;
    Integer first;
    Integer size;

    [[nodiscard]] Wide last() const { return Wide{first} + size - 1; }
  };

  int array;  // which argument
  Axis column;
  std::optional<Axis> row = {};
};

using AccessReader = Access (*)(const Arguments&);

Poster element_poster(AccessReader read, bool boolean);

}  // namespace utvpi::detail::flatzinc
