// Variables that a function, a reified constraint, a count or an equation defines.
#include "solver/local_search/lowering/definitions.hpp"

namespace utvpi::detail::solver::local {
namespace {

/// Of the variable of a view that has that range.
std::pair<Wide, Wide> range_of_variable(View view, Wide low, Wide high) {
  if (is_minus(view.node)) return {view.offset - high, view.offset - low};
  return {low - view.offset, high - view.offset};
}

}  // namespace

void Definitions::find_functions(bool only_claimed) {
  for (std::uint32_t constraint = 0; constraint < model_.constraint_count(); ++constraint) {
    interruption_point(4);
    if (is_used_[constraint]) continue;
    const auto may_define = [&](Node node) {
      return is_free(node) &&
             claims_[variable_of(node)] == (only_claimed ? constraint : Model::kNoConstraint);
    };
    // A Boolean that must equal the constraint's truth, or that the model only needs to imply it.
    const auto [if_true, if_false] = model_.control_of(constraint);
    const Literal guard = if_true == kFalse ? if_false : if_true;
    const bool is_reified = if_false == !if_true;
    if (may_define(guard.node) && is_boolean(guard.node) && (is_reified || only_claimed)) {
      Numbers guarded{constraint};
      for (const Use use : uses_[variable_of(guard.node)]) {
        const Control other = model_.control_of(use.constraint);
        const bool is_alike = other == Control{guard, kFalse} || other == Control{kFalse, guard};
        if (is_alike && !is_reified && !is_used_[use.constraint] && use.constraint != constraint &&
            use.constraint != guarded.back())
          guarded.push_back(use.constraint);
      }
      define_by_truth(guard, guarded);
      continue;
    }
    visit_function(model_, constraint, [&]<class Kind>(const Kind& function) {
      if (!may_define(function.result.node)) return;
      const std::uint32_t result = variable_of(function.result.node);
      if constexpr (std::is_same_v<Kind, kinds::Element>) {
        // A result that can select itself is no function. A successor in a full circuit cannot.
        bool selects_itself = variable_of(function.index.node) == result;
        for (Weight place = 0; place < std::ssize(*function.items) && is_entry_[result]; ++place) {
          const Wide index = place + 1 - function.index.offset;
          selects_itself =
              selects_itself || (variable_of((*function.items)[place].node) == result &&
                                 lowering_.domain_of(variable_of(function.index.node))
                                     .contains(saturated(is_minus(function.index.node) ? -index : index)) &&
                                 !is_in_full_circuit_[variable_of(function.index.node)]);
        }
        if (!selects_itself) define_by(function, constraint);
      } else if (const Numbers all = model_.variables_of(constraint); std::ranges::count(all, result) == 1) {
        define_by(constraint, result);
      }
    });
  }
}

void Definitions::define_by_truth(Literal literal, const Numbers& constraints) {
  const std::uint32_t variable = variable_of(literal.node);
  const auto is_guard = [&](std::uint32_t constraint) {
    const auto [if_true, if_false] = model_.control_of(constraint);
    return literal == (if_true == kFalse ? if_false : if_true);
  };
  // In b <-> C, b must not occur in C.
  const Control control = model_.control_of(constraints.front());
  if (control.if_false == !control.if_true && control != kAlways &&
      variable_of(control.if_true.node) == variable) {
    const Numbers all = model_.variables_of(constraints.front());
    if (std::ranges::count(all, variable) > 2) return;
  }
  if (constraints.size() == 1 && is_guard(constraints.front()))
    return define_by(constraints.front(), variable);
  add_rule({{variable}, constraints, [=, this] { build_truth(literal, constraints); }});
}

// The literal holds exactly if the constraints would then be met.
void Definitions::build_truth(Literal literal, const Numbers& constraints) {
  const View truth = indicator_of(literal);
  // A row that has it as a term may be broken even without it.
  lowering_.bind(truth, kNo);
  for (const std::uint32_t constraint : constraints) {
    const auto [if_true, if_false] = model_.control_of(constraint);
    const bool is_guard = literal == if_true || literal == if_false;
    if (!is_guard) lowering_.require(lowering_.holds(constraint));
  }
  lowering_.bind(truth, kYes);
  Affines met;
  for (const std::uint32_t constraint : constraints) met.push_back(lowering_.holds(constraint));
  lowering_.bind(truth, graph_.all(std::move(met)));
}

void Definitions::build(std::uint32_t constraint, std::uint32_t variable) {
  if (const auto [if_true, if_false] = model_.control_of(constraint); Control{if_true, if_false} != kAlways)
    return build_truth(if_true == kFalse ? if_false : if_true, {constraint});
  std::pair<Wide, Wide> implied{-kLargest, kLargest};
  visit_function(model_, constraint, [&]<class Kind>(const Kind& function) {
    lowering_.bind(function.result, lowering_.value_of(function));
    if constexpr (std::is_same_v<Kind, kinds::Maximum>) {
      Wide low = -kLargest;
      Wide high = -kLargest;
      for (const View operand : function.operands) {
        low = std::max(low, model_.least(operand));
        high = std::max(high, model_.most(operand));
      }
      implied = range_of_variable(function.result, low, high);
    }
  });
  if (const auto linear = copy_of<kinds::Linear>(model_, constraint)) {
    const bool is_negated = coefficient_in(*linear, variable) > 0;
    const Form rest = lowering_.form_of(*linear, variable);
    lowering_.out.variables[variable] = graph_.sum(is_negated ? -rest : rest);
    implied = {-linear->d, -linear->d};
    for (const auto [coefficient, node] : linear->sum) {
      if (variable_of(node) == variable) continue;
      const Node rising = coefficient > 0 ? node : opposite(node);
      implied.first += std::max<Wide>(Wide{std::abs(coefficient)} * model_.lower(rising), -(Wide{1} << 96));
      implied.second += std::min<Wide>(Wide{std::abs(coefficient)} * model_.upper(rising), Wide{1} << 96);
    }
    if (is_negated) implied = {-implied.second, -implied.first};
  }
  lowering_.restrict_to_domain(variable, implied);
}

void Definitions::build(const kinds::Element& element) {
  const std::uint32_t variable = lowering_.bind(element.result, lowering_.value_of(element));
  const Box& declared = lowering_.declared;
  const ValueSet indices = lowering_.domain_of(variable_of(element.index.node));
  const ValueSet results = lowering_.domain_of(variable);
  const auto value_of_variable = [](View view, Wide value) {
    return saturated(range_of_variable(view, value, value).first);
  };
  Wide low = kLargest;
  Wide high = -kLargest;
  bool meets_no_hole = true;
  interruption_point(element.items->size());
  for (Weight place = 0; place < std::ssize(*element.items); ++place) {
    const View item = (*element.items)[place];
    if (!indices.contains(value_of_variable(element.index, place + 1))) continue;
    low = std::min(low, declared.least(item));
    high = std::max(high, declared.most(item));
    meets_no_hole = meets_no_hole && declared.fixed(item.node) &&
                    results.contains(value_of_variable(element.result, declared.least(item)));
  }
  lowering_.restrict_to_domain(variable, range_of_variable(element.result, low, high), meets_no_hole);
}

void Definitions::find_counts() {
  // The free ones among the views are defined, and the others must agree.
  const auto define_counts = [&](std::uint32_t constraint, const Views& results, const Views& items,
                                 std::function<Affines()> counts) {
    Numbers counted;
    append_variables(items, counted);
    std::sort(counted.begin(), counted.end());
    Numbers outputs;
    std::vector<bool> is_output;
    for (const View result : results) {
      const std::uint32_t variable = variable_of(result.node);
      const bool is_claimable = claims_[variable] == constraint || claims_[variable] == Model::kNoConstraint;
      is_output.push_back(is_free(result.node) && is_claimable &&
                          !std::ranges::binary_search(counted, variable));
      if (is_output.back()) outputs.push_back(variable);
      if (is_output.back()) sources_[variable].kind = Source::Kind::Rule;
    }
    if (outputs.empty()) return;
    add_rule({outputs, {constraint}, [=, this] {
                const Affines values = counts();
                for (std::size_t i = 0; i < values.size(); ++i) {
                  if (is_output[i]) bind(results[i], values[i]);
                }
                for (std::size_t i = 0; i < values.size(); ++i)
                  lowering_.require_equal(values[i], lowering_.of(results[i]));
              }});
  };
  const auto first_numbers = [](std::size_t count) {
    std::vector<Weight> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
  };
  for_each<kinds::Count>([&](std::uint32_t constraint, const kinds::Count& count) {
    Views counted = count.items;
    counted.push_back(count.value);
    if (count.sense == kinds::Count::Sense::Exactly)
      define_counts(constraint, {count.count}, counted,
                    [=, this] { return Affines{lowering_.count_of(count)}; });
  });
  for_each<kinds::NValue>([&](std::uint32_t constraint, const kinds::NValue& nvalue) {
    if (lowering_.can_tally(nvalue.items))
      define_counts(constraint, {nvalue.count}, nvalue.items,
                    [=, this] { return Affines{lowering_.distinct_values(nvalue.items)}; });
  });
  for_each<kinds::GlobalCardinality>([&](std::uint32_t constraint, const kinds::GlobalCardinality& kind) {
    if (kind.least == kind.most)
      define_counts(constraint, kind.least, kind.items,
                    [=, this] { return lowering_.counts_of(kind.items, kind.cover); });
  });
  for_each<kinds::BinPacking>([&](std::uint32_t constraint, const kinds::BinPacking& packing) {
    define_counts(constraint, packing.loads, packing.bins, [=, this] { return lowering_.loads_of(packing); });
  });
  // In a permutation, the sum of the places that have a value is the place of that value.
  for_each<kinds::Inverse>([&](std::uint32_t constraint, kinds::Inverse inverse) {
    if (!are_unclaimed(inverse.y)) std::swap(inverse.x, inverse.y);
    const std::vector<Weight> places = first_numbers(inverse.x.size());
    define_counts(constraint, inverse.y, inverse.x, [=, this] {
      lowering_.require_permutation(inverse.x);
      return lowering_.counts_of(inverse.x, places, places);
    });
  });
}

// Returns 0 if the equation should stay a constraint.
std::uint32_t Definitions::choose_unknown(std::uint32_t constraint, const kinds::Linear& linear) const {
  constexpr std::size_t kFewUnknowns = 3;
  std::vector<std::uint32_t> unknowns;
  double spread = 0;
  for (const auto [coefficient, node] : linear.sum) {
    if (is_free(node))
      spread += std::abs(static_cast<double>(coefficient)) * static_cast<double>(model_.width(node));
    if (is_free(node) && std::abs(coefficient) == 1) unknowns.push_back(variable_of(node));
  }
  if (unknowns.empty()) return 0;
  const std::uint32_t widest = std::ranges::max(unknowns, {}, [&](std::uint32_t each) {
    return std::tuple(claims_[each] == constraint, !is_start_[each], model_.width(plus(each)), each);
  });
  const auto width = static_cast<double>(model_.width(plus(widest)));
  const bool absorbs_the_rest = 3 * width >= spread || (unknowns.size() <= kFewUnknowns && is_start_[widest]);
  const bool is_indicator = width == 1 && linear.sum.size() > 2;
  return claims_[widest] == constraint || (absorbs_the_rest && !is_indicator) ? widest : 0;
}

void Definitions::find_equations(bool only_claimed) {
  constexpr Weight kMostModes = 16;
  for_each<kinds::Linear>([&](std::uint32_t constraint, const kinds::Linear& linear) {
    std::uint32_t unknown = linear.relation == Relation::Equal ? choose_unknown(constraint, linear) : 0;
    if (unknown == 0) return;
    // In start + duration = end, a duration that is free to stretch follows from the two times.
    const bool has_start =
        std::ranges::any_of(linear.sum, [&](Summand each) { return is_start_[variable_of(each.node)]; });
    bool stretches = false;
    for (const auto [coefficient, node] : linear.sum) {
      if (linear.sum.size() != 3 || !has_start || !is_duration_[variable_of(node)] ||
          !are_unclaimed({{node, 0}}))
        continue;
      if (std::abs(coefficient) != 1 || (model_.width(node) <= kMostModes && !is_start_[unknown])) continue;
      unknown = variable_of(node);
      stretches = true;
    }
    if (only_claimed && !stretches && claims_[unknown] != constraint) return;
    if (std::abs(coefficient_in(linear, unknown)) == 1) define_by(constraint, unknown);
  });
}

}  // namespace utvpi::detail::solver::local
