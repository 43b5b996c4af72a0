// Decisions that stand for several variables: a circuit, a representative, a table's row and a choice of one
// Boolean.
#include <set>

#include "solver/local_search/lowering/definitions.hpp"

namespace utvpi::detail::solver::local {
namespace {

ValueSet numbers_below(std::size_t count) { return {{{0, static_cast<Weight>(count) - 1}}}; }

Weight read_view(const Assignment& values, View view) { return static_cast<Weight>(value_of(values, view)); }

}  // namespace

void Definitions::find_circuits() {
  for_each<kinds::Circuit>([&](std::uint32_t constraint, const kinds::Circuit& circuit) {
    const Weight count = std::ssize(circuit.next);
    if (std::ranges::count(inverse_circuits_, std::pair(circuit.next, circuit.every_node)) > 0)
      is_used_[constraint] = true;
    Views open;
    std::set<Wide> fixed_successors;
    for (const View next : circuit.next) {
      const Wide successor = model_.least(next);
      if (!model_.fixed(next.node)) open.push_back(next);
      if (model_.fixed(next.node) &&
          (successor < 0 || successor >= count || !fixed_successors.insert(successor).second))
        return;
    }
    if (is_used_[constraint] || open.size() < 2 || !are_unclaimed(open)) return;

    is_used_[constraint] = true;
    CircuitForm form{{}, {}, {}, {}, circuit.every_node};
    for (const View next : circuit.next) {
      const std::uint32_t variable = variable_of(next.node);
      if (is_free(next.node)) {
        give(next, lowering_.add_decision(numbers_below(count), [next](const Assignment& values) {
          return read_view(values, next);
        }));
        lowering_.restrict_to_domain(variable);
        is_in_full_circuit_[variable] = circuit.every_node;
      }
      form.next.push_back(lowering_.of(next));
      const Affine own = lowering_.out.variables[variable];
      form.successors.push_back(own.is_constant() ? ValueSet{{graph_.range(form.next.back())}}
                                                  : lowering_.domain_of(variable).preimage(own));
    }
    // The search sets these from the successors, so they are not read.
    for (Weight node = 0; node < count; ++node)
      form.previous.push_back(lowering_.add_decision(numbers_below(count), {}).cell);
    follow_circuit(circuit, form);
    lowering_.out.circuits.push_back(std::move(form));
  });
}

// An array that is read at each node's successor holds something that is passed along the circuit. In
// load[next[i]] = load[i] + demand[i] it is passed on from a constant, so load[j] is defined by j's
// predecessor.
void Definitions::follow_circuit(const kinds::Circuit& circuit, CircuitForm& form) {
  const std::size_t count = circuit.next.size();
  Views previous;
  for (const Cell cell : form.previous) previous.push_back(add_variable(whole(cell)));
  struct Readers {
    SharedArray<View> items;
    Readings results;
  };
  std::vector<Readers> arrays;
  for (std::size_t node = 0; node < count; ++node) {
    for (const Use use : uses_[variable_of(circuit.next[node].node)]) {
      model_.visit_if<kinds::Element>(use.constraint, [&](const kinds::Element& element) {
        const auto is_open = [&](View item) { return !model_.fixed(item.node); };
        if (element.index != circuit.next[node] + 1 || element.items->size() != count ||
            !std::ranges::any_of(*element.items, is_open))
          return;
        auto known = std::ranges::find(arrays, element.items, &Readers::items);
        if (known == arrays.end()) known = arrays.insert(known, {element.items, {}});
        known->results.try_emplace(node, use.constraint, element.result);
      });
      model_.visit_if<kinds::Inverse>(use.constraint, [&](const kinds::Inverse& inverse) {
        const Views& other = inverse.x == circuit.next ? inverse.y : inverse.x;
        if (is_used_[use.constraint] || (inverse.x != circuit.next && inverse.y != circuit.next)) return;
        for (std::size_t each = 0; each < count; ++each) {
          if (!is_free(other[each].node))
            required_elements_.push_back(
                {constant_view(1), shared_array(Views{previous[each]}), other[each]});
          if (!is_free(other[each].node)) continue;
          give(other[each], whole(form.previous[each]));
          lowering_.restrict_to_domain(variable_of(other[each].node));
        }
        is_used_[use.constraint] = true;
        inverse_circuits_.emplace_back(other, circuit.every_node);
      });
    }
  }

  form.is_depot.assign(count, !arrays.empty());
  for (const auto& [items, results] : arrays) {
    const auto is_equated = [&](Node node) {
      return model_.fixed(node) || is_entry_[variable_of(node)] ||
             std::ranges::any_of(uses_[variable_of(node)], [&](Use use) {
               return use.locks == kBoth && model_.control_of(use.constraint) == kAlways &&
                      visit_kinds<kinds::Linear>(model_, use.constraint, [](const auto&) {});
             });
    };
    bool has_loose_end = false;
    bool are_equated = true;
    bool is_inverse = true;
    for (std::size_t node = 0; node < count; ++node) {
      const auto own = results.find(node);
      const bool is_constant = model_.fixed((*items)[node].node);
      form.is_depot[node] = form.is_depot[node] && is_constant;
      has_loose_end =
          has_loose_end || (!is_constant && (own == results.end() || model_.fixed(own->second.second.node)));
      if (own == results.end()) continue;
      const View result = own->second.second;
      const View first = results.begin()->second.second;
      are_equated = are_equated && is_equated(result.node);
      is_inverse = is_inverse && model_.fixed(result.node) &&
                   model_.least(result) - node == model_.least(first) - results.begin()->first;
    }
    if (!has_loose_end || !are_equated) {
      pass_back(circuit, *items, results);
      continue;
    }

    // A node that passes nothing on has an entry that is always absent, so the end of a fixed link is left as
    // it is.
    Views passed(count, add_variable(graph_.decision({{{0, 1}}})));
    for (const auto& [node, reader] : results) {
      passed[node] = reader.second;
      is_used_[reader.first] = true;
      if (claims_[variable_of(reader.second.node)] == reader.first)
        claims_[variable_of(reader.second.node)] = Model::kNoConstraint;
    }
    std::vector<bool> is_reached(count, true);
    for (std::size_t node = 0; node < count; ++node) {
      if (form.next[node].is_constant() && !results.contains(node))
        is_reached[form.next[node].offset] = false;
    }
    const auto shared = shared_array(std::move(passed));
    for (std::size_t node = 0; node < count; ++node) {
      const kinds::Element element{previous[node] + 1, shared, (*items)[node]};
      if (!is_reached[node]) continue;
      if (is_free(element.result.node)) {
        define_by(element, Model::kNoConstraint);
      } else {
        required_elements_.push_back(element);
      }
    }
    if (!is_inverse || results.size() + std::ranges::count(is_reached, false) < count) continue;
    Views inverse = *items;
    for (View& each : inverse)
      each = each + (Wide{results.begin()->first} - model_.least(results.begin()->second.second));
    inverse_circuits_.emplace_back(inverse, circuit.every_node);
  }
}

// In van[next[i]] = van[i], two nodes that must share a van may have one variable, which would then be
// defined by itself. So the second gets a variable of its own, which must equal the first.
void Definitions::pass_back(const kinds::Circuit& circuit, const Views& items, const Readings& readings) {
  Views own = items;
  std::set<std::uint32_t> seen;
  std::vector<std::size_t> defined;
  for (const auto& [node, reading] : readings) {
    const Node variable = items[node].node;
    if (variable_of(variable) != variable_of(reading.second.node) || !is_free(variable)) continue;
    defined.push_back(node);
    if (seen.insert(variable_of(variable)).second) continue;
    own[node].node = add_variable(kNo).node;
    lowering_.declared.set_upper(own[node].node, model_.upper(variable));
    lowering_.declared.set_upper(opposite(own[node].node), model_.upper(opposite(variable)));
    required_elements_.push_back({constant_view(1), shared_array(Views{own[node]}), items[node]});
  }
  if (own == items) return;
  const auto shared = shared_array(own);
  for (const std::size_t node : defined) {
    const auto [constraint, result] = readings.at(node);
    const Node renamed = result.node == items[node].node ? own[node].node : opposite(own[node].node);
    define_by({circuit.next[node] + 1, shared, {renamed, result.offset}}, constraint);
  }
}

// With leader[leader[j]] = leader[j] and x[leader[j]] = x[j], items form groups such as batches. Each has a
// decision for x that counts while it leads, and x[j] is that of its leader.
void Definitions::find_representatives() {
  std::map<std::uint32_t, Weight> places;  // by the variable that names an item's leader
  for_each<kinds::Element>([&](std::uint32_t /*constraint*/, const kinds::Element& element) {
    if (variable_of(element.index.node) != variable_of(element.result.node) ||
        !are_unclaimed({element.index}))
      return;
    const auto own = std::ranges::find(*element.items, element.result);
    if (own != element.items->end()) places[variable_of(element.index.node)] = own - element.items->begin();
  });
  std::map<const void*, std::size_t> numbers;
  std::vector<std::vector<ElementRule>> arrays;
  for_each<kinds::Element>([&](std::uint32_t constraint, const kinds::Element& element) {
    const auto place = places.find(variable_of(element.index.node));
    if (place == places.end() || place->second >= std::ssize(*element.items)) return;
    if ((*element.items)[place->second] != element.result ||
        places.contains(variable_of(element.result.node)) || !is_free(element.result.node))
      return;
    const auto [known, is_new] = numbers.try_emplace(element.items.get(), arrays.size());
    if (is_new) arrays.emplace_back();
    arrays[known->second].push_back({element, constraint});
    sources_[variable_of(element.result.node)].kind = Source::Kind::Element;
  });
  for (const auto& [leader, place] : places) {
    give({plus(leader), 0}, lowering_.decision_for(leader));
  }
  for (const std::vector<ElementRule>& copies : arrays) {
    Views own = *copies.front().element.items;
    for (const auto& [element, constraint] : copies) {
      const std::uint32_t leader = variable_of(element.index.node);
      const std::uint32_t variable = variable_of(element.result.node);
      const Affine decision = lowering_.decision_for(variable);
      own[places[leader]] =
          (is_minus(element.result.node) ? -add_variable(decision) : add_variable(decision)) +
          element.result.offset;
      lowering_.out.companions.emplace_back(lowering_.out.variables[leader].cell, decision.cell);
    }
    const auto shared = shared_array(std::move(own));
    for (const auto& [element, constraint] : copies)
      define_by({element.index, shared, element.result}, constraint);
  }
}

// Where tables share columns, as in a chain, each row would conflict with its neighbours'. Those stay
// constraints.
void Definitions::find_table_rows() {
  std::vector<std::uint8_t> tables(model_.variable_count());
  for_each<kinds::Table>([&](std::uint32_t /*constraint*/, const kinds::Table& table) {
    for (const View column : table.columns)
      tables[variable_of(column.node)] = std::min(tables[variable_of(column.node)] + 1, 2);
  });
  for_each<kinds::Table>([&](std::uint32_t constraint, const kinds::Table& table) {
    const auto width = std::ssize(table.columns);
    Views open;
    std::vector<ValueSet> domains;
    for (const View column : table.columns) {
      domains.push_back(lowering_.domain_of(variable_of(column.node)));
      if (!model_.fixed(column.node)) open.push_back(column);
    }
    const auto is_own = [&](View column) {
      return tables[variable_of(column.node)] == 1 && are_unclaimed({column});
    };
    if (open.empty() || !std::ranges::all_of(open, is_own))
      return define_column(constraint, table,
                           open.empty() || !is_own(open.back()) ? 0 : variable_of(open.back().node));

    std::vector<Weight> rows;  // where those that fit the domains begin
    for (Weight row = 0; row < std::ssize(*table.cells); row += width) {
      interruption_point(width);
      bool fits = true;
      for (Weight column = 0; column < width && fits; ++column) {
        const View view = table.columns[column];
        const Weight value = saturated((*table.cells)[row + column] - view.offset);
        fits = domains[column].contains(is_minus(view.node) ? -value : value);
      }
      if (fits) rows.push_back(row);
    }
    if (rows.empty()) return;
    const Affine choice =
        lowering_.add_decision(numbers_below(rows.size()), [table, rows](const Assignment& values) {
          const std::vector<Wide> wanted = values_of(values, table.columns);
          const auto matches = [&](Weight row) {
            return std::equal(wanted.begin(), wanted.end(), table.cells->begin() + row);
          };
          return std::ranges::find_if(rows, matches) - rows.begin();
        });
    for (Weight column = 0; column < width; ++column) {
      std::vector<Weight> entries;
      entries.reserve(rows.size());
      for (const Weight row : rows) entries.push_back((*table.cells)[row + column]);
      if (is_free(table.columns[column].node))
        give(table.columns[column], graph_.lookup(choice, graph_.add_list(entries)));
    }
    is_used_[constraint] = true;
  });
}

// A column that occurs in no other table, such as a cost, is looked up by the others if they determine it.
// The table itself stays a constraint, for the combinations that it lacks.
void Definitions::define_column(std::uint32_t constraint, const kinds::Table& table, std::uint32_t variable) {
  constexpr Wide kMostCombinations = 1 << 14;
  const auto width = std::ssize(table.columns);
  std::vector<Weight> strides;
  Wide combinations = 1;
  Weight own = 0;
  for (const View column : table.columns) {
    if (variable_of(column.node) == variable) own = std::ssize(strides);
    strides.push_back(variable_of(column.node) == variable ? 0 : static_cast<Weight>(combinations));
    if (strides.back() > 0 && (combinations *= model_.width(column.node) + 1) > kMostCombinations) return;
  }
  if (variable == 0) return;
  std::vector<Weight> entries(static_cast<std::size_t>(combinations), kAbsent);
  for (auto row = table.cells->begin(); row != table.cells->end(); row += width) {
    interruption_point(width);
    Weight place = 0;
    for (Weight column = 0; column < width && place >= 0; ++column) {
      const Wide offset = row[column] - model_.least(table.columns[column]);
      place = offset < 0 || offset > model_.width(table.columns[column].node)
                  ? -1
                  : place + static_cast<Weight>(offset) * strides[column];
    }
    if (place < 0) continue;
    if (entries[place] != kAbsent && entries[place] != row[own]) return;
    entries[place] = row[own];
  }
  std::ranges::replace(entries, kAbsent, checked(model_.least(table.columns[own])));
  const auto build = [=, this] {
    Form place;
    for (Weight column = 0; column < width; ++column) {
      if (column != own)
        place.add(lowering_.of(table.columns[column] + -model_.least(table.columns[column])),
                  strides[column]);
    }
    bind(table.columns[own], graph_.lookup(graph_.sum(place), graph_.add_list(entries)));
  };
  add_rule({{variable}, {}, build, model_.variables_of(constraint)});
}

void Definitions::find_one_hots() {
  for_each<kinds::Linear>([&](std::uint32_t constraint, const kinds::Linear& linear) {
    if (linear.relation != Relation::Equal || linear.sum.size() < 2) return;
    // With each term at its least but one, or at its greatest but one.
    for (const bool is_negated : {false, true}) {
      Literals literals;
      Wide reached = std::abs(linear.sum.front().coefficient);
      for (const auto [coefficient, node] : linear.sum) {
        const Node rising = (coefficient > 0) == is_negated ? opposite(node) : node;
        if (!is_boolean(node) || std::abs(coefficient) != std::abs(linear.sum.front().coefficient)) return;
        reached += Wide{std::abs(coefficient)} * model_.lower(rising);
        literals.push_back(at_least(rising, model_.upper(rising)));
      }
      if (reached == (is_negated ? -linear.d : linear.d) && make_one_hot(literals))
        is_used_[constraint] = true;
    }
  });
}

bool Definitions::make_one_hot(const Literals& literals) {
  Views truths;
  for (const Literal literal : literals) truths.push_back(indicator_of(literal));
  if (literals.empty() || !are_unclaimed(truths) ||
      !std::ranges::all_of(literals, [&](Literal each) { return is_boolean(each.node); }))
    return false;
  const Affine choice =
      lowering_.add_decision(numbers_below(literals.size()), [literals](const Assignment& values) {
        return std::ranges::find_if(literals, [&](Literal each) { return satisfies(values, each); }) -
               literals.begin();
      });
  for (std::size_t place = 0; place < truths.size(); ++place) give(truths[place], graph_.is(choice, place));
  return true;
}

}  // namespace utvpi::detail::solver::local
