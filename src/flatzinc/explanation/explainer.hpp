// Says why there is no solution or no better one, once the search has shown that.
#pragma once

#include <functional>
#include <memory>

#include "flatzinc/explanation/questions.hpp"
#include "flatzinc/explanation/wording.hpp"
#include "flatzinc/listener.hpp"

namespace utvpi::detail::flatzinc {

bool has_assumptions(const Model& model);

class Explainer {
 public:
  /// It hears of each better result. What it is given may be called from another thread, while this lives.
  using Settle = std::function<void(std::function<Result()>)>;

  /// The model is as it was declared. `refutation` is the work that the answer took.
  Explainer(const Model& model, const Options& options, Listener& listener, std::int64_t refutation,
            Result result, Settle settle);

  /// Each adds to the result. They explain the listener's best objective, if it has one.
  void find_core();
  void explain();
  void add_chain(const Model& solved, const Solution& solution);

  [[nodiscard]] const Result& result() const { return result_; }

 private:
  [[nodiscard]] Explanation sketch(const solver::Parts& conflict, bool minimal) const;
  Pieces add_details(const solver::Parts& conflict);
  void add_relaxations(const solver::Parts& conflict, const Pieces& needed);
  void add_repair(solver::Oracle& oracle, const solver::Parts& conflict);
  Explanation::Advice& advice_on(const Pieces& loosened);
  void publish(std::string_view news);

  Listener& listener_;
  const Outline outline_;
  const Wording wording_;
  Questions questions_;
  Scenario goal_;  // asks for a better objective, if there is one
  std::optional<Number> optimum_;
  Explanation outset_;
  Result result_;
  Settle settle_;
};

}  // namespace utvpi::detail::flatzinc
