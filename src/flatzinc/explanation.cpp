#include "flatzinc/explanation.hpp"

namespace utvpi::detail::flatzinc {

std::string SourceLocation::text() const {
  std::string text;
  if (line != 0) text = (file.empty() ? "FlatZinc line " : file + ':') + std::to_string(line);
  if (!file.empty() && item_line != line) text += " from line " + std::to_string(item_line);
  for (const std::string& loop : loops) text.append(text.empty() ? "" : ", ").append(loop);
  return text;
}

}  // namespace utvpi::detail::flatzinc
