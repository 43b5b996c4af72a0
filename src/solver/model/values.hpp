// The values of an integer, each with the literal which says that it is taken.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "solver/model/view.hpp"

namespace utvpi::detail::solver {

struct Interval {
  Weight min;
  Weight max;
};

struct ValueLiteral {
  Weight value;
  Literal literal;
};

/// Like std::lower_bound on entries with distinct values, but in constant time if those are consecutive.
template <class Entry>
const Entry* first_from(const Entry* begin, const Entry* end, Weight value) {
  if (begin == end || value <= begin->value) return begin;
  if (value > end[-1].value) return end;
  if (end[-1].value - begin->value == end - begin - 1) return begin + (value - begin->value);
  return std::partition_point(begin, end, [value](const Entry& each) { return each.value < value; });
}

/// The value literals of one view, in rising order of value. Copies share them.
class Values {
 public:
  using Entries = std::vector<ValueLiteral>;

  /// The entries are those of the view's node.
  Values(View view, std::shared_ptr<const Entries> entries) : view(view), entries_(std::move(entries)) {}

  [[nodiscard]] std::size_t size() const { return entries_->size(); }
  [[nodiscard]] Wide value(std::size_t place) const { return (*entries_)[place].value + view.offset; }
  [[nodiscard]] Literal literal(std::size_t place) const { return (*entries_)[place].literal; }
  /// The place of the least value that is at least this one, or else the last place.
  [[nodiscard]] std::size_t nearest_place(Wide value) const {
    const ValueLiteral* begin = entries_->data();
    return first_from(begin, begin + size() - 1, as_bound(value - view.offset)) - begin;
  }
  /// kFalse for a value that the view does not have.
  [[nodiscard]] Literal is(Wide value) const {
    const Weight own = as_bound(value - view.offset);
    const ValueLiteral* end = entries_->data() + size();
    const ValueLiteral* found = first_from(entries_->data(), end, own);
    return found != end && found->value == own ? found->literal : kFalse;
  }

  View view;

 private:
  std::shared_ptr<const Entries> entries_;
};

}  // namespace utvpi::detail::solver
