#include "solver/cdcl/creep/integer_program.hpp"

#include <bitset>
#include <cmath>
#include <numeric>

namespace utvpi::detail::solver {
namespace {

/// A point x / w is (x, w), with w > 0. The halfspace a * x <= d is (a, -d).
using Vector = std::vector<BigInteger>;

BigInteger dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), BigInteger());
}

/// sign * direction * x <= limit.
Vector halfspace(Vector direction, int sign, const BigInteger& limit) {
  for (BigInteger& each : direction) each *= sign;
  direction.push_back(-limit);
  return direction;
}

/// By its vertices, which the double description method keeps as halfspaces are added.
class Polytope {
 public:
  struct Vertex {
    Vector point;
    std::bitset<128> facets;  // on which it lies
  };

  /// A simplex that holds all values.
  Polytope(std::size_t dimension, Derivation& budget) : budget_(&budget), facet_count_(dimension + 1) {
    for (std::size_t corner = 0; corner <= dimension; ++corner) {
      Vertex& vertex =
          vertices.emplace_back(Vertex{Vector(dimension, -kValueLimit), (1U << facet_count_) - 1});
      if (corner < dimension) vertex.point[corner] += 2 * dimension * BigInteger(kValueLimit);
      vertex.point.emplace_back(1);
      vertex.facets.reset(corner);
    }
  }

  void cut(const Vector& halfspace) {
    Vector excess;
    for (const Vertex& vertex : vertices) excess.push_back(dot(halfspace, vertex.point));
    budget_->charge(vertices.size() * halfspace.size());
    if (std::ranges::all_of(excess, [](const BigInteger& each) { return each <= 0; })) return;
    std::vector<Vertex> kept;
    for (std::size_t in = 0; in < vertices.size(); ++in) {
      if (excess[in] <= 0) kept.emplace_back(vertices[in]).facets.set(facet_count_, excess[in] == 0);
      for (std::size_t out = 0; out < vertices.size() && excess[in] < 0; ++out) {
        if (excess[out] > 0 && is_edge(vertices[in], vertices[out]))
          kept.push_back(crossing(vertices[in], excess[out], vertices[out], -excess[in]));
      }
    }
    vertices = std::move(kept);
    ++facet_count_;
  }

  /// The least and the greatest integer between the extremes of direction * x. There must be a vertex.
  [[nodiscard]] std::pair<BigInteger, BigInteger> range(const Vector& direction) const {
    Vector ceilings;
    Vector floors;
    for (const Vertex& vertex : vertices) {
      const BigInteger value = dot(direction, vertex.point);
      floors.push_back(floor_quotient(value, vertex.point.back()));
      ceilings.push_back(floors.back() + (floors.back() * vertex.point.back() == value ? 0 : 1));
    }
    budget_->charge(vertices.size() * direction.size());
    return {std::ranges::min(ceilings), std::ranges::max(floors)};
  }

  std::vector<Vertex> vertices;

 private:
  [[nodiscard]] bool is_edge(const Vertex& a, const Vertex& b) const {
    const auto shared = a.facets & b.facets;
    const auto lies_on_them = [&](const Vertex& each) { return (each.facets & shared) == shared; };
    return shared.count() + 2 >= a.point.size() && std::ranges::count_if(vertices, lies_on_them) == 2;
  }

  [[nodiscard]] Vertex crossing(const Vertex& a, const BigInteger& a_weight, const Vertex& b,
                                const BigInteger& b_weight) const {
    constexpr std::size_t kWorkPerGcd = 16;
    Vertex vertex{{}, (a.facets & b.facets).set(facet_count_)};
    BigInteger divisor;
    for (std::size_t i = 0; i < a.point.size(); ++i)
      divisor = gcd(divisor, vertex.point.emplace_back(a_weight * a.point[i] + b_weight * b.point[i]));
    for (BigInteger& each : vertex.point) each /= divisor;
    budget_->charge(kWorkPerGcd * a.point.size());
    return vertex;
  }

  Derivation* budget_;
  std::size_t facet_count_;
};

/// Lenstra, Lenstra and Lovász (1982). The steps are exact, and floating point only chooses them.
void reduce_basis(std::vector<Vector>& basis, Derivation& budget) {
  using Reals = std::vector<long double>;
  const auto times = [](const Reals& a, const Reals& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0L);
  };
  std::vector<Reals> orthogonal(basis.size());
  for (std::size_t k = 0; k < basis.size() && budget.has_work_left();) {
    budget.charge((k + 1) * basis[k].size());
    Reals& rest = orthogonal[k] = {};
    for (const BigInteger& each : basis[k]) rest.push_back(static_cast<long double>(each));
    const long double noise = 0x1p-80L * times(rest, rest);  // shorter steps are lost in rounding
    long double last_share = 0;
    bool is_size_reduced = true;
    for (std::size_t j = k; j-- > 0 && is_size_reduced;) {
      const long double length = times(orthogonal[j], orthogonal[j]);
      const long double share = times(rest, orthogonal[j]) / length;
      if (j + 1 == k) last_share = share;
      for (std::size_t i = 0; i < rest.size(); ++i) rest[i] -= share * orthogonal[j][i];
      is_size_reduced = !std::isfinite(share) || std::abs(share) < 0.51L || share * share * length < noise;
      if (is_size_reduced) continue;
      const BigInteger multiple(std::round(share));
      for (std::size_t i = 0; i < rest.size(); ++i) basis[k][i] -= multiple * basis[j][i];
    }
    if (!is_size_reduced) continue;
    if (k == 0 || times(rest, rest) >=
                      (0.75L - last_share * last_share) * times(orthogonal[k - 1], orthogonal[k - 1])) {
      ++k;
    } else {
      std::swap(basis[k], basis[k - 1]);
      --k;
    }
  }
}

/// Turns a basis of the integer directions into one in which the polytope is thin. A direction's length is
/// that of its products with the vertices, as seen from the first.
void flatten(const Polytope& polytope, std::vector<Vector>& directions, Derivation& budget) {
  const BigInteger scale = BigInteger(1) << 96;
  const std::size_t dimension = directions.size();
  for (Vector& direction : directions) {
    Vector heights;
    for (const auto& [point, facets] : polytope.vertices)
      heights.push_back(dot(direction, point) * scale / point.back());
    for (const BigInteger& height : heights) direction.push_back(height - heights.front());
  }
  reduce_basis(directions, budget);
  for (Vector& direction : directions) direction.resize(dimension);
}

/// Empty if there is none, or if the work runs out.
Vector find_integer_point(const Polytope& polytope, std::vector<Vector>& directions, Derivation& budget) {
  for (const auto& [point, facets] : polytope.vertices) {
    if (point.back() == 1) return {point.begin(), point.end() - 1};
  }
  if (polytope.vertices.empty()) return {};
  flatten(polytope, directions, budget);
  for (const Vector& direction : directions) {
    const auto [least, most] = polytope.range(direction);
    const auto is_on_least = [&, &least = least](const Polytope::Vertex& each) {
      return dot(direction, each.point) == least * each.point.back();
    };
    if (std::ranges::all_of(polytope.vertices, is_on_least)) continue;
    // The slices are tried from the middle outwards.
    const BigInteger middle = floor_quotient(least + most, 2);
    std::vector<Vector> inner = directions;
    for (BigInteger step = 0; step <= most - least && budget.has_work_left(); ++step) {
      const BigInteger value = step % 2 == 0 ? middle - step / 2 : middle + (step + 1) / 2;
      Polytope slice = polytope;
      slice.cut(halfspace(direction, 1, value));
      slice.cut(halfspace(direction, -1, -value));
      if (Vector point = find_integer_point(slice, inner, budget); !point.empty()) return point;
    }
    break;
  }
  return {};
}

}  // namespace

IntegerMaximum maximise(Node node, Derivation& derivation, std::span<const RowId> rows,
                        std::span<const std::uint32_t> variables) {
  const auto place_of = [&](std::uint32_t variable) {
    return std::ranges::lower_bound(variables, variable) - variables.begin();
  };
  Polytope polytope(variables.size(), derivation);
  for (const RowId row : rows) {
    if (!derivation.has_work_left()) return {kValueLimit, {}};
    Vector normal(variables.size());
    for (const auto& [variable, coefficient] : derivation[row].terms)
      normal[place_of(variable)] = coefficient;
    polytope.cut(halfspace(std::move(normal), 1, derivation[row].d));
  }
  if (polytope.vertices.empty()) return {-kValueLimit - 1, {}};
  std::vector directions(variables.size(), Vector(variables.size()));
  for (std::size_t i = 0; i < variables.size(); ++i) directions[i][i] = 1;
  Vector objective(variables.size());
  objective[place_of(variable_of(node))] = is_minus(node) ? -1 : 1;

  // The maximum is in least..most, unless it has been found. Caps of growing depth are searched, and then
  // halves.
  auto [least, most] = polytope.range(objective);
  Vector best;
  for (BigInteger depth = 1; least <= most; depth *= 8) {
    const BigInteger target =
        std::max(most - depth + 1, best.empty() ? least : floor_quotient(least + most, 2));
    Polytope cap = polytope;
    cap.cut(halfspace(objective, -1, -target));
    Vector point = find_integer_point(cap, directions, derivation);
    if (!derivation.has_work_left()) break;
    if (point.empty()) {
      most = target - 1;
    } else {
      least = dot(objective, point) + 1;
      best = std::move(point);
    }
  }
  const bool is_empty = best.empty() && least > most;
  IntegerMaximum result{is_empty ? -kValueLimit - 1 : static_cast<Weight>(most), {}};
  for (const BigInteger& value : best) result.point.push_back(static_cast<Weight>(value));
  return result;
}

}  // namespace utvpi::detail::solver
