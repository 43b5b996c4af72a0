// The encoding of an array access.
#include <algorithm>
#include <set>

#include "solver/constraints/choice.hpp"
#include "solver/constraints/grid.hpp"
#include "solver/constraints/lookup.hpp"
#include "solver/encodings/encoder.hpp"
#include "solver/model/kinds/lookups.hpp"

namespace utvpi::detail::solver {
namespace {

/// index = origin + steps[0] * row + steps[1] * column, where no two cells have the same index.
struct Plane {
  std::array<Values, 2> axes;
  std::array<Wide, 2> steps;
  Wide origin;

  [[nodiscard]] std::size_t size() const { return axes[0].size() * axes[1].size(); }
  [[nodiscard]] Wide position(std::size_t row, std::size_t column) const {
    return origin + steps[0] * axes[0].value(row) + steps[1] * axes[1].value(column);
  }
};

// MiniZinc flattens an access in two dimensions to such an equation and an access in one.
std::optional<Plane> plane_of(Encoder& encoder, View index) {
  const Problem& problem = encoder.problem;
  const Encoder::TwoTermSum* definition = encoder.two_term_sum_of(variable_of(index.node));
  if (definition == nullptr) return std::nullopt;
  auto [row, column] = definition->sum;
  if (std::abs(row.coefficient) < std::abs(column.coefficient)) std::swap(row, column);
  const Wide rows = problem.count_values(row.node);
  const Wide columns = problem.count_values(column.node);
  if (Wide{std::abs(column.coefficient)} * problem.width(column.node) >= std::abs(row.coefficient) ||
      std::max(rows, columns) > encoder.parameters.most_listed ||
      rows * columns > 4 * (Wide{problem.width(index.node)} + 1))
    return std::nullopt;
  const Wide sign = is_minus(index.node) ? -1 : 1;
  return Plane{{encoder.values({row.node, 0}), encoder.values({column.node, 0})},
               {sign * row.coefficient, sign * column.coefficient},
               sign * definition->constant + index.offset};
}

void encode_grid(Encoder& encoder, const Plane& plane, const std::vector<Weight>& entries, View result) {
  std::vector<Weight> cells;
  for (std::size_t row = 0; row < plane.axes[0].size(); ++row) {
    for (std::size_t column = 0; column < plane.axes[1].size(); ++column) {
      const Wide position = plane.position(row, column);
      cells.push_back(1 <= position && position <= std::ssize(entries)
                          ? entries[static_cast<std::size_t>(position - 1)]
                          : Grid::kNoCell);
    }
  }
  if (cells.empty()) return encoder.clause({});
  // Most accesses to one array cover the same cells.
  auto& latest = encoder.shared<std::shared_ptr<const std::vector<Weight>>>();
  if (!latest || *latest != cells) latest = std::make_shared<const std::vector<Weight>>(std::move(cells));
  encoder.problem.add(Grid(plane.axes[0], plane.axes[1], latest, result));
}

// Links the values of the index to those of the row and the column. The equation alone passes on only bounds.
void link_plane(Encoder& encoder, const Plane& plane, View index) {
  if (!encoder.shared<std::set<std::uint32_t>>().insert(variable_of(index.node)).second) return;
  std::vector<Weight> cells;
  for (std::size_t row = 0; row < plane.axes[0].size(); ++row) {
    for (std::size_t column = 0; column < plane.axes[1].size(); ++column) {
      const Wide position = plane.position(row, column);
      if (position < encoder.problem.least(index) || position > encoder.problem.most(index)) continue;
      cells.insert(cells.end(), {as_bound(plane.axes[0].value(row)), as_bound(plane.axes[1].value(column)),
                                 as_bound(position)});
    }
  }
  encoder.table_by_clauses({plane.axes[0].view, plane.axes[1].view, index}, std::move(cells));
}

// Each option is a pair of edges, so the graph refutes cycles through it.
void encode_choice(Encoder& encoder, const Values& positions, const Views& items, View result) {
  Problem& problem = encoder.problem;
  std::vector<Choice::Option> above;
  std::vector<Choice::Option> below;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const Literal chosen = positions.literal(i);
    if (problem.holds(!chosen)) continue;
    const View item = items[static_cast<std::size_t>(positions.value(i) - 1)];
    if (encoder.is_fixed(result)) {
      encoder.clause({!chosen, encoder.equals(item, result)});
      continue;
    }
    encoder.ordered(chosen, result, item);
    encoder.ordered(chosen, item, result);
    above.push_back({chosen, item.node, item.offset - result.offset});
    below.push_back({chosen, opposite(item.node), result.offset - item.offset});
  }
  if (encoder.is_fixed(result)) return;
  problem.add(Choice(result.node, std::move(above)));
  problem.add(Choice(opposite(result.node), std::move(below)));
}

}  // namespace

void kinds::Element::encode(Encoder& encoder) const {
  const Views& array = *items;
  Problem& problem = encoder.problem;
  encoder.confine(index, 1, std::ssize(array));
  if (problem.infeasible) return;
  const std::optional<Plane> plane = plane_of(encoder, index);
  const bool constant =
      std::all_of(array.begin(), array.end(), [&](View item) { return encoder.is_fixed(item); });
  const auto entries = [&] {
    std::vector<Weight> all;
    for (const View item : array) all.push_back(as_bound(problem.most(item)));
    return all;
  };
  if (constant && plane && plane->size() > encoder.parameters.most_clausal_cells)
    return encode_grid(encoder, *plane, entries(), result);
  if (constant && !plane && !encoder.has_at_most(index, encoder.parameters.few_values)) {
    auto& table = encoder.shared<std::map<SharedArray<View>, std::shared_ptr<const Lookup::Table>>>()[items];
    if (!table) table = Lookup::make_table(entries());
    constexpr std::size_t kLongRun = 16;
    const bool listed = problem.domains.contains(variable_of(index.node)) &&
                        problem.domains.at(variable_of(index.node)).listed;
    // Resources reason on the bounds of starts, and literals for all their values can take gigabytes.
    const std::vector<bool>& starts = encoder.shared<Encoder::Starts>().marks;
    const bool is_start = variable_of(index.node) < starts.size() && starts[variable_of(index.node)];
    const bool is_wide_start = is_start && std::ssize(array) > encoder.parameters.narrow_values;
    if (!encoder.has_at_most(index, encoder.parameters.most_listed) ||
        (!listed && (is_wide_start || (*table)[0].all().size() * kLongRun <= array.size())))
      return problem.add(Lookup(index, table, result));
  }
  if (plane) link_plane(encoder, *plane, index);
  if (!constant) return encode_choice(encoder, encoder.values(index), array, result);
  const Values positions = encoder.values(index);
  std::vector<Weight> cells;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (!problem.holds(!positions.literal(i))) {
      const auto position = static_cast<Weight>(positions.value(i));
      cells.insert(cells.end(), {position, as_bound(problem.most(array[position - 1]))});
    }
  }
  encoder.table_by_clauses({index, result}, std::move(cells));
}

}  // namespace utvpi::detail::solver
