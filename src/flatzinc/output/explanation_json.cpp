// The JSON form of an explanation. No other file includes nlohmann/json.hpp, which is slow to compile.
#include <array>
#include <nlohmann/json.hpp>

#include "flatzinc/output/explanation_text.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using Json = nlohmann::ordered_json;

/// Leaves out each field that is null, "", [] or {}.
Json json_object(std::initializer_list<std::pair<const char*, Json>> fields) {
  Json object = Json::object();
  for (const auto& [key, value] : fields) {
    const bool is_empty = value.is_string() ? value.get_ref<const std::string&>().empty() : value.empty();
    if (!is_empty) object[key] = value;
  }
  return object;
}

template <class Item, class Convert>
Json json_array(const std::vector<Item>& items, Convert convert) {
  Json array = Json::array();
  for (const Item& item : items) array.push_back(convert(item));
  return array;
}

/// A number beyond 64 bits becomes a float.
Json json_number(Wide number) {
  const auto narrow = static_cast<std::int64_t>(number);
  return narrow == number ? Json(narrow) : Json(static_cast<double>(number));
}

Json json_load(const Load& load) {
  const bool is_work = load.measure == Load::Measure::Work;
  const bool is_demand = load.measure == Load::Measure::Demand;
  return json_object({{"tasks", load.tasks},
                      {"work", is_work ? json_number(load.need) : Json()},
                      {"window", is_work ? json_number(load.window) : Json()},
                      {"demand", is_demand ? json_number(load.need) : Json()},
                      {"capacity", is_work || is_demand ? Json(load.capacity.value_or(1)) : Json()}});
}

Json json_citation(const Citation& citation) {
  const SourceLocation& location = citation.location;
  const bool has_file = !location.file.empty();
  return json_object({{"names", citation.names},
                      {"formula", citation.formula},
                      {"origin", citation.origin},
                      {"given", citation.given},
                      {"file", location.file},
                      {has_file ? "line" : "flatzincLine", location.line == 0 ? Json() : Json(location.line)},
                      {"itemLine", has_file ? Json(location.item_line) : Json()},
                      {"loops", location.loops},
                      {"load", citation.load ? json_load(*citation.load) : Json()}});
}

Json json_culprit(const Explanation::Culprit& culprit) {
  Json object = json_citation(culprit.constraint);
  if (!culprit.parts.empty()) object["parts"] = json_array(culprit.parts, json_citation);
  return object;
}

Json json_step(const Explanation::Step& step) {
  Json object = json_object({{"variable", step.variable}, {"value", step.value}});
  if (step.link) object["link"] = json_citation(*step.link);
  return object;
}

Json json_relaxation(const Explanation::Relaxation& relaxation) {
  return {{"constraint", json_citation(relaxation.constraint)},
          {"amount", relaxation.amount},
          {"least", relaxation.least}};
}

/// Bytes that are not UTF-8 become U+FFFD.
std::string json_text(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace

std::string format_as_statistic(const Explanation& explanation) {
  constexpr std::array kKinds{"unexplained", "cycle", "conflict", "optimum"};
  const Json tentative =
      json_object({{"drop", json_array(explanation.tentative.repair, json_citation)},
                   {"relax", json_array(explanation.tentative.relaxations, json_relaxation)}});
  const Json json =
      json_object({{"kind", kKinds[static_cast<std::size_t>(explanation.kind)]},
                   {"summary", explanation.summary},
                   {"minimal", explanation.minimal},
                   {"constraints", json_array(explanation.culprits, json_culprit)},
                   {"bounds", json_array(explanation.bounds, json_citation)},
                   {"shortfall", explanation.shortfall ? json_number(*explanation.shortfall) : Json()},
                   {"chain", json_array(explanation.chain, json_step)},
                   {"bottleneck", explanation.bottleneck ? json_citation(*explanation.bottleneck) : Json()},
                   {"drop", json_array(explanation.advice.repair, json_citation)},
                   {"relax", json_array(explanation.advice.relaxations, json_relaxation)},
                   {"tentative", tentative},
                   {"remarks", explanation.remarks}});
  // The statistic is a string, so the text is quoted once more.
  return "%%%mzn-stat: explanation=" + json_text(json_text(json)) + "\n%%%mzn-stat-end\n";
}

}  // namespace utvpi::detail::flatzinc
