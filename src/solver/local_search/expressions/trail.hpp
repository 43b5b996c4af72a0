// Undo for the local search: all that a move changes is an integer that was written through the trail.
#pragma once

#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail::solver::local {

class Trail {
 public:
  void write(Weight& place, Weight value) {
    if (size_ == entries_.size()) [[unlikely]]
      entries_.resize(2 * size_);
    entries_[size_++] = {&place, place};
    place = value;
  }
  [[nodiscard]] std::size_t size() const { return size_; }
  void undo(std::size_t size) {
    for (std::size_t entry = size_; entry-- > size;) *entries_[entry].place = entries_[entry].value;
    size_ = size;
  }
  void commit() { size_ = 0; }

 private:
  struct Entry {
    Weight* place;
    Weight value;
  };
  std::vector<Entry> entries_ = std::vector<Entry>(1024);
  std::size_t size_ = 0;
};

/// Members that each belong to at most one of some lists, and change lists in constant time.
class TrailedLists {
 public:
  static constexpr Weight kNone = -1;

  TrailedLists() = default;
  TrailedLists(std::size_t lists, std::size_t members) : firsts_(lists, kNone), links_(members) {}

  [[nodiscard]] Weight list_of(std::size_t member) const { return links_[member].list; }
  [[nodiscard]] Weight first(std::size_t list) const { return firsts_[list]; }
  [[nodiscard]] Weight next(Weight member) const { return links_[member].next; }

  /// `list` may be kNone.
  void move(Trail& trail, Weight member, Weight list) {
    Link& link = links_[member];
    if (link.list == list) return;
    if (link.list != kNone) {
      trail.write(link.previous == kNone ? firsts_[link.list] : links_[link.previous].next, link.next);
      if (link.next != kNone) trail.write(links_[link.next].previous, link.previous);
    }
    trail.write(link.list, list);
    if (list == kNone) return;
    trail.write(link.previous, kNone);
    trail.write(link.next, firsts_[list]);
    if (link.next != kNone) trail.write(links_[link.next].previous, member);
    trail.write(firsts_[list], member);
  }

 private:
  struct Link {
    Weight list = kNone;
    Weight previous = kNone;
    Weight next = kNone;
  };
  std::vector<Weight> firsts_;
  std::vector<Link> links_;
};

}  // namespace utvpi::detail::solver::local
