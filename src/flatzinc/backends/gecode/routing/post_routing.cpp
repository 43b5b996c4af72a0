#include <algorithm>

#include "flatzinc/backends/gecode/builder.hpp"
#include "flatzinc/backends/gecode/routing/routing.hpp"
#include "propagators/posting.hpp"

namespace utvpi::detail::flatzinc {

void post_routing(const Routing& routing, SpaceBuilder& builder) {
  Gecode::Space& home = builder.space();
  if (home.failed()) return;
  const auto value = [](Node node) {
    return Value{Value::Kind::Variable, static_cast<int>(variable_of(node))};
  };
  const auto views = [&](const Inequality& inequality) {
    // Beyond any sum of two of Gecode's variables, so clamping to it changes no meaning.
    constexpr Weight kBeyondAnySum = Weight{1} << 33;
    ViewInequality result{0, {}, 0, {}, std::clamp(inequality.d, -kBeyondAnySum, kBeyondAnySum)};
    if (inequality.p != kNoNode) {
      result.a = is_minus(inequality.p) ? -1 : 1;
      result.x = builder.int_var(value(inequality.p));
    }
    if (inequality.q != kNoNode) {
      result.b = is_minus(inequality.q) ? -1 : 1;
      result.y = builder.int_var(value(inequality.q));
    }
    return result;
  };

  for (const Inequality& each : routing.always) post_always(home, views(each));
  for (const Inequality& each : routing.uncounted) post_always(home, views(each), Counted::No);
  for (const auto& [inequality, guard, twin] : routing.conditional) {
    post_when(home, builder.bool_var(value(guard)), !is_minus(guard), views(inequality),
              twin ? Counted::No : Counted::Yes);
  }
  for (const auto& [first, second] : routing.either) post_either(home, views(first), views(second));
  const auto signed_view = [&](Node node) {
    return SignedView{is_minus(node) ? -1 : 1, builder.int_var(value(node))};
  };
  for (const Maximum& maximum : routing.maxima) {
    std::vector<SignedView> operands;
    for (const Node operand : maximum.operands) operands.push_back(signed_view(operand));
    note_maximum(home, signed_view(maximum.result), operands, maximum.floor);
  }
}

}  // namespace utvpi::detail::flatzinc
