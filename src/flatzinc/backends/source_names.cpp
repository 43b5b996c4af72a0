#include "flatzinc/backends/source_names.hpp"

#include <algorithm>
#include <charconv>
#include <string_view>
#include <vector>

namespace utvpi::detail::flatzinc {
namespace {

/// One step of an mzn_path: file|line|column|line|column|kind|detail;
struct PathStep {
  std::string_view file;
  std::string_view line;
  std::string_view kind;  // for a generator, its assignment
  std::string_view detail;
};

std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

std::uint32_t number_of(std::string_view digits) {
  std::uint32_t number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

std::vector<PathStep> steps_of(std::string_view path) {
  std::vector<PathStep> steps;
  while (!path.empty()) {
    std::string_view fields = take_until(path, ';');
    PathStep step;
    step.file = take_until(fields, '|');
    step.line = take_until(fields, '|');
    for (int skipped = 0; skipped < 3; ++skipped) take_until(fields, '|');
    step.kind = take_until(fields, '|');
    step.detail = fields;
    if (!step.kind.empty()) steps.push_back(step);
  }
  return steps;
}

std::string subscripts(const Output& output, std::size_t position) {
  std::string text;
  for (auto range = output.index_sets.rbegin(); range != output.index_sets.rend(); ++range) {
    const auto extent = static_cast<std::size_t>(std::int64_t{range->max} - range->min + 1);
    const std::int64_t index = range->min + static_cast<std::int64_t>(position % extent);
    text.insert(0, std::to_string(index) + (text.empty() ? "" : ","));
    position /= extent;
  }
  return text.empty() ? text : '[' + text + ']';
}

}  // namespace

SourceNames::SourceNames(const Model& model) : model_(model) {
  // MiniZinc 2.9 also makes up a name for each array whose indices are not 1..n.
  const auto is_made_up = [](const Output& output) { return output.name.starts_with("X_INTRODUCED_"); };
  for (const Output& output : model.outputs) {
    if (output.value.is_variable() && !is_made_up(output))
      printed_.try_emplace(output.value.number, Printed{&output, 0});
  }
  for (const Output& output : model.outputs) {
    if (output.value.kind == Value::Kind::Array && !is_made_up(output)) add_array(output);
  }
  for (const Output& output : model.declared_arrays) add_array(output);
}

void SourceNames::add_array(const Output& output) {
  const auto items = model_.items(output.value);
  for (std::size_t position = 0; position < items.size(); ++position) {
    if (items[position].is_variable())
      printed_.try_emplace(items[position].number, Printed{&output, position});
  }
}

std::string_view SourceNames::text_of(Slice annotations, std::string_view name) const {
  const Call* call = model_.annotation(annotations, name);
  if (call == nullptr || call->arguments.size != 1) return {};
  const Value argument = model_.items(call->arguments).front();
  return argument.kind == Value::Kind::String ? model_.strings[argument.number] : std::string_view();
}

std::string SourceNames::variable(std::uint32_t index) const {
  if (const auto printed = printed_.find(index); printed != printed_.end()) {
    return printed->second.output->name + subscripts(*printed->second.output, printed->second.position);
  }
  const Variable& variable = model_.variables[index];
  if (!variable.name.starts_with("X_INTRODUCED_")) return variable.name;
  const std::vector<PathStep> steps = steps_of(text_of(variable.annotations, "mzn_path"));
  if (steps.size() == 2 && steps[0].kind == "id" && steps[1].kind == "il") {
    return std::string(steps[0].detail) + "[#" + std::to_string(number_of(steps[1].detail) + 1) + ']';
  }
  if (steps.empty()) return variable.name;
  // An introduced variable is named after the user's call that made it, with its number to tell two apart:
  // `<max 17 at plan.mzn:8>`.
  std::string_view call = "value";
  for (const PathStep& step : steps) {
    if (step.file == steps.front().file && (step.kind == "ca" || step.kind == "id")) call = step.detail;
  }
  call.remove_prefix(call.find('@') + 1);  // an overloaded name has a prefix
  std::string_view number = std::string_view(variable.name).substr(std::string_view("X_INTRODUCED_").size());
  return '<' + std::string(call) + ' ' + std::string(take_until(number, '_')) + " at " +
         location(variable.annotations).text() + '>';
}

std::string SourceNames::declaration(std::uint32_t index) const {
  const std::string name = variable(index);
  return name.starts_with('<') || name.starts_with("X_INTRODUCED_") ? "" : name.substr(0, name.find('['));
}

Citation SourceNames::cite(const Constraint& constraint) const {
  Citation citation{.location = location(constraint.annotations)};
  for (const std::string_view name : {item_name(constraint), expression_name(constraint)}) {
    if (!name.empty()) citation.names.emplace_back(name);
  }
  if (citation.names.empty() && citation.location.file.empty()) citation.location.line = constraint.line;
  return citation;
}

// A path starts at the user's item and may go on into libraries, whose lines would mean nothing to them.
SourceLocation SourceNames::location(Slice annotations) const {
  const std::vector<PathStep> steps = steps_of(text_of(annotations, "mzn_path"));
  if (steps.empty() || steps.front().file.empty()) return {};
  const PathStep& item = steps.front();
  SourceLocation location{.file = std::string(item.file.substr(item.file.find_last_of('/') + 1)),
                          .item_line = number_of(item.line)};
  for (const PathStep& step : steps) {
    if (step.file != item.file) continue;
    location.line = number_of(step.line);
    if (step.kind.find('=') != std::string_view::npos) location.loops.emplace_back(step.kind);
  }
  return location;
}

std::string_view SourceNames::item(Slice annotations) const {
  std::string_view path = text_of(annotations, "mzn_path");
  return take_until(path, ';');
}

}  // namespace utvpi::detail::flatzinc
