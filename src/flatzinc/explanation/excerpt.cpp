#include "flatzinc/explanation/excerpt.hpp"

#include <map>
#include <unordered_map>

#include "flatzinc/predicates/model_writer.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class Excerpter {
 public:
  Excerpter(const Outline& outline, const Scenario& scenario)
      : source_(outline.model),
        definitions_(outline.definitions),
        scenario_(scenario),
        bounds_(definitions_.declared),
        copies_(source_.variables.size(), kUnused) {}

  Excerpt run() {
    model_.has_wide_numbers = source_.has_wide_numbers;
    for (const Pieces* pieces : {&scenario_.fixed, &scenario_.relaxed}) mark_variables(*pieces);
    for (const Pieces& pieces : scenario_.guarded) mark_variables(pieces);
    for (auto next = definitions_.order.rbegin(); next != definitions_.order.rend(); ++next) {
      if (copies_[*next] != kUnused) mark_variables({Piece::whole(*definitions_.of(*next))});
    }
    find_bounds();
    copy_variables();
    set_objective();
    for (const std::uint32_t variable : definitions_.order) {
      if (copies_[variable] != kUnused) write(Piece::whole(*definitions_.of(variable)), kHolds);
    }
    for (const Piece& piece : scenario_.fixed) write(piece, kHolds);
    for (const Piece& piece : scenario_.relaxed)
      write_relations(piece, kHolds,
                      scenario_.amount ? model_.add_integer(*scenario_.amount) : model_.objective);
    for (const Pieces& pieces : scenario_.guarded) {
      const bool guardable =
          std::all_of(pieces.begin(), pieces.end(), [&](const Piece& each) { return can_guard(each); });
      result_.guards.push_back(guardable ? writer_.boolean() : kHolds);
      for (const Piece& piece : pieces) write(piece, result_.guards.back());
    }
    for (const auto& [index, resource] : resources_) write_resource(index, resource);
    return std::move(result_);
  }

 private:
  static constexpr int kUnused = -1;

  [[nodiscard]] Arguments arguments_of(const Piece& piece) const {
    return {source_, source_.constraints[piece.index]};
  }

  const Resource& resource_of(const Piece& piece) {
    const auto [entry, is_new] = read_resources_.try_emplace(piece.index);
    if (is_new) entry->second = arguments_of(piece).predicate().resource(arguments_of(piece));
    return entry->second;
  }

  void mark(Value value) {
    if (value.is_variable()) copies_[value.number] = 0;
  }

  void mark_variables(const Pieces& pieces) {
    for (const Piece& piece : pieces) {
      if (piece.is_on_variable()) {
        copies_[piece.index] = 0;
      } else if (piece.kind == Piece::Kind::Whole) {
        arguments_of(piece).for_each([&](Value value) { mark(value); });
      } else {
        mark_row(piece);
      }
    }
  }

  void mark_row(const Piece& piece) {
    const Arguments arguments = arguments_of(piece);
    for (const Value argument : arguments.all())
      mark(argument.kind == Value::Kind::Array ? source_.items(argument)[piece.row] : argument);
  }

  void find_bounds() {
    const Integer widest = widest_value(source_);
    for (const Node node : scenario_.widened) {
      Range& range = bounds_.by_variable[variable_of(node)];
      if (is_minus(node)) range.min = std::max(range.min - scenario_.reach, -widest);
      if (!is_minus(node)) range.max = std::min(range.max + scenario_.reach, widest);
    }
    for (const std::uint32_t variable : definitions_.order) {
      if (copies_[variable] != kUnused) definitions_.derive(variable, bounds_);
    }
  }

  void copy_variables() {
    for (std::uint32_t index = 0; index < copies_.size(); ++index) {
      if (copies_[index] == kUnused) continue;
      copies_[index] = static_cast<int>(model_.variables.size());
      Variable& copy = model_.variables.emplace_back(source_.variables[index]);
      copy.annotations = {};
      if (definitions_.of(index)) copy.domain.resize(1);
      if (copy.is_integral()) {
        copy.domain.front().min = bounds_.by_variable[index].min;
        copy.domain.back().max = bounds_.by_variable[index].max;
      }
    }
  }

  // Unless an amount is minimised, the excerpt keeps the model's objective, which guides local search to
  // feasible schedules.
  void set_objective() {
    if (!scenario_.relaxed.empty() && !scenario_.amount) {
      model_.goal = Goal::Minimize;
      model_.objective = writer_.variable(Variable::Type::Int, {1, scenario_.reach});
    } else if (source_.objective.is_variable() && copies_[source_.objective.number] != kUnused) {
      model_.goal = source_.goal;
      model_.objective = copy(source_.objective);
    }
  }

  Value copy(Value value) {
    switch (value.kind) {
      case Value::Kind::Variable:
        return {value.kind, copies_[value.number]};
      case Value::Kind::Int:
        return model_.add_integer(source_.integer(value));
      case Value::Kind::Float:
        return append_value(value.kind, model_.floats, source_.floats[value.number]);
      case Value::Kind::Set:
        return append_value(value.kind, model_.sets, source_.sets[value.number]);
      case Value::Kind::Array:
        if (!arrays_.contains(value.number))
          arrays_.emplace(value.number, writer_.array(copy(source_.items(value))));
        return arrays_.at(value.number);
      default:
        return value;
    }
  }

  ValueList copy(std::span<const Value> values) {
    ValueList copies;
    for (const Value value : values) copies.push_back(copy(value));
    return copies;
  }

  [[nodiscard]] bool may_be_negative(Value value) const {
    return (value.is_variable() ? bounds_.by_variable[value.number] : source_.bounds(value)).min < 0;
  }

  bool can_guard(const Piece& piece) {
    if (piece.is_on_variable()) return true;
    const Arguments arguments = arguments_of(piece);
    const Predicate& row = arguments.predicate();
    if (row.resource == nullptr)
      return row.assumes || linear_count(arguments) || row.mode != Mode::Always ||
             find_predicate(row.name + "_imp") != nullptr;
    // A task is guarded by making it optional. But a resource forbids negative values even in an absent task,
    // so that works only if none can be negative.
    const Resource& resource = resource_of(piece);
    const std::span<const Task> tasks = tasks_of(piece);
    return !(resource.capacity && may_be_negative(*resource.capacity)) &&
           std::none_of(tasks.begin(), tasks.end(), [&](const Task& task) {
             return may_be_negative(task.duration) || may_be_negative(task.demand);
           });
  }

  std::span<const Task> tasks_of(const Piece& piece) {
    const std::span<const Task> tasks = resource_of(piece).tasks;
    return piece.kind == Piece::Kind::Row ? tasks.subspan(piece.row, 1) : tasks;
  }

  void write(const Piece& piece, Value guard) {
    if (piece.is_on_variable()) return write_restriction(piece, guard);
    const Arguments arguments = arguments_of(piece);
    const Predicate& row = arguments.predicate();
    writer_.line = arguments.constraint.line;
    if (row.resource != nullptr) return add_tasks(piece, guard);
    if (row.assumes) {
      for (const Value each :
           piece.kind == Piece::Kind::Row ? arguments.items(0).subspan(piece.row, 1) : arguments.items(0))
        writer_.post("bool_le", {guard, copy(each)});
      return;
    }
    if (row.mode == Mode::Always && linear_count(arguments) &&
        (guard.is_variable() || piece.kind == Piece::Kind::Row))
      return write_relations(piece, guard);
    ValueList copies = copy(arguments.all());
    if (!guard.is_variable()) return writer_.post(row, copies);
    if (row.mode == Mode::Always) return writer_.post(row.name, copies, guard);
    // `b <-> c` becomes `fresh <-> c` and `guard -> b = fresh`.
    const Value control = std::exchange(copies.back(), writer_.boolean());
    writer_.post("bool_eq", {control, copies.back()}, guard);
    writer_.post(row, copies);
  }

  void write_restriction(const Piece& piece, Value guard) {
    const Value variable{Value::Kind::Variable, copies_[piece.index]};
    const Ranges& declared = source_.variables[piece.index].domain;
    Ranges allowed{piece.negated ? Range{-piece.limit, kEndless} : Range{-kEndless, piece.limit}};
    if (piece.kind == Piece::Kind::Holes)
      allowed = difference({{-kEndless, kEndless}},
                           difference({{declared.front().min, declared.back().max}}, declared));
    Variable& copy = model_.variables[variable.number];
    Ranges domain = intersection(copy.domain, allowed);
    if (!guard.is_variable() && !domain.empty() && !copy.unbounded) {
      copy.domain = std::move(domain);
    } else if (piece.kind == Piece::Kind::Holes) {
      writer_.post("set_in", {variable, append_value(Value::Kind::Set, model_.sets, std::move(domain))},
                   guard);
    } else {
      write_relations(piece, guard);
    }
  }

  void write_relations(const Piece& piece, Value guard, std::optional<Value> slack = {}) {
    const auto post = [&](WrittenSum sum, Comparison comparison) {
      const bool from_below = comparison == Comparison::AtLeast || comparison == Comparison::Above;
      if (slack) sum.emplace_back(from_below ? 1 : -1, *slack);
      writer_.linear(sum, comparison, guard);
    };
    if (piece.is_on_variable()) {
      return post({{piece.negated ? -1 : 1, {Value::Kind::Variable, copies_[piece.index]}},
                   {-1, model_.add_integer(piece.limit)}},
                  Comparison::AtMost);
    }
    const Arguments arguments = arguments_of(piece);
    const int end =
        piece.kind == Piece::Kind::Row ? static_cast<int>(piece.row) + 1 : *linear_count(arguments);
    for (auto which = static_cast<int>(piece.row); which < end; ++which) {
      WrittenSum sum;
      arguments.predicate().linear.append_sum(arguments, which, sum);
      for (auto& term : sum) term.second = copy(term.second);
      post(std::move(sum), arguments.predicate().linear.comparison);
    }
  }

  void add_tasks(const Piece& piece, Value guard) {
    for (const Task& task : tasks_of(piece)) {
      Value present = copy(task.present);
      if (!present.is_variable()) {
        present = present.number == 1 ? guard : Value{Value::Kind::Bool, 0};
      } else if (guard.is_variable()) {
        const Value wanted = std::exchange(present, writer_.boolean());
        writer_.post("bool_and", {guard, wanted, present});
      }
      resources_[piece.index].push_back({copy(task.start), copy(task.duration), copy(task.demand), present});
    }
  }

  void write_resource(std::uint32_t index, const std::vector<Task>& tasks) {
    const auto column = [&](Value Task::*field) {
      ValueList values;
      for (const Task& task : tasks) values.push_back(task.*field);
      return writer_.array(values);
    };
    const Resource& resource = read_resources_.at(index);
    writer_.line = source_.constraints[index].line;
    result_.resources.emplace_back(model_.constraints.size(), index);
    if (resource.capacity) {
      writer_.post("utvpi_cumulative", {column(&Task::start), column(&Task::duration), column(&Task::demand),
                                        column(&Task::present), copy(*resource.capacity)});
    } else {
      writer_.post("utvpi_disjunctive", {column(&Task::start),
                                         column(&Task::duration),
                                         column(&Task::present),
                                         {Value::Kind::Bool, resource.strict ? 1 : 0}});
    }
  }

  const Model& source_;
  const Definitions& definitions_;
  const Scenario& scenario_;
  Bounds bounds_;
  std::vector<int> copies_;  // by variable of the source, its index in the excerpt
  std::unordered_map<int, Value> arrays_;
  std::unordered_map<std::uint32_t, Resource> read_resources_;
  std::map<std::uint32_t, std::vector<Task>> resources_;
  Excerpt result_;
  Model& model_ = result_.model;
  ModelWriter writer_{model_};
};

}  // namespace

Excerpt make_excerpt(const Outline& outline, const Scenario& scenario) {
  return Excerpter(outline, scenario).run();
}

}  // namespace utvpi::detail::flatzinc
