#include "solver/local_search/lowering/layout.hpp"

#include <deque>

#include "solver/local_search/lowering/stocks.hpp"

namespace utvpi::detail::solver::local {
namespace {

class LayoutMaker {
 public:
  explicit LayoutMaker(Layout& layout)
      : out_(layout), graph_(layout.graph), reader_(layout.graph, layout.roles, layout.time_of) {}

  void make() {
    out_.roles = find_roles(out_);
    out_.time_of.resize(graph_.size());
    for (const auto& [cell, read] : out_.decisions) {
      if (out_.roles[cell] != kTime) continue;
      out_.time_of[cell] = static_cast<TimeId>(out_.times.size());
      out_.times.push_back({cell, {}});
    }
    find_stocks(out_, out_.roles);
    for (Affines& open = out_.requirements; !open.empty();) {
      const Affine next = open.back();
      open.pop_back();
      require(next);
    }
    for (const ResourceForm& resource : std::exchange(out_.resources, {})) add_resource(resource);
    for (const auto& [task, breaks] : std::exchange(out_.calendars, {}))
      out_.calendar_tasks.push_back({timed_task(task), breaks});
    write_out_objective();
    extend_roles(graph_, out_.roles);
    out_.time_of.resize(graph_.size());
    list_soft_constraints();
    describe_times();
    narrow_windows();
  }

 private:
  void note(Affine parameter, TimeId time) {
    if (!parameter.is_constant()) out_.parameters.emplace_back(parameter.cell, time);
  }

  void require(Affine boolean) {
    interruption_point(8);
    if (boolean == kYes) return;
    if (graph_[boolean.cell].op == Op::Any && boolean.scale < 0) {
      for (const Affine each : graph_.operands(boolean.cell)) out_.requirements.push_back(!each);
      return;
    }
    const std::optional<ArcReader::Sides> sides =
        reader_.is_timed(boolean.cell) && !is_on_one_decision(boolean) ? reader_.read(boolean) : std::nullopt;
    if (!sides || !add_sides(*sides)) add_soft(boolean);
  }

  [[nodiscard]] bool is_on_one_decision(Affine boolean) const {
    const Op op = graph_[boolean.cell].op;
    const bool is_test = op == Op::AtMost || op == Op::Is || op == Op::Member;
    return op == Op::Decision || (is_test && graph_[boolean.cell].count == 1 &&
                                  graph_[graph_.operands(boolean.cell)[0].cell].op == Op::Decision);
  }

  void add_soft(Affine boolean) {
    const Function function = graph_[boolean.cell];
    Affine tested = boolean;
    ValueSet allowed{{{1, 1}}};
    if (function.op == Op::AtMost || function.op == Op::Equal || function.op == Op::Is) {
      tested = graph_.sum(graph_.form_of(boolean.cell));
      allowed = {{{function.op == Op::AtMost ? -kLargest : 0, 0}}};
    } else if (function.op == Op::Member) {
      tested = graph_.operands(boolean.cell)[0];
      allowed = graph_.sets[function.parameter];
    }
    if (tested != boolean && boolean.scale < 0) allowed = allowed.complement();
    if (tested.is_constant()) return allowed.contains(tested.offset) ? void() : restrict(0, {{{1, 1}}});
    restrict(tested.cell, allowed.preimage(tested));
  }

  void restrict(Cell cell, const ValueSet& allowed) {
    extend_roles(graph_, out_.roles);
    if (graph_[cell].op == Op::Decision && out_.roles[cell] != kSuccessor) {
      const ValueSet narrowed = graph_.domain(cell) & allowed;
      if (!narrowed.parts.empty()) return graph_.narrow(cell, narrowed);
    }
    const auto [known, is_new] = allowed_.try_emplace(cell, allowed);
    if (!is_new) known->second = known->second & allowed;
  }

  /// Returns false if the timing has no such constraint.
  bool add_sides(const ArcReader::Sides& sides) {
    Affines escapes;
    std::vector<const ArcReader::Side*> timed;
    for (const ArcReader::Side& side : sides) {
      if (side.arcs.empty()) escapes.push_back(graph_.all(side.conditions));
      if (!side.arcs.empty()) timed.push_back(&side);
    }
    std::erase(escapes, kNo);
    if (std::ranges::count(escapes, kYes) > 0) return true;
    const auto has_given_ends = [](const ArcReader::Side* side) {
      return std::ranges::all_of(side->arcs, [](const SelectedArc& arc) {
        return arc.early.is_constant() && arc.late.is_constant();
      });
    };
    const bool are_given = std::ranges::all_of(timed, has_given_ends);
    if (timed.size() > 1 || (timed.size() == 1 && escapes.size() > 1 && are_given)) {
      if (are_given) add_either_or(timed, escapes);
      return are_given;
    }
    if (timed.empty()) {
      out_.requirements.push_back(graph_.any(escapes));
      return true;
    }
    const Affine guard = !graph_.any(escapes);
    for (const Affine condition : timed.front()->conditions)
      out_.requirements.push_back(graph_.any({!guard, condition}));
    for (const SelectedArc& arc : timed.front()->arcs) add_arc({arc.early, arc.late, arc.lag, guard});
    return true;
  }

  static Arc with_given_ends(const SelectedArc& arc) {
    return {static_cast<TimeId>(arc.early.offset), static_cast<TimeId>(arc.late.offset), arc.lag};
  }

  void add_arc(const SelectedArc& arc) {
    const bool is_plain = arc.guard == kYes && arc.early.is_constant() && arc.late.is_constant();
    if (is_plain && arc.lag.is_constant() && (arc.early == kNo || arc.late == kNo)) {
      const Cell cell = out_.times[arc.early.offset + arc.late.offset].cell;
      return restrict(cell, {{arc.early == kNo ? Interval{arc.lag.offset, kLargest}
                                               : Interval{-kLargest, -arc.lag.offset}}});
    }
    if (is_plain) out_.precedences.push_back(with_given_ends(arc));
    if (!is_plain) out_.selected_arcs.push_back(arc);
    for (const Affine end : {arc.early, arc.late}) {
      const TimeId time = end.is_constant() ? static_cast<TimeId>(end.offset) : kOrigin;
      if (!is_plain) reader_.selectable.push_back(time);
      for (const Affine part : {arc.early, arc.late, arc.lag, arc.guard}) note(part, time);
    }
  }

  void add_either_or(const std::vector<const ArcReader::Side*>& sides, const Affines& escapes) {
    EitherOrList& list = out_.either_ors;
    const auto count = [](const auto& items) { return static_cast<std::uint32_t>(items.size()); };
    list.either_ors.push_back({count(list.sides), count(list.sides) + count(sides), count(list.escapes),
                               count(list.escapes) + count(escapes)});
    list.escapes.insert(list.escapes.end(), escapes.begin(), escapes.end());
    for (const ArcReader::Side* side : sides) {
      const Affine condition = graph_.all(side->conditions);
      list.sides.push_back({condition, count(list.arcs), count(list.arcs) + count(side->arcs)});
      for (const SelectedArc& each : side->arcs) {
        const Arc arc = list.arcs.emplace_back(with_given_ends(each));
        note(arc.lag, arc.early);
        note(condition, arc.early);
      }
    }
    const Arc first = with_given_ends(sides.front()->arcs.front());
    for (const Affine& escape : escapes) {
      const bool on_demand = EitherOrList::is_computed_on_demand(graph_, escape);
      for (const Affine each : on_demand ? graph_.operands(escape.cell) : std::span(&escape, 1)) {
        note(each, first.early);
        note(each, first.late);
      }
    }
  }

  TimedTask timed_task(const TaskForm& task) {
    const TimedTask timed{reader_.moment_of(Form(task.start)),
                          reader_.moment_of(Form(task.start).add(task.duration)), task.demand};
    for (const Affine part : {timed.begin.shift, timed.end.shift, timed.demand}) note(part, timed.begin.time);
    return timed;
  }

  void add_resource(const ResourceForm& resource) {
    TimedResource timed{{}, resource.capacity, resource.is_strict, resource.setups};
    const Interval capacity = graph_.range(resource.capacity);
    bool is_machine = capacity.min == capacity.max;
    for (const TaskForm& task : resource.tasks) {
      const Interval demand = graph_.range(task.demand);
      if (demand.max <= 0 && resource.setups.families.empty()) continue;
      timed.tasks.push_back(timed_task(task));
      const bool has_two_values =
          graph_[task.demand.cell].range.max <= graph_[task.demand.cell].range.min + 1;
      const Weight least = demand.min > 0 ? demand.min : has_two_values ? demand.max : 1;
      is_machine =
          is_machine && (demand.max <= 0 || (2 * least > capacity.max && demand.max <= capacity.max));
    }
    if (is_machine) timed.capacity.reset();
    note(resource.capacity, kOrigin);
    if (!timed.tasks.empty()) out_.timed_resources.push_back(std::move(timed));
  }

  void write_out_objective() {
    std::map<Cell, Weight> open{{out_.objective.cell, out_.objective.scale}};
    out_.costs.constant = out_.objective.offset;
    while (!open.empty()) {
      interruption_point(8);
      const auto [cell, coefficient] = *open.rbegin();
      open.erase(cell);
      if (graph_[cell].op != Op::Sum && graph_[cell].op != Op::Total) {
        if (cell != 0 && coefficient != 0) out_.costs.terms.push_back({coefficient, cell, 0});
        continue;
      }
      interruption_point(graph_[cell].count);
      for (const Affine term : graph_.operands(cell))
        open[term.cell] = checked(open[term.cell] + Wide{coefficient} * term.scale);
    }
    Wide magnitude = 0;
    for (const Affine term : out_.costs.terms)
      magnitude += std::max(-graph_.range(term).min, graph_.range(term).max);
    checked(magnitude / 2);
  }

  void list_soft_constraints() {
    for (auto& [cell, allowed] : allowed_) {
      interruption_point(8);
      const Function& function = graph_[cell];
      const ValueSet possible = allowed & ValueSet{{function.range}};
      // What cannot hold is always broken.
      SoftConstraint soft{cell, {function.range.max + 1, function.range.max + 1}};
      if (!possible.parts.empty()) soft.range = {possible.min(), possible.max()};
      if (possible.parts.size() > 1) soft.values = possible;
      // One step of one decision should count for about 1.
      constexpr double kStepsInRange = 16;
      const Cell counted = function.op == Op::Bin ? graph_.operands(cell)[0].cell : cell;
      double steps = 0;
      for (std::size_t i = 0; i < graph_[counted].count; ++i) {
        const Interval term = graph_.range(graph_.operands(counted)[i]);
        steps += function.op == Op::Bin
                     ? std::abs(static_cast<double>(graph_.lists[graph_[counted].parameter][i]))
                     : static_cast<double>(term.max - term.min);
      }
      steps /= std::max<double>(graph_[counted].count, 1);
      const bool is_long_sum = function.op == Op::Bin || function.op == Op::Total;
      soft.unit =
          std::max(1.0, is_long_sum ? steps
                        : function.op == Op::Tally
                            ? 1
                            : static_cast<double>(function.range.max - function.range.min) / kStepsInRange);
      out_.soft_constraints.push_back(std::move(soft));
    }
  }

  void describe_times() {
    const std::vector<std::uint8_t> polarities = find_polarities(graph_, out_.costs.terms);
    Affines tested;
    for (const SoftConstraint& soft : out_.soft_constraints) tested.push_back(whole(soft.cell));
    const std::vector<std::uint8_t> is_tested = find_polarities(graph_, tested);
    for (TimeId time = 1; time < out_.times.size(); ++time) {
      interruption_point(2);
      Timing::Time& own = out_.times[time];
      const ValueSet& domain = graph_.domain(own.cell);
      own.window = {domain.min(), domain.max()};
      own.preference = polarities[own.cell] == kEitherWay ? Preference::Mixed
                       : polarities[own.cell] == kFalling ? Preference::Late
                                                          : Preference::Early;
      own.has_soft_constraints = is_tested[own.cell] != 0;
      if (domain.parts.size() > 1) {
        std::vector<Interval> holes;
        for (std::size_t i = 1; i < domain.parts.size(); ++i)
          holes.push_back({domain.parts[i - 1].max + 1, domain.parts[i].min});
        out_.calendar_tasks.push_back({{{time, kNo}, {time, kYes}, kYes}, shared_array(std::move(holes))});
      }
    }
    out_.selected_times = reader_.selectable;
    std::ranges::sort(out_.selected_times);
    out_.selected_times.erase(std::unique(out_.selected_times.begin(), out_.selected_times.end()),
                              out_.selected_times.end());

    // A capacity starts high whatever it costs, since no task fits in without it.
    Affines capacities;
    for (const TimedResource& resource : out_.timed_resources)
      capacities.push_back(resource.capacity.value_or(kNo));
    const std::vector<std::uint8_t> is_capacity = find_polarities(graph_, capacities);
    for (Cell cell = 0; cell < graph_.size(); ++cell)
      out_.prefers_high.push_back(is_capacity[cell] == kRising || polarities[cell] == kFalling);
  }

  // Bellman-Ford on the least lags, so that a push which must fail does so early. It may stop at any point.
  void narrow_windows() {
    constexpr std::size_t kMostPasses = 50;
    for (const bool is_forwards : {true, false}) {
      Grouped<std::pair<TimeId, Weight>>::Entries entries;
      for (const auto& [early, late, lag] : out_.precedences)
        entries.emplace_back(is_forwards ? early : late,
                             std::pair(is_forwards ? late : early, graph_.range(lag).min));
      const Grouped<std::pair<TimeId, Weight>> arcs(out_.times.size(), entries);
      std::deque<TimeId> queue(out_.times.size());
      std::iota(queue.begin(), queue.end(), 0);
      if (!is_forwards) std::reverse(queue.begin(), queue.end());
      std::vector<bool> is_queued(queue.size(), true);
      for (std::size_t left = kMostPasses * queue.size(); left > 0 && !queue.empty(); --left) {
        const TimeId time = queue.front();
        queue.pop_front();
        is_queued[time] = false;
        interruption_point(1 + arcs[time].size());
        for (const auto& [other, lag] : arcs[time]) {
          Interval& window = out_.times[other].window;
          Weight& end = is_forwards ? window.min : window.max;
          const Weight bound =
              is_forwards ? out_.times[time].window.min + lag : out_.times[time].window.max - lag;
          if (bound < window.min || bound > window.max || std::exchange(end, bound) == bound ||
              is_queued[other])
            continue;
          is_queued[other] = true;
          queue.push_back(other);
        }
      }
    }
  }

  Layout& out_;
  Graph& graph_;
  ArcReader reader_;
  std::map<Cell, ValueSet> allowed_;
};

}  // namespace

Layout::Layout(const Model& model, const Literals& assumed) : Formulation(model, assumed) {
  LayoutMaker(*this).make();
}

}  // namespace utvpi::detail::solver::local
