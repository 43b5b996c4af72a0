// Builds plans by inserting all items in some order, as a serial schedule generation scheme does, and
// searches for a good order: first among priority rules and their mixtures, and then by moving jobs within
// the order.
#pragma once

#include "solver/local_search/search/dispatch.hpp"

namespace utvpi::detail::solver::local {

class Construction {
 public:
  /// All the plan's items are missing. It is not committed until this search ends.
  explicit Construction(Plan& plan);

  /// Builds the plan of the next rule or mixture.
  void try_rule();
  [[nodiscard]] bool has_untried_rules() const { return groupings_[grouping_].rules_tried < kPureRules; }
  /// Builds the plan of a changed order, and keeps that order if it costs at most `allowance` more. It may
  /// stop early, with items missing.
  void try_reordering(double allowance);
  /// Whether mixtures have lately been better than the order that is kept.
  [[nodiscard]] bool wants_mixtures() const { return rules_tried_ < 2 * last_good_rule_ + kLeastMixtures; }
  [[nodiscard]] Score score() const { return score_; }
  [[nodiscard]] std::size_t group_count() const { return order_.size(); }
  /// Gives the plan's jobs their urgencies by the order that is kept.
  void share_order();
  /// Before each run of trials, with all items missing.
  void resume() { plan_.network.price = price_; }
  /// Takes all items out again.
  void clear() { rewind(0); }

 private:
  static constexpr std::size_t kFeatures = 7;
  static constexpr std::size_t kPureRules = 6;
  static constexpr std::size_t kLeastMixtures = 40;
  using Features = std::array<double, kFeatures>;
  /// Jobs, or single items.
  struct Grouping {
    std::vector<std::vector<ItemId>> groups;
    std::vector<Features> features;  // by group, each with a mean of 0 and a deviation of 1
    std::size_t rules_tried = 0;
    std::int64_t work = 0;
    bool is_dispatched = false;  // the order only ranks the groups, which are the jobs
  };
  /// What the objective and the constraints say of an item alone.
  struct Urgency {
    double latest;  // after which it costs more, or is too late
    double weight;  // of a delay, or of its dearest choice
  };

  std::vector<Urgency> probe_urgencies();
  /// By job, its place when one machine does all the work by apparent tardiness cost.
  [[nodiscard]] std::vector<double> tardiness_ranks(const std::vector<Urgency>& urgencies,
                                                    double look_ahead) const;
  void add_grouping(std::vector<std::vector<ItemId>> groups, const std::vector<Urgency>& urgencies);
  void rewind(std::size_t place);
  void dispatch(const std::vector<std::uint32_t>& order, double limit);
  void insert_group(const std::vector<ItemId>& group);

  Plan& plan_;
  Inserter inserter_;
  Dispatcher dispatcher_;
  /// The first plans come quickly, however many options an item has.
  Effort effort_{.options = 400, .work = 30'000};
  std::vector<Grouping> groupings_;
  std::size_t rules_tried_ = 0;
  std::size_t last_good_rule_ = 0;
  double price_;  // of violations, which stays as it is here, so that scores compare

  // The order that is kept.
  Score score_{kLargest, kNoLimit};
  std::size_t grouping_ = 0;
  Features mixture_{};
  std::vector<std::uint32_t> order_;
  std::vector<Score> partial_scores_;  // after each group

  // What the plan holds now.
  std::size_t built_grouping_ = 0;
  std::vector<std::uint32_t> built_;
  std::vector<Network::Mark> marks_;  // before each group
  std::vector<Score> built_scores_;
};

}  // namespace utvpi::detail::solver::local
