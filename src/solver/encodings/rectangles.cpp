// The encoding of diffn.
#include "solver/constraints/rectangles.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "solver/encodings/encoder.hpp"
#include "solver/model/kinds/rectangles.hpp"
#include "solver/model/kinds/tasks.hpp"

namespace utvpi::detail::solver {
namespace {

void separate_pair(Encoder& encoder, const Rectangle& a, const Rectangle& b) {
  std::vector<std::pair<View, View>> ways;
  for (const int axis : {0, 1}) {
    for (const auto& [end, begin] :
         {std::pair(a.end[axis], b.begin[axis]), std::pair(b.end[axis], a.begin[axis])}) {
      if (encoder.problem.most(end) <= encoder.problem.least(begin)) return;
      if (encoder.problem.least(end) <= encoder.problem.most(begin)) ways.emplace_back(end, begin);
    }
  }
  Literals guards;
  for (const auto& [end, begin] : ways)
    encoder.ordered(guards.emplace_back(encoder.problem.add_boolean()), end, begin);
  encoder.clause(std::move(guards));
}

// Along one axis the rectangles are tasks, which share the extent of the other.
void add_projection(Encoder& encoder, const std::vector<Rectangle>& all, const std::array<Views, 2>& sizes,
                    int axis) {
  const Problem& problem = encoder.problem;
  kinds::Tasks tasks;
  Wide low = kValueLimit;
  Wide high = -kValueLimit;
  Wide demands = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (problem.least(sizes[0][i]) < 0 || problem.least(sizes[1][i]) < 0) continue;
    tasks.push_back({all[i].begin[axis], sizes[axis][i], kTrue, sizes[1 - axis][i]});
    low = std::min(low, problem.least(all[i].begin[1 - axis]));
    high = std::max(high, problem.most(all[i].end[1 - axis]));
    demands += problem.most(sizes[1 - axis][i]);
  }
  if (tasks.size() > 2 && high - low < demands && demands <= kValueLimit)
    kinds::Cumulative{tasks, constant_view(high - low)}.encode(encoder);
}

/// The largest sets of rectangles that one line along the axis cuts. Nothing unless they are fixed across it,
/// and each is in few sets.
std::optional<std::vector<kinds::Tasks>> find_lanes(const Problem& problem,
                                                    const std::array<Views, 2>& begins,
                                                    const std::array<Views, 2>& sizes, int axis) {
  constexpr std::size_t kLanesEach = 4;
  std::vector<std::tuple<Wide, bool, std::size_t>> borders;  // where each enters or leaves
  for (std::size_t i = 0; i < begins[axis].size(); ++i) {
    const View begin = begins[1 - axis][i];
    const View size = sizes[1 - axis][i];
    if (!problem.fixed(begin.node) || !problem.fixed(size.node) || problem.least(size) <= 0 ||
        problem.least(sizes[axis][i]) < 0)
      return std::nullopt;
    borders.emplace_back(problem.least(begin), true, i);
    borders.emplace_back(problem.least(begin) + problem.least(size), false, i);
  }
  std::sort(borders.begin(), borders.end());
  std::vector<kinds::Tasks> lanes;
  std::set<std::size_t> cut;
  std::size_t total = 0;
  bool grown = false;
  for (const auto& [where, enters, index] : borders) {
    const bool is_maximal = grown && !enters;
    grown = enters;
    if (is_maximal && cut.size() > 1) {
      total += cut.size();
      if (total > kLanesEach * begins[axis].size()) return std::nullopt;
      lanes.emplace_back();
      for (const std::size_t i : cut) lanes.back().push_back({begins[axis][i], sizes[axis][i]});
    }
    if (enters) cut.insert(index);
    if (!enters) cut.erase(index);
  }
  return lanes;
}

}  // namespace

void kinds::Diffn::encode(Encoder& encoder) const {
  for (const int axis : {0, 1}) {
    if (const auto lanes = find_lanes(encoder.problem, begins, sizes, axis)) {
      for (const kinds::Tasks& lane : *lanes) StrictDisjunctive{lane}.encode(encoder);
      return;
    }
  }
  std::vector<Rectangle> all(begins[0].size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (const int axis : {0, 1}) {
      all[i].begin[axis] = begins[axis][i];
      all[i].end[axis] = encoder.sum_of(begins[axis][i], sizes[axis][i]);
    }
  }
  for (const int axis : {0, 1}) add_projection(encoder, all, sizes, axis);
  if (all.size() > encoder.parameters.most_paired_rectangles)
    return encoder.problem.add(Rectangles(std::move(all)));
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) separate_pair(encoder, all[i], all[j]);
  }
}

}  // namespace utvpi::detail::solver
