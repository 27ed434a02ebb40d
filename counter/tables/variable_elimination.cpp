#include "counter/tables/variable_elimination.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "circuit/shares.hpp"
#include "core/parallel/dispatcher.hpp"
#include "counter/counted_components.hpp"
#include "counter/tables/slice_worker.hpp"

namespace quadrat::internal {
namespace {

/// Nothing that takes longer is begun, whatever the budget. It is about ten years.
constexpr double most_work = 0x1p58;

bool has_weight(const FactorGraph& graph, auto is_such) {
  return std::ranges::any_of(graph.factors, [&](const FactorGraph::Factor& factor) {
    const TableEntries& source = graph.source_of(factor);
    return factor.is_weight && std::ranges::any_of(source.exact(0, source.size()), is_such);
  });
}

/// Gives the shares of a variable's projected indicators, or that of a Boolean one's being true.
void note_shares(const FactorGraph::Variable& variable, std::vector<WideFloat> parts,
                 std::vector<Share>& shares) {
  if (variable.values.size() == 1) parts = {WideFloat(1)};
  const WideFloat whole = sum_in_pairs(parts);
  const auto possible = std::ranges::count(parts, false, &WideFloat::is_zero);
  for (std::size_t place = 0; place < parts.size(); ++place) {
    const Share share{parts[place] / whole, possible == 1 && !parts[place].is_zero()};
    if (variable.kind == FactorGraph::Variable::Kind::discrete) {
      shares[variable.first + variable.values[place]] = share;
    } else if (variable.values[place] == 1) {
      shares[variable.first] = share;
    }
  }
}

}  // namespace

VariableElimination::VariableElimination(FactorGraph graph, const Options& options,
                                         VectorWidth width)
    : graph_(std::make_shared<const FactorGraph>(std::move(graph))),
      options_(options),
      processors_{options.threads, width},
      search_(*graph_) {}

bool VariableElimination::is_affordable(double work, const Budget& budget) const {
  return work <= most_work && work / options_.worker_count() <= budget.contraction;
}

VariableElimination::Plan VariableElimination::plan_for(Goal goal, double passes,
                                                        const Budget& budget) {
  const double typical_passes = passes * (goal == Goal::total ? 1 : goal == Goal::samples ? 2 : 3);
  search_.improve(typical_passes / options_.worker_count(), budget.search, budget.contraction);
  if (!is_affordable(passes * search_.best_work(), budget)) return nullptr;

  if (const std::pair key(goal, search_.best_work()); planned_for_ != key) {
    // Each worker of another process has tables of its own.
    const unsigned remote = options_.worker_count() - options_.threads;
    constexpr unsigned tasks_per_worker = 4;
    const bool is_shared = remote > 0 && goal != Goal::samples &&
                           search_.best_work() > 8 * options_.remote_workers->least_work();
    const PlanLimits limits{
        options_.cache_bytes / sizeof(double) / (is_shared ? options_.threads : 1),
        is_shared ? tasks_per_worker * (1 + remote) : 1};
    std::optional<ContractionPlan> plan = plan_within(*search_.best(), goal, limits);
    plan_ = plan ? std::make_shared<const ContractionPlan>(std::move(*plan)) : nullptr;
    planned_for_ = key;
  }
  if (!plan_ || !is_affordable(passes * plan_->work, budget)) return nullptr;
  return plan_;
}

void VariableElimination::share_out(const Plan& plan, std::size_t passes, auto make_task,
                                    auto consume) {
  const double work = plan->work * static_cast<double>(passes);
  options_.remark(fmt::format(
      "contracting tables: {:.3g} products in {} slice{} and {} pass{}, in {:.1f} MiB",
      plan->products, plan->slices, plan->slices == 1 ? "" : "s", passes, passes == 1 ? "" : "es",
      static_cast<double>(plan->entries * sizeof(double)) / (1U << 20U)));
  contracted_ += work / options_.worker_count();

  RemoteWorkers* remote = options_.remote_workers;
  if (remote != nullptr && (plan->slices * passes == 1 || work < 2 * remote->least_work()))
    remote = nullptr;
  constexpr std::uint64_t most_pieces = 1024;
  const std::uint64_t pieces = std::min(plan->slices, most_pieces);
  std::vector<SliceWorker> local;
  local.emplace_back(graph_, plan, processors_);
  std::uint64_t done = 0;
  options_.progress("contracting tables", 0, passes * pieces);
  Dispatcher(local, remote)
      .run_in_order(
          passes * pieces,
          [&](std::uint64_t index) {
            const std::uint64_t piece = index % pieces;
            return make_task(plan->slices * piece / pieces, plan->slices * (piece + 1) / pieces,
                             index / pieces);
          },
          [&](const auto& result) {
            consume(result, done / pieces);
            options_.progress("contracting tables", ++done, passes * pieces);
            return true;
          });
}

FloatSums VariableElimination::add_up(const Plan& plan, bool ignores_weights) {
  FloatSums sums;
  share_out(
      plan, 1,
      [&](std::uint64_t first, std::uint64_t end, std::size_t) {
        return SliceWorker::FloatTask{first, end, ignores_weights};
      },
      [&](const FloatSums& part, std::size_t) { sums.add(part); });
  return sums;
}

bool VariableElimination::has_weightless_solutions(const Plan& plan) {
  return has_weight(*graph_, [](const mpq_class& weight) { return weight == 0; }) &&
         !add_up(plan, true).total.is_zero();
}

std::optional<Count> VariableElimination::rounded_count(const Budget& budget) {
  if (graph_->is_refuted) return Count{0, true, false, 0, 0};
  if (rounded_) return rounded_;
  const Plan plan = plan_for(Goal::total, 1, budget);
  if (!plan) return std::nullopt;
  const FloatSums sums = add_up(plan, false);
  return rounded_ = sums.total.is_zero()
                        ? Count{0, true, has_weightless_solutions(plan), 0, 0}
                        : internal::rounded_count(sums.total.to_fraction(), sums.error);
}

// The rounded count leaves a range of whole numbers, and residues pick the right one from those.
std::optional<Count> VariableElimination::exact_count(const Budget& budget) {
  if (exact_) return exact_;
  std::optional<Count> rounded = rounded_count(budget);
  if (!rounded || rounded->is_exact) return rounded;
  constexpr double work_per_fraction = 1000;
  if (!unit_ && !is_affordable(work_per_fraction * graph_->source_entries(), budget)) return {};
  if (!unit_) unit_ = WholeEntries(*graph_).unit;
  const mpz_class most(rounded->upper / *unit_);
  const bool has_signs = has_weight(*graph_, [](const mpq_class& weight) { return weight < 0; });
  const mpz_class least = has_signs ? -most : ceiling_of(rounded->lower / *unit_);

  mpz_class whole = least;
  if (least < most) {
    const auto bits = static_cast<double>(mpz_sizeinbase(most.get_mpz_t(), 2));
    const auto moduli = static_cast<double>(ChineseRemainder::moduli_needed(most - least));
    Plan plan = plan_for(Goal::total, 1, budget);
    if (!plan) return std::nullopt;
    // Where the tables are small and many, GMP's integers are quicker.
    const double with_integers = plan->work + plan->products * (30 + bits / 64);
    const bool uses_moduli = moduli * plan->work < with_integers ||
                             static_cast<double>(plan->entries) * (32 + bits / 8) >
                                 static_cast<double>(options_.cache_bytes);
    if (uses_moduli) plan = plan_for(Goal::total, moduli, budget);
    if (uses_moduli ? !plan : !is_affordable(with_integers, budget)) return std::nullopt;
    whole = find_between(plan, least, most, uses_moduli);
  }
  const mpq_class count = whole * *unit_;
  return exact_ = Count{count, true, true, count, count};
}

mpz_class VariableElimination::find_between(const Plan& plan, const mpz_class& least,
                                            const mpz_class& most, bool uses_moduli) {
  const std::vector<std::uint32_t> moduli =
      uses_moduli ? ChineseRemainder::moduli_for(most - least) : std::vector{0U};
  std::vector<mpz_class> sums(moduli.size());
  share_out(
      plan, moduli.size(),
      [&](std::uint64_t first, std::uint64_t end, std::size_t pass) {
        return SliceWorker::WholeTask{first, end, moduli[pass]};
      },
      [&](const mpz_class& part, std::size_t pass) { sums[pass] += part; });
  ChineseRemainder remainder(least);
  for (std::size_t pass = 0; uses_moduli && pass < moduli.size(); ++pass)
    remainder.add(sums[pass], moduli[pass]);
  const mpz_class& whole = uses_moduli ? remainder.number() : sums.front();
  if (whole < least || whole > most)
    throw std::logic_error("the exact count is outside the bounds of the rounded one");
  return whole;
}

std::optional<Marginals> VariableElimination::marginals(const Formula& formula,
                                                        const Budget& budget) {
  if (graph_->is_refuted) throw NoSolutions();
  const Plan plan = plan_for(Goal::marginals, 1, budget);
  if (!plan) return std::nullopt;
  FloatSums sums = add_up(plan, false);
  if (sums.total.is_zero())
    throw has_weightless_solutions(plan) ? weightless_solutions() : NoSolutions();

  std::vector<Share> shares(formula.variable_count);
  for (Var var = 0; var < graph_->variables.size(); ++var) {
    const FactorGraph::Variable& variable = graph_->variables[var];
    if (!variable.is_hidden && variable.kind != FactorGraph::Variable::Kind::helper)
      note_shares(variable, std::move(sums.marginals[var]), shares);
  }
  Marginals marginals{{}, true};
  for (const Var var : formula.projected_variables()) add_share(marginals, shares[var]);
  return marginals;
}

TableSampler* VariableElimination::sampler(const Budget& budget) {
  if (graph_->is_refuted) throw NoSolutions();
  if (!sampler_) {
    sampling_plan_ = plan_for(Goal::samples, 1, budget);
    if (!sampling_plan_) return nullptr;
    options_.progress("contracting tables", 0, 0);
    sampler_.emplace(*graph_, *sampling_plan_, processors_);
    contracted_ += sampling_plan_->work / options_.threads;
  }
  if (!sampler_->is_weightless()) return &*sampler_;
  sampler_.reset();
  throw has_weightless_solutions(sampling_plan_) ? weightless_solutions() : NoSolutions();
}

}  // namespace quadrat::internal
