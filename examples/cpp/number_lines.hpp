// Reads a file of integers line by line, as people save such files: with a byte-order mark or in UTF-16, with
// any line ends, tabs, blank lines, comments, and a title above the numbers.
#pragma once

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

class NumberLines {
 public:
  explicit NumberLines(const std::string& path) : path_(path) {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error("cannot read " + path + ": " + std::strerror(errno));
    if (std::filesystem::is_directory(path)) throw std::runtime_error(path + " is a folder");
    std::ostringstream bytes;
    bytes << file.rdbuf();
    text_.str(plain_text(bytes.str()));
  }

  /// Moves to the next line of numbers, which is to hold `what`.
  void next_line(const std::string& what) {
    if (!advance()) refuse("the file ends before " + what);
  }

  /// The next number on this line.
  int number(const std::string& what, int least, int most) {
    if (at_end_of_line()) refuse("the line ends before " + what);
    const std::string& word = words_[used_++];
    long long value = 0;
    if (!parse(word, value)) refuse(what + " must be an integer, not '" + word.substr(0, 40) + "'");
    if (value < least || value > most) {
      const std::string range = "from " + std::to_string(least) + " to " + std::to_string(most);
      refuse(what + " must be " + (least == most ? std::to_string(least) : range) + ", not " + word);
    }
    return static_cast<int>(value);
  }

  [[nodiscard]] bool at_end_of_line() const { return used_ == words_.size(); }

  void expect_end_of_line(const std::string& what) const {
    if (!at_end_of_line()) refuse("unexpected '" + words_[used_].substr(0, 40) + "' after " + what);
  }

  void expect_end_of_file(const std::string& what) {
    if (advance()) refuse("there is more after " + what);
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw std::runtime_error(path_ + ", line " + std::to_string(std::max(line_, 1)) + ": " + cause);
  }

 private:
  [[nodiscard]] std::string from_utf16(std::string bytes) const {
    std::string text(2 * bytes.size(), '\0');
    char* from = bytes.data();
    char* to = text.data();
    std::size_t unread = bytes.size();
    std::size_t room = text.size();
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    iconv(converter, &from, &unread, &to, &room);
    iconv_close(converter);
    if (unread != 0) throw std::runtime_error(path_ + " is not valid UTF-16");
    return text.substr(0, text.size() - room);
  }

  [[nodiscard]] std::string plain_text(std::string bytes) const {
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) bytes = from_utf16(bytes);
    // A byte-order mark, no-break spaces, the end mark of DOS, and the brackets around a time lag.
    for (const char* blank : {"\xEF\xBB\xBF", "\xC2\xA0", "\xA0", "\x1A", "[", "]"}) {
      for (auto at = bytes.find(blank); at != std::string::npos; at = bytes.find(blank, at)) {
        std::fill_n(&bytes[at], std::strlen(blank), ' ');
      }
    }
    if (bytes.find('\n') == std::string::npos) std::replace(bytes.begin(), bytes.end(), '\r', '\n');
    return bytes;
  }

  static bool parse(const std::string& word, long long& value) {
    const char* const end = word.data() + word.size();
    const auto result = std::from_chars(word.data(), end, value);
    return result.ec == std::errc() && result.ptr == end;
  }

  bool advance() {
    for (std::string line; std::getline(text_, line);) {
      ++line_;
      std::istringstream words(line.substr(0, std::min(line.find_first_of("#%"), line.find("//"))));
      words_.assign(std::istream_iterator<std::string>(words), {});
      used_ = 0;
      if (words_.empty() || words_[0].starts_with("++")) continue;  // OR-Library rules off with plus signs
      long long value = 0;
      past_title_ |= parse(words_[0], value);
      if (past_title_) return true;
    }
    return false;
  }

  std::string path_;
  std::istringstream text_;
  int line_ = 0;
  bool past_title_ = false;
  std::vector<std::string> words_;
  std::size_t used_ = 0;
};
