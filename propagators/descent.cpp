#include "propagators/descent.hpp"

#include <algorithm>

namespace utvpi::detail {
namespace {

constexpr Weight kEndless = Weight{1} << 33;  // more than the width of any variable

}  // namespace

Descent::Descent(const GuardedGraph<PackedArc>& graph, std::span<const Maximum> maxima,
                 std::span<const int> rho)
    : graph_(graph),
      maxima_(maxima),
      rho_(rho.begin(), rho.end()),
      has_fallen_(rho.size()),
      work_(std::ssize(rho)) {
  gamma_.grow_to(rho.size());
}

// The first fall also takes the steps that Gecode has yet to take, and those cannot be repeated.
const std::vector<Weight>& Descent::follow() {
  if (fall_and_jump() == 0) fall_and_jump();
  return rho_;
}

// Some steps lower a set of nodes by at least 1 each. From bounds that are lower by t on that set, the same
// steps end lower by t too, until an operand outside the set holds a maximum up. So they can be repeated that
// often.
Weight Descent::fall_and_jump() {
  for (const Node node : std::exchange(fallen_, {})) has_fallen_[node] = false;
  results_.assign(maxima_.size(), kEndless);
  for (std::size_t known = SIZE_MAX; known != fallen_.size();) {
    known = fallen_.size();
    for (std::size_t i = 0; i < maxima_.size(); ++i) step(i);
  }

  Weight repeats = kEndless;
  for (std::size_t i = 0; i < maxima_.size(); ++i) {
    if (results_[i] == kEndless) continue;
    repeats = std::min(repeats, results_[i] - maxima_[i].floor);
    for (const Node operand : maxima_[i].operands) {
      if (!has_fallen_[operand]) repeats = std::min(repeats, results_[i] - rho_[operand]);
    }
  }
  for (const Node node : fallen_) rho_[node] -= repeats;
  return repeats;
}

void Descent::step(std::size_t maximum) {
  const auto& [result, operands, floor] = maxima_[maximum];
  Weight greatest = floor;
  for (const Node operand : operands) greatest = std::max(greatest, rho_[operand]);
  work_ += std::ssize(operands);
  if (greatest >= rho_[result]) return;
  results_[maximum] = greatest;
  gamma_.lower_by(result, rho_[result] - greatest);
  lower(result, greatest);
  inc_con_diff(graph_, rho_.data(), gamma_, [this](Node /*from*/, const PackedArc& arc, Weight bound) {
    lower(arc.to, bound);
    return true;
  });
}

void Descent::lower(Node node, Weight bound) {
  rho_[node] = bound;
  work_ += 1 + std::ssize(graph_.out(node));
  if (!has_fallen_[node]) fallen_.push_back(node);
  has_fallen_[node] = true;
}

}  // namespace utvpi::detail
