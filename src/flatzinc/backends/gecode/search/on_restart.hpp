// The values of MiniZinc's on_restart functions, by which a model writes its own LNS or other meta-search
// (Dekker, Garcia de la Banda, Schutt, Stuckey and Tack, "Solver-Independent Large Neighbourhood Search",
// 2018).
#pragma once

#include <random>
#include <variant>
#include <vector>

#include "flatzinc/backends/gecode/search/space.hpp"
#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {

/// How the last run ended, numbered as in MiniZinc's STATUS.
enum class RunStatus : std::uint8_t { Start = 1, Unknown, Unsatisfiable, Satisfied };

/// For one thread.
class RestartValues {
 public:
  using Constant = std::variant<Integer, double, Ranges>;

  /// Each variable of these functions has a position in `order`.
  RestartValues(const Model& model, const BranchingOrder& order, std::uint64_t seed);

  /// Whether a run searches only a part of the problem, so that exhausting it proves nothing.
  [[nodiscard]] bool restricts_runs() const;
  [[nodiscard]] bool may_complete() const { return !completions_.empty(); }
  /// Whether the model has called `complete`, at the root of a run or in a solution.
  [[nodiscard]] bool is_complete() const { return is_complete_; }

  /// Fixes the functions' results in `space`, asks for a better solution than `best` unless that is null, and
  /// propagates. Returns false if that fails.
  bool start_run(SearchSpace& space, RunStatus status, const SearchSpace* best);
  void note_solution(const Solution& solution);

 private:
  /// A call of `sol`, `last_val` or `complete`. `value` is what `input` last was, and `result` gets it at a
  /// restart.
  struct StoredValue {
    Value input;
    Value result;
    Constant value;
  };

  void watch(SearchSpace& space, Value variable, Constant& last) const;
  void fix(SearchSpace& space, Value result, const Constant& value) const;
  Constant draw(const Arguments& uniform);

  const Model& model_;
  const BranchingOrder& order_;
  std::mt19937_64 random_;
  std::vector<Value> statuses_;
  std::vector<Arguments> uniforms_;
  // Propagators point into these, so they do not grow after the constructor.
  std::vector<StoredValue> solution_values_;
  std::vector<StoredValue> last_values_;
  std::vector<StoredValue> completions_;
  bool has_solution_ = false;
  bool is_complete_ = false;
};

}  // namespace utvpi::detail::flatzinc
