#include "tests/solver/random/explanations.hpp"

#include <algorithm>
#include <bit>
#include <regex>

#include "tests/solver/random/trial.hpp"

namespace utvpi::testing {
namespace {

using Subset = std::uint32_t;  // of the constraints

Subset cited(const std::string& report, const std::string& before_name) {
  const std::regex line("\n%" + before_name + "\"c(\\d+)\"");
  Subset subset = 0;
  for (std::sregex_iterator match(report.begin(), report.end(), line), end; match != end; ++match)
    subset |= 1U << std::stoi((*match)[1]);
  return subset;
}

/// For each point that is better than all solutions, the constraints that it satisfies.
class Truths {
 public:
  Truths(const ModelMaker& model, int sign) {
    const std::set<Values> solutions = model.brute_force();
    if (!solutions.empty()) optimum = (sign > 0 ? *solutions.begin() : *solutions.rbegin())[0];
    ModelMaker domains = model;
    while (domains.constraint_count() > 0) domains.remove_constraint(0);
    for (const Values& point : domains.brute_force()) {
      if (optimum && sign * Exact{point[0]} >= sign * Exact{*optimum}) continue;
      Subset satisfied = 0;
      for (std::size_t index = 0; index < model.constraint_count(); ++index)
        satisfied |= (model.holds(index, point) ? 1U : 0U) << index;
      satisfied_.insert(satisfied);
    }
  }

  [[nodiscard]] bool can_hold(Subset subset) const {
    return std::any_of(satisfied_.begin(), satisfied_.end(),
                       [&](Subset each) { return (subset & ~each) == 0; });
  }
  [[nodiscard]] int most_together() const {
    int most = -1;
    for (const Subset each : satisfied_) most = std::max(most, std::popcount(each));
    return most;
  }

  std::optional<std::int64_t> optimum;

 private:
  std::set<Subset> satisfied_;
};

std::optional<std::string> judge(const std::string& report, const Truths& truths, int count, bool has_budget,
                                 ExplanationCoverage& coverage) {
  if (std::regex_search(report, std::regex("% The cycle is|% Only integrality|whatever the others say")))
    return truths.optimum ? std::optional("a cycle has a solution") : std::nullopt;
  const Subset conflict = cited(report, "   ");
  if (report.find(conflict == 0 ? "the domains rule it out" : "none of them can be left") ==
      std::string::npos)
    return "there is no minimal conflict";
  if (truths.can_hold(conflict)) return "the conflict has a solution";
  for (int index = 0; index < count; ++index) {
    if ((conflict >> index & 1U) != 0 && !truths.can_hold(conflict & ~(1U << index)))
      return "the conflict is not minimal";
  }
  const Subset repair = cited(report, " +(?:drop|and) ");
  if (conflict != 0 && (repair != 0 || has_budget)) {
    if (!truths.can_hold(((1U << count) - 1) & ~repair)) return "the repair does not work";
    if (count - std::popcount(repair) < truths.most_together() &&
        (has_budget || report.find("drop fewer") == std::string::npos))
      return "a smaller repair exists";
  }
  ++(truths.optimum ? coverage.optima : coverage.conflicts);
  coverage.long_conflicts += std::popcount(conflict) >= 3 ? 1 : 0;
  coverage.long_repairs += std::popcount(repair) >= 2 ? 1 : 0;
  return std::nullopt;
}

}  // namespace

std::optional<std::string> find_fault_in_explanation(unsigned seed, ExplanationCoverage& coverage) {
  constexpr std::array kKinds{&ModelMaker::add_any_constraint, &ModelMaker::add_either_or,
                              &ModelMaker::add_resource, &ModelMaker::add_global};
  ModelMaker model(seed, 4, 2, 4, seed % 5 == 0);
  const auto add = [&] { return kKinds.at(model.between(0, kKinds.size() - 1)); };
  for (int count = model.between(3, 8); count > 0; --count) model.add_satisfiable(add());
  for (int count = model.between(0, 2); count > 0; --count) (model.*add())();
  const int count = static_cast<int>(model.constraint_count());
  const int sign = model.between(0, 1) == 0 ? 1 : -1;
  const Truths truths(model, sign);
  model.name_constraints();
  const std::string text = model.text(sign > 0 ? "minimize v0" : "maximize v0");
  const std::string flags =
      std::string("--explain --explain-objective ") + std::array{"", "-f", "-p 2"}[seed % 3];
  solver::Parameters parameters = seed % 4 == 0 ? solver::Parameters() : low_parameters(seed);
  if (seed % 4 == 1) parameters.spare_inquiry = 0;
  std::string report;
  std::optional<std::string> fault;
  try {
    report = "\n" + run_solver(text, flags, parameters);
    fault = judge(report, truths, count, parameters.spare_inquiry > 0, coverage);
  } catch (const std::exception& error) {
    fault = error.what();
  }
  return fault ? std::optional(*fault + " with " + flags + "\n" + text + report) : fault;
}

}  // namespace utvpi::testing
