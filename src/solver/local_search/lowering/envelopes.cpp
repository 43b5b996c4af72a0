// Variables that are only bounded, and so take the least value that will do.
#include "solver/local_search/lowering/definitions.hpp"

namespace utvpi::detail::solver::local {

void Definitions::find_pressures() {
  std::vector<Node> costly;  // a rise of each worsens the objective
  if (model_.objective) costly.push_back(*model_.objective);
  while (!costly.empty()) {
    const Node node = costly.back();
    costly.pop_back();
    const std::uint32_t variable = variable_of(node);
    const Lock lock = is_minus(node) ? kDown : kUp;
    if ((pressures_[variable] & lock) != 0) continue;
    pressures_[variable] |= lock;
    const auto [kind, constraint] = sources_[variable];
    if (kind != Source::Kind::Constraint || model_.control_of(constraint) != kAlways) continue;
    if (const auto linear = copy_of<kinds::Linear>(model_, constraint)) {
      const bool is_negated = (coefficient_in(*linear, variable) > 0) != is_minus(node);
      for (const auto [coefficient, other] : linear->sum) {
        if (variable_of(other) != variable)
          costly.push_back((coefficient > 0) == is_negated ? opposite(other) : other);
      }
    }
    model_.visit_if<kinds::Maximum>(constraint, [&](const kinds::Maximum& maximum) {
      for (const View each : maximum.operands)
        costly.push_back(maximum.result.node == node ? each.node : opposite(each.node));
    });
  }
}

// A variable that the objective presses against rows of its own goes as far as they allow: cost >= 3 * x, or
// used >= x. So does a Boolean that only switches inequalities on. A row that two variables compete for is
// not theirs.
void Definitions::find_envelopes() {
  const auto is_pressed = [&](std::uint32_t variable) {
    return pressures_[variable] == kUp || pressures_[variable] == kDown;
  };
  std::vector<std::uint32_t> claimants(model_.constraint_count());
  std::vector<std::uint32_t> boolean_claimants(model_.constraint_count());
  std::vector<bool> has_integer(model_.constraint_count());
  for (std::uint32_t variable = 1; variable < model_.variable_count(); ++variable) {
    for (const auto [constraint, locks] : uses_[variable]) {
      interruption_point();
      const bool is_boolean = model_.width(plus(variable)) <= 1;
      has_integer[constraint] = has_integer[constraint] || !is_boolean;
      const bool competes = pressures_[variable] == 0 ? is_boolean : (locks & ~pressures_[variable]) != 0;
      if (!is_free(plus(variable)) || !competes || (locks == kBoth && !is_pressed(variable))) continue;
      ++claimants[constraint];
      boolean_claimants[constraint] += is_boolean ? 1 : 0;
    }
  }
  for (std::uint32_t variable = 1; variable < model_.variable_count(); ++variable) {
    const bool is_boolean = model_.width(plus(variable)) == 1;
    if (!is_free(plus(variable)) || is_entry_[variable] || is_start_[variable]) continue;
    if (!is_pressed(variable) && (pressures_[variable] != 0 || !is_boolean)) continue;
    const auto try_lock = [&](Lock lock) {
      Numbers rows;
      for (const auto [constraint, locks] : uses_[variable]) {
        const auto linear = is_boolean ? std::nullopt : copy_of<kinds::Linear>(model_, constraint);
        if (is_used_[constraint] && is_pressed(variable) && model_.control_of(constraint) == kAlways)
          continue;
        // Of two slacks in one equation, as in x + under - over = goal, the first is an envelope.
        const bool is_slack = linear && linear->relation == Relation::Equal && claimants[constraint] == 2;
        if (locks == kBoth && !is_slack) return false;
        if ((locks & lock) == 0) continue;
        if (is_used_[constraint] ||
            (!is_slack && (is_boolean ? boolean_claimants : claimants)[constraint] > 1))
          return false;
        if (is_boolean ? !is_pressed(variable) && !has_integer[constraint]
                       : !linear || model_.control_of(constraint) != kAlways)
          return false;
        if (is_slack) claimants[constraint] = 0;
        rows.push_back(constraint);
      }
      if (!rows.empty()) make_envelope(variable, lock, rows);
      return !rows.empty();
    };
    if (pressures_[variable] == kUp || !try_lock(kUp)) {
      if (pressures_[variable] != kDown) try_lock(kDown);
    }
  }
}

// The variable goes in the direction of the lock, until a row stops it.
void Definitions::make_envelope(std::uint32_t variable, Lock lock, const Numbers& rows) {
  const Node node = lock == kUp ? minus(variable) : plus(variable);  // it is to be least
  if (is_boolean(node)) return define_by_truth(at_most(node, model_.lower(node)), rows);
  std::vector<kinds::Linear> limits;
  Rule rule{{variable}, {}, {}, {}};
  for (const std::uint32_t row : rows) {
    kinds::Linear& linear = limits.emplace_back(*copy_of<kinds::Linear>(model_, row));
    const Weight coefficient = coefficient_in(linear, variable);
    if (coefficient == 0) return;
    if (linear.relation == Relation::AtMost) {
      if ((coefficient < 0) == is_minus(node)) return;
      rule.constraints.push_back(row);
      continue;
    }
    // The other slack is at its cheapest, and the equation will define it.
    for (Summand& each : linear.sum) {
      const std::uint32_t other = variable_of(each.node);
      if (other == variable || !is_free(each.node) || pressures_[other] == 0) continue;
      const bool is_least = (pressures_[other] == kUp) != is_minus(each.node);
      linear.d -= Wide{std::exchange(each.coefficient, 0)} *
                  (is_least ? model_.lower(each.node) : model_.upper(each.node));
      claims_[other] = row;
    }
    std::erase_if(linear.sum, [](Summand each) { return each.coefficient == 0; });
    append_variables(linear, rule.inputs);
  }
  rule.build = [this, variable, node, limits = std::move(limits)] {
    const ValueSet domain = lowering_.domain_of(variable);
    Affines floors{constant(is_minus(node) ? -domain.max() : domain.min())};
    for (const kinds::Linear& linear : limits) {
      // size * node >= need.
      const Weight size = std::abs(coefficient_in(linear, variable));
      const Form rest = lowering_.form_of(linear, variable);
      const Form need = (coefficient_in(linear, variable) < 0) != is_minus(node) ? rest : -rest;
      if (size == 1) {
        floors.push_back(graph_.sum(need));
        continue;
      }
      const Affine above =
          graph_.max({graph_.sum(need + (size - 1 - Wide{size} * floors.front().offset)), kNo});
      floors.push_back(graph_.arithmetic(Op::Quotient, above, constant(size)) + floors.front().offset);
    }
    bind({node, 0}, graph_.max(floors));
  };
  add_rule(std::move(rule));
}

}  // namespace utvpi::detail::solver::local
