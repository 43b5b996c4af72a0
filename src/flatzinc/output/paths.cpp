#include "flatzinc/output/paths.hpp"

#include <stdexcept>

namespace utvpi::detail::flatzinc {
namespace {

namespace fs = std::filesystem;

/// A device or a pipe holds nothing that could be lost.
bool would_overwrite(const fs::path& written, const fs::path& other) {
  if (written.empty() || other.empty()) return false;
  std::error_code error;
  if (fs::exists(written, error))
    return fs::is_regular_file(written, error) && fs::equivalent(written, other, error);
  const fs::path file = file_behind(written, error);
  return !error && file == file_behind(other, error);
}

}  // namespace

fs::path file_behind(const fs::path& path, std::error_code& error) {
  constexpr int kMostLinks = 40;  // as in Linux
  fs::path file = fs::absolute(path, error);
  for (int links = 0; !error; ++links) {
    // This leaves a last link alone if its target is not there yet.
    file = fs::weakly_canonical(file, error);
    if (links == kMostLinks) error = std::make_error_code(std::errc::too_many_symbolic_link_levels);
    if (std::error_code ignored; error || !fs::is_symlink(file, ignored)) break;
    file = file.parent_path() / fs::read_symlink(file, error);
  }
  return file;
}

void refuse_overwriting(const Options& options) {
  const auto refuse = [](const std::string& flag, const std::string& written, const std::string& other,
                         const std::string& role) {
    if (!would_overwrite(written, other)) return;
    throw std::runtime_error(flag + " '" + written + "' would overwrite " + role + "; name another file");
  };
  const std::string model = options.input == "-" ? "/dev/stdin" : options.input;
  refuse("-o", options.output, model, "the model");
  refuse("-o", options.output, options.resume, "the file of --resume");
  refuse("-o", options.output, options.checkpoint, "the file of --checkpoint");
  refuse("-o", options.output, options.explanation_names, "the file of --explain-names");
  refuse("--checkpoint", options.checkpoint, model, "the model");
}

}  // namespace utvpi::detail::flatzinc
