#include "solver/support/parameters.hpp"

#include <charconv>
#include <iomanip>
#include <sstream>
#include <stdexcept>

namespace utvpi::detail::solver {
namespace {

[[noreturn]] void refuse(const std::string& name, const std::string& wanted, const std::string& text) {
  throw std::invalid_argument(name + " takes " + wanted + ", not '" + text + "'");
}

bool parse_switch(const std::string& name, const std::string& text) {
  if (text != "true" && text != "false") refuse(name, "true or false", text);
  return text == "true";
}

std::int64_t parse_number(const std::string& name, const std::string& text, std::int64_t least,
                          std::int64_t greatest) {
  std::int64_t value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error != std::errc() || end != last || value < least || value > greatest)
    refuse(name, "an integer from " + std::to_string(least) + " to " + std::to_string(greatest), text);
  return value;
}

// NOLINTNEXTLINE(readability-function-cognitive-complexity): one branch for each row of the table
void set_one(Parameters& parameters, const std::string& key, const std::string& text) {
#define UTVPI_SET_SWITCH(name, description)    \
  if (key == #name) {                          \
    parameters.name = parse_switch(key, text); \
    return;                                    \
  }
#define UTVPI_SET_NUMBER(type, name, value, least, greatest, description)                       \
  if (key == #name) {                                                                           \
    parameters.name =                                                                           \
        static_cast<type>(parse_number(key, text, least, static_cast<std::int64_t>(greatest))); \
    return;                                                                                     \
  }
  UTVPI_SWITCHES(UTVPI_SET_SWITCH)
  UTVPI_NUMBERS(UTVPI_SET_NUMBER)
#undef UTVPI_SET_SWITCH
#undef UTVPI_SET_NUMBER
  throw std::invalid_argument("there is no parameter '" + key + "'");
}

}  // namespace

void Parameters::set(std::string_view settings) {
  std::istringstream list{std::string(settings)};
  for (std::string setting; std::getline(list >> std::ws, setting, ',');) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw std::invalid_argument("'" + setting + "' is not NAME=VALUE");
    set_one(*this, setting.substr(0, equals), setting.substr(equals + 1));
  }
}

std::string Parameters::describe() const {
  std::ostringstream table;
  const auto add_row = [&](const std::string& setting, const char* description) {
    constexpr int kColumn = 31;
    table << std::left << std::setw(kColumn) << setting << ' ' << description << '\n';
  };
#define UTVPI_DESCRIBE_SWITCH(name, description) \
  add_row((name) ? #name "=true" : #name "=false", description);
#define UTVPI_DESCRIBE_NUMBER(type, name, value, least, greatest, description) \
  add_row(#name "=" + std::to_string(name), description);
  UTVPI_SWITCHES(UTVPI_DESCRIBE_SWITCH)
  UTVPI_NUMBERS(UTVPI_DESCRIBE_NUMBER)
#undef UTVPI_DESCRIBE_SWITCH
#undef UTVPI_DESCRIBE_NUMBER
  return table.str();
}

}  // namespace utvpi::detail::solver
