// Finds disjunctions: pairs of tasks that guards can put in either order. They are taken to share a machine
// in all modes in which some clause needs one of the guards. If guards order several pairs at once, the jobs
// keep one order on all machines.
#include <algorithm>
#include <map>

#include "solver/structure/detection/cliques.hpp"
#include "solver/structure/detection/draft.hpp"
#include "solver/structure/detection/jobs.hpp"

namespace utvpi::detail::solver {
namespace {

class Disjunctions final : public Stage {
 public:
  explicit Disjunctions(Draft& draft)
      : draft_(draft), problem_(draft.problem), row_index_(draft.row_index), orders_(problem_.node_count()) {
    find_pairs();
    find_owners();
  }

  void add_to_instance() override {
    std::vector<Disjunction> disjunctions;
    for (const Pair& pair : pairs_) {
      const auto [a, b] = activities(pair);
      add_disjunctions(draft_, a, b, disjunctions, [&] { return gaps_of(pair); });
    }
    add_machines_for(draft_, disjunctions);
    add_first_setups();
    find_job_order();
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

  // Under its guard the equation makes a variable equal to another task's time, as in start[next[i]]. So the
  // variable's precedences become guarded precedences of that time.
  void add_orders_through(const IndexedRow& half) {
    const Draft::Variable& guard = draft_.of(half.guard.node);
    const auto is_taken = [&](Weight value) {
      return (is_minus(half.guard.node) ? -value : value) <= half.guard.value;
    };
    const std::size_t option = std::ranges::find_if(guard.values, is_taken) - guard.values.begin();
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
      if (row.covered || row.tight || row.is_equation() || draft_.is_selected(row.guard.node) ||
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
      if (gaps[0] + gaps[1] < 2) continue;  // together the two orders exclude no distance
      const Pair pair = pairs_.emplace_back(all_.data() + first, last - first);
      draft_.spend(std::ssize(pair) * std::ssize(pair));
      for (Order& order : pair) {
        orders_[order.guard.node].push_back(&order);
        order.unconditional = std::ranges::any_of(pair, [&](const Order& other) {
          return other.guard == !order.guard && other.side() != order.side() &&
                 longest(order) + longest(other) >= 2;
        });
      }
      for (const std::uint32_t anchor : {pair.front().ends().first, pair.front().ends().second})
        draft_.add_activity(anchor);
    }
  }

  // A selector that a disjunction depends on is given to the task that has more disjunctions depending on it.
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
      std::ranges::sort(read_, [&](Node a, Node b) { return selector(a) < selector(b); });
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

  // Whether a clause may need the guard in the current modes. While `reading_`, this and the next two
  // functions do not short-circuit, and record in `read_` each selected node that the answer may depend on.
  bool is_wanted(const Order& order) {
    interruption_point();
    const std::span<const std::uint32_t> clauses = row_index_.clauses_with.out(order.guard.node);
    bool wanted = order.unconditional || clauses.empty();
    for (const std::uint32_t clause : order.unconditional ? std::span<const std::uint32_t>() : clauses) {
      if (!wanted || reading_) wanted = !is_satisfied(clause, order.guard.node, kDepth) || wanted;
    }
    return wanted;
  }

  bool is_satisfied(std::uint32_t clause, Node except, int depth) {
    bool satisfied = false;
    for (const Literal literal : problem_.clauses[clause]) {
      if (literal.node != except && (!satisfied || reading_))
        satisfied = is_granted(literal, depth) || satisfied;
    }
    return satisfied;
  }

  /// Whether the current picks satisfy everything that the literal implies, and it implies something.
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
      granted = is_satisfied(clause, opposite(literal.node), depth - 1) && granted;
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

  // `not first(t) \/ start(t) >= s` is a setup from the machine's initial state. It is taken as a release
  // time, since t can hardly ever start before s by following another task.
  void add_first_setups() {
    for (const Literals& clause : problem_.clauses) {
      interruption_point();
      for (std::size_t side = 0; clause.size() == 2 && side < 2; ++side) {
        const auto [node, bound] = clause[side];
        const std::uint32_t activity = draft_.activity_at(node);
        if (!draft_.of(clause[1 - side].node).orders || activity == Draft::kNone || !is_minus(node) ||
            !draft_.instance.activities[activity].occupies())
          continue;
        const Amount offset = draft_.anchored(variable_of(node)).offset;
        draft_.each_mode(activity, [&, bound = bound](auto& mode, std::uint32_t /*number*/) {
          const Weight release = std::min(-bound - draft_.value(offset), SchedulingInstance::kLatest);
          mode.release = std::max(mode.release, release);
        });
      }
    }
  }

  /// The earlier activity of each order that the node guards, directly or through a binary clause.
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

  // Two activities belong to one job if the same Booleans put both first in at least a third of their
  // disjunctions. A single implication between two orders is only a side constraint.
  void find_job_order() {
    SchedulingInstance& instance = draft_.instance;
    std::map<std::pair<std::uint32_t, std::uint32_t>, int> together;
    for (Node node = 0; !pairs_.empty() && node < problem_.node_count(); ++node) {
      if (!problem_.is_boolean(node) || draft_.is_selected(node)) continue;
      const std::vector<std::uint32_t> first = leaders(node);
      for (std::size_t i = 1; i < first.size(); ++i) ++together[{first[0], first[i]}];
    }
    std::vector<int> degrees(instance.activities.size());
    for (const Pair& pair : pairs_) {
      for (const std::uint32_t activity : {activities(pair).first, activities(pair).second})
        ++degrees[activity];
    }
    Partition parts(instance.activities.size());
    bool any = false;
    for (const auto& [ends, count] : together) {
      if (count < 2 || 3 * count < degrees[ends.second]) continue;
      parts.join(ends.first, ends.second);
      any = true;
    }
    instance.same_job_order = any && set_jobs(instance, parts);
  }

  // Marks the pair's clauses as covered, unless they also order other tasks (other jobs, with one job order).
  void cover(const Pair& pair) {
    interruption_point();
    const auto is_foreign = [&](Literal literal) {
      const std::vector<const Order*>& orders =
          orders_[literal.node].empty() ? orders_[opposite(literal.node)] : orders_[literal.node];
      const auto is_own = [&](const Order* order) {
        interruption_point();
        return order->ends() == pair.front().ends() || same_jobs(*order, pair);
      };
      return draft_.of(literal.node).is_time || (!orders.empty() && std::ranges::none_of(orders, is_own));
    };
    for (const Order& order : pair) {
      for (const Node node : {order.guard.node, opposite(order.guard.node)}) {
        for (const std::uint32_t index : row_index_.clauses_with.out(node)) {
          interruption_point();
          const Literals& clause = problem_.clauses[index];
          if (!order.unconditional || draft_.instance.same_job_order)
            row_index_.covered_clauses[index] =
                row_index_.covered_clauses[index] || std::ranges::none_of(clause, is_foreign);
        }
      }
    }
  }

  bool same_jobs(const Order& order, const Pair& pair) {
    const SchedulingInstance& instance = draft_.instance;
    if (!instance.same_job_order) return false;
    if (job_of_.empty()) {
      job_of_.resize(instance.activities.size());
      for (std::uint32_t job = 0; job < instance.jobs.size(); ++job) {
        for (const std::uint32_t activity : instance.jobs[job]) job_of_[activity] = job;
      }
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

std::unique_ptr<Stage> find_disjunctions(Draft& draft) { return std::make_unique<Disjunctions>(draft); }

}  // namespace utvpi::detail::solver
