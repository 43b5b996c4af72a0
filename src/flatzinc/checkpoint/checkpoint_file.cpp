#include "flatzinc/checkpoint/checkpoint_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "flatzinc/checkpoint/checkpoint_text.hpp"
#include "flatzinc/output/paths.hpp"
#include "flatzinc/output/sink.hpp"
#include "flatzinc/reading/input_file.hpp"

namespace utvpi::detail::flatzinc {
namespace {

std::error_code last_error() { return {errno, std::generic_category()}; }

/// Creates a file with the mode and, as far as this user may give them, the owner and group of `original`.
/// Returns its descriptor, or -1.
int create_like(const std::string& path, const std::filesystem::path& original) {
  struct stat old {};
  const bool has_original = ::stat(original.c_str(), &old) == 0;
  const int descriptor =
      ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, has_original ? 0600 : 0666);
  if (descriptor < 0 || !has_original) return descriptor;
  const bool keeps_group =
      ::fchown(descriptor, old.st_uid, old.st_gid) == 0 || ::fchown(descriptor, ::geteuid(), old.st_gid) == 0;
  // Another group must not gain the rights of the old one. A file system with no modes refuses this.
  ::fchmod(descriptor, old.st_mode & (S_IRWXU | S_IRWXO | (keeps_group ? S_IRWXG : 0)));
  return descriptor;
}

/// A rename is durable only once the folder has been synced.
std::error_code sync_folder(const std::filesystem::path& folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  const std::error_code error =
      descriptor >= 0 && ::fsync(descriptor) == 0 ? std::error_code() : last_error();
  if (descriptor >= 0) ::close(descriptor);
  // The folder may be one that cannot be listed, or on a file system that syncs no folders.
  const bool is_impossible = error == std::errc::permission_denied || error == std::errc::invalid_argument;
  return is_impossible ? std::error_code() : error;
}

// Writes a temporary file and renames it, so that a crash leaves the old text or the new. A symbolic link is
// followed, not replaced.
std::error_code replace_file(const std::filesystem::path& given, std::string_view text) {
  std::error_code error;
  const std::filesystem::path path = file_behind(given, error);
  if (error) return error;
  const std::string draft = path.string() + '.' + std::to_string(::getpid()) + ".part";
  ::unlink(draft.c_str());
  const int descriptor = create_like(draft, path);
  if (descriptor < 0) return last_error();
  error = FileSink(descriptor).write(text);
  if (!error && ::fsync(descriptor) != 0) error = last_error();
  if (::close(descriptor) != 0 && !error) error = last_error();
  if (!error) std::filesystem::rename(draft, path, error);
  if (!error) return sync_folder(path.parent_path());
  ::unlink(draft.c_str());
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
