#pragma once

#include <memory>
#include <utility>

#include "portfolio/gate_pipeline.hpp"
#include "portfolio/table_pipeline.hpp"
#include "preprocess/sum_simplification.hpp"

namespace quadrat::internal {

/// The kind of pipeline that suits the formula.
inline std::unique_ptr<Pipeline> make_pipeline(std::shared_ptr<const Formula> formula,
                                               Options options) {
  if (auto shorter = with_shorter_sums(*formula))
    formula = std::make_shared<const Formula>(std::move(*shorter));
  const EngineChoice engine = options.engine;
  if (!options.keeps_projection && suits_table_pipeline(*formula, engine))
    return std::make_unique<TablePipeline>(std::move(formula), std::move(options));
  const bool allows_diagram = engine == EngineChoice::automatic || engine == EngineChoice::exact;
  if ((allows_diagram || options.keeps_projection) && suits_diagram(*formula))
    return std::make_unique<GatePipeline>(std::move(formula), std::move(options));
  return std::make_unique<Pipeline>(std::move(formula), std::move(options));
}

}  // namespace quadrat::internal
