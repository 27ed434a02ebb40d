#include <memory>
#include <optional>
#include <utility>

#include "core/table_clauses.hpp"
#include "counter/envelope/bit_encoding.hpp"
#include "counter/envelope/envelope_engine.hpp"

namespace quadrat::internal {

std::unique_ptr<Engine> make_table_envelope(const Formula& formula, const Options& options,
                                            std::function<void(const Bounds&)> tell_bounds,
                                            bool has_rivals) {
  const auto encoding = std::make_shared<std::optional<BitEncoding>>();
  const auto make_problem = [&formula, encoding] {
    return encoding->emplace(factor_graph_of(formula, Barren::leave_out)).problem();
  };
  const auto make_clauses = [&formula](Weighting weighting) {
    Formula clauses = with_tables_as_clauses(formula, Weighting::drop);
    for (const Lit lit : formula.ruling_out_weightless()) {
      if (weighting == Weighting::keep) clauses.clauses.add({lit});
    }
    return Reduction(clauses).cnf();
  };
  const auto finish = [encoding, random = RandomStream({options.seed, Purpose::barren_draws}, 0)](
                          const CountedComponents&, std::span<Model> models) mutable {
    for (Model& model : models) model = (*encoding)->decode(model, random);
  };
  return make_envelope_engine({options, formula.size_as_clauses() / 8, make_problem, make_clauses,
                               finish, std::move(tell_bounds)},
                              has_rivals);
}

}  // namespace quadrat::internal
