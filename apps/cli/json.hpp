#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <string>

#include "formats/formula_data.hpp"
#include "quadrat/quadrat.hpp"

// Results as JSON. Programs are written against it: add to it, but do not change it.

namespace quadrat::internal {

using Json = nlohmann::ordered_json;

/// It has the digits that the lines show, and no more.
Json json_number(const std::string& text);

/// Writes one line, with a space after each comma and colon.
std::string json_text(const Json& value);
inline std::string json_line(const Json& value) { return json_text(value) + '\n'; }

// A long list is written as it comes, between these two. They are given the object's other members.
std::string json_before_list(Json members, const char* list_name);
std::string json_after_list(const Json& members);

/// Takes no time to look for the key among the others, so it must be new.
inline void add_member(Json& object, std::string key, Json value) {
  object.get_ref<Json::object_t&>().emplace_back(std::move(key), std::move(value));
}

Json count_json(const Count& count, const Formula& formula, const CountOptions& guarantee);
/// The whole answer of a stopped count.
Json bounds_json(const Bounds& bounds, const Formula& formula);
/// The members that follow the samples.
Json quality_json(const SampleQuality& quality, const SampleOptions& guarantee);
/// An object from the numbers of these variables, or of these literals' variables, to their names.
Json names_json(std::span<const int> variables, const Formula& formula);
Json check_json(const SampleCheck& check);
/// The members that follow the solutions.
Json best_json(const Best& best);
Json conflict_json(std::span<const Cause> causes);

}  // namespace quadrat::internal
