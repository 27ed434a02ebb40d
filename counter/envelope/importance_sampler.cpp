#include "counter/envelope/importance_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace quadrat::internal {
namespace {

/// It covers the rounding of weights, chances and logarithms.
constexpr double safety = 1 - 0x1p-20;
/// Further samples would add little to a bound that has to hold after each.
constexpr std::size_t most_samples = 256;

WideFloat larger_of(WideFloat first, WideFloat second) {
  return second.is_zero() || (!first.is_zero() && first.log2() > second.log2()) ? first : second;
}

/// The largest count that the estimates refute, by the bets of docs/guarantees.md.
WideFloat refuted_count(const std::vector<WideFloat>& estimates, double risk) {
  constexpr double stake = 0.25;
  const WideFloat largest = std::reduce(estimates.begin(), estimates.end(), WideFloat(), larger_of);
  if (largest.is_zero()) return {};
  // The count is tried at 2^-`halvings` of the largest estimate.
  const auto is_refuted = [&](double halvings) {
    double log_wealth = 0;
    for (const WideFloat estimate : estimates)
      log_wealth +=
          std::log2(1 - stake + stake * (estimate / largest).to_double() * std::exp2(halvings));
    return log_wealth > -std::log2(risk);
  };
  double refuted = 900;
  if (!is_refuted(refuted)) return {};
  for (double step = refuted / 2; step > 0.01; step /= 2) {
    if (is_refuted(refuted - step)) refuted -= step;
  }
  return largest * WideFloat::of(safety * std::exp2(-refuted));
}

}  // namespace

ImportanceSampler::ImportanceSampler(std::shared_ptr<const EnvelopeProblem> problem, double risk,
                                     const RandomStream& random)
    : problem_(std::move(problem)),
      risk_(risk),
      random_(random),
      occurrences_(problem_->cnf),
      cdcl_(problem_->cnf),
      model_(problem_->cnf.variable_count) {
  for (Var var = 0; var < problem_->phases.size(); ++var)
    cdcl_.save_literal(Lit::of(var, problem_->phases[var] != 0));
  oracle_.ask_for_all();
}

void ImportanceSampler::work(const std::shared_ptr<const Envelope>& envelope, Work turn) {
  granted_ += turn;
  if (spent() >= granted_ || estimates_.size() >= most_samples) return;
  if (!has_model_) {
    if (oracle_.search(granted_ - spent()) != Verdict::satisfiable) return;
    read_model(model_);
    has_model_ = true;
    begin_sample(envelope);
  }
  while (spent() < granted_ && estimates_.size() < most_samples) {
    if (depth_ < envelope_->depths()) {
      choose_next_value();
    } else {
      estimates_.push_back(raise_bounds());
      begin_sample(envelope);
    }
  }
  raise_bounds();
}

void ImportanceSampler::begin_sample(const std::shared_ptr<const Envelope>& envelope) {
  envelope_ = envelope;
  cdcl_.go_back_to(0);
  depth_ = 0;
  words_.assign(envelope_->depths() / Envelope::word_bits + 1, 0);
  chance_ = WideFloat(1);
}

void ImportanceSampler::choose_next_value() {
  const Var var = envelope_->schedule().support()[depth_];
  const auto chances = envelope_->chances(depth_, words_);
  const std::uint64_t of_own = chances[model_[var] ? 1 : 0];
  const std::uint64_t of_other = chances[model_[var] ? 0 : 1];
  other_work_ += 100;
  cdcl_.settle();
  if (of_other > 0 && !cdcl_.is_assigned(var) && finds_model_with(Lit::of(var, !model_[var]))) {
    const bool takes_other = random_.below(of_own + of_other) < of_other;
    chance_ = chance_ * WideFloat(takes_other ? of_other : of_own) / WideFloat(of_own + of_other);
    if (takes_other && other_) model_ = *other_;
    if (takes_other && !other_) model_.flip(var);
  }
  if (!cdcl_.is_assigned(var)) cdcl_.decide(Lit::of(var, model_[var]));
  words_[depth_ / Envelope::word_bits] |= (model_[var] ? 1U : 0U) << depth_ % Envelope::word_bits;
  ++depth_;
}

bool ImportanceSampler::finds_model_with(Lit lit) {
  const auto survives_flip = [&](ClauseId id) {
    other_work_ += 10;
    return std::ranges::any_of(problem_->cnf.clauses[id], [&](Lit other) {
      return other.var() != lit.var() && model_[other.var()] == other.is_positive();
    });
  };
  other_.reset();
  if (std::ranges::all_of(occurrences_[~lit], survives_flip)) return true;

  // Giving up only leaves solutions out. Later samples, which have more learnt clauses, try longer.
  const Work patience = (100'000 + 20 * problem_->cnf.size()) * (1 + estimates_.size());
  const std::uint32_t level = cdcl_.level();
  if (cdcl_.decide(lit)) {
    oracle_.ask_for_all();
    if (oracle_.search(patience) == Verdict::satisfiable) read_model(other_.emplace(model_.size()));
  }
  cdcl_.go_back_to(level);
  cdcl_.settle();
  return other_.has_value();
}

void ImportanceSampler::read_model(Model& model) {
  for (Var var = 0; var < model.size(); ++var) model[var] = cdcl_.is_true(Lit::positive(var));
  other_work_ += 2 * model.size();
}

WideFloat ImportanceSampler::weight_of_model() {
  WideFloat weight(1);
  for (Var var = 0; var < model_.size(); ++var) {
    if (const auto& pair = problem_->weights[var])
      weight = weight * WideFloat(pair->of(Lit::of(var, model_[var])));
  }
  for (const BitTable& table : problem_->tables) {
    std::size_t code = 0;
    for (std::size_t bit = 0; bit < table.bits.size(); ++bit)
      code |= (model_[table.bits[bit]] ? std::size_t{1} : 0) << bit;
    const auto place = table.place_of(code);
    weight = place ? weight * table.source->magnitude(*place).scaled(table.exponent) : WideFloat();
  }
  other_work_ += 10 * model_.size() + 50 * problem_->tables.size();
  return weight;
}

WideFloat ImportanceSampler::raise_bounds() {
  const WideFloat weight = weight_of_model();
  likely_lower_ = larger_of(likely_lower_, weight * WideFloat::of(safety));
  const WideFloat estimate = estimates_.emplace_back(weight / chance_);
  likely_lower_ = larger_of(likely_lower_, refuted_count(estimates_, risk_));
  other_work_ += 1000 * estimates_.size();
  estimates_.pop_back();
  return estimate;
}

}  // namespace quadrat::internal
