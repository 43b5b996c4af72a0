// Where guards can put either of two tasks before the other, they are taken to be rivals for a machine, in
// all modes that do not excuse the guards. A guard that orders several pairs ties their orders.
#include <algorithm>
#include <map>

#include "solver/structure/detection/cliques.hpp"
#include "solver/structure/detection/draft.hpp"
#include "solver/structure/detection/jobs.hpp"

namespace utvpi::detail::solver {
namespace {

class Disjunctions final : public Aspect {
 public:
  explicit Disjunctions(Draft& draft)
      : draft_(draft), problem_(draft.problem), row_index_(draft.row_index), orders_(problem_.node_count()) {
    find_pairs();
    find_owners();
  }

  void add_to_instance() override {
    std::vector<Clash> clashes;
    for (const Pair& pair : pairs_) {
      const auto [a, b] = activities(pair);
      add_clashes(draft_, a, b, clashes, [&] { return gaps_of(pair); });
    }
    add_machines_for(draft_, clashes);
    add_first_setups();
    find_ties();
    for (const Pair& pair : pairs_) cover(pair);
  }

 private:
  static constexpr int kDepth = 2;
  static constexpr std::size_t kFewClauses = 8;

  struct Order {
    Precedence precedence;
    Literal guard;
    bool unconditional = false;  // the guard's other value gives the other order

    [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> ends() const {
      return std::minmax(precedence.earlier, precedence.later);
    }
    [[nodiscard]] int side() const { return precedence.earlier < precedence.later ? 0 : 1; }
  };
  using Pair = std::span<Order>;

  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> activities(const Pair& pair) const {
    const auto [a, b] = pair.front().ends();
    return {draft_.variables[a].activity, draft_.variables[b].activity};
  }

  [[nodiscard]] Wide longest(const Order& order) const {
    interruption_point();
    Wide total = order.precedence.lag.constant;
    for (const auto [coefficient, node] : order.precedence.lag.sum)
      total += Wide{std::min(coefficient, SchedulingInstance::kLongest)} * problem_.upper(node);
    return total;
  }

  // The guard makes a variable equal to another's time, as in start[next[i]], so that variable's precedences
  // are that time's.
  void add_orders_through(const IndexedRow& half) {
    const Draft::Variable& guard = draft_.of(half.guard.node);
    const auto is_taken = [&](Weight value) {
      return (is_minus(half.guard.node) ? -value : value) <= half.guard.value;
    };
    const std::size_t option =
        std::find_if(guard.values.begin(), guard.values.end(), is_taken) - guard.values.begin();
    const std::optional<Precedence> equal = draft_.precedence(half);
    if (!equal || option == guard.values.size()) return;
    // The result is introduced after the times that it chooses among.
    const bool into = equal->later > equal->earlier;
    const std::uint32_t result = std::max(equal->earlier, equal->later);
    for (const std::uint32_t index : row_index_.rows_with.out(into ? plus(result) : minus(result))) {
      draft_.spend(1);
      if (row_index_.rows[index].guard != kTrue) continue;
      std::optional<Precedence> own = draft_.precedence(row_index_.rows[index]);
      if (!own) continue;
      (into ? own->earlier : own->later) = std::min(equal->earlier, equal->later);
      own->lag.add(equal->lag);
      std::erase_if(own->lag.sum, [&](const Summand& each) {
        const Draft::Variable& part = draft_.of(each.node);
        if (part.successor != guard.successor) return false;
        own->lag.constant +=
            Wide{each.coefficient} * (is_minus(each.node) ? -part.values[option] : part.values[option]);
        return true;
      });
      if (own->earlier != own->later) all_.push_back({std::move(*own), half.guard});
    }
  }

  void find_pairs() {
    for (const IndexedRow& row : row_index_.rows) {
      if (row.is_equation() && draft_.of(row.guard.node).successor != Draft::kNone) add_orders_through(row);
      if (row.tight || row.is_equation() || draft_.is_selected(row.guard.node) ||
          !problem_.is_boolean(row.guard.node))
        continue;
      if (std::optional<Precedence> precedence = draft_.precedence(row))
        all_.push_back({std::move(*precedence), row.guard});
    }
    std::stable_sort(all_.begin(), all_.end(),
                     interruptible([](const Order& a, const Order& b) { return a.ends() < b.ends(); }));
    for (std::size_t first = 0, last = 0; first < all_.size(); first = last) {
      std::array<Wide, 2> gaps{SchedulingInstance::kNever, SchedulingInstance::kNever};
      for (; last < all_.size() && all_[last].ends() == all_[first].ends(); ++last)
        gaps[all_[last].side()] = std::max(gaps[all_[last].side()], longest(all_[last]));
      if (gaps[0] + gaps[1] < 2) continue;
      const Pair pair = pairs_.emplace_back(all_.data() + first, last - first);
      draft_.spend(std::ssize(pair) * std::ssize(pair));
      for (Order& order : pair) {
        orders_[order.guard.node].push_back(&order);
        order.unconditional = std::any_of(pair.begin(), pair.end(), [&](const Order& other) {
          return other.guard == !order.guard && other.side() != order.side() &&
                 longest(order) + longest(other) >= 2;
        });
      }
      for (const std::uint32_t anchor : {pair.front().ends().first, pair.front().ends().second})
        draft_.add_activity(anchor);
    }
  }

  // A selector belongs to the one of a pair that meets it in more of its pairs.
  void find_owners() {
    std::map<std::pair<std::uint32_t, std::uint32_t>, int> meetings;  // by activity and selector
    std::vector<std::pair<const Pair*, Node>> met;
    for (const Pair& pair : pairs_) {
      read_.clear();
      reading_ = true;
      for (const Order& order : pair) {
        for (const Summand& each : order.precedence.lag.sum) read_.push_back(each.node);
        static_cast<void>(is_wanted(order));
      }
      reading_ = false;
      const auto selector = [&](Node node) { return draft_.of(node).selector; };
      std::sort(read_.begin(), read_.end(), [&](Node a, Node b) { return selector(a) < selector(b); });
      for (std::size_t i = 0; i < read_.size() && selector(read_[i]) != Draft::kNone; ++i) {
        if (i > 0 && selector(read_[i]) == selector(read_[i - 1])) continue;
        met.emplace_back(&pair, read_[i]);
        for (const std::uint32_t activity : {activities(pair).first, activities(pair).second})
          ++meetings[{activity, selector(read_[i])}];
      }
    }
    for (const auto& [pair, node] : met) {
      interruption_point();
      const auto [a, b] = activities(*pair);
      draft_.depend(
          meetings[{a, draft_.of(node).selector}] >= meetings[{b, draft_.of(node).selector}] ? a : b, node);
    }
  }

  // While `reading_`, these note the selected nodes that the answer may depend on, and skip nothing.
  bool is_wanted(const Order& order) {
    interruption_point();
    const std::span<const std::uint32_t> clauses = row_index_.clauses_with.out(order.guard.node);
    bool wanted = order.unconditional || clauses.empty();
    for (const std::uint32_t clause : order.unconditional ? std::span<const std::uint32_t>() : clauses) {
      if (!wanted || reading_) wanted = !is_excused(clause, order.guard.node, kDepth) || wanted;
    }
    return wanted;
  }

  bool is_excused(std::uint32_t clause, Node except, int depth) {
    bool excused = false;
    for (const Literal literal : problem_.clauses[clause]) {
      if (literal.node != except && (!excused || reading_)) excused = is_granted(literal, depth) || excused;
    }
    return excused;
  }

  /// Whether the selectors give all that the literal asks for, and it asks for something.
  bool is_granted(Literal literal, int depth) {
    draft_.spend(4);
    if (draft_.is_selected(literal.node)) return value(literal.node) <= literal.value;
    if (!problem_.is_boolean(literal.node) || !orders_[literal.node].empty() ||
        draft_.of(literal.node).orders)
      return false;
    const std::span<const std::uint32_t> rows = row_index_.rows_under.out(literal.node);
    const std::span<const std::uint32_t> clauses = row_index_.clauses_with.out(opposite(literal.node));
    if (rows.empty() && (depth == 0 || clauses.empty() || clauses.size() > kFewClauses)) return false;
    bool granted = true;
    for (const std::uint32_t index : rows) {
      const IndexedRow& row = row_index_.rows[index];
      Wide total = 0;
      interruption_point(row.sum.size());
      for (const auto [coefficient, node] : row.sum) {
        if (!draft_.is_selected(node)) return false;
        total += Wide{coefficient} * value(node);
      }
      granted = granted && (row.unequal ? total != row.d : total <= row.d);
    }
    for (const std::uint32_t clause : rows.empty() ? clauses : std::span<const std::uint32_t>())
      granted = is_excused(clause, opposite(literal.node), depth - 1) && granted;
    return granted;
  }

  Weight value(Node node) {
    if (reading_) read_.push_back(node);
    return draft_.value(node);
  }

  std::optional<std::array<Weight, 2>> gaps_of(const Pair& pair) {
    std::array<Weight, 2> gaps{SchedulingInstance::kNever, SchedulingInstance::kNever};
    for (const Order& order : pair) {
      const Weight gap = draft_.value(order.precedence.lag);
      if (gap > gaps[order.side()] && is_wanted(order)) gaps[order.side()] = gap;
    }
    return gaps[0] + gaps[1] >= 2 ? std::optional(gaps) : std::nullopt;
  }

  // What a task must wait for if it comes first, it hardly ever escapes by coming later.
  void add_first_setups() {
    for (const Literals& clause : problem_.clauses) {
      interruption_point();
      for (std::size_t side = 0; clause.size() == 2 && side < 2; ++side) {
        const auto [node, bound] = clause[side];
        const std::uint32_t activity = draft_.activity_at(node);
        if (!draft_.of(clause[1 - side].node).orders || activity == Draft::kNone || !is_minus(node) ||
            !draft_.instance.activities[activity].occupies())
          continue;
        const Amount offset = draft_.moment(variable_of(node)).offset;
        draft_.each_mode(
            activity, [&, bound = bound](SchedulingInstance::Mode& mode, std::uint32_t /*number*/) {
              mode.release = std::max(mode.release,
                                      std::min(-bound - draft_.value(offset), SchedulingInstance::kLatest));
            });
      }
    }
  }

  /// The activities that come first, in the orders that the node's literal gives or implies at once.
  std::vector<std::uint32_t> leaders(Node node) {
    std::vector<std::uint32_t> found;
    const auto add = [&](Node guard) {
      interruption_point(1 + orders_[guard].size());
      for (const Order* order : orders_[guard])
        found.push_back(draft_.variables[order->precedence.earlier].activity);
    };
    add(node);
    for (const std::uint32_t index : row_index_.clauses_with.out(opposite(node))) {
      interruption_point();
      const Literals& clause = problem_.clauses[index];
      if (clause.size() == 2) add(clause[clause[0].node == opposite(node) ? 1 : 0].node);
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

  // One implication between two orders is a side constraint. A tie holds against a good part of the rivals.
  void find_ties() {
    SchedulingInstance& instance = draft_.instance;
    std::map<std::pair<std::uint32_t, std::uint32_t>, int> together;
    for (Node node = 0; !pairs_.empty() && node < problem_.node_count(); ++node) {
      if (!problem_.is_boolean(node) || draft_.is_selected(node)) continue;
      const std::vector<std::uint32_t> first = leaders(node);
      for (std::size_t i = 1; i < first.size(); ++i) ++together[{first[0], first[i]}];
    }
    std::vector<int> rivals(instance.activities.size());
    for (const Pair& pair : pairs_) {
      for (const std::uint32_t activity : {activities(pair).first, activities(pair).second})
        ++rivals[activity];
    }
    Partition parts(instance.activities.size());
    bool any = false;
    for (const auto& [ends, count] : together) {
      if (count < 2 || 3 * count < rivals[ends.second]) continue;
      parts.join(ends.first, ends.second);
      any = true;
    }
    instance.tied = any && set_jobs(instance, parts);
  }

  // A clause that also orders other tasks is a side constraint, unless it is one of many that tie the orders.
  void cover(const Pair& pair) {
    interruption_point();
    const auto is_foreign = [&](Literal literal) {
      const std::vector<const Order*>& orders =
          orders_[literal.node].empty() ? orders_[opposite(literal.node)] : orders_[literal.node];
      const auto is_own = [&](const Order* order) {
        interruption_point();
        return order->ends() == pair.front().ends() || same_jobs(*order, pair);
      };
      return draft_.of(literal.node).is_time ||
             (!orders.empty() && std::none_of(orders.begin(), orders.end(), is_own));
    };
    for (const Order& order : pair) {
      for (const Node node : {order.guard.node, opposite(order.guard.node)}) {
        for (const std::uint32_t index : row_index_.clauses_with.out(node)) {
          interruption_point();
          const Literals& clause = problem_.clauses[index];
          if (!order.unconditional || draft_.instance.tied)
            row_index_.covered_clauses[index] =
                row_index_.covered_clauses[index] || std::none_of(clause.begin(), clause.end(), is_foreign);
        }
      }
    }
  }

  bool same_jobs(const Order& order, const Pair& pair) {
    const SchedulingInstance& instance = draft_.instance;
    if (!instance.tied) return false;
    for (std::uint32_t job = job_of_.empty() ? 0 : SchedulingInstance::kNone; job < instance.jobs.size();
         ++job) {
      job_of_.resize(instance.activities.size());
      for (const std::uint32_t activity : instance.jobs[job]) job_of_[activity] = job;
    }
    const auto jobs = [&](const Order& each) -> std::pair<std::uint32_t, std::uint32_t> {
      return std::minmax(job_of_[draft_.variables[each.precedence.earlier].activity],
                         job_of_[draft_.variables[each.precedence.later].activity]);
    };
    return jobs(order) == jobs(pair.front());
  }

  Draft& draft_;
  const Problem& problem_;
  RowIndex& row_index_;
  std::vector<Order> all_;
  std::vector<Pair> pairs_;
  std::vector<std::vector<const Order*>> orders_;  // by guard
  std::vector<std::uint32_t> job_of_;
  bool reading_ = false;
  std::vector<Node> read_;
};

}  // namespace

std::unique_ptr<Aspect> find_disjunctions(Draft& draft) { return std::make_unique<Disjunctions>(draft); }

}  // namespace utvpi::detail::solver
