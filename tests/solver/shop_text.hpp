// One random shop as FlatZinc, in several ways and with several kinds of extra constraint.
#pragma once

#include <string>
#include <vector>

#include "tests/solver/schedule_text.hpp"

namespace utvpi::testing {

/// Up to kDiffn, each task chooses its machine. From kTied on, the jobs pass all machines in one order.
enum class Wording : std::uint8_t {
  kOptional,
  kDemands,
  kPairs,
  kDiffn,
  kTied,
  kRanks,
  kCircuit,
  kPositions
};
inline constexpr unsigned kWordings = 8;

enum class Extra : std::uint8_t {
  kNone,
  kSetups,
  kOperators,
  kShifts,
  kBreak,
  kPauses,
  kBudget,
  kMaximumLag,
  kTardiness,
  kEarliness
};
inline constexpr unsigned kExtras = 10;

class ShopText {
 public:
  static constexpr int kStages = 3;

  ShopText(unsigned seed, int jobs, Wording wording, Extra extra)
      : model_(seed), jobs_(jobs), wording_(wording), extra_(extra) {
    for (int task = 0; task < jobs * kStages; ++task)
      lengths_.push_back({model_.between(2, 6), model_.between(2, 6), model_.between(2, 6)});
    add_tasks();
    is_flexible() ? add_machines() : add_order();
    add_extra();
    add_objective();
  }

  [[nodiscard]] std::string text() const { return model_.text(); }
  [[nodiscard]] static bool can_have(Wording wording, Extra extra) {
    if (extra == Extra::kSetups)
      return wording == Wording::kPairs || wording == Wording::kTied || wording == Wording::kCircuit;
    if (extra == Extra::kBudget) return wording <= Wording::kDiffn;
    if (extra == Extra::kPauses) return wording == Wording::kDemands;
    return wording != Wording::kPositions || extra == Extra::kNone || extra == Extra::kTardiness;
  }

 private:
  using Names = std::vector<std::string>;
  static constexpr int kShift = 8;
  static constexpr int kDay = 12;

  template <class Make>
  static std::string list(int count, Make make) {
    std::ostringstream text;
    for (int i = 0; i < count; ++i) text << (i == 0 ? "[" : ",") << make(i);
    return text.str() + "]";
  }
  static std::string list(const Names& names) {
    return list(static_cast<int>(names.size()), [&](int i) { return names[i]; });
  }
  [[nodiscard]] int tasks() const { return jobs_ * kStages; }
  [[nodiscard]] std::string ones() const {
    return list(tasks(), [](int /*task*/) { return 1; });
  }
  [[nodiscard]] bool is_flexible() const { return wording_ <= Wording::kDiffn; }
  [[nodiscard]] int setup(int a, int b) const { return extra_ == Extra::kSetups ? (a + 2 * b) % 3 : 0; }

  void add_tasks() {
    for (int job = 0; wording_ >= Wording::kRanks && job < jobs_; ++job)
      order_.push_back(model_.integer(1, jobs_));
    for (int task = 0; task < tasks(); ++task) {
      starts_.push_back(model_.integer());
      std::string work = std::to_string(lengths_[task][0]);
      if (is_flexible()) {
        work = model_.defined(2, 6);
        model_.post("array_int_element(", machines_.emplace_back(model_.integer(1, kStages)), ",",
                    list(kStages, [&](int k) { return lengths_[task][k]; }), ",", work, ")");
      } else if (wording_ == Wording::kPositions) {
        work = model_.defined(2, 6);
        model_.post("array_int_element(", order_[task / kStages], ",",
                    list(jobs_, [&](int job) { return lengths_[job * kStages + task % kStages][0]; }), ",",
                    work, ")");
      }
      durations_.push_back(extra_ == Extra::kPauses ? model_.integer() : work);
      model_.post("int_plus(", starts_[task], ",", durations_[task], ",",
                  ends_.emplace_back(model_.integer()), ")");
      if (extra_ == Extra::kPauses)
        model_.post("int_plus(", worked_by(starts_[task]), ",", work, ",", worked_by(ends_[task]), ")");
      if (task % kStages > 0) model_.post("int_le(", ends_[task - 1], ",", starts_[task], ")");
    }
  }

  std::string worked_by(const std::string& time) {
    const std::string index = model_.defined(1, ScheduleText::kHorizon + 1);
    std::string worked = model_.defined(0, ScheduleText::kHorizon);
    model_.post("int_plus(", time, ",1,", index, ")");
    model_.post("array_int_element(", index, ",",
                list(ScheduleText::kHorizon + 1,
                     [](int t) { return t / kDay * kShift + std::min(t % kDay, kShift); }),
                ",", worked, ")");
    return worked;
  }

  void add_machines() {
    if (wording_ == Wording::kDiffn)
      return model_.post("gecode_nooverlap(", list(starts_), ",", list(durations_), ",", list(machines_), ",",
                         ones(), ")");
    for (int a = 0; wording_ == Wording::kPairs && a < tasks(); ++a) {
      for (int b = 0; b < a - a % kStages; ++b) {
        const std::string apart = model_.boolean();
        model_.post("int_ne_imp(", machines_[a], ",", machines_[b], ",", apart, ")");
        const std::string first = model_.guard_for(starts_[a], durations_[a], setup(a, b), starts_[b], false);
        model_.post("bool_clause([", apart, ",", first, ",",
                    model_.guard_for(starts_[b], durations_[b], setup(b, a), starts_[a], b % 2 == 0),
                    "],[])");
      }
    }
    for (int machine = 0; wording_ != Wording::kPairs && machine < kStages; ++machine) add_machine(machine);
  }

  void add_machine(int machine) {
    Names present;
    Names demands;
    for (int task = 0; task < tasks(); ++task) {
      model_.post("int_eq_reif(", machines_[task], ",", machine + 1, ",",
                  present.emplace_back(model_.boolean()), ")");
      model_.post("bool2int(", present.back(), ",", demands.emplace_back(model_.defined(0, 1)), ")");
    }
    if (wording_ == Wording::kDemands)
      return model_.post("cumulatives(", list(starts_), ",", list(durations_), ",", list(demands), ",1)");
    model_.post("utvpi_disjunctive(", list(starts_), ",",
                list(tasks(), [&](int task) { return lengths_[task][machine]; }), ",", list(present),
                ",false)");
  }

  std::string job_before(int a, int b) {
    std::string guard = model_.boolean();
    for (int stage = 0; stage < kStages; ++stage)
      model_.post("int_lin_le_imp([1,-1],[", ends_[a * kStages + stage], ",", starts_[b * kStages + stage],
                  "],", -setup(a + stage, b), ",", guard, ")");
    return guard;
  }

  void add_order() {
    if (wording_ == Wording::kRanks || wording_ == Wording::kPositions)
      model_.post("gecode_all_different_int(", list(order_), ")");
    for (int task = kStages; wording_ == Wording::kPositions && task < tasks(); ++task)
      model_.post("int_le(", ends_[task - kStages], ",", starts_[task], ")");
    if (wording_ == Wording::kCircuit) {
      for (std::string& next : order_) next = model_.integer(1, jobs_ + 1);
      order_.push_back(model_.integer(1, jobs_));
      model_.post("gecode_circuit(1,", list(order_), ")");
    }
    for (int pair = 0; wording_ != Wording::kPositions && pair < jobs_ * jobs_; ++pair) {
      if (pair / jobs_ != pair % jobs_) add_pair(pair / jobs_, pair % jobs_);
    }
  }

  void add_pair(int a, int b) {
    if (wording_ == Wording::kTied && a > b) return;
    const std::string excuse = wording_ == Wording::kTied ? job_before(b, a) : model_.boolean();
    if (wording_ == Wording::kCircuit && extra_ == Extra::kSetups && b == (a + 1) % jobs_) {
      const std::string is_first = model_.boolean();
      model_.post("int_eq_reif(", order_.back(), ",", a + 1, ",", is_first, ")");
      model_.post("int_le_imp(", 1 + a % 2, ",", starts_[a * kStages], ",", is_first, ")");
    }
    if (wording_ == Wording::kRanks) model_.post("int_le_imp(", order_[b], ",", order_[a], ",", excuse, ")");
    if (wording_ == Wording::kCircuit) model_.post("int_ne_reif(", order_[a], ",", b + 1, ",", excuse, ")");
    model_.post("bool_clause([", excuse, ",", job_before(a, b), "],[])");
  }

  void add_extra() {
    if (extra_ == Extra::kOperators)
      model_.post("cumulatives(", list(starts_), ",", list(durations_), ",", ones(), ",2)");
    if (extra_ == Extra::kBudget)
      model_.post("int_lin_le(", ones(), ",", list(machines_), ",", 3 * tasks() / 2, ")");
    if (extra_ == Extra::kMaximumLag)
      model_.post("int_lin_le([1,-1],[", starts_[kStages - 1], ",", ends_[0], "],7)");
    for (int task = 0; extra_ == Extra::kShifts && task < tasks(); ++task) {
      const std::string hour = model_.defined(0, kDay - 1);
      model_.post("int_mod(", starts_[task], ",", kDay, ",", hour, ")");
      model_.post("int_lin_le([1,1],[", hour, ",", durations_[task], "],", kShift, ")");
    }
    for (int task = 0; extra_ == Extra::kBreak && task < tasks(); ++task) {
      const std::string before = model_.guard_for(starts_[task], durations_[task], 0, "9", false);
      model_.post("bool_clause([", before, ",", model_.guard_for("6", "6", 0, starts_[task], false), "],[])");
    }
  }

  void add_objective() {
    Names costs;
    for (int task = kStages - 1; task < tasks(); task += kStages) {
      if (extra_ < Extra::kTardiness) {
        model_.post("int_le(", ends_[task], ",objective)");
        continue;
      }
      const std::string late = model_.defined(-ScheduleText::kHorizon, ScheduleText::kHorizon);
      model_.post("int_plus(", late, ",", extra_ == Extra::kTardiness ? 10 : 22, ",", ends_[task], ")");
      costs.push_back(model_.defined(0, ScheduleText::kHorizon));
      model_.post(extra_ == Extra::kTardiness ? "int_max(0," : "int_abs(", late, ",", costs.back(), ")");
    }
    if (costs.empty()) return;
    costs.emplace_back("objective");
    model_.post("int_lin_eq(", list(jobs_ + 1, [&](int job) { return job < jobs_ ? 1 : -1; }), ",",
                list(costs), ",0)");
  }

  ScheduleText model_;
  int jobs_;
  Wording wording_;
  Extra extra_;
  std::vector<std::array<int, kStages>> lengths_;  // by task and machine
  Names order_;
  Names starts_;
  Names durations_;
  Names ends_;
  Names machines_;
};

}  // namespace utvpi::testing
