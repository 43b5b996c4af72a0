#include "bench/paper/instance.hpp"

#include <algorithm>
#include <numeric>
#include <random>
#include <unordered_set>

namespace utvpi::bench {
namespace {

constexpr int kLeastConstant = -15;
constexpr int kGreatestConstant = 100;
constexpr int kHiddenRadius = 15;  // makes about a tenth of the constants negative, as in the paper
constexpr int kPlantedRadius = 7;  // keeps the planted constants in range
constexpr std::uint32_t kPlantedVariables = 5;

class Generator {
 public:
  Generator(const Shape& shape, unsigned seed) : shape_(shape), random_(seed), doubled_(shape.variables) {
    for (int& value : doubled_) value = 2 * between(-kHiddenRadius, kHiddenRadius);
  }

  Instance run() {
    Instance instance{shape_, {}, {}, {}};
    const std::vector<Constraint> planted = plant();
    std::vector<Constraint>& constraints = instance.constraints;
    for (auto index = planted.empty() ? 0 : kPlantedVariables; index < shape_.variables; ++index) {
      constraints.push_back(true_constraint(unused_pair(Variable{index})));
    }
    while (constraints.size() + planted.size() < shape_.constraints) {
      constraints.push_back(true_constraint(unused_pair({})));
    }
    std::shuffle(constraints.begin(), constraints.end(), random_);
    scatter(planted, constraints);

    used_.clear();
    while (instance.watches.size() < shape_.watches)
      instance.watches.push_back(any_constraint(unused_pair({})));
    for (std::size_t count = 0; shape_.query_interval > 0 && count < shape_.constraints; ++count) {
      instance.queries.push_back(any_constraint({any_variable(), any_variable()}).sum);
    }
    return instance;
  }

 private:
  using Pair = std::pair<Variable, Variable>;

  int between(int least, int greatest) {
    return least + static_cast<int>(random_() % (greatest - least + 1));
  }
  Variable any_variable() { return {static_cast<std::uint32_t>(random_() % shape_.variables)}; }

  bool claim(Variable a, Variable b) {
    const std::uint64_t key = std::min(a.index, b.index) * shape_.variables + std::max(a.index, b.index);
    return a.index != b.index && used_.insert(key).second;
  }

  Pair unused_pair(std::optional<Variable> first) {
    while (true) {
      const Pair pair{first ? *first : any_variable(), any_variable()};
      if (claim(pair.first, pair.second)) return pair;
    }
  }

  Constraint any_constraint(const Pair& pair) {
    const int first = 2 * between(0, 1) - 1;
    const int second = shape_.differences_only ? -first : 2 * between(0, 1) - 1;
    return Term(first, pair.first) + Term(second, pair.second) <= between(kLeastConstant, kGreatestConstant);
  }

  [[nodiscard]] int doubled_value(const Sum& sum) const {
    return sum.first.coefficient() * doubled_[sum.first.variable().index] +
           sum.second.coefficient() * doubled_[sum.second.variable().index];
  }

  /// Draws the constant first, so that it stays near uniform, and then looks for signs that hold.
  Constraint true_constraint(const Pair& pair) {
    constexpr int kTriesForSigns = 8;
    while (true) {
      const int bound = between(kLeastConstant, kGreatestConstant);
      for (int tries = 0; tries < kTriesForSigns; ++tries) {
        const Sum sum = any_constraint(pair).sum;
        if (doubled_value(sum) <= 2 * bound) return sum <= bound;
      }
    }
  }

  /// Two triangles, tight at the hidden point, that pin x from both sides. To a half, for Z-infeasibility;
  /// for Q-infeasibility the last constraint is one too tight.
  std::vector<Constraint> plant() {
    if (shape_.status == Status::Feasible) return {};
    const int half = shape_.status == Status::NoIntegerSolution ? 1 : 0;
    for (std::uint32_t index = 0; index < kPlantedVariables; ++index) {
      doubled_[index] = 2 * between(-kPlantedRadius, kPlantedRadius) + half;
    }
    const Variable x{0};
    const Variable a{1};
    const Variable b{2};
    const Variable c{3};
    const Variable d{4};
    std::vector<Constraint> planted;
    for (const Sum& sum : {x - a, a - b, b + x, -x - c, c - d, d - x}) {
      claim(sum.first.variable(), sum.second.variable());
      planted.push_back(sum <= doubled_value(sum) / 2);
    }
    planted.back().bound -= 1 - half;
    return planted;
  }

  /// The paper's infeasible runs hardly grow with m, so the cycle goes among the first few constraints for
  /// each variable. It keeps its order.
  void scatter(const std::vector<Constraint>& planted, std::vector<Constraint>& constraints) {
    const std::size_t per_variable = shape_.status == Status::NoIntegerSolution ? 10 : 5;
    const auto window = static_cast<int>(std::min(constraints.size(), per_variable * shape_.variables));
    std::vector<int> places(planted.size());
    for (int& place : places) place = between(0, window);
    std::sort(places.begin(), places.end());
    for (std::size_t index = planted.size(); index-- > 0;) {
      constraints.insert(constraints.begin() + places[index], planted[index]);
    }
  }

  Shape shape_;
  std::mt19937 random_;
  std::vector<int> doubled_;  // twice the hidden point
  std::unordered_set<std::uint64_t> used_;
};

}  // namespace

Instance generate(const Shape& shape, unsigned seed) { return Generator(shape, seed).run(); }

}  // namespace utvpi::bench
