// Chooses among a few options, mostly those that have lately gained most for their work.
#pragma once

#include <algorithm>
#include <random>
#include <vector>

namespace utvpi::detail::solver {

class Bandit {
 public:
  explicit Bandit(std::size_t options) : records_(options) {}

  std::size_t choose(std::mt19937_64& random) {
    constexpr double kLeastChance = 0.15;  // beside the best
    double best = 0;
    for (const Record& record : records_) best = std::max(best, record.pace());
    std::vector<double> weights;
    // Chances are by work, so an option with long rounds gets fewer of them.
    for (const Record& record : records_)
      weights.push_back((kLeastChance + (best > 0 ? record.pace() / best : 0)) * (record.rounds + 1) /
                        (record.work + typical_work_));
    return last_ = std::discrete_distribution<std::size_t>(weights.begin(), weights.end())(random);
  }

  /// Of the option last chosen.
  void reward(double gain, double work) {
    constexpr double kKept = 0.95;
    Record& record = records_[last_];
    record = {kKept * record.gain + gain, kKept * record.work + work, kKept * record.rounds + 1};
    typical_work_ = kKept * typical_work_ + (1 - kKept) * work;
  }

 private:
  struct Record {
    double gain = 0;
    double work = 0;
    double rounds = 0;

    [[nodiscard]] double pace() const { return gain > 0 ? gain / work : 0; }
  };

  std::vector<Record> records_;
  std::size_t last_ = 0;
  double typical_work_ = 1;
};

}  // namespace utvpi::detail::solver
