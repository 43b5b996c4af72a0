#include "flatzinc/reading/lexer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "flatzinc/reading/reader.hpp"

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

Lexer::Lexer(std::string_view text) : start_(text.data()), next_(start_), end_(start_ + text.size()) {
  if (is_wide_encoding(text))
    throw InputError("the input looks like UTF-16 with no byte-order mark; save it as UTF-8");
  while (std::string_view(next_, end_ - next_).starts_with(kByteOrderMark)) next_ += kByteOrderMark.size();
  advance();
}

void Lexer::skip_blanks() {
  while (next_ != end_) {
    const char c = *next_;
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
  skip_blanks();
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
  if (!in_name(c)) refuse_character();
  const char* last = next_;
  while (last != end_ && in_name(*last)) ++last;
  next_ = last;
  token_ = Token::Name;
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
  std::uint32_t magnitude = 0;
  const auto [last, error] = std::from_chars(digits, end_, magnitude, base);
  next_ = last;
  if (base == 10 && scan_float()) return;
  if (last == digits) fail("the number " + in_quotes(text()) + " has no digits");
  if (error != std::errc() || magnitude > kIntegerLimit) {
    const std::string limit = std::to_string(kIntegerLimit);
    fail("the integer " + in_quotes(text()) + " is outside the supported range -" + limit + ".." + limit);
  }
  token_ = Token::Int;
  integer_ = negative ? -static_cast<int>(magnitude) : static_cast<int>(magnitude);
}

// Goes on from the end of the whole part.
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
      content += *c == 'n' ? '\n' : *c == 't' ? '\t' : *c;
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

int Lexer::expect_integer() {
  const int value = integer_;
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
  if (wanted == Token::Float) unexpected("a float");
  unexpected(in_quotes(wanted == Token::DotDot ? ".." : std::string(1, static_cast<char>(wanted))));
}

}  // namespace utvpi::detail::flatzinc
