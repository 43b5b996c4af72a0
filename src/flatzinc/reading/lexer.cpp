#include "flatzinc/reading/lexer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>

#include "flatzinc/input_error.hpp"

namespace utvpi::detail::flatzinc {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

constexpr auto kInName = [] {
  std::array<bool, 256> table{};
  for (char c = '0'; c <= 'z'; ++c) {
    table[static_cast<unsigned char>(c)] = is_digit(c) || c >= 'a' || (c >= 'A' && c <= 'Z') || c == '_';
  }
  return table;
}();

bool in_name(char c) { return kInName[static_cast<unsigned char>(c)]; }

bool is_wide_encoding(std::string_view text) {
  return text.size() > 1 && (text[0] == '\0') != (text[1] == '\0');
}

}  // namespace

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  std::string shown(text.substr(0, kLongest));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
  return "'" + shown + (text.size() > kLongest ? "...'" : "'");
}

std::string out_of_range(std::string_view number) {
  if (number.ends_with("infinity"))
    return "infinity can end a range, but is not a number: use a finite bound";
  const std::string limit = std::to_string(kValueLimit);
  return "the integer " + in_quotes(number) + " is outside the supported range -" + limit + ".." + limit;
}

Lexer::Lexer(std::string_view text) : start_(text.data()), next_(start_), end_(start_ + text.size()) {
  if (is_wide_encoding(text))
    throw InputError("the input looks like UTF-16 with no byte-order mark; save it as UTF-8");
  while (std::string_view(next_, end_ - next_).starts_with(kByteOrderMark)) next_ += kByteOrderMark.size();
  advance();
  if (token_ != Token::OpenBrace) return;
  Lexer ahead = *this;
  ahead.advance();
  if (ahead.token_ == Token::String) {
    throw InputError(
        "the input is JSON, and this solver reads FlatZinc as text only: compile the model with "
        "'minizinc -c --solver utvpi', without '--fzn-format json'");
  }
}

bool Lexer::before_dots() const {
  if (peek() == ',' || peek() == ']' || peek() == ')') return false;
  Lexer ahead = *this;
  ahead.skip_blanks();
  return ahead.peek() == '.';
}

void Lexer::skip_block_comment() {
  const std::string_view rest(next_, end_ - next_);
  const std::size_t close = rest.find("*/", 2);
  if (close == std::string_view::npos) fail("the comment " + in_quotes(rest) + " is not closed");
  line_ += std::count(next_, next_ + close, '\n');
  next_ += close + 2;
}

void Lexer::skip_blanks() {
  while (next_ != end_) {
    const char c = *next_;
    if (c == '/' && peek(1) == '*') {
      skip_block_comment();
      continue;
    }
    if (c > '%') return;
    if (c == '%') {
      while (next_ != end_ && *next_ != '\n' && *next_ != '\r') ++next_;
      continue;
    }
    if (c == '\n' || (c == '\r' && peek(1) != '\n')) {
      ++line_;
    } else if (c != ' ' && c != '\t' && c != '\r' && c != '\f') {
      return;
    }
    ++next_;
  }
}

void Lexer::advance() {
  const std::uint32_t last_line = line_;
  if (peek() <= '%' || peek() == '/') skip_blanks();  // most tokens follow the last one at once
  start_ = next_;
  if (next_ == end_) {
    token_ = Token::End;
    line_ = last_line;
    return;
  }
  const char c = *next_;
  switch (c) {
    case ';':
    case ',':
    case '|':
    case '=':
    case '(':
    case ')':
    case '[':
    case ']':
    case '{':
    case '}':
      token_ = static_cast<Token>(c);
      ++next_;
      return;
    case ':':
      token_ = peek(1) == ':' ? Token::ColonColon : Token::Colon;
      next_ += token_ == Token::Colon ? 1 : 2;
      return;
    case '"':
    case '\'':
      return scan_quoted(c);
    default:
      break;
  }
  if (is_digit(c) || (c == '-' && is_digit(peek(1)))) return scan_number();
  if (c == '.' && peek(1) == '.') {
    token_ = Token::DotDot;
    next_ += 2;
    return;
  }
  if (c == '<' && peek(1) == '>') {
    token_ = Token::Absent;
    next_ += 2;
    return;
  }
  if ((c == 'i' || c == '-' || c == '+') && scan_infinity()) return;
  if (!in_name(c)) refuse_character();
  const char* last = next_;
  while (last != end_ && in_name(*last)) ++last;
  next_ = last;
  token_ = Token::Name;
}

bool Lexer::scan_infinity() {
  constexpr std::string_view kWord = "infinity";
  const std::ptrdiff_t sign = *next_ == 'i' ? 0 : 1;
  const std::ptrdiff_t length = sign + std::ssize(kWord);
  if (!std::string_view(next_ + sign, end_).starts_with(kWord) || in_name(peek(length))) return false;
  real_ = (*next_ == '-' ? -1 : 1) * std::numeric_limits<double>::infinity();
  token_ = Token::Infinity;
  next_ += length;
  return true;
}

void Lexer::skip_digits() {
  while (is_digit(peek())) ++next_;
}

void Lexer::scan_number() {
  const bool negative = *next_ == '-';
  if (negative) ++next_;
  int base = 10;
  if (peek() == '0' && (peek(1) == 'x' || peek(1) == 'o')) {
    base = peek(1) == 'x' ? 16 : 8;
    next_ += 2;
  }
  const char* digits = next_;
  std::uint64_t magnitude = 0;
  const auto [last, error] = std::from_chars(digits, end_, magnitude, base);
  next_ = last;
  if (base == 10 && scan_float()) return;
  if (last == digits) fail("the number " + in_quotes(text()) + " has no digits");
  if (error != std::errc() || magnitude > kValueLimit) {
    real_ = 0;
    for (; digits != last; ++digits) {
      const int lower_case = *digits | ' ';
      const int digit = is_digit(*digits) ? *digits - '0' : lower_case - 'a' + 10;
      real_ = std::min(real_ * base + digit, std::numeric_limits<double>::max());
    }
    if (negative) real_ = -real_;
    token_ = Token::LargeInt;
    return;
  }
  token_ = Token::Int;
  integer_ = negative ? -static_cast<Integer>(magnitude) : static_cast<Integer>(magnitude);
  saw_wide_integer_ |= magnitude > kGecodeLimit;
}

// Scans the fraction and the exponent after the integer part. Returns false if there is neither.
bool Lexer::scan_float() {
  const char* whole_end = next_;
  if (peek() == '.' && is_digit(peek(1))) {
    ++next_;
    skip_digits();
  }
  if (peek() == 'e' || peek() == 'E') {
    const int prefix = peek(1) == '+' || peek(1) == '-' ? 2 : 1;
    if (is_digit(peek(prefix))) {
      next_ += prefix;
      skip_digits();
    }
  }
  if (next_ == whole_end) return false;
  real_ = std::strtod(std::string(text()).c_str(), nullptr);
  if (!std::isfinite(real_)) fail("the float " + in_quotes(text()) + " is outside the range of a double");
  token_ = Token::Float;
  return true;
}

void Lexer::scan_quoted(char quote) {
  token_ = quote == '"' ? Token::String : Token::Name;
  for (++next_; peek() != quote; ++next_) {
    if (token_ == Token::String && peek() == '\\') ++next_;
    if (next_ == end_ || *next_ == '\n') fail("the quotation " + in_quotes(text()) + " is not closed");
  }
  ++next_;
}

std::string Lexer::string() const {
  std::string content;
  for (const char* c = start_ + 1; c != next_ - 1; ++c) {
    if (*c != '\\') {
      content += *c;
    } else {
      ++c;
      const bool hex = *c == 'x';
      const char* const digits = hex ? c + 1 : c;
      unsigned code = 0;
      const char* const last = digits + std::min<std::ptrdiff_t>(hex ? 2 : 3, next_ - 1 - digits);
      if (const char* after = std::from_chars(digits, last, code, hex ? 16 : 8).ptr; after != digits) {
        content += static_cast<char>(code);
        c = after - 1;
      } else {
        content += *c == 'n' ? '\n' : *c == 't' ? '\t' : *c == 'r' ? '\r' : *c;
      }
    }
  }
  return content;
}

void Lexer::refuse_character() const {
  const auto byte = static_cast<unsigned char>(*next_);
  if (byte > ' ' && byte <= '~') fail("syntax error: unexpected character " + in_quotes({next_, 1}));
  std::array<char, 8> hex{};
  std::snprintf(hex.data(), hex.size(), "0x%02X", byte);
  fail(std::string("syntax error: unexpected byte ") + hex.data() +
       "; outside comments and strings, FlatZinc is ASCII text");
}

void Lexer::expect(std::string_view word) {
  if (!accept(word)) unexpected(in_quotes(word));
}

std::string_view Lexer::expect_name() {
  const std::string_view name = text();
  expect(Token::Name);
  return name;
}

Integer Lexer::expect_integer() {
  if (token_ == Token::LargeInt || token_ == Token::Infinity) fail(out_of_range(text()));
  const Integer value = integer_;
  expect(Token::Int);
  return value;
}

void Lexer::fail(const std::string& message) const { throw InputError(message, line_); }

void Lexer::unexpected(const std::string& wanted) const {
  if (token_ == Token::End)
    fail("syntax error: unexpected end of file (is it truncated?); expected " + wanted);
  fail("syntax error: expected " + wanted + " but found " + in_quotes(text()));
}

void Lexer::unexpected(Token wanted) const {
  if (wanted == Token::Name) unexpected("a name");
  if (wanted == Token::Int) unexpected("an integer");
  unexpected(in_quotes(wanted == Token::DotDot ? ".." : std::string(1, static_cast<char>(wanted))));
}

}  // namespace utvpi::detail::flatzinc
