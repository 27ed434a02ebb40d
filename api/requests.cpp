#include "api/requests.hpp"

#include <fmt/format.h>

#include <memory>
#include <mutex>
#include <set>
#include <stdexcept>
#include <utility>

#include "core/operating_system.hpp"
#include "core/parallel/cores.hpp"
#include "queries/workspace.hpp"

namespace quadrat::internal {

Options pipeline_options(const SessionOptions& options) {
  if (options.threads > max_threads) {
    throw std::invalid_argument(fmt::format("threads must be at most {}", max_threads));
  }
  Options settled{.seed = options.seed,
                  .threads = options.threads > 0 ? options.threads : usable_cores(),
                  .engine = options.engine,
                  .support = options.support,
                  .cells = options.cells,
                  .cache_bytes = options.cache_bytes,
                  .will_sample = options.expects_sampling};
  // Engines may work side by side, but the user's functions are promised one call at a time.
  const auto one_at_a_time = [mutex = std::make_shared<std::mutex>()](auto function) {
    return [mutex, function = std::move(function)](auto... arguments) {
      const std::lock_guard lock(*mutex);
      function(arguments...);
    };
  };
  if (options.on_progress) settled.progress = one_at_a_time(options.on_progress);
  if (options.on_remark) settled.remark = one_at_a_time(options.on_remark);
  return settled;
}

std::optional<std::vector<Var>> shown_variables(const std::optional<std::vector<int>>& numbers,
                                                const Formula& formula) {
  if (!numbers) return std::nullopt;
  std::set<Var> variables;
  for (const int number : *numbers) {
    if (number < 1 || static_cast<Var>(number) > formula.variable_count) {
      throw std::invalid_argument(
          fmt::format("{} is to be shown, but the formula's variables are 1 to {}", number,
                      formula.variable_count));
    }
    variables.insert(number - 1);
  }
  return std::vector(variables.begin(), variables.end());
}

CoverRequest cover_request(const CoverOptions& options, const Formula& formula) {
  validate_strength(options.strength);
  CoverRequest request{options.strength, options.rows.value_or(unlimited), {}, options.values};
  if (request.most_rows == 0) throw std::invalid_argument("a cover needs at least one row");
  if (request.most_rows < options.keep.size()) {
    throw std::invalid_argument(fmt::format("{} rows are to be kept, but only {} are allowed",
                                            options.keep.size(), request.most_rows));
  }
  for (const std::vector<int>& row : options.keep)
    request.kept.push_back(checked_literals(row, formula, "is in a row to keep"));
  request.on_stale_row = options.on_stale_row;
  return request;
}

}  // namespace quadrat::internal
