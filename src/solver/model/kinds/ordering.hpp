// Constraints on the order of values, and on permutations. Positions and nodes count from 0.
#pragma once

#include "solver/model/kind.hpp"

namespace utvpi::detail::solver::kinds {

/// x comes before y in a dictionary or, if it is not `strict`, may be the same.
struct LexLess {
  Views x;
  Views y;
  bool strict;

  [[nodiscard]] auto variables() const { return std::tie(x, y); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    return strict ? values_of(values, x) < values_of(values, y)
                  : values_of(values, x) <= values_of(values, y);
  }
  void encode(Encoder& encoder) const;
};

/// The value `later` occurs only after `earlier` has.
struct ValuePrecede {
  Views items;
  Weight earlier;
  Weight later;

  [[nodiscard]] auto variables() const { return std::tie(items); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    for (const Wide value : values_of(values, items)) {
      if (value == later || value == earlier) return value != later;
    }
    return true;
  }
  void encode(Encoder& encoder) const;
};

/// Each value above 1 occurs only after its predecessor has.
struct SeqPrecedeChain {
  Views items;

  [[nodiscard]] auto variables() const { return std::tie(items); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    Wide peak = 0;
    for (const Wide value : values_of(values, items)) {
      if (value > peak + 1) return false;
      peak = std::max(peak, value);
    }
    return true;
  }
  void encode(Encoder& encoder) const;
};

/// x[i] = j exactly if y[j] = i. They are equally long.
struct Inverse {
  Views x;
  Views y;

  [[nodiscard]] auto variables() const { return std::tie(x, y); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    for (Weight i = 0; i < std::ssize(x); ++i) {
      const Wide j = value_of(values, x[i]);
      if (j < 0 || j >= std::ssize(y) || value_of(values, y[static_cast<std::size_t>(j)]) != i) return false;
    }
    return true;
  }
  void encode(Encoder& encoder) const;
};

/// The successors form one cycle. Unless it visits `every_node`, a node may stay out as its own successor.
struct Circuit {
  Views next;
  bool every_node;

  [[nodiscard]] auto variables() const { return std::tie(next); }
  // A walk that first returns after as many steps as there are nodes to visit has seen them all.
  [[nodiscard]] bool holds(const Assignment& values) const {
    std::vector<Wide> visited;
    for (Weight node = 0; node < std::ssize(next); ++node) {
      const Wide successor = value_of(values, next[node]);
      if (successor < 0 || successor >= std::ssize(next)) return false;
      if (every_node || successor != node) visited.push_back(node);
    }
    Wide node = visited.empty() ? 0 : visited.front();
    for (std::size_t step = 1; step <= visited.size(); ++step) {
      node = value_of(values, next[static_cast<std::size_t>(node)]);
      if ((node == visited.front()) != (step == visited.size())) return false;
    }
    return true;
  }
  void encode(Encoder& encoder) const;
};

}  // namespace utvpi::detail::solver::kinds
