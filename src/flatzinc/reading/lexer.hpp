// Splits FlatZinc text into tokens.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Punctuation of one character is that character.
enum class Token : char {
  End,
  Name,
  Int,
  LargeInt,  // beyond kValueLimit; `real` approximates it
  Float,
  Infinity,  // `real` has its sign
  Absent,
  String,
  DotDot,
  ColonColon,
  Colon = ':',
  Semicolon = ';',
  Comma = ',',
  Bar = '|',
  Equals = '=',
  OpenParen = '(',
  CloseParen = ')',
  OpenBracket = '[',
  CloseBracket = ']',
  OpenBrace = '{',
  CloseBrace = '}',
};

/// Looks at one token at a time. Every fault is an InputError at that token's line.
class Lexer {
 public:
  explicit Lexer(std::string_view text);

  [[nodiscard]] Token token() const { return token_; }
  [[nodiscard]] std::string_view text() const { return {start_, static_cast<std::size_t>(next_ - start_)}; }
  [[nodiscard]] std::uint32_t line() const { return line_; }
  [[nodiscard]] Integer integer() const { return integer_; }
  [[nodiscard]] bool saw_wide_integer() const { return saw_wide_integer_; }
  [[nodiscard]] double real() const { return real_; }
  /// The content of a String, with its escapes undone.
  [[nodiscard]] std::string string() const;

  /// Whether the next token is `..`, which may be preceded by blanks.
  [[nodiscard]] bool before_dots() const;

  void advance();

  bool accept(Token token) {
    if (token_ != token) return false;
    advance();
    return true;
  }
  bool accept(std::string_view word) { return text() == word && accept(Token::Name); }

  void expect(Token token) {
    if (!accept(token)) unexpected(token);
  }
  void expect(std::string_view word);
  std::string_view expect_name();
  Integer expect_integer();

  [[noreturn]] void fail(const std::string& message) const;
  [[noreturn]] void unexpected(const std::string& wanted) const;

 private:
  [[noreturn]] void unexpected(Token wanted) const;
  [[nodiscard]] char peek(std::ptrdiff_t ahead = 0) const {
    return ahead < end_ - next_ ? next_[ahead] : '\0';
  }
  void skip_blanks();
  void skip_block_comment();
  void skip_digits();
  bool scan_infinity();
  void scan_number();
  bool scan_float();
  void scan_quoted(char quote);
  [[noreturn]] void refuse_character() const;

  const char* start_;
  const char* next_;
  const char* end_;
  Token token_ = Token::End;
  std::uint32_t line_ = 1;
  Integer integer_ = 0;
  bool saw_wide_integer_ = false;
  double real_ = 0;
};

/// The message for an integer beyond the limit, or for infinity in place of a number.
std::string out_of_range(std::string_view number);

/// `text` in quotes, cut short and without control characters, for a message.
std::string in_quotes(std::string_view text);

}  // namespace utvpi::detail::flatzinc
