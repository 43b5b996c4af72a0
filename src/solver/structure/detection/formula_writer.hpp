// Appends steps to a formula, and leaves out those whose result is known.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "engine/interruption.hpp"
#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::solver {

class FormulaWriter {
 public:
  using Register = Formula::Register;
  struct Linear {
    std::vector<Formula::Term> terms = {};
    double constant = 0;

    void add(const Linear& other, double factor) {
      interruption_point(other.terms.size());
      for (const auto [own, from] : other.terms) terms.push_back({own * factor, from});
      constant += factor * other.constant;
    }
  };

  explicit FormulaWriter(SchedulingInstance& instance) : instance_(instance), formula_(instance.formula) {}

  static Linear linear(Register from) { return {{{1, from}}}; }

  Register constant(double value) {
    const auto [known, fresh] = constants_.try_emplace(value);
    if (fresh) formula_.first_registers[known->second = add_register({value, value})] = value;
    return known->second;
  }
  template <class Number>
  Register selected(std::uint32_t selector, const std::vector<Number>& given) {
    const std::vector<double> values(given.begin(), given.end());
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    const Register into = add_register({*least, *most, false, selector});
    facts_.back().table = formula_.selected.size();
    formula_.selected.push_back({into, selector, values});
    return into;
  }
  Register timed(std::vector<Formula::Timed>& list, std::uint32_t activity, Interval range) {
    list.push_back({add_register({static_cast<double>(range.min), static_cast<double>(range.max), true,
                                  SchedulingInstance::kNone, activity}),
                    activity});
    return list.back().into;
  }

  Register raise(Register base, const Linear& given, Register condition = Formula::kOne, double divisor = 1) {
    const Linear sum = tabulated(given);
    const auto [least, most] = range_of(sum);
    const Facts& floor = facts_[base];
    if (std::ceil(most / divisor) <= floor.least || facts_[condition].most <= 0) return base;
    const double lowest = facts_[condition].least > 0 ? std::max(floor.least, least / divisor) : floor.least;
    return add_step(
        {Formula::Operation::Raise, 0, base, condition, 0, 0, 0, divisor}, sum,
        {lowest, std::max(floor.most, std::ceil(most / divisor)), floor.timed || facts_[condition].timed});
  }
  /// The sum itself, in a register.
  Register store(const Linear& sum) {
    if (sum.terms.empty()) return constant(sum.constant);
    if (sum.terms.size() == 1 && sum.terms[0].factor == 1 && sum.constant == 0) return sum.terms[0].from;
    return raise(constant(-kHuge), sum);
  }
  /// Of at least one, none of which is negative.
  Register least_of(const std::vector<Register>& all) {
    Linear list;
    double most = kHuge;
    for (const Register each : all) {
      list.terms.push_back({1, each});
      most = std::min(most, facts_[each].most);
    }
    return all.size() == 1 ? all.front() : add_step({Formula::Operation::Least, 0}, list, {0, most});
  }
  Register is_zero(const Linear& sum) { return add_step({Formula::Operation::IsZero, 0}, sum, {0, 1}); }
  Register apply(const Function& function, const std::array<Linear, 2>& operands, Interval range) {
    const Linear list{{{1, store(operands[0])}, {1, store(operands[1])}}};
    formula_.functions.push_back(function);
    return add_step({Formula::Operation::Apply, 0, static_cast<Register>(formula_.functions.size() - 1)},
                    list, {static_cast<double>(range.min), static_cast<double>(range.max)});
  }

  /// One of the registers, by the option of a selector.
  Register look_up(std::uint32_t selector, const std::vector<Register>& all) {
    std::vector<double> places(all.size());
    std::iota(places.begin(), places.end(), 0);
    Linear list = linear(selected(selector, places));
    Facts facts{kHuge, -kHuge};
    for (const Register each : all) {
      list.terms.push_back({1, each});
      facts = {std::min(facts.least, facts_[each].least), std::max(facts.most, facts_[each].most)};
    }
    return add_step({Formula::Operation::LookUp, 0}, list, facts);
  }

  /// After the last step.
  void drop_unread_tables() {
    std::vector<bool> read(facts_.size());
    for (const Formula::Term term : formula_.terms) read[term.from] = true;
    for (const std::vector<Formula::Step>* steps : {&formula_.untimed_steps, &formula_.timed_steps}) {
      for (const Formula::Step& step : *steps) {
        if (step.operation == Formula::Operation::Raise) read[step.base] = read[step.condition] = true;
      }
    }
    for (const Register each : {formula_.objective, formula_.untimed_violation}) read[each] = true;
    std::erase_if(formula_.selected, [&](const Formula::Selected& each) { return !read[each.into]; });
    formula_.untimed_work += std::ssize(formula_.selected);
  }

  [[nodiscard]] bool is_timed(Register which) const { return facts_[which].timed; }
  [[nodiscard]] std::size_t size() const { return formula_.terms.size(); }

 private:
  static constexpr double kHuge = 1e300;

  struct Facts {
    double least;
    double most;
    bool timed = false;
    std::uint32_t selector = SchedulingInstance::kNone;  // of an input
    std::uint32_t activity = SchedulingInstance::kNone;
    std::size_t table = 0;  // of that selector
  };

  Register add_register(Facts facts) {
    facts_.push_back(facts);
    formula_.first_registers.push_back(0);
    return static_cast<Register>(facts_.size() - 1);
  }

  /// With one term for each selector.
  Linear tabulated(const Linear& sum) {
    interruption_point(sum.terms.size());
    Linear merged{{}, sum.constant};
    std::map<std::uint32_t, std::vector<Formula::Term>> by_selector;
    for (const Formula::Term term : sum.terms) {
      const std::uint32_t selector = facts_[term.from].selector;
      (selector == SchedulingInstance::kNone ? merged.terms : by_selector[selector]).push_back(term);
    }
    for (const auto& [selector, terms] : by_selector)
      merged.terms.push_back(terms.size() == 1 ? terms.front() : Formula::Term{1, total_of(selector, terms)});
    return merged;
  }

  Register total_of(std::uint32_t selector, const std::vector<Formula::Term>& terms) {
    std::vector<double> values(instance_.selectors[selector].options.size());
    for (const auto [factor, from] : terms) {
      interruption_point(values.size());
      for (std::size_t option = 0; option < values.size(); ++option)
        values[option] += factor * formula_.selected[facts_[from].table].values[option];
    }
    const auto [known, fresh] = totals_.try_emplace({selector, values});
    if (fresh) known->second = selected(selector, values);
    return known->second;
  }

  [[nodiscard]] std::pair<double, double> range_of(const Linear& sum) const {
    std::pair range(sum.constant, sum.constant);
    for (const auto [factor, from] : sum.terms) {
      range.first += factor * (factor > 0 ? facts_[from].least : facts_[from].most);
      range.second += factor * (factor > 0 ? facts_[from].most : facts_[from].least);
    }
    return range;
  }

  Register add_step(Formula::Step step, const Linear& sum, Facts facts) {
    std::vector<std::uint32_t> activities;
    for (const auto [factor, from] : sum.terms) {
      facts.timed = facts.timed || facts_[from].timed;
      if (facts_[from].activity == SchedulingInstance::kNone) continue;
      activities.push_back(facts_[from].activity);
      if (factor < 0) instance_.activities[activities.back()].may_wait = true;
    }
    std::sort(activities.begin(), activities.end());
    for (const auto [factor, from] : sum.terms) {
      if (facts_[from].selector == SchedulingInstance::kNone) continue;
      SchedulingInstance::Selector& selector = instance_.selectors[facts_[from].selector];
      selector.weighed =
          selector.weighed || selector.owners.size() != 1 ||
          !std::binary_search(activities.begin(), activities.end(), selector.owners.front().activity);
    }
    step.result = add_register(facts);
    step.constant = sum.constant;
    step.first_term = static_cast<std::uint32_t>(formula_.terms.size());
    formula_.terms.insert(formula_.terms.end(), sum.terms.begin(), sum.terms.end());
    step.last_term = static_cast<std::uint32_t>(formula_.terms.size());
    (facts.timed ? formula_.timed_work : formula_.untimed_work) +=
        1 + (step.operation == Formula::Operation::LookUp ? 1 : std::ssize(sum.terms) / 2);
    (facts.timed ? formula_.timed_steps : formula_.untimed_steps).push_back(step);
    return step.result;
  }

  SchedulingInstance& instance_;
  Formula& formula_;
  std::vector<Facts> facts_{{0, 0}, {1, 1}};
  std::map<std::pair<std::uint32_t, std::vector<double>>, Register> totals_;
  std::map<double, Register> constants_{{0, Formula::kNought}, {1, Formula::kOne}};
};

}  // namespace utvpi::detail::solver
