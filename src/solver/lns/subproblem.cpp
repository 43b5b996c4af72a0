#include "solver/lns/subproblem.hpp"

#include <algorithm>

#include "engine/heap.hpp"
#include "solver/constraints/disjunctive.hpp"

namespace utvpi::detail::solver {

class Subproblem::Extractor {
 public:
  Extractor(const Problem& whole, const State& state, const PartialOrder& order, const Assignment& values,
            Subproblem& subproblem)
      : whole_(whole),
        state_(state),
        order_(order),
        values_(values),
        subproblem_(subproblem),
        problem_(subproblem.problem),
        places_(whole.variable_count(), Place::Outside),
        number_(whole.variable_count()),
        arcs_(whole.node_count()) {}

  void build(const std::vector<Restriction::Precedence>& precedences) {
    classify();
    for (const auto& [earlier, later, length] : precedences) add_arcs({earlier, opposite(later), -length});
    number_variables();
    copy_constraints();
    add_paths();
    copy_schedule();
    constexpr std::int64_t kWorkPerPart = 6;
    subproblem_.work += kWorkPerPart * std::ssize(whole_.edges) + kWorkPerPart * std::ssize(whole_.clauses);
  }

 private:
  // Each takes precedence over those before it.
  enum class Place : std::uint8_t {
    Outside,   // fixed, or only on paths
    Boundary,  // not freed, but something other than a path reads it
    Freed,
  };
  struct Arc {
    Node to;
    Weight weight;
  };

  [[nodiscard]] Place place(Node node) const { return places_[variable_of(node)]; }
  [[nodiscard]] Node own(Node node) const {
    return is_minus(node) ? minus(number_[variable_of(node)]) : plus(number_[variable_of(node)]);
  }
  [[nodiscard]] Literal own(Literal literal) const {
    if (!state_.open(literal)) return state_.holds(literal) ? kTrue : kFalse;
    return at_most(own(literal.node), literal.value);
  }
  [[nodiscard]] bool is_entailed(const Inequality& edge) const {
    return state_.upper(edge.p) + state_.upper(edge.q) <= edge.d;
  }
  void keep(Node node) { places_[variable_of(node)] = std::max(place(node), Place::Boundary); }

  void add_arcs(const Inequality& edge) {
    interruption_point();
    if (is_entailed(edge)) return;
    arcs_[opposite(edge.q)].push_back({edge.p, edge.d});
    arcs_[opposite(edge.p)].push_back({edge.q, edge.d});
  }

  void classify() {
    for (std::uint32_t task = 0; task < order_.schedule.tasks.size(); ++task) {
      if (!order_.is_freed(task)) continue;
      const auto& [times, choices, job] = order_.schedule.tasks[task];
      for (const std::uint32_t variable : times) places_[variable] = Place::Freed;
      for (const std::uint32_t variable : choices) places_[variable] = Place::Freed;
    }
    keep(*whole_.objective);
    for (const Edge& edge : whole_.edges) {
      interruption_point();
      if (state_.holds(edge.guard)) add_arcs(edge.inequality);
      if (!state_.open(edge.guard) || is_entailed(edge.inequality)) continue;
      edges_.push_back(&edge);
      for (const Node node : {edge.guard.node, edge.inequality.p, edge.inequality.q}) keep(node);
    }
    for (const Literals& clause : whole_.clauses) {
      interruption_point();
      if (state_.holds_any(clause)) continue;
      clauses_.push_back(&clause);
      for (const Literal literal : clause) {
        if (state_.open(literal)) keep(literal.node);
      }
    }
    for (const auto& [variable, domain] : whole_.domains) {
      interruption_point(1 + domain.literals.size());
      if (state_.fixed(plus(variable))) continue;
      keep(plus(variable));
      for (const auto& [value, literal] : domain.literals) keep(literal.node);
    }
  }

  void keep_number(std::uint32_t variable) {
    if (number_[variable] == variable) return;
    keep(plus(variable));
    subproblem_.origin_.resize(std::max<std::size_t>(subproblem_.origin_.size(), variable + 1));
    subproblem_.origin_[variable] = number_[variable] = variable;
    const auto domain = whole_.domains.find(variable);
    if (domain == whole_.domains.end()) return;
    for (const auto& [value, literal] : domain->second.literals) keep_number(variable_of(literal.node));
  }

  // A constraint is copied as it is, so its variables keep their numbers. The others fill the gaps.
  void number_variables() {
    std::vector<std::uint32_t>& origin = subproblem_.origin_;
    origin.assign(1, 0);
    for (const std::unique_ptr<Constraint>& constraint : whole_.constraints) {
      interruption_point();
      if (constraint->redundant()) continue;
      const std::vector<Use> uses = constraint->uses();
      if (std::all_of(uses.begin(), uses.end(), [&](Use use) { return state_.fixed(use.node); })) continue;
      problem_.constraints.push_back(constraint->copy());
      for (const Use use : uses) keep_number(variable_of(use.node));
    }
    for (std::uint32_t variable = 1, gap = 1; variable < places_.size(); ++variable) {
      if (places_[variable] == Place::Outside || number_[variable] != 0) continue;
      while (gap < origin.size() && origin[gap] != 0) ++gap;
      if (gap == origin.size()) origin.push_back(0);
      origin[gap] = variable;
      number_[variable] = gap;
    }
    for (const std::uint32_t variable : origin) {
      const Interval range{state_.lower(plus(variable)), state_.upper(plus(variable))};
      if (!subproblem_.solution.empty()) problem_.add_variable(range.min, range.max);
      subproblem_.solution.push_back(std::clamp(values_[variable], range.min, range.max));
    }
    problem_.objective = own(*whole_.objective);
  }

  void copy_constraints() {
    for (const Edge* edge : edges_)
      problem_.add_edge(own(edge->guard), own(edge->inequality.p), own(edge->inequality.q),
                        edge->inequality.d);
    for (const Literals* clause : clauses_) {
      Literals copy;
      for (const Literal literal : *clause) copy.push_back(own(literal));
      problem_.add_clause(std::move(copy));
    }
    for (const auto& [variable, domain] : whole_.domains) {
      interruption_point(1 + domain.literals.size());
      if (state_.fixed(plus(variable))) continue;
      Domain& copy = problem_.domains[number_[variable]] = domain;
      for (auto& [value, literal] : copy.literals) literal.node = own(literal.node);
    }
    for (const Disjunctive* machine : whole_.all<Disjunctive>()) {
      std::vector<Operation> operations;
      for (const auto& [start, duration, present] : machine->operations) {
        const bool is_known =
            state_.holds(present) || (state_.open(present) && place(present.node) != Place::Outside);
        if (place(start) == Place::Freed && is_known)
          operations.push_back({own(start), duration, own(present)});
      }
      Disjunctive::add_to(problem_, std::move(operations));
    }
  }

  // By node, whether a path through the outside leads from it to a freed one. That is the mirror of a path
  // from there. Most of a schedule lies wholly before or after the window, and never leads back.
  [[nodiscard]] std::vector<bool> find_ways_back() const {
    std::vector<bool> leads_back(arcs_.size());
    std::vector<Node> open;
    for (Node node = 0; node < arcs_.size(); ++node) {
      if (place(node) == Place::Freed) open.push_back(node);
    }
    while (!open.empty()) {
      const Node node = open.back();
      open.pop_back();
      for (const Arc& arc : arcs_[node]) {
        if (place(arc.to) != Place::Outside || leads_back[opposite(arc.to)]) continue;
        leads_back[opposite(arc.to)] = true;
        open.push_back(arc.to);
      }
    }
    return leads_back;
  }

  void add_paths() {
    const std::vector<bool> leads_back = find_ways_back();
    queue_.grow_to(arcs_.size());
    settled_.assign(arcs_.size(), kZero);
    for (Node source = plus(1); source < arcs_.size(); ++source) {
      if (place(source) == Place::Boundary) add_paths_from(source, [](Node /*node*/) { return true; });
      if (place(source) == Place::Freed)
        add_paths_from(source, [&](Node node) { return place(node) == Place::Freed || leads_back[node]; });
    }
  }

  // Dijkstra's algorithm, with the solution as its potential. Each path has a mirror, and one of the two is
  // enough.
  template <class Wanted>
  void add_paths_from(Node source, Wanted wanted) {
    const auto value = [&](Node node) { return Wide{value_of(values_, node)}; };
    for (queue_.lower_to(source, 0); !queue_.empty();) {
      const auto [slack, node] = queue_.pop();
      settled_[node] = source;
      const Wide length = slack + value(node) - value(source);
      if (node != source && place(node) != Place::Outside) {
        const bool is_first = place(node) != place(source) || source <= opposite(node);
        if (is_first && -kValueLimit <= length && length <= kValueLimit)
          problem_.add_edge(kTrue, own(node), own(opposite(source)), length);
        continue;
      }
      constexpr std::int64_t kWorkPerNode = 15;
      subproblem_.work += kWorkPerNode + std::ssize(arcs_[node]);
      interruption_point(1 + arcs_[node].size());
      for (const auto& [to, weight] : arcs_[node]) {
        if (settled_[to] == source || !wanted(to) ||
            state_.lower(source) + length + weight >= state_.upper(to))
          continue;
        const Wide next = length + weight + value(source) - value(to);
        if (!queue_.contains(to) || next < queue_.key(to)) queue_.lower_to(to, next);
      }
    }
  }

  void copy_schedule() {
    const ScheduleView& whole = order_.schedule;
    problem_.schedule = std::make_shared<ScheduleView>();
    ScheduleView& copy = *problem_.schedule;
    std::map<std::uint32_t, std::uint32_t> jobs;  // their new numbers
    for (std::uint32_t task = 0; task < whole.tasks.size(); ++task) {
      if (!order_.is_freed(task)) continue;
      const auto& [times, choices, job] = whole.tasks[task];
      const auto number = static_cast<std::uint32_t>(copy.tasks.size());
      copy.tasks.push_back({.job = jobs.try_emplace(job, jobs.size()).first->second});
      for (const std::uint32_t variable : times) copy.add_time(number_[variable], number);
      for (const std::uint32_t variable : choices) copy.tasks.back().choices.push_back(number_[variable]);
    }
    copy.job_count = static_cast<std::uint32_t>(jobs.size());
    for (std::uint32_t variable = 1; variable < problem_.variable_count(); ++variable) {
      if (whole.is_time(plus(subproblem_.origin_[variable])) && !copy.is_time(plus(variable)))
        copy.add_time(variable, ScheduleView::kNoTask);
    }
  }

  const Problem& whole_;
  const State& state_;
  const PartialOrder& order_;
  const Assignment& values_;
  Subproblem& subproblem_;
  Problem& problem_;
  std::vector<Place> places_;          // by variable
  std::vector<std::uint32_t> number_;  // by variable, in the subproblem
  std::vector<const Edge*> edges_;     // those with an open guard
  std::vector<const Literals*> clauses_;
  std::vector<std::vector<Arc>> arcs_;  // by node, those in force
  Heap<Wide> queue_;
  std::vector<Node> settled_;  // by node, the last source that reached it
};

Subproblem::Subproblem(const Problem& whole, const State& state, const PartialOrder& order,
                       const std::vector<Restriction::Precedence>& precedences, const Assignment& values) {
  Extractor(whole, state, order, values, *this).build(precedences);
}

Literals Subproblem::decisions(const Assignment& own_values) const {
  Literals taken;
  const auto take = [&](std::uint32_t variable) {
    append_equality(taken, plus(origin_[variable]), own_values[variable]);
  };
  for (const Edge& edge : problem.edges) {
    if (edge.guard != kTrue) take(variable_of(edge.guard.node));
  }
  for (const auto& [times, choices, job] : problem.schedule->tasks) {
    std::ranges::for_each(times, take);
    std::ranges::for_each(choices, take);
  }
  return taken;
}

}  // namespace utvpi::detail::solver
