#include "solver/constraints/table.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

Rows::Rows(std::vector<Weight> cells, std::size_t width) : cells_(std::move(cells)), values_(width) {
  std::size_t all_values = 0;
  for (std::size_t column = 0; column < width; ++column) {
    std::vector<Weight>& values = values_[column];
    for (std::size_t row = 0; row < count(); ++row) values.push_back(cell(row, column));
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    all_values += values.size();
  }
  constexpr std::size_t kMostWordsPerCell = 8;
  constexpr std::size_t kAlwaysAffordable = 1U << 23U;
  if (all_values * words() > std::max(kMostWordsPerCell * cells_.size(), kAlwaysAffordable)) return;
  for (std::size_t column = 0; column < width; ++column) {
    std::vector<std::uint64_t>& bits = bits_.emplace_back(values_[column].size() * words());
    for (std::size_t row = 0; row < count(); ++row)
      bits[place_of(row, column) * words() + row / 64] |= std::uint64_t{1} << row % 64;
  }
}

std::size_t Rows::place_of(std::size_t row, std::size_t column) const {
  const std::vector<Weight>& values = values_[column];
  return std::ranges::lower_bound(values, cell(row, column)) - values.begin();
}

Table::Table(const std::vector<Values>& integers, std::shared_ptr<const Rows> rows) : rows_(std::move(rows)) {
  for (std::size_t column = 0; column < integers.size(); ++column) {
    std::vector<Option>& options = columns_.emplace_back().options;
    for (const Weight value : rows_->values(column))
      options.push_back({integers[column].is(value), rows_->bits(column, options.size())});
  }
}

std::vector<Use> Table::uses() const {
  std::vector<Use> all;
  for (const Column& column : columns_) {
    for (const Option& option : column.options) all.push_back({option.taken.node, Role::Implied});
  }
  return all;
}

void Table::subscribe(const Box& /*root*/, Subscription& subscription) {
  for (std::uint32_t index = 0; index < columns_.size(); ++index) {
    for (const Option& option : columns_[index].options) subscription.track((!option.taken).node, index);
  }
}

void Table::read_column(State& state, Column& column) {
  column.allowed.assign(rows_->words(), 0);
  for (const Option& option : column.options) {
    if (state.holds(!option.taken)) continue;
    state.charge(column.allowed.size() / 4);
    for (std::size_t word = 0; word < column.allowed.size(); ++word)
      column.allowed[word] |= option.rows[word];
  }
}

void Table::list_live_words() {
  live_words_.clear();
  for (std::uint32_t word = 0; word < live_.size(); ++word) {
    if (live_[word] != 0) live_words_.push_back(word);
  }
}

bool Table::propagate(State& state, const News& news) {
  for (const std::uint32_t index : news.changes) read_column(state, columns_[index]);
  live_ = columns_.front().allowed;
  for (const Column& column : std::span(columns_).subspan(1)) {
    for (std::size_t word = 0; word < live_.size(); ++word) live_[word] &= column.allowed[word];
  }
  state.charge(live_.size() * (4 + columns_.size()) / 4);
  list_live_words();
  if (live_words_.empty()) return state.set_lazily(kFalse, {static_cast<std::uint32_t>(columns_.size())});
  for (std::uint32_t index = 0; index < columns_.size(); ++index) {
    if (!close_unsupported(state, index)) return false;
  }
  return true;
}

bool Table::close_unsupported(State& state, std::uint32_t index) {
  for (Option& option : columns_[index].options) {
    const auto supports = [&](std::uint32_t word) { return (option.rows[word] & live_[word]) != 0; };
    if (state.holds(!option.taken) || supports(option.support)) continue;
    const auto found = std::ranges::find_if(live_words_, supports);
    state.charge(found - live_words_.begin());
    if (found != live_words_.end()) {
      option.support = *found;
    } else if (!state.set_lazily(!option.taken, {index, &option - columns_[index].options.data()})) {
      return false;
    }
  }
  return true;
}

bool Table::meets_live(const std::uint64_t* rows) const {
  return std::ranges::any_of(live_words_,
                             [&](std::uint32_t word) { return (rows[word] & live_[word]) != 0; });
}

void Table::keep_live(const std::uint64_t* rows, bool among) {
  for (const std::uint32_t word : live_words_) live_[word] &= among ? rows[word] : ~rows[word];
  std::erase_if(live_words_, [&](std::uint32_t word) { return live_[word] == 0; });
}

// Values removed at the root need no literal. For a fixed column, [x = v] replaces three or more [x != w].
void Table::explain(const State::Past& past, Literal /*literal*/, const Hint& hint, Literals& because) {
  live_.assign(rows_->words(), ~std::uint64_t{0});
  live_.back() >>= 64 * live_.size() - rows_->count();
  list_live_words();
  if (hint.item < columns_.size()) keep_live(columns_[hint.item].options[hint.from].rows, true);
  for (const Column& column : columns_) {
    for (const Option& option : column.options) {
      if (past.now().root().holds(!option.taken)) keep_live(option.rows, false);
    }
  }
  for (std::uint32_t index = 0; index < columns_.size() && !live_words_.empty(); ++index) {
    if (index == hint.item) continue;
    const std::size_t first = because.size();
    const Option* taken = nullptr;
    for (const Option& option : columns_[index].options) {
      if (past.holds(option.taken)) taken = &option;
      if (!past.holds(!option.taken) || !meets_live(option.rows)) continue;
      because.push_back(!option.taken);
      keep_live(option.rows, false);
    }
    if (taken == nullptr || because.size() - first < 3) continue;
    because.resize(first);
    because.push_back(taken->taken);
  }
}

bool Table::rules_out(const Box& box) const {
  for (std::size_t row = 0; row < rows_->count(); ++row) {
    bool possible = true;
    for (std::size_t index = 0; index < columns_.size(); ++index) {
      for (std::size_t place = 0; possible && place < columns_[index].options.size(); ++place) {
        const Literal taken = columns_[index].options[place].taken;
        possible = !box.holds(rows_->values(index)[place] == rows_->cell(row, index) ? !taken : taken);
      }
    }
    if (possible) return false;
  }
  return true;
}

}  // namespace utvpi::detail::solver
