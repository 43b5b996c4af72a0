#include "flatzinc/explanation/outline.hpp"

#include <map>
#include <numeric>
#include <tuple>
#include <utility>

namespace utvpi::detail::flatzinc {
namespace {

bool is_named(const SourceNames& names, const Constraint& constraint) {
  return !names.item_name(constraint).empty() || !names.expression_name(constraint).empty();
}

// MiniZinc names the top-level constraints of an item, but not the definitions of their subexpressions. So
// each definition goes to the first constraint that uses it.
std::vector<std::uint32_t> find_owners(const Outline& outline) {
  const Model& model = outline.model;
  std::vector<bool> unowned(model.constraints.size());
  for (std::uint32_t variable = 0; variable < model.variables.size(); ++variable) {
    if (const auto claim = outline.definitions.claimed(variable))
      unowned[*claim] = !is_named(outline.names, model.constraints[*claim]);
  }
  std::vector<std::uint32_t> owners(model.constraints.size());
  std::iota(owners.begin(), owners.end(), 0);
  for (std::uint32_t owner = 0; owner < owners.size(); ++owner) {
    if (unowned[owner] || owners[owner] != owner) continue;
    for (std::vector<std::uint32_t> open{owner}; !open.empty();) {
      const Arguments arguments(model, model.constraints[open.back()]);
      open.pop_back();
      arguments.for_each([&](Value value) {
        const auto claim = value.is_variable() ? outline.definitions.claimed(value.number) : std::nullopt;
        if (!claim || !unowned[*claim]) return;
        unowned[*claim] = false;
        owners[*claim] = owner;
        open.push_back(*claim);
      });
    }
  }
  return owners;
}

/// By variable, whether its definition is partial or depends on a partial one.
std::vector<bool> find_partial_values(const Outline& outline) {
  const Definitions& definitions = outline.definitions;
  std::vector<bool> partial(outline.model.variables.size());
  for (std::uint32_t variable = 0; variable < partial.size(); ++variable)
    partial[variable] = definitions.claimed(variable) && !definitions.of(variable);
  for (const std::uint32_t variable : definitions.order) {
    partial[variable] =
        Arguments(outline.model, outline.model.constraints[*definitions.of(variable)]).any([&](Value value) {
          return value.is_variable() && partial[value.number];
        });
  }
  return partial;
}

// MiniZinc shares a subexpression such as t[i + 1] between items. A partial definition is copied to each item
// that uses it, so that it stays when another item is dropped.
void share_partial_definitions(Outline& outline) {
  constexpr std::size_t kNobody = SIZE_MAX;
  const Model& model = outline.model;
  const std::vector<bool> partial = find_partial_values(outline);
  std::vector<std::size_t> seen_by(model.constraints.size(), kNobody);
  for (std::size_t user_constraint = 0; user_constraint < outline.user_constraints.size();
       ++user_constraint) {
    std::vector<std::uint32_t> open;
    const auto is_new = [&](std::uint32_t constraint) {
      if (seen_by[constraint] == user_constraint) return false;
      seen_by[constraint] = user_constraint;
      open.push_back(constraint);
      return true;
    };
    for (const Piece& piece : outline.user_constraints[user_constraint])
      is_new(static_cast<std::uint32_t>(&outline.source_of(piece) - model.constraints.data()));
    while (!open.empty()) {
      const Arguments arguments(model, model.constraints[open.back()]);
      open.pop_back();
      arguments.for_each([&](Value value) {
        if (!value.is_variable() || !partial[value.number]) return;
        const std::uint32_t claim = *outline.definitions.claimed(value.number);
        if (is_new(claim) && !outline.definitions.of(value.number))
          outline.user_constraints[user_constraint].push_back(Piece::whole(claim));
      });
    }
  }
}

}  // namespace

Outline::Outline(const Model& model) : model(model), names(model), definitions(model) {
  owners = find_owners(*this);
  std::vector<bool> defines(model.constraints.size());
  for (const std::uint32_t variable : definitions.order) defines[*definitions.of(variable)] = true;
  std::vector<Pieces> by_source(model.constraints.size());
  for (std::uint32_t index = 0; index < model.constraints.size(); ++index) {
    if (defines[index]) continue;
    Pieces& pieces = by_source[owners[index]];
    pieces.insert(owners[index] == index ? pieces.begin() : pieces.end(), Piece::whole(index));
  }
  for (const Piece& piece : definitions.restrictions)
    by_source[*definitions.of(piece.index)].push_back(piece);

  // Constraints of one item and expression name form one group. The path of an introduced variable gives its
  // first use, not the item that bounded it, so its bounds form a separate group.
  std::map<std::tuple<std::string_view, std::string_view, bool>, std::size_t> user_constraint_of;
  for (std::uint32_t index = 0; index < model.constraints.size(); ++index) {
    if (by_source[index].empty()) continue;
    const Constraint& source = model.constraints[index];
    const std::string_view path = names.item(source.annotations);
    const std::string_view item = path.empty() ? names.item_name(source) : path;
    const std::string_view expression = names.expression_name(source);
    std::size_t user_constraint = user_constraints.size();
    if (!item.empty() || !expression.empty()) {
      const bool is_unnamed_bound = defines[index] && !is_named(names, source);
      user_constraint =
          user_constraint_of.try_emplace({item, expression, is_unnamed_bound}, user_constraint).first->second;
    }
    if (user_constraint == user_constraints.size()) user_constraints.emplace_back();
    user_constraints[user_constraint].insert(user_constraints[user_constraint].end(),
                                             by_source[index].begin(), by_source[index].end());
  }
  share_partial_definitions(*this);
}

}  // namespace utvpi::detail::flatzinc
