#include "flatzinc/learning/views.hpp"

#include <cstdlib>

#include "flatzinc/routing/linear.hpp"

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
    for (; parent_[variable_of(view.node)].node != plus(variable_of(view.node)); view = lift(view)) {
      View& parent = parent_[variable_of(view.node)];
      parent = lift(parent);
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
  [[nodiscard]] View lift(View view) const {
    const View parent =
        is_minus(view.node) ? -parent_[variable_of(view.node)] : parent_[variable_of(view.node)];
    return {parent.node, parent.offset + view.offset};
  }

  std::vector<View> parent_;
};

Ties find_ties(const Model& model) {
  constexpr Weight kBeyondAnySum = Weight{1} << 33;
  Ties ties(model.variables.size());
  const LinearReader reader(model);
  Linear linear;
  for (const Constraint& constraint : model.constraints) {
    const std::string_view name = model.predicate(constraint);
    const auto arguments = model.items(constraint.arguments);
    if (name == "bool2int" || name == "bool_eq" || name == "bool_not" || name == "bool_ne") {
      if (!arguments[0].is_variable() || !arguments[1].is_variable()) continue;
      const bool same = name == "bool2int" || name == "bool_eq";
      ties.tie(plus(arguments[0].number), same ? minus(arguments[1].number) : plus(arguments[1].number),
               same ? 0 : 1);
    } else if (reader.rows(constraint) == 1 && reader.read(constraint, 0, linear) &&
               linear.mode == Mode::Always && linear.relation == Linear::Relation::Equal &&
               linear.terms.size() == 2 && std::abs(linear.terms[0].coefficient) == 1 &&
               std::abs(linear.terms[1].coefficient) == 1 && std::abs(linear.d) < kBeyondAnySum) {
      ties.tie(linear.terms[0].node(), linear.terms[1].node(), linear.d);
    }
  }
  return ties;
}

}  // namespace

std::vector<View> make_views(const Model& model, learning::Problem& problem) {
  Ties ties = find_ties(model);
  std::vector<View> views;
  for (std::uint32_t variable = 0; variable < model.variables.size(); ++variable) {
    const Ranges& domain = model.variables[variable].domain;
    const View root = ties.root_view(plus(variable));
    if (variable_of(root.node) == variable) {
      views.push_back({problem.add_variable(domain.front().min, domain.back().max), 0});
    } else {
      views.push_back({views[variable_of(root.node)].node + (is_minus(root.node) ? 1 : 0), root.offset});
      problem.add_clause({views.back().at_least(domain.front().min)});
      problem.add_clause({views.back().at_most(domain.back().max)});
    }
    for (std::size_t gap = 1; gap < domain.size(); ++gap) {
      problem.add_clause({views.back().at_most(domain[gap - 1].max), views.back().at_least(domain[gap].min)});
    }
  }
  return views;
}

}  // namespace utvpi::detail::flatzinc
