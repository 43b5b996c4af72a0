// One row of a table: its instances, each contender's time on them, and the check that all agree.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "bench/paper/contender.hpp"

namespace utvpi::bench {

struct Column {
  std::string name;
  std::function<std::unique_ptr<Contender>(const Instance&)> make;
  bool peer = false;    // is stopped at a time limit
  bool watches = true;  // reports implied watches
};

struct Timing {
  double seconds = 0;    // the mean over the row's instances
  bool stopped = false;  // so that the time is a lower bound
};

class Row {
 public:
  Row(const Shape& shape, unsigned instances) : shape_(shape), count_(instances) {}

  /// Runs every instance once and returns the mean time. Throws std::runtime_error on a disagreement.
  double run(const Column& column, double peer_seconds);

  [[nodiscard]] const Shape& shape() const { return shape_; }
  /// The mean over all runs of that column, if there was one.
  [[nodiscard]] std::optional<Timing> timing(const std::string& column) const;
  [[nodiscard]] double share_implied() const;

 private:
  struct Outcome {
    std::size_t accepted = 0;
    bool refused = false;
    std::size_t implied = 0;
    std::uint64_t digest = 0;  // of which watch was implied when, and of the answers to queries

    bool operator==(const Outcome&) const = default;
  };

  struct Total {
    double seconds = 0;
    int runs = 0;
    bool stopped = false;
  };

  static Outcome feed(Contender& contender, const Instance& instance,
                      const std::function<bool(std::size_t)>& go_on);
  void prepare();

  Shape shape_;
  unsigned count_;
  std::vector<Instance> instances_;
  std::vector<Outcome> expected_;
  std::map<std::string, Total> totals_;
};

}  // namespace utvpi::bench
