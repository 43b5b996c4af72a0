// Writes the propagation from starts and selections to the objective as a formula, and with it by how much
// each constraint that the plan has not covered is broken. It follows each variable back to what bounds it.
#include <algorithm>
#include <map>
#include <unordered_map>

#include "solver/structure/detection/draft.hpp"
#include "solver/structure/detection/formula_writer.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

class Compiler {
 public:
  explicit Compiler(Draft& draft)
      : draft_(draft),
        problem_(draft.problem),
        row_index_(draft.row_index),
        writer_(draft.instance),
        functions_(draft.functions()),
        tied_to_(draft.variables.size()),
        rules_(problem_.node_count()),
        busy_(draft.variables.size()) {
    for (std::uint32_t variable = 0; variable < draft.variables.size(); ++variable) {
      if (is_tied(variable)) tied_to_.add_permanent(draft.anchor(variable), variable);
    }
    for (std::uint32_t index = 0; index < row_index_.rows.size(); ++index) {
      const IndexedRow& row = row_index_.rows[index];
      interruption_point(row.sum.size());
      if (row.covered || row.unequal || !draft.is_selected(row.guard.node)) continue;
      for (const Summand& each : row.sum) rules_.add_permanent(opposite(each.node), index);
    }
  }

  void run() {
    Formula& formula = draft_.instance.formula;
    if (problem_.objective) {
      const Linear objective = least(*problem_.objective);
      if (objective.terms.empty() && draft_.instance.activities.empty())
        throw Unreadable{"the objective does not follow from the permutation"};
      formula.objective = writer_.store(objective);
    }
    // More than this would cost more than the schedule, so the search is left to find the rest broken.
    constexpr std::size_t kTermsPerPart = 12;
    constexpr std::size_t kFewTerms = 1000;
    const std::size_t limit =
        writer_.size() + kFewTerms +
        kTermsPerPart * (draft_.instance.activities.size() + draft_.instance.selectors.size());
    steps_left_ = std::min<std::int64_t>(steps_left_, kStepsPerTerm * static_cast<std::int64_t>(limit));
    for (std::uint32_t row = 0; row < row_index_.rows.size() && writer_.size() < limit; ++row)
      require_row(row);
    for (std::uint32_t clause = 0; clause < problem_.clauses.size() && writer_.size() < limit; ++clause) {
      if (!row_index_.covered_clauses[clause] && matters(problem_.clauses[clause], kZero))
        require(clause_distance(clause, kNoNode));
    }
    require_eithers(limit);
    formula.untimed_violation = writer_.store(violations_[0]);
    formula.timed_violation = writer_.store(violations_[1]);
    writer_.drop_unread_tables();
  }

 private:
  using Linear = FormulaWriter::Linear;
  using Register = Formula::Register;
  static constexpr Register kNought = Formula::kNought;
  static constexpr int kDeepest = 600;
  static constexpr std::int64_t kStepsPerTerm = 100;

  /// Marks a variable while what bounds it is followed, so that no rule leads back to it.
  struct Visit {
    Visit(Compiler& owner, Node node) : owner(owner), variable(variable_of(node)) {
      owner.busy_[variable] = true;
      ++owner.depth_;
    }
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;
    ~Visit() {
      owner.busy_[variable] = false;
      --owner.depth_;
    }
    Compiler& owner;
    std::uint32_t variable;
  };

  /// It moves with an anchor that the formula has to place, so what pushes it pushes that.
  [[nodiscard]] bool is_tied(std::uint32_t variable) const {
    const Draft::Variable& own = draft_.variables[variable];
    const auto is_selected = [&](const Summand& each) { return draft_.is_selected(each.node); };
    return own.anchored && !own.is_stand_in && draft_.activity_at(plus(variable)) == Draft::kNone &&
           std::all_of(own.anchored->offset.sum.begin(), own.anchored->offset.sum.end(), is_selected);
  }

  Linear least(const Amount& amount) {
    Linear total{{}, static_cast<double>(amount.constant)};
    for (const auto [coefficient, node] : amount.sum)
      total.add(least(node), static_cast<double>(coefficient));
    return total;
  }
  Linear least(const AnchoredTime& anchored) {
    Linear total = least(plus(anchored.anchor));
    total.add(least(anchored.offset), 1);
    return total;
  }

  bool can_follow(Node node) {
    return !busy_[variable_of(node)] && !draft_.of(node).orders && depth_ < kDeepest && --steps_left_ > 0;
  }

  // A variable that yields no bound is followed again each time, so a long list of rules must count.
  void count_reading(std::size_t rules) {
    constexpr std::size_t kRulesPerStep = 32;
    steps_left_ -= static_cast<std::int64_t>(rules / kRulesPerStep);
    interruption_point(rules);
  }

  /// Not if the options of one selector were tried against it, or it is about an absent task.
  template <class Items>
  [[nodiscard]] bool matters(const Items& items, Node guard) const {
    std::uint32_t selector = draft_.of(guard).selector;
    bool several = false;
    for (const auto& item : items) {
      interruption_point();
      const Draft::Variable& variable = draft_.of(item.node);
      if (variable.orders || variable.is_stand_in) return false;
      if (problem_.fixed(item.node)) continue;
      several = several || variable.selector == Draft::kNone ||
                (selector != Draft::kNone && selector != variable.selector);
      selector = variable.selector;
    }
    return several;
  }

  void require(Register violation) {
    if (violation != kNought)
      violations_[writer_.is_timed(violation) ? 1 : 0].terms.push_back({1, violation});
  }

  void require_row(std::uint32_t index) {
    IndexedRow& row = row_index_.rows[index];
    if (row.covered || !draft_.is_selected(row.guard.node) || !matters(row.sum, row.guard.node)) return;
    const bool was_covered = row.is_equation() && row_index_.rows[row.twin].covered;
    row_index_.cover(index);
    require(row_distance(row, kNought, condition_for(row.guard)));
    if (row.is_equation()) row_index_.rows[row.twin].covered = was_covered;
  }

  [[nodiscard]] std::vector<std::uint32_t> anchors_in(std::uint32_t row) const {
    std::vector<std::uint32_t> anchors;
    for (const Summand& each : row_index_.rows[row].sum) {
      if (draft_.of(each.node).is_time) anchors.push_back(draft_.anchor(variable_of(each.node)));
    }
    std::ranges::sort(anchors);
    return anchors;
  }

  // Presolve writes `a \/ b` with one Boolean. With both sides on the same times, it is an order or a
  // comparison.
  [[nodiscard]] bool is_either(Node node) const {
    const std::span<const std::uint32_t> one = row_index_.rows_under.out(node);
    const std::span<const std::uint32_t> other = row_index_.rows_under.out(opposite(node));
    if (one.empty() || other.empty() || draft_.is_selected(node) || !problem_.is_boolean(node)) return false;
    const std::vector<std::uint32_t> anchors = anchors_in(one.front());
    return matters(row_index_.rows[one.front()].sum, kZero) &&
           std::ranges::all_of(other, [&](std::uint32_t row) {
             return anchors_in(row) != anchors && matters(row_index_.rows[row].sum, kZero);
           });
  }

  // More than fit are a resource that the plan does not see, and a part of them would be no guide.
  void require_eithers(std::size_t limit) {
    constexpr std::size_t kTermsEach = 6;
    std::vector<Literal> eithers;
    for (Node node = 0; node < problem_.node_count(); node += 2) {
      interruption_point();
      if (is_either(node)) eithers.push_back(at_most(node, problem_.lower(node)));
      if (writer_.size() + kTermsEach * eithers.size() > limit) return;
    }
    for (const Literal side : eithers) {
      const Register first = distance(side);
      const Register second = first == kNought ? kNought : distance(!side);
      if (second != kNought) require(writer_.least_of({first, second}));
    }
  }

  /// Positive if the selected literal holds.
  Register condition_for(Literal guard) { return guard == kTrue ? Formula::kOne : distance(!guard); }

  Register row_distance(const IndexedRow& row, Register base, Register condition) {
    Linear excess{{}, -static_cast<double>(row.d)};
    for (const auto [coefficient, node] : row.sum) {
      const Linear part = least(node);
      if (row.unequal && part.terms.empty()) return base;
      excess.add(part, static_cast<double>(coefficient));
    }
    if (excess.terms.empty()) return base;
    return writer_.raise(base, row.unequal ? FormulaWriter::linear(writer_.is_zero(excess)) : excess,
                         condition);
  }

  /// How far the nearest of its literals, other than the one on `except`, is from holding.
  Register clause_distance(std::uint32_t index, Node except) {
    const Literals& clause = problem_.clauses[index];
    interruption_point(clause.size());
    const auto is_blocked = [&](Literal each) {
      return each.node != except && busy_[variable_of(each.node)];
    };
    if (row_index_.covered_clauses[index] || std::any_of(clause.begin(), clause.end(), is_blocked))
      return kNought;
    row_index_.covered_clauses[index] = true;
    std::vector<Register> distances;
    for (const Literal literal : clause) {
      if (literal.node == except || problem_.holds(!literal)) continue;
      if (distances.emplace_back(distance(literal)) == kNought) break;
    }
    const bool follows = !distances.empty() && distances.back() != kNought;
    row_index_.covered_clauses[index] = follows || except == kNoNode;
    return follows ? writer_.least_of(distances) : kNought;
  }

  /// How far the literal is from being able to hold.
  Register distance(Literal literal) {
    const Node node = literal.node;
    if (!problem_.is_boolean(node) || exact(variable_of(node)) || problem_.fixed(node)) {
      Linear excess = least(node);
      excess.constant -= static_cast<double>(literal.value);
      return excess.terms.empty() ? kNought : writer_.raise(kNought, excess);
    }
    if (const auto known = distances_.find(node); known != distances_.end()) return known->second;
    if (!can_follow(node)) return kNought;
    const Visit visit(*this, node);
    Register found = kNought;
    const std::span<const std::uint32_t> rows = row_index_.rows_under.out(node);
    count_reading(rows.size() + row_index_.clauses_with.out(opposite(node)).size());
    for (const std::uint32_t index : rows) {
      if (!row_index_.rows[index].tight) found = row_distance(row_index_.rows[index], found, Formula::kOne);
    }
    if (rows.empty() || row_index_.rows_under.out(opposite(node)).empty()) {
      for (const std::uint32_t clause : row_index_.clauses_with.out(opposite(node))) {
        const Register rest = clause_distance(clause, opposite(node));
        found = found == kNought ? rest : writer_.raise(found, FormulaWriter::linear(rest));
      }
    }
    if (found != kNought) distances_.emplace(node, found);
    return found;
  }

  /// A lower bound on the node. It has no terms if nothing is known.
  Linear least(Node node) {
    interruption_point();
    Linear bound{{}, static_cast<double>(problem_.lower(node))};
    if (problem_.fixed(node)) return bound;
    if (const std::optional<Linear> value = exact(variable_of(node))) {
      bound = {};
      bound.add(*value, is_minus(node) ? -1 : 1);
      return bound;
    }
    if (!is_minus(node) && is_tied(variable_of(node))) return least(*draft_.of(node).anchored);
    if (const auto known = bounds_.find(node); known != bounds_.end())
      return FormulaWriter::linear(known->second);
    const Register floor = writer_.constant(bound.constant);
    Register found = floor;
    if (problem_.is_boolean(node)) {
      found = writer_.raise(floor, {{}, bound.constant + 1}, distance(at_most(node, problem_.lower(node))));
    } else if (can_follow(node)) {
      found = follow_rules(node, floor);
    }
    if (found == floor) return bound;
    bounds_.emplace(node, found);
    require_upper_bound(node);
    for (const std::uint32_t tied : tied_to(node)) require_upper_bound(plus(tied));
    return FormulaWriter::linear(found);
  }

  [[nodiscard]] std::span<const std::uint32_t> tied_to(Node node) const {
    return is_minus(node) ? std::span<const std::uint32_t>() : tied_to_.out(variable_of(node));
  }

  void require_upper_bound(Node node) {
    if (node == problem_.objective) return;
    Linear excess = least(node);
    excess.constant -= static_cast<double>(problem_.upper(node));
    require(writer_.raise(kNought, excess));
  }

  std::optional<Linear> exact(std::uint32_t number) {
    if (const auto known = values_.find(number); known != values_.end()) return known->second;
    const Draft::Variable& variable = draft_.variables[number];
    const Interval range{problem_.lower(plus(number)), problem_.upper(plus(number))};
    Formula& formula = draft_.instance.formula;
    Linear value;
    if (variable.selector != Draft::kNone) {
      value = FormulaWriter::linear(writer_.selected(variable.selector, variable.values));
    } else if (variable.activity != Draft::kNone && variable.is_time) {
      value = FormulaWriter::linear(writer_.timed(formula.starts, variable.activity, range));
    } else if (variable.activity != Draft::kNone) {
      value = {{{1, writer_.timed(formula.stretches, variable.activity, {0, range.max - range.min})}},
               static_cast<double>(range.min)};
    } else if (variable.anchored && draft_.activity_at(plus(number)) != Draft::kNone) {
      value = least(*variable.anchored);
    } else if (variable.chooser != Draft::kNone && can_follow(plus(number))) {
      value = FormulaWriter::linear(look_up(number));
    } else if (const std::optional<Register> result = apply_function(number)) {
      value = {{{is_minus(functions_.at(number).result.node) ? -1.0 : 1.0, *result}}};
      value.constant = -value.terms[0].factor * static_cast<double>(functions_.at(number).result.offset);
    } else {
      return std::nullopt;
    }
    return values_[number] = value;
  }

  Register look_up(std::uint32_t number) {
    const Visit visit(*this, plus(number));
    std::vector<Register> choices;
    for (const auto [node, offset] : draft_.variables[number].choices) {
      const std::pair key(node, offset);
      if (!stored_.contains(key)) {
        Linear value = least(node);
        value.constant += static_cast<double>(offset);
        stored_.emplace(key, writer_.store(value));
      }
      choices.push_back(stored_.at(key));
    }
    return writer_.look_up(draft_.variables[number].chooser, choices);
  }

  std::optional<Register> apply_function(std::uint32_t number) {
    const auto function = functions_.find(number);
    if (function == functions_.end() || !can_follow(plus(number))) return std::nullopt;
    const Visit visit(*this, plus(number));
    std::array<Linear, 2> operands;
    for (const int side : {0, 1}) {
      const auto [node, offset] = function->second.operands[side];
      operands[side] = least(node);
      if (operands[side].terms.empty() && !problem_.fixed(node)) return std::nullopt;
      operands[side].constant += static_cast<double>(offset);
    }
    const View result = function->second.result;
    return writer_.apply(function->second, operands,
                         {as_bound(problem_.least(result)), as_bound(problem_.most(result))});
  }

  Register follow_rules(Node node, Register found) {
    const Visit visit(*this, node);
    if (const std::optional<AnchoredTime>& anchored = draft_.of(node).anchored; anchored && !is_minus(node))
      found = writer_.raise(found, least(*anchored));
    for (const std::uint32_t tied : tied_to(node)) {
      const Visit inner(*this, plus(tied));
      const Register floor = writer_.constant(static_cast<double>(problem_.lower(plus(tied))));
      Linear pushed = FormulaWriter::linear(follow_own_rules(plus(tied), floor));
      pushed.add(least(draft_.anchored(tied).offset), -1);
      found = writer_.raise(found, pushed);
    }
    return follow_own_rules(node, found);
  }

  Register follow_own_rules(Node node, Register found) {
    count_reading(rules_.out(node).size() + row_index_.clauses_with.out(opposite(node)).size());
    for (const std::uint32_t index : rules_.out(node)) found = follow_row(index, node, found);
    for (const std::uint32_t index : row_index_.clauses_with.out(opposite(node))) {
      const Literals& clause = problem_.clauses[index];
      const Literal own = *std::find_if(clause.begin(), clause.end(),
                                        [&](Literal each) { return each.node == opposite(node); });
      found = writer_.raise(found, {{}, -static_cast<double>(own.value)}, clause_distance(index, own.node));
    }
    return found;
  }

  Register follow_row(std::uint32_t index, Node node, Register found) {
    const IndexedRow& row = row_index_.rows[index];
    if (row.covered) return found;
    interruption_point(row.sum.size());
    const Weight divisor = std::find_if(row.sum.begin(), row.sum.end(), [&](const Summand& each) {
                             return each.node == opposite(node);
                           })->coefficient;
    // A quotient follows from the dividend alone.
    const auto is_remainder = [&](const Summand& each) {
      return Wide{each.coefficient} * problem_.width(each.node) < divisor;
    };
    const auto is_blocked = [&](const Summand& each) {
      return each.node != opposite(node) && busy_[variable_of(each.node)] && !is_remainder(each);
    };
    steps_left_ -= std::ssize(row.sum) / kStepsPerTerm;
    if (std::any_of(row.sum.begin(), row.sum.end(), is_blocked)) return found;
    Linear sum{{}, -static_cast<double>(row.d)};
    bool grounded = true;
    for (const Summand& each : row.sum) {
      if (each.node == opposite(node)) continue;
      const Linear part = least(each.node);
      grounded = grounded && (!part.terms.empty() || problem_.fixed(each.node));
      sum.add(part, static_cast<double>(each.coefficient));
    }
    if (sum.terms.empty() && row.guard == kTrue) return found;
    const Register raised = writer_.raise(found, sum, condition_for(row.guard), static_cast<double>(divisor));
    // It has read an equation backwards, from the variable that the equation defines.
    if (raised == found && !grounded && row.is_equation()) return found;
    row_index_.rows[index].covered = true;
    if (row.is_equation() && divisor == 1) row_index_.cover(index);
    return raised;
  }

  Draft& draft_;
  const Problem& problem_;
  RowIndex& row_index_;
  FormulaWriter writer_;
  std::unordered_map<std::uint32_t, Function> functions_;  // by result
  Graph<std::uint32_t> tied_to_;                           // by anchor
  Graph<std::uint32_t> rules_;  // by node, the rows that can be followed to a lower bound on it
  std::map<std::pair<Node, Wide>, Register> stored_;
  std::unordered_map<std::uint32_t, Linear> values_;
  std::unordered_map<Node, Register> bounds_;
  std::unordered_map<Node, Register> distances_;
  std::array<Linear, 2> violations_;  // without times, and with
  std::vector<bool> busy_;
  int depth_ = 0;
  std::int64_t steps_left_ = 1'000'000;
};

}  // namespace

void compile_formula(Draft& draft) { make_disposable<Compiler>(draft)->run(); }

}  // namespace utvpi::detail::solver
