#include "flatzinc/explanation/outline.hpp"

#include <map>
#include <numeric>
#include <tuple>

namespace utvpi::detail::flatzinc {
namespace {

bool is_named(const SourceNames& names, const Constraint& constraint) {
  return !names.item_name(constraint).empty() || !names.expression_name(constraint).empty();
}

// MiniZinc passes a name on to the constraints that have to hold, but not to the values that they need.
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

  // A path tells where a value was first needed, and not who bounded it. So such bounds are kept apart.
  std::map<std::tuple<std::string_view, std::string_view, bool>, std::size_t> member_of;
  for (std::uint32_t index = 0; index < model.constraints.size(); ++index) {
    if (by_source[index].empty()) continue;
    const Constraint& source = model.constraints[index];
    const std::string_view path = names.item(source.annotations);
    const std::string_view item = path.empty() ? names.item_name(source) : path;
    const std::string_view expression = names.expression_name(source);
    std::size_t member = members.size();
    if (!item.empty() || !expression.empty())
      member = member_of.try_emplace({item, expression, defines[index] && !is_named(names, source)}, member)
                   .first->second;
    if (member == members.size()) members.emplace_back();
    members[member].insert(members[member].end(), by_source[index].begin(), by_source[index].end());
  }
}

}  // namespace utvpi::detail::flatzinc
