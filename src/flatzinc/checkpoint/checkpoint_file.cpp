#include "flatzinc/checkpoint/checkpoint_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "flatzinc/checkpoint/checkpoint_text.hpp"
#include "flatzinc/output/sink.hpp"
#include "flatzinc/reading/input_file.hpp"

namespace utvpi::detail::flatzinc {
namespace {

std::error_code last_error() { return {errno, std::generic_category()}; }

// After a crash of the machine, the file is the old one or the new one.
std::error_code replace_file(const std::filesystem::path& given, std::string_view text) {
  std::error_code error;
  const std::filesystem::path path = std::filesystem::weakly_canonical(given, error);
  if (error) return error;
  const std::string draft = path.string() + '.' + std::to_string(::getpid()) + ".part";
  ::unlink(draft.c_str());
  const int descriptor = ::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0) return last_error();
  error = FileSink(descriptor).write(text);
  if (!error && ::fsync(descriptor) != 0) error = last_error();
  if (::close(descriptor) != 0 && !error) error = last_error();
  if (!error) std::filesystem::rename(draft, path, error);
  if (error) ::unlink(draft.c_str());
  return error;
}

}  // namespace

Progress read_checkpoint(const std::string& path, const Model& model, std::uint64_t digest) {
  try {
    if (std::error_code error;
        exists(std::filesystem::status(path, error)) && !std::filesystem::is_regular_file(path))
      throw BadCheckpoint("is not a regular file");
    return parse_checkpoint(model, digest, read_file(path == "-" ? "./-" : path));
  } catch (const BadCheckpoint& error) {
    throw std::runtime_error("the file '" + path + "' " + error.what() + ", so it is left as it is");
  } catch (const InputError& error) {
    throw std::runtime_error(error.what());
  }
}

CheckpointFile::CheckpointFile(std::string path, const Model& model, std::uint64_t digest)
    : path_(std::move(path)), model_(model), digest_(digest) {
  // A bound may hold only within the range that one search gives to a `var int`.
  keeps_bound_ = std::none_of(model.variables.begin(), model.variables.end(),
                              [](const Variable& variable) { return variable.unbounded; });
  if (std::error_code ignored; std::filesystem::exists(path_, ignored))
    kept_ = read_checkpoint(path_, model, digest);
  write(kept_);
}

void CheckpointFile::keep(Progress progress) {
  const bool has_better =
      progress.solution &&
      (!kept_.solution || (model_.goal != Goal::Satisfy &&
                           cost_of(model_, *progress.solution) < cost_of(model_, *kept_.solution)));
  progress.least_cost = keeps_bound_ ? std::max(progress.least_cost, kept_.least_cost) : std::nullopt;
  if (!has_better && progress.least_cost == kept_.least_cost) return;
  if (!has_better) progress.solution = kept_.solution;
  write(progress);
  kept_ = std::move(progress);
}

void CheckpointFile::write(const Progress& progress) const {
  if (const std::error_code error = replace_file(path_, format_checkpoint(model_, digest_, progress)))
    throw std::runtime_error("cannot write the checkpoint '" + path_ + "': " + error.message());
}

}  // namespace utvpi::detail::flatzinc
