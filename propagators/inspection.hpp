// Questions that branchers and statistics put to a space's propagator.
#pragma once

#include <cstdint>
#include <gecode/int.hh>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

namespace utvpi::detail {

class GraphPropagator;
class SharedNetwork;

/// The engine's counts over all threads. Any thread may read them, also after the space is gone.
class EngineStatistics {
 public:
  EngineStatistics() = default;
  explicit EngineStatistics(std::shared_ptr<SharedNetwork> shared) : shared_(std::move(shared)) {}

  /// Names and values; all zero when nothing went to the graph.
  [[nodiscard]] std::vector<std::pair<std::string_view, std::int64_t>> read() const;

 private:
  std::shared_ptr<SharedNetwork> shared_;
};

/// A member of a space that refers to its propagator. With no propagator it gives Gecode's own answers.
/// All but `statistics` need a stable space.
class GraphHandle {
 public:
  GraphHandle() = default;
  /// Takes time linear in the number of propagators. It may precede the first `status`.
  explicit GraphHandle(const Gecode::Space& home);
  explicit GraphHandle(GraphPropagator* propagator) : propagator_(propagator) {}
  /// For the space's copy constructor.
  void update(const GraphHandle& other);

  explicit operator bool() const { return propagator_ != nullptr; }
  /// Call it after the first `status`, even a failed one.
  [[nodiscard]] EngineStatistics statistics() const;

  /// False when the root of a large model with sums was not tightened in full.
  [[nodiscard]] bool exact() const;
  /// The least and greatest value that the UTVPI constraints allow, at one shortest-path search each.
  /// The two can cross, or fall in a hole, only if the space has no solution at that bound.
  [[nodiscard]] std::int64_t tight_min(Gecode::Int::IntView x) const { return -tight_upper(-1, x); }
  [[nodiscard]] std::int64_t tight_max(Gecode::Int::IntView x) const { return tight_upper(1, x); }
  [[nodiscard]] std::int64_t tight_upper(int a, Gecode::Int::IntView x) const;
  [[nodiscard]] std::int64_t tight_upper(int a, Gecode::Int::IntView x, int b, Gecode::Int::IntView y) const;

  [[nodiscard]] double degree(Gecode::Int::IntView x) const;
  [[nodiscard]] double degree(Gecode::Int::BoolView x) const;
  [[nodiscard]] double afc(const Gecode::Space& home, Gecode::Int::IntView x) const;
  [[nodiscard]] double afc(const Gecode::Space& home, Gecode::Int::BoolView x) const;

  /// The least slack that the bounds leave to the constraints that `x = value` would bring into force.
  /// It is kNoLimit if there are none.
  [[nodiscard]] std::int64_t room(Gecode::Int::BoolView x, bool value) const;
  static constexpr std::int64_t kNoLimit = std::int64_t{1} << 40;

 private:
  [[nodiscard]] std::uint32_t index_of(const void* variable) const;
  [[nodiscard]] double failure_weight(const Gecode::Space& home, std::uint32_t index, bool boolean) const;

  GraphPropagator* propagator_ = nullptr;
};

}  // namespace utvpi::detail
