#include "flatzinc/reading/number_sets.hpp"

#include <algorithm>
#include <cmath>

namespace utvpi::detail::flatzinc {
namespace {

bool is_truth_value(const Lexer& lexer) { return lexer.text() == "true" || lexer.text() == "false"; }

ExactNumber parse_member(Lexer& lexer, NumberSet& set) {
  const Token token = lexer.token();
  if (token == Token::OpenBrace || !starts_number_set(lexer)) lexer.unexpected("a number");
  ExactNumber value = token == Token::Int ? static_cast<ExactNumber>(lexer.integer()) : lexer.real();
  if (token == Token::Name) value = lexer.text() == "true" ? 1 : 0;
  if (token == Token::LargeInt && set.too_large.empty()) set.too_large = lexer.text();
  set.has_floats |= token == Token::Float;
  set.has_booleans |= token == Token::Name;
  lexer.advance();
  return value;
}

void parse_members(Lexer& lexer, NumberSet& set) {
  while (lexer.token() != Token::CloseBrace) {
    if (lexer.token() == Token::Infinity)
      lexer.fail("infinity can end a range, but is not a member of a set");
    const ExactNumber member = parse_member(lexer, set);
    set.ranges.push_back({member, member});
    if (!lexer.accept(Token::Comma)) break;
  }
  lexer.expect(Token::CloseBrace);
}

void merge_ranges(NumberSet& set) {
  std::vector<ExactRange>& ranges = set.ranges;
  std::erase_if(ranges, [](ExactRange range) {
    return range.min > range.max || (range.min == range.max && std::isinf(range.min));
  });
  std::sort(ranges.begin(), ranges.end(), [](ExactRange a, ExactRange b) { return a.min < b.min; });
  std::size_t kept = 0;
  for (const ExactRange range : ranges) {
    if (kept == 0 || range.min > ranges[kept - 1].max + (set.has_floats ? 0 : 1)) ranges[kept++] = range;
    ranges[kept - 1].max = std::max(ranges[kept - 1].max, range.max);
  }
  ranges.resize(kept);
}

}  // namespace

Ranges NumberSet::integers(Integer limit) const {
  const auto end = [limit](ExactNumber value) {
    return !std::isinf(value) ? static_cast<Integer>(value) : value < 0 ? -limit : limit;
  };
  Ranges result;
  for (const ExactRange range : ranges) {
    if (end(range.min) <= end(range.max)) result.push_back({end(range.min), end(range.max)});
  }
  return result;
}

bool NumberSet::is_infinite() const {
  return !ranges.empty() && (std::isinf(ranges.front().min) || std::isinf(ranges.back().max));
}

bool starts_number_set(const Lexer& lexer) {
  const Token token = lexer.token();
  return token == Token::Int || token == Token::LargeInt || token == Token::Float ||
         token == Token::Infinity || token == Token::OpenBrace || is_truth_value(lexer);
}

NumberSet parse_number_set(Lexer& lexer) {
  NumberSet set;
  bool first = true;
  do {
    if (lexer.accept(Token::OpenBrace)) {
      parse_members(lexer, set);
    } else {
      const std::string_view text = lexer.text();
      const ExactNumber min = parse_member(lexer, set);
      if (first && lexer.token() != Token::DotDot) {
        set.ranges = {{min, min}};
        set.lone = true;
        if (std::isinf(min)) set.too_large = text;
        return set;
      }
      lexer.expect(Token::DotDot);
      set.ranges.push_back({min, parse_member(lexer, set)});
    }
    first = false;
  } while (lexer.accept("union"));
  merge_ranges(set);
  if (set.has_floats) set.too_large = {};
  return set;
}

}  // namespace utvpi::detail::flatzinc
