// The 64-bit FNV-1a hash, which is the same on all machines. It is not cryptographic.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>

namespace utvpi::detail::solver {

class Digest {
 public:
  Digest& add_text(std::string_view text) {
    for (const char letter : text) add_byte(static_cast<unsigned char>(letter));
    return *this;
  }
  Digest& add(std::initializer_list<std::int64_t> numbers) {
    for (const std::int64_t number : numbers) {
      for (unsigned shift = 0; shift < 64; shift += 8) add_byte(static_cast<std::uint64_t>(number) >> shift);
    }
    return *this;
  }
  [[nodiscard]] std::uint64_t value() const { return value_; }

 private:
  void add_byte(std::uint8_t byte) { value_ = (value_ ^ byte) * 0x100000001b3; }

  std::uint64_t value_ = 0xcbf29ce484222325;
};

}  // namespace utvpi::detail::solver
