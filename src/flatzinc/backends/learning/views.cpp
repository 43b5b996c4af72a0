#include "flatzinc/backends/learning/views.hpp"

#include <cstdlib>

#include "flatzinc/predicates/linear.hpp"

namespace utvpi::detail::flatzinc {
namespace {

// Union-find in which each variable is a view of its parent.
class Ties {
 public:
  explicit Ties(std::size_t variables) {
    for (std::uint32_t variable = 0; variable < variables; ++variable) parent_.push_back({plus(variable), 0});
  }

  View root_view(Node node) {
    View view{node, 0};
    while (parent_[variable_of(view.node)].node != plus(variable_of(view.node))) {
      View& parent = parent_[variable_of(view.node)];
      parent = lift(parent);  // path halving
      view = lift(view);
    }
    return view;
  }

  /// p + q = d. The variable declared first, which is most often the user's own, stays the root.
  void tie(Node p, Node q, Weight d) {
    View kept = root_view(p);
    View gone = root_view(q);
    if (variable_of(kept.node) == variable_of(gone.node)) return;
    if (gone.node < kept.node) std::swap(kept, gone);
    const View equal{opposite(kept.node), d - kept.offset - gone.offset};
    parent_[variable_of(gone.node)] = is_minus(gone.node) ? -equal : equal;
  }

 private:
  /// The same view, in terms of its variable's parent.
  [[nodiscard]] View lift(View view) const {
    const View parent =
        is_minus(view.node) ? -parent_[variable_of(view.node)] : parent_[variable_of(view.node)];
    return {parent.node, parent.offset + view.offset};
  }

  std::vector<View> parent_;
};

Ties find_ties(const Model& model) {
  Ties ties(model.variables.size());
  LinearReader reader(model);
  for (const Constraint& constraint : model.constraints) {
    const Arguments arguments(model, constraint);
    if (const Tie tie = arguments.predicate().tie; tie != Tie::None) {
      if (!arguments[0].is_variable() || !arguments[1].is_variable()) continue;
      const Node second = tie == Tie::Same ? minus(arguments[1].number) : plus(arguments[1].number);
      ties.tie(plus(arguments[0].number), second, tie == Tie::Same ? 0 : 1);
    } else if (linear_count(arguments) == 1) {
      const Linear& linear = reader.read(arguments, 0);
      const auto& terms = linear.terms;
      if (linear.mode == Mode::Always && linear.relation == Linear::Relation::Equal && terms.size() == 2 &&
          std::abs(terms[0].coefficient) == 1 && std::abs(terms[1].coefficient) == 1 &&
          std::max(linear.d, -linear.d) <= kValueLimit) {
        ties.tie(terms[0].node(), terms[1].node(), static_cast<Weight>(linear.d));
      }
    }
  }
  return ties;
}

SetLiterals make_set(const Ranges& possible, solver::Model& target) {
  SetLiterals set;
  for (const auto [min, max] : possible) {
    for (Integer member = min; member <= max; ++member)
      set.push_back({{member, member}, solver::at_least(target.bounds.add_variable(0, 1), 1)});
  }
  return set;
}

}  // namespace

SolverVariables make_variables(const Model& model, const HalfReification& half_reification,
                               solver::Model& target) {
  Ties ties = find_ties(model);
  for (const auto [part, whole] : half_reification.shared_guards) ties.tie(plus(part), minus(whole), 0);
  SolverVariables variables;
  variables.polarities = half_reification.polarities;
  std::vector<View>& views = variables.views;
  for (std::uint32_t variable = 0; variable < model.variables.size(); ++variable) {
    const Ranges& domain = model.variables[variable].domain;
    if (model.variables[variable].type == Variable::Type::Set) {
      views.push_back(solver::constant_view(0));
      variables.sets.emplace(variable, make_set(domain, target));
      continue;
    }
    const View root = ties.root_view(plus(variable));
    if (variable_of(root.node) == variable) {
      views.push_back({target.bounds.add_variable(domain.front().min, domain.back().max), 0});
    } else {
      views.push_back({views[variable_of(root.node)].node + (is_minus(root.node) ? 1 : 0), root.offset});
      target.restrict(views.back().at_least(domain.front().min));
      target.restrict(views.back().at_most(domain.back().max));
    }
    const auto [node, offset] = views.back();
    for (std::size_t gap = 1; gap < domain.size(); ++gap)
      target.holes.emplace_back(node, solver::Interval{solver::as_bound(domain[gap - 1].max + 1 - offset),
                                                       solver::as_bound(domain[gap].min - 1 - offset)});
  }
  return variables;
}

}  // namespace utvpi::detail::flatzinc
