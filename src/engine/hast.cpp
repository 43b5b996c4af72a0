// Harvey and Stuckey's dense closure, in O(n^2) for each constraint.
//
// The matrix holds the transitive closure. Tightening only ever halves an entry (-v, v), by the paper's
// lemmas on the tightened closure, so it is done on reading.

#include <algorithm>
#include <array>

#include "engine/reasoner.hpp"
#include "engine/row_update.hpp"

namespace utvpi::detail::engine {
namespace {

class HaSt final : public Reasoner {
 public:
  using Reasoner::Reasoner;

  Status add_newest() override {
    const auto [p, q, d] = system().records().back().inequality;
    if (doubled_rational_bound(p, q) <= 2 * d) return Status::Feasible;
    if (doubled_rational_bound(opposite(p), opposite(q)) < -2 * d) return Status::NoRationalSolution;
    if (sum_of_halves(doubled_bound(opposite(p)), doubled_bound(opposite(q))) < -d) {
      return Status::NoIntegerSolution;
    }
    system().insert_newest();  // for solutions and explanations
    close_over(p, q, d);
    for (Watches::Index index = 0; watches().pending_count() > 0 && index < watches().size(); ++index) {
      if (watches().pending(index) && implies(watches().inequality(index))) watches().mark_implied(index);
    }
    return Status::Feasible;
  }

  void loaded(std::size_t /*first*/) override {
    for (Node from = 0; from < size_; ++from) {
      system().focus(from);
      Weight* cells = row_to_change(from);
      for (Node to = 0; to < size_; ++to) cells[to] = system().distance(from, to);
    }
    check_watches();
  }

  void grown() override {
    const std::size_t nodes = system().node_count();
    if (nodes > stride_) {
      const std::size_t stride = std::max(nodes, stride_ + stride_ / 4);
      std::vector<Weight> cells(stride * stride, kInfinite);
      for (Node from = 0; from < size_; ++from) std::copy_n(row(from), size_, cells.data() + from * stride);
      cells_.swap(cells);
      stride_ = stride;
    }
    for (; size_ < nodes; ++size_) row(size_)[size_] = 0;
    saved_at_.resize(nodes);
  }

  void push() override { scopes_.push_back(saved_.size()); }

  void pop() override {
    for (; saved_.size() > scopes_.back(); saved_.pop_back()) {
      const SavedRow& saved = saved_.back();
      Weight* cells = row(saved.node);
      std::fill(std::copy(saved.cells.begin(), saved.cells.end(), cells), cells + size_, kInfinite);
      saved_at_[saved.node] = saved.saved_at;
    }
    scopes_.pop_back();
  }

 private:
  struct SavedRow {
    Node node;
    std::size_t saved_at;
    std::vector<Weight> cells;
  };

  /// What one of the two new arcs offers.
  struct Detour {
    std::vector<Weight> onward;                 // from its head to each node, by the other new arc too
    std::vector<Node> columns;                  // the nodes that it brings closer to its tail
    std::vector<std::pair<Node, Weight>> rows;  // the nodes that it brings closer to its head, and how close
  };

  Weight* row(Node from) { return cells_.data() + from * stride_; }

  /// The update adds to kInfinite as to any number, which moves it by no more than a path's weight.
  static Weight normalised(Weight cell) { return cell > kInfinite / 2 ? kInfinite : cell; }
  Weight at(Node from, Node to) { return normalised(row(from)[to]); }

  Weight distance(Node from, Node to, Weight limit) override {
    return at(from, to) <= limit ? at(from, to) : kInfinite;
  }
  void focus(Node /*from*/) override {}

  Weight doubled_rational_bound(Node p, Node q) {
    return std::min(plus_or_infinite(at(opposite(q), p), at(opposite(q), p)),
                    plus_or_infinite(at(opposite(p), p), at(opposite(q), q)));
  }

  /// Saves a row the first time it changes in a scope.
  Weight* row_to_change(Node from) {
    if (saved_at_[from] != scopes_.size()) {
      saved_.push_back({from, saved_at_[from], {row(from), row(from) + size_}});
      saved_at_[from] = scopes_.size();
    }
    return row(from);
  }

  /// For the arc from -other to head. A column is read as the mirrored row.
  void prepare(Detour& detour, Node head, Node other, Weight d) {
    detour.onward.assign(row(head), row(head) + size_);
    const Weight turn = at(head, opposite(head));
    if (turn != kInfinite) update_(detour.onward.data(), row(other), turn + d, size_);
    detour.rows.clear();
    detour.columns.clear();
    for (Node node = 0; node < size_; ++node) {
      if (plus_or_infinite(normalised(detour.onward[node]), d) < at(opposite(other), node))
        detour.columns.push_back(node);
      const Weight length = plus_or_infinite(at(other, node), d);
      if (length < at(opposite(head), node)) detour.rows.emplace_back(opposite(node), length);
    }
  }

  void close_over(Node p, Node q, Weight d) {
    prepare(detours_[0], p, q, d);
    prepare(detours_[1], q, p, d);
    if (p == q) detours_[1].rows.clear();
    for (const Detour& detour : detours_) {
      for (const auto& [node, length] : detour.rows) update_row(row_to_change(node), detour, length);
    }
  }

  /// No other column can change, but visiting a few pays only against a whole row at vector speed.
  void update_row(Weight* cells, const Detour& detour, Weight length) {
    constexpr std::size_t kVectorGain = 4;
    if (kVectorGain * detour.columns.size() > size_)
      return update_(cells, detour.onward.data(), length, size_);
    for (const Node column : detour.columns)
      cells[column] = std::min(cells[column], length + detour.onward[column]);
  }

  RowUpdate update_ = best_row_update();
  Node size_ = 0;
  std::size_t stride_ = 0;
  std::vector<Weight> cells_;
  std::array<Detour, 2> detours_;
  std::vector<SavedRow> saved_;
  std::vector<std::size_t> saved_at_;  // the depth at which each row was last saved
  std::vector<std::size_t> scopes_;    // the size of `saved_` at each push
};

}  // namespace

std::unique_ptr<Reasoner> make_hast(System& system, Watches& watches) {
  return std::make_unique<HaSt>(system, watches);
}

}  // namespace utvpi::detail::engine
