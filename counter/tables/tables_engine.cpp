#include "counter/tables/tables_engine.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <utility>

namespace quadrat::internal {
namespace {

using Budget = VariableElimination::Budget;

/// A rounded count is made exact if that costs so little.
constexpr double trifling_work = 2e6;
/// The part of its turns that goes to the search for a tree. It leaves the rest to its rivals.
constexpr double share_for_search = 0.125;
constexpr double work_per_drawn_variable = 60;

Count as_whole_number(const Count& rounded) {
  const mpq_class least = ceiling_of(rounded.lower);
  const mpq_class most = mpz_class(rounded.upper);
  if (least == most) return {least, true, rounded.is_satisfiable, least, most};
  // The bounds are 1 apart or more, so the nearest whole number at most doubles the error.
  return {mpz_class(rounded.value + 0.5),
          false,
          true,
          least,
          most,
          0,
          rounded.value.get_den() == 1 ? rounded.rounding_error : 2.001 * rounded.rounding_error};
}

class TablesEngine final : public Engine {
 public:
  TablesEngine(TablesJob job, bool has_rivals)
      : job_(std::move(job)),
        has_rivals_(has_rivals),
        random_({job_.options.seed, Purpose::table_draws}, 0) {}

  void pose(const Question& question) override {
    question_ = question;
    is_ready_ = false;
  }

  void work(Work turn) override {
    granted_ += static_cast<double>(turn);
    // Before the first question it is not known what to compute.
    if (!question_ || (has_rivals_ && granted_ < job_.delay)) return;
    if (!tables_) tables_.emplace(job_.make_graph(), job_.options);
    Budget budget;
    if (has_rivals_) {
      const double advance = job_.advance();
      budget = {share_for_search * (granted_ + advance), granted_ - tables_->spent() + advance};
    }
    const auto* request = std::get_if<CountRequest>(&*question_);
    is_ready_ = request != nullptr ? try_to_count(*request, budget) : try_to_sample(budget);
    if (!is_ready_ && !has_rivals_)
      throw Unsupported("the formula's treewidth is too large for the tables engine");
  }

  Forecast forecast() const override {
    if (!is_ready_) return {};
    if (sampler_ == nullptr || std::holds_alternative<CountRequest>(*question_))
      return {Stage::ready};
    const auto variables = static_cast<double>(tables_->graph().variables.size());
    const auto batch = static_cast<double>(batch_for(std::get<SampleRequest>(*question_).samples));
    return {Stage::ready, work_per_drawn_variable * variables + tables_->work_per_batch() / batch};
  }

  bool is_committed() const override { return false; }

  Count count() override {
    job_.options.remark("counted by dense tables");
    return count_;
  }

  SamplingMethod sample(std::uint64_t samples, const ModelSink& sink) override {
    if (lack_of_samples_) std::rethrow_exception(lack_of_samples_);
    while (samples > 0) {
      // Each batch may need all tables anew, so it draws for the later ones too.
      if (drawn_.empty()) {
        const std::uint64_t wanted = std::get<SampleRequest>(*question_).samples;
        drawn_ = sampler_->draw(batch_for(std::max(samples, wanted)), random_);
      }
      const auto count =
          static_cast<std::ptrdiff_t>(std::min<std::uint64_t>(samples, drawn_.size()));
      const std::vector<Model> models(std::move_iterator(drawn_.end() - count),
                                      std::move_iterator(drawn_.end()));
      drawn_.erase(drawn_.end() - count, drawn_.end());
      samples -= models.size();
      if (!sink(models)) break;
    }
    return SamplingMethod::tables;
  }

 private:
  bool try_to_count(const CountRequest& request, Budget budget) {
    std::optional<Count> rounded = tables_->rounded_count(budget);
    if (!rounded) return false;
    if (job_.is_whole) rounded = as_whole_number(*rounded);
    if (job_.tell_bounds) job_.tell_bounds({rounded->lower, rounded->lower, rounded->upper});
    const bool will_do = request.may_be_rounded && rounded->rounding_error <= most_rounding_error;
    if (will_do) budget = {0, trifling_work / job_.options.worker_count()};
    const std::optional<Count> exact = tables_->exact_count(budget);
    count_ = exact.value_or(*rounded);
    return exact || will_do;
  }

  bool try_to_sample(const Budget& budget) {
    try {
      sampler_ = tables_->sampler(budget);
    } catch (const NoSolutions&) {
      lack_of_samples_ = std::current_exception();
    }
    return sampler_ != nullptr || lack_of_samples_;
  }

  /// As many as it takes to outweigh the tables that a batch computes, within some memory.
  std::size_t batch_for(std::uint64_t samples) const {
    constexpr double least = 64;
    constexpr double most_values = 16 << 20U;
    const auto variables = static_cast<double>(tables_->graph().variables.size() + 16);
    const double worthwhile = 8 * tables_->work_per_batch() / (work_per_drawn_variable * variables);
    const double size = std::min(std::max(least, worthwhile), 1 + most_values / variables);
    return std::clamp<std::uint64_t>(samples, 1, static_cast<std::uint64_t>(size));
  }

  TablesJob job_;
  bool has_rivals_;
  std::optional<Question> question_;
  double granted_ = 0;
  bool is_ready_ = false;
  std::optional<VariableElimination> tables_;
  Count count_;

  TableSampler* sampler_ = nullptr;
  std::exception_ptr lack_of_samples_;
  /// It only runs on, so no sample shares a draw with another.
  RandomStream random_;
  /// Nobody has seen these yet.
  std::vector<Model> drawn_;
};

/// The variables that the support defines are summed over too, which changes no count and leaves
/// more orders to choose from.
Formula formula_of(const Problem& problem) {
  const Reduction& reduction = problem.reduction;
  Formula formula{reduction.cnf().variable_count,
                  reduction.cnf().clauses,
                  {},
                  std::vector<Var>(),
                  1,
                  Weights()};
  const std::vector<std::uint32_t> incidence = reduction.cnf().incidence();
  const auto weights = reduction.complex_weights_by_variable();
  for (Var var = 0; var < formula.variable_count; ++var) {
    if (incidence[var] > 0 && problem.is_counted(var)) formula.projection->push_back(var);
    if (weights[var]) {
      formula.weights->set(
          var, {as_fraction(weights[var]->positive), as_fraction(weights[var]->negative)});
    }
  }
  return formula;
}

}  // namespace

std::unique_ptr<Engine> make_tables_engine(TablesJob job, bool has_rivals) {
  // The exact engines' cache may be half of the memory, while slices cost the tables little.
  if (has_rivals && job.options.engine == EngineChoice::exact) job.options.cache_bytes /= 4;
  return std::make_unique<TablesEngine>(std::move(job), has_rivals);
}

std::unique_ptr<Engine> make_tables_engine(Problem& problem, bool has_rivals) {
  // Most formulas are easy for another engine, and should not pay for a graph and a tree.
  const double delay = 2e7 + 10'000 * static_cast<double>(problem.reduction.cnf().size());
  return make_tables_engine(
      {problem.options, [&problem] { return factor_graph_of(formula_of(problem), Barren::keep); },
       true, delay, [] { return 0; },
       problem.weights <= WeightKind::not_negative ? problem.tell_bounds : nullptr},
      has_rivals);
}

}  // namespace quadrat::internal
