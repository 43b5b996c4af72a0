// What each predicate means, written as plainly as possible and with no code of the solver.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc::test {

using Whole = Wide;  // a few products of two integers fit
using Wholes = std::vector<Whole>;
using Set = std::set<Whole>;

/// A value without variables: a number or Boolean, a set, or an array of either.
struct Ground {
  Whole number = 0;
  Set members;
  Wholes numbers;
  std::vector<Set> sets;
};

using Args = const std::vector<Ground>&;
using Meaning = std::function<bool(Args)>;

class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}

  int between(int least, int greatest) {
    return least + static_cast<int>(random_() % (greatest - least + 1));
  }
  bool chance(int percent) { return between(0, 99) < percent; }

 private:
  std::mt19937 random_;
};

/// For arguments that the reader would seldom accept if they were left to chance. Each function is given the
/// argument's position.
struct Hints {
  std::function<std::optional<std::string>(int, Dice&)> constant = {};
  /// It is given the length of the other arrays too.
  std::function<std::optional<int>(int, int, Dice&)> length = {};
};

/// By predicate. A form in _reif or _imp needs no entry of its own.
struct Oracle {
  std::map<std::string, Meaning> of;
  std::map<std::string, Hints> hints;

  void function(const std::string& name, const std::function<Whole(Whole, Whole)>& f) {
    of[name] = [=](Args a) { return f(a[0].number, a[1].number) == a[2].number; };
  }
};

/// Each family's file makes one, to enter its predicates.
struct Family {
  explicit Family(void (*enter)(Oracle&));
};

Hints hints_for(const std::string& predicate);

bool oracle_accepts(const Model& model, const Constraint& constraint, const Solution& assignment);

/// Visits every way to give the variables values from their domains.
void for_each_assignment(const Model& model, const std::function<void(const Solution&)>& visit);
std::vector<Solution> solutions_by_brute_force(const Model& model);

// The words that meanings are written in.

template <typename Array>
Whole length(const Array& array) {
  return static_cast<Whole>(array.size());
}

inline bool for_all(Whole count, const std::function<bool(Whole)>& test) {
  for (Whole i = 0; i < count; ++i) {
    if (!test(i)) return false;
  }
  return true;
}

inline bool for_pairs(Whole count, const std::function<bool(Whole, Whole)>& test) {
  return for_all(count, [&](Whole j) { return for_all(j, [&](Whole i) { return test(i, j); }); });
}

inline Whole occurrences(const Wholes& x, Whole value) { return std::count(x.begin(), x.end(), value); }
inline Whole dot(const Wholes& a, const Wholes& x) {
  return std::inner_product(a.begin(), a.end(), x.begin(), Whole{0});
}
inline bool within(Whole value, Whole least, Whole greatest) { return least <= value && value <= greatest; }

inline Set set_of(const Wholes& x) { return {x.begin(), x.end()}; }
inline bool subset(const Set& a, const Set& b) {
  return std::includes(b.begin(), b.end(), a.begin(), a.end());
}
inline Set minus(Set a, const Set& b) {
  for (const Whole member : b) a.erase(member);
  return a;
}
inline Set meet(const Set& a, const Set& b) { return minus(a, minus(a, b)); }
inline Set join(const std::vector<Set>& sets) {
  Set all;
  for (const Set& set : sets) all.insert(set.begin(), set.end());
  return all;
}
inline bool disjoint(const std::vector<Set>& x) {
  return for_pairs(length(x), [&](Whole i, Whole j) { return meet(x[i], x[j]).empty(); });
}
inline bool indexes(const Set& set, Whole first, Whole size) {
  return set.empty() || (*set.begin() >= first && *set.rbegin() < first + size);
}

inline std::vector<Set> singletons(const Wholes& x) {
  std::vector<Set> sets;
  for (const Whole value : x) sets.push_back({value});
  return sets;
}

/// x[i] holds j exactly when y[j] holds i.
inline bool are_inverse(const std::vector<Set>& x, Whole x_first, const std::vector<Set>& y, Whole y_first) {
  return indexes(join(x), y_first, length(y)) && indexes(join(y), x_first, length(x)) &&
         for_all(length(x), [&](Whole i) {
           return for_all(length(y),
                          [&](Whole j) { return x[i].contains(j + y_first) == y[j].contains(i + x_first); });
         });
}

}  // namespace utvpi::detail::flatzinc::test
