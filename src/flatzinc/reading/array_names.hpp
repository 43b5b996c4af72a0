// MiniZinc 2.9 writes an array whose indices are not 1..n under a made-up name, with one dimension. Only the
// .ozn file, from which it prints solutions, has the model's own name and indices.
#pragma once

#include <string>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Fills `Model::declared_arrays`. It passes over whatever does not fit one of the model's outputs.
void read_array_names(std::string ozn, Model& model);

}  // namespace utvpi::detail::flatzinc
