// What the JSON of several results shares.
#pragma once

#include <nlohmann/json.hpp>

#include "reports/results.hpp"

namespace radverify {

// It writes a number that is not finite as null.
using Json = nlohmann::ordered_json;

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

template <class Choice>
Json name_or_null(const std::optional<Choice>& choice) {
  return choice ? Json(name_of(*choice)) : Json();
}

template <class Items, class Convert>
Json array_of(const Items& items, Convert convert) {
  Json array = Json::array();
  for (const auto& item : items) array.push_back(convert(item));
  return array;
}

/// Adds each of `items` to `array`, with the members of `tag` in front of its own.
void append_tagged(Json& array, const Json& tag, const Json& items);

/// The text of `body`, after the keys that every document has.
std::string json_document(const Invocation& invocation, const Json& body);

Json time_json(double time);
Json run_json(const Run& run);
Json reference_json(const Reference& reference);
Json error_json(const FieldError& error);

}  // namespace radverify
