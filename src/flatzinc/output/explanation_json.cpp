#include <array>
#include <cstdio>

#include "flatzinc/output/explanation_text.hpp"
#include "flatzinc/solution.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Of the character that starts a text which is not ASCII there, or 0 if it is not well-formed UTF-8.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0U; };
  const unsigned lead = byte(0);
  const std::size_t length = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  const unsigned least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (std::size_t i = 1; i < length; ++i) {
    if (byte(i) < (i == 1 ? least : 0x80) || byte(i) > (i == 1 ? most : 0xBF)) return 0;
  }
  return length;
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty()) {
    const auto letter = static_cast<unsigned char>(text.front());
    const std::size_t length = letter < 0x80 ? 1 : character_length(text);
    if (length == 0 || letter < ' ') {
      std::array<char, 8> escape{};
      std::snprintf(escape.data(), escape.size(), "\\u%04x", length == 0 ? 0xFFFDU : letter);
      quoted += escape.data();
    } else {
      quoted.append(letter == '"' || letter == '\\' ? "\\" : "").append(text.substr(0, length));
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return quoted + '"';
}

template <class Item, class Format>
std::string json_array(const std::vector<Item>& items, Format format) {
  std::string text;
  for (const Item& item : items) text.append(text.empty() ? "" : ",").append(format(item));
  return '[' + text + ']';
}

/// A field with no value, or an empty one, is left out.
std::string json_object(std::initializer_list<std::pair<const char*, std::string>> fields) {
  std::string text;
  for (const auto& [key, value] : fields) {
    if (value.empty() || value == "\"\"" || value == "[]") continue;
    text.append(text.empty() ? "" : ",").append(json_string(key)).append(":").append(value);
  }
  return '{' + text + '}';
}

std::string json_truth(bool truth) { return truth ? "true" : "false"; }

std::string json_load(const Load& load) {
  const bool works = load.measure == Load::Measure::Work;
  return json_object(
      {{"tasks", json_array(load.tasks, json_string)},
       {"work", works ? format_wide(load.need) : ""},
       {"window", works ? format_wide(load.window) : ""},
       {"demand", load.measure == Load::Measure::Demand ? format_wide(load.need) : ""},
       {"capacity", load.measure == Load::Measure::None ? "" : std::to_string(load.capacity.value_or(1))}});
}

std::string json_citation_with(const Citation& citation, const std::string& parts) {
  const Place& place = citation.place;
  const bool has_file = !place.file.empty();
  return json_object({{"names", json_array(citation.names, json_string)},
                      {"formula", json_string(citation.formula)},
                      {"origin", json_string(citation.origin)},
                      {"given", json_string(citation.given)},
                      {"file", json_string(place.file)},
                      {has_file ? "line" : "flatzincLine", place.line == 0 ? "" : std::to_string(place.line)},
                      {"itemLine", has_file ? std::to_string(place.item_line) : ""},
                      {"loops", json_array(place.loops, json_string)},
                      {"load", citation.load ? json_load(*citation.load) : ""},
                      {"parts", parts}});
}

std::string json_citation(const Citation& citation) { return json_citation_with(citation, {}); }

std::string json_culprit(const Explanation::Culprit& culprit) {
  return json_citation_with(culprit.constraint, json_array(culprit.parts, json_citation));
}

std::string json_step(const Explanation::Step& step) {
  return json_object({{"variable", json_string(step.variable)},
                      {"value", std::to_string(step.value)},
                      {"link", step.link ? json_citation(*step.link) : ""}});
}

std::string json_relaxation(const Explanation::Relaxation& relaxation) {
  return json_object({{"constraint", json_citation(relaxation.constraint)},
                      {"amount", std::to_string(relaxation.amount)},
                      {"least", json_truth(relaxation.least)}});
}

}  // namespace

std::string format_as_statistic(const Explanation& explanation) {
  constexpr std::array kKinds{"unexplained", "cycle", "conflict", "optimum"};
  const std::string tentative =
      json_object({{"drop", json_array(explanation.tentative.repair, json_citation)},
                   {"relax", json_array(explanation.tentative.relaxations, json_relaxation)}});
  const std::string json =
      json_object({{"kind", json_string(kKinds[static_cast<std::size_t>(explanation.kind)])},
                   {"summary", json_string(explanation.summary)},
                   {"minimal", json_truth(explanation.minimal)},
                   {"constraints", json_array(explanation.culprits, json_culprit)},
                   {"bounds", json_array(explanation.bounds, json_citation)},
                   {"shortfall", explanation.shortfall ? format_wide(*explanation.shortfall) : ""},
                   {"chain", json_array(explanation.chain, json_step)},
                   {"bottleneck", explanation.bottleneck ? json_citation(*explanation.bottleneck) : ""},
                   {"drop", json_array(explanation.advice.repair, json_citation)},
                   {"relax", json_array(explanation.advice.relaxations, json_relaxation)},
                   {"tentative", explanation.tentative.empty() ? "" : tentative},
                   {"remarks", json_array(explanation.remarks, json_string)}});
  return "%%%mzn-stat: explanation=" + json_string(json) + "\n%%%mzn-stat-end\n";
}

}  // namespace utvpi::detail::flatzinc
