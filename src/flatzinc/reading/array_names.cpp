#include "flatzinc/reading/array_names.hpp"

#include <algorithm>
#include <regex>
#include <sstream>

namespace utvpi::detail::flatzinc {

void read_array_names(std::string ozn, Model& model) {
  // Longer lines hold data, and would overflow the stack in std::regex.
  constexpr std::size_t kLongestLine = 1000;
  // array [Job,Step] of int: start = array2d(1..5,1..4,X_INTRODUCED_32_);
  const std::regex declaration(
      R"(array .*?: ('[^']*'|\w+).* = array\dd\(((?:-?\d{1,9}\.\.-?\d{1,9},)+)(\w+)\);\s*)");
  const std::regex range(R"((-?\d+)\.\.(-?\d+))");
  std::ranges::replace(ozn, '\r', '\n');
  std::istringstream lines(ozn);
  std::smatch parts;
  for (std::string line; std::getline(lines, line);) {
    if (line.size() > kLongestLine || !std::regex_match(line, parts, declaration)) continue;
    const auto output = std::ranges::find(model.outputs, parts.str(3), &Output::name);
    if (output == model.outputs.end() || output->value.kind != Value::Kind::Array) continue;
    Output declared{parts.str(1), output->value, {}};
    double size = 1;
    for (std::sregex_iterator each(parts[2].first, parts[2].second, range); each != std::sregex_iterator();
         ++each) {
      const Range indices{std::stoll(each->str(1)), std::stoll(each->str(2))};
      size *= static_cast<double>(std::max<Integer>(indices.max - indices.min + 1, 0));
      declared.index_sets.push_back(indices);
    }
    if (size == static_cast<double>(model.items(output->value).size()))
      model.declared_arrays.push_back(std::move(declared));
  }
}

}  // namespace utvpi::detail::flatzinc
