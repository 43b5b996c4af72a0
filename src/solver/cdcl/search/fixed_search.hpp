// Decisions in the order that the search annotations prescribe.
#pragma once

#include <optional>
#include <random>
#include <vector>

#include "solver/cdcl/analysis.hpp"

namespace utvpi::detail::solver {

class FixedSearch {
 public:
  FixedSearch(const Problem& problem, const Inference& inference, std::uint64_t seed);

  /// Returns nothing once all annotated variables are fixed.
  std::optional<Literal> decide();
  void learn(const Nogood& nogood);
  void backtrack(std::uint32_t level) {
    second_half_.reset();
    while (!settled_.empty() && settled_.back().level > level) settled_.pop_back();
  }
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  /// From this decision level on, all targets before this one of this annotation are fixed.
  struct Settled {
    std::uint32_t level = 0;
    std::uint32_t annotation = 0;
    std::uint32_t target = 0;
  };

  [[nodiscard]] bool is_open(const Target& target) const;
  const Target& choose(std::span<const Target> targets, const Strategy& strategy);
  double merit(const Target& target, Merit kind);
  [[nodiscard]] double size(const Target& target) const;
  [[nodiscard]] double extreme_value(const Target& target, bool greatest) const;
  [[nodiscard]] double failures(const Target& target) const;

  /// Whether the value, within the bounds, has not been ruled out.
  [[nodiscard]] bool allows(Node node, Weight value) const;
  [[nodiscard]] Weight value_at(Node node, Weight rank) const;
  [[nodiscard]] Weight nearest_middle(Node node) const;
  [[nodiscard]] Literal take(Node node, Weight value) const;
  [[nodiscard]] Literal lower_half(View view) const;
  Literal choose_value(const Target& target, ValueChoice choice);
  Literal choose_member(const Target& target, ValueChoice choice);

  const Problem& problem_;
  const State& state_;
  const ValueLinks& values_;
  std::mt19937_64 random_;
  std::vector<Settled> settled_;
  std::vector<double> failures_;  // by variable; empty if no annotation needs them
  double increment_ = 1;
  std::optional<Literal> second_half_;  // x <= v after x >= v, where x = v has no literal
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::solver
