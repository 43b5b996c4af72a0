#include "solver/local_search/lowering/definitions.hpp"

#include <set>

namespace utvpi::detail::solver::local {

Formulation::Formulation(const Model& model, const Literals& assumed) : graph(model) {
  Lowering lowering(model, *this);
  Definitions(lowering).lower_model();
  for (const Literal literal : assumed) lowering.require(lowering.of(literal));
  if (model.objective) objective = lowering.of(View{*model.objective, 0});
}

Definitions::Definitions(Lowering& lowering)
    : lowering_(lowering),
      model_(lowering.model),
      graph_(lowering.graph),
      claims_(model_.definitions()),
      is_start_(model_.variable_count()),
      is_duration_(model_.variable_count()),
      is_entry_(model_.variable_count()),
      is_in_full_circuit_(model_.variable_count()),
      pressures_(model_.variable_count()),
      sources_(model_.variable_count()),
      is_used_(model_.constraint_count()) {
  for (std::uint32_t variable = 0; variable < model_.variable_count(); ++variable) {
    if (model_.fixed(plus(variable))) give({plus(variable), 0}, constant(model_.upper(plus(variable))));
  }
  index_uses();
}

void Definitions::index_uses() {
  Grouped<Use>::Entries uses;
  std::set<const void*> seen_arrays;
  for (std::uint32_t constraint = 0; constraint < model_.constraint_count(); ++constraint) {
    interruption_point(8);
    const Control control = model_.control_of(constraint);
    // `node` is one whose rise can break the constraint.
    const auto add = [&](Node node, bool is_one_way) {
      const std::uint8_t locks = !is_one_way ? kBoth : is_minus(node) ? kDown : kUp;
      if (variable_of(node) != 0) uses.emplace_back(variable_of(node), Use{constraint, locks});
    };
    const bool is_half = control.if_true == kFalse || control.if_false == kFalse;
    const auto add_term = [&](Node node, bool is_one_way) {
      add(control.if_true == kFalse ? opposite(node) : node, is_one_way && is_half);
    };
    bool is_indexed = visit_kinds<kinds::Linear>(model_, constraint, [&](const kinds::Linear& linear) {
      for (const auto [coefficient, node] : linear.sum)
        add_term(coefficient > 0 ? node : opposite(node), linear.relation == Relation::AtMost);
    });
    is_indexed |= visit_kinds<kinds::Clause>(model_, constraint, [&](const kinds::Clause& clause) {
      for (const Literal literal : clause.literals) add_term(literal.node, true);
    });
    is_indexed |= visit_kinds<kinds::Element>(model_, constraint, [&](const kinds::Element& element) {
      for (const View view : {element.index, element.result}) add(view.node, false);
      if (!seen_arrays.insert(element.items.get()).second) return;
      for (const View item : *element.items) is_entry_[variable_of(item.node)] = true;
    });
    if (is_indexed) {
      for (const Literal guard : {control.if_true, control.if_false}) add(opposite(guard.node), true);
      continue;
    }
    for (const std::uint32_t variable : model_.variables_of(constraint)) add(plus(variable), false);
    visit_kinds<kinds::Cumulative, kinds::StrictDisjunctive, kinds::SetupMachine>(
        model_, constraint, [&](const auto& resource) {
          for (const kinds::Task& task : resource.tasks) {
            is_start_[variable_of(task.start.node)] = true;
            is_duration_[variable_of(task.duration.node)] = true;
          }
        });
  }
  uses_ = {model_.variable_count(), uses};
}

bool Definitions::are_unclaimed(const Views& views) const {
  std::set<std::uint32_t> seen;
  return std::ranges::all_of(views, [&](View view) {
    const std::uint32_t variable = variable_of(view.node);
    return is_free(view.node) && claims_[variable] == Model::kNoConstraint && seen.insert(variable).second;
  });
}

void Definitions::give(View view, Affine expression) {
  sources_[lowering_.bind(view, expression)].kind = Source::Kind::Given;
}

View Definitions::add_variable(Affine expression) {
  sources_.push_back({Source::Kind::Given});
  return lowering_.add_variable(expression);
}

void Definitions::define_by(std::uint32_t constraint, std::uint32_t variable) {
  sources_[variable] = {Source::Kind::Constraint, constraint};
  is_used_[constraint] = true;
}

void Definitions::define_by(const kinds::Element& element, std::uint32_t constraint) {
  sources_[variable_of(element.result.node)] = {Source::Kind::Element,
                                                static_cast<std::uint32_t>(elements_.size())};
  elements_.push_back({element, constraint});
  if (constraint != Model::kNoConstraint) is_used_[constraint] = true;
}

void Definitions::add_rule(Rule rule) {
  for (const std::uint32_t variable : rule.outputs)
    sources_[variable] = {Source::Kind::Rule, static_cast<std::uint32_t>(rules_.size())};
  for (const std::uint32_t constraint : rule.constraints) is_used_[constraint] = true;
  rules_.push_back(std::move(rule));
}

void Definitions::lower_model() {
  find_circuits();
  find_representatives();
  find_optional_starts();
  find_alternatives();
  find_spans();
  find_pauses();
  find_functions(true);
  find_counts();
  find_functions(false);
  find_table_rows();
  find_cases();
  find_equations(true);
  find_one_hots();
  find_pressures();
  find_envelopes();
  find_equations(false);
  build_in_order();

  lowering_.fill_cyclic_arrays();
  for (const kinds::Element& element : required_elements_) {
    const Affine value = lowering_.value_of(element);
    lowering_.require_equal(value, lowering_.of(element.result));
  }
  for (std::uint32_t constraint = 0; constraint < model_.constraint_count(); ++constraint) {
    interruption_point(8);
    if (!is_used_[constraint]) lowering_.require(constraint);
  }
}

Definitions::Numbers Definitions::inputs_of(std::uint32_t vertex) {
  Numbers inputs;
  if (vertex >= sources_.size()) {
    append_variables(arrays_[vertex - sources_.size()], inputs);
    return inputs;
  }
  const auto [kind, number] = sources_[vertex];
  if (kind == Source::Kind::Element) {
    const kinds::Element& element = elements_[number].element;
    const auto [known, is_new] = array_numbers_.try_emplace(element.items.get(), arrays_.size());
    if (is_new) arrays_.push_back(element.items);
    return {variable_of(element.index.node), static_cast<std::uint32_t>(sources_.size() + known->second)};
  }
  if (kind == Source::Kind::Constraint) inputs = model_.variables_of(number);
  if (kind == Source::Kind::Rule) {
    inputs = rules_[number].inputs;
    for (const std::uint32_t constraint : rules_[number].constraints) {
      interruption_point(4);
      const Numbers own = rules_[number].reads_constraints ? model_.variables_of(constraint) : Numbers();
      inputs.insert(inputs.end(), own.begin(), own.end());
    }
  }
  std::erase_if(inputs, [&](std::uint32_t each) { return sources_[each] == sources_[vertex]; });
  return inputs;
}

// The variable becomes a decision, and what was to define it becomes a constraint.
void Definitions::drop(std::uint32_t variable) {
  const auto [kind, number] = std::exchange(sources_[variable], {});
  if (kind == Source::Kind::Constraint) is_used_[number] = false;
  if (kind == Source::Kind::Element) required_elements_.push_back(elements_[number].element);
  if (kind != Source::Kind::Rule) return;
  for (const std::uint32_t output : rules_[number].outputs) sources_[output] = {};
  for (const std::uint32_t constraint : rules_[number].constraints) is_used_[constraint] = false;
}

// A depth-first search. A cycle through an array may stay, since an element selects only one of its entries.
void Definitions::build_in_order() {
  struct Frame {
    std::uint32_t vertex;
    Numbers inputs;
  };
  enum class Status : std::uint8_t { New, Open, Done };
  std::vector<Status> statuses(sources_.size() + elements_.size());
  std::vector<Frame> stack;

  const auto finish = [&](std::uint32_t vertex) {
    if (std::exchange(statuses[vertex], Status::Done) == Status::Done || vertex >= sources_.size()) return;
    const auto [kind, number] = sources_[vertex];
    if (kind == Source::Kind::None) lowering_.out.variables[vertex] = lowering_.decision_for(vertex);
    if (kind == Source::Kind::Constraint) build(number, vertex);
    if (kind == Source::Kind::Element) build(elements_[number].element);
    if (kind != Source::Kind::Rule) return;
    rules_[number].build();
    for (const std::uint32_t output : rules_[number].outputs) statuses[output] = Status::Done;
  };
  const auto break_cycle = [&](std::uint32_t first) {
    // Best an array, and else what the model does not call a definition.
    const auto readiness = [&](std::uint32_t vertex) {
      return vertex >= sources_.size()                                             ? 2
             : vertex >= claims_.size() || claims_[vertex] == Model::kNoConstraint ? 1
                                                                                   : 0;
    };
    std::size_t cut = stack.size() - 1;
    for (std::size_t place = cut; stack[place].vertex != first && readiness(stack[cut].vertex) < 2;) {
      if (readiness(stack[--place].vertex) > readiness(stack[cut].vertex)) cut = place;
    }
    const std::uint32_t vertex = stack[cut].vertex;
    for (; stack.size() > cut; stack.pop_back()) statuses[stack.back().vertex] = Status::New;
    if (vertex < sources_.size()) return drop(vertex);
    lowering_.declare_cyclic(arrays_[vertex - sources_.size()]);
    statuses[vertex] = Status::Done;
  };

  // Decisions are numbered as in the model, where neighbours are often related.
  for (std::uint32_t variable = 0; variable < sources_.size(); ++variable) {
    if (sources_[variable].kind <= Source::Kind::Given) finish(variable);
  }
  for (std::uint32_t root = 0; root < sources_.size() || !stack.empty();) {
    interruption_point(4);
    if (!stack.empty() && stack.back().inputs.empty()) {
      finish(stack.back().vertex);
      stack.pop_back();
      continue;
    }
    const std::uint32_t next = stack.empty() ? root : stack.back().inputs.back();
    if (statuses[next] == Status::Open) {
      break_cycle(next);
    } else if (statuses[next] == Status::New) {
      statuses[next] = Status::Open;
      stack.push_back({next, inputs_of(next)});
    } else if (stack.empty()) {
      ++root;
    } else {
      stack.back().inputs.pop_back();
    }
  }
}

}  // namespace utvpi::detail::solver::local
