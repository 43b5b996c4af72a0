#include "flatzinc/reading/input_file.hpp"

#include <sys/stat.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <vector>

#include "flatzinc/reading/limits.hpp"

namespace utvpi::detail::flatzinc {
namespace {

InputError unreadable(const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  return InputError("cannot read " + (path == "-" ? "standard input" : "the file '" + path + "'") + ": " +
                    cause);
}

std::string read_text(std::FILE* file, const std::string& path) {
  std::string text;
  struct stat status {};
  if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)) {
    check_text_size(status.st_size);
    text.reserve(status.st_size);
  }
  std::vector<char> block(std::size_t{1} << 16U);
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    check_text_size(text.size() + count);
    text.append(block.data(), count);
    if (text.front() == '\0') break;  // not text, and it may never end
  }
  if (std::ferror(file) != 0) throw unreadable(path);
  return text;
}

}  // namespace

std::string read_file(const std::string& path) {
  if (path == "-") return read_text(stdin, path);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), &std::fclose);
  if (!file) throw unreadable(path);
  return read_text(file.get(), path);
}

}  // namespace utvpi::detail::flatzinc
