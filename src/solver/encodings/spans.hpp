// A task that is made of others.
#pragma once

#include "solver/encodings/resources.hpp"

namespace utvpi::detail::solver {

// The whole lasts from the first start to the last end of the present parts. With none, it is absent and has
// duration 0. Demands are ignored, and a duration may be negative.
void encode_span(Encoder& encoder, const TaskViews& whole, const std::vector<TaskViews>& parts);
/// At most one part is present.
void encode_alternative(Encoder& encoder, const TaskViews& whole, const std::vector<TaskViews>& parts);

}  // namespace utvpi::detail::solver
