#include "sat/solver/solver.hpp"

#include <cryptominisat5/cryptominisat.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "core/cancellation.hpp"
#include "core/interruption.hpp"
#include "sat/solver/releases.hpp"

namespace quadrat::internal {
namespace {

// What the solver's steps cost beside the scan's, fitted to timings of both.
constexpr Work work_per_call = 5000;
constexpr Work work_per_call_and_variable = 10;
constexpr Work work_per_propagation = 100;
// A propagation also walks the learnt clauses that watch its variable, and the rows of the XORs.
constexpr Work work_per_learnt_watch = 35;
constexpr std::uint64_t most_learnt_clauses = 30'000;
constexpr Work work_per_xor_row = 5;
constexpr Work work_per_conflict = 3000;
constexpr Work work_per_loaded_literal = 80;

// The library cuts an XOR into pieces of four variables and eight clauses.
constexpr std::size_t literals_per_xor_variable = 16;

CMSat::Lit to_cms(Lit lit) { return CMSat::Lit(lit.var(), !lit.is_positive()); }
Lit from_cms(CMSat::Lit lit) { return Lit::of(lit.var(), !lit.sign()); }

struct BackwardSearch {
  CMSat::lbool result;
  std::vector<Var> defined;
  std::vector<Var> independent;
  /// As the library left them. After a whole search, they are the links of `independent`.
  std::vector<CMSat::Lit> assumptions;
};

BackwardSearch search_backward(CMSat::SATSolver& cms, std::span<const Link> kept,
                               std::span<const Link> candidates, Var copy_offset,
                               std::uint32_t max_conflicts) {
  BackwardSearch search;
  std::vector<Var> variable_of_indicator(cms.nVars(), CMSat::var_Undef);
  const auto assume_equal = [&](const Link& link) {
    variable_of_indicator[link.equal.var()] = link.var;
    search.assumptions.push_back(to_cms(link.equal));
  };
  std::ranges::for_each(kept, assume_equal);
  std::ranges::for_each(candidates.first(candidates.size() - 1), assume_equal);
  search.independent.resize(kept.size());
  std::ranges::transform(kept, search.independent.begin(), &Link::var);

  Var tested = candidates.back().var;
  Var tested_indicator = candidates.back().equal.var();
  search.assumptions.push_back(to_cms(Lit::positive(tested)));
  search.assumptions.push_back(to_cms(Lit::negative(tested + copy_offset)));

  CMSat::FastBackwData data;
  data.fast_backw_on = true;
  data._assumptions = &search.assumptions;
  data.indic_to_var = &variable_of_indicator;
  data.orig_num_vars = copy_offset;
  data.indep_vars = &search.independent;
  data.non_indep_vars = &search.defined;
  data.test_var = &tested;
  data.test_indic = &tested_indicator;
  data.max_confl = max_conflicts;
  data.start_sumConflicts = 0;

  // Inprocessing would eliminate variables that a later call names without the library's knowledge.
  cms.set_simplify(false);
  search.result = cms.find_fast_backw(data);
  cms.set_simplify(true);
  return search;
}

struct Conventions {
  bool are_known = false;
  bool links_are_positive = false;
};

// Releases differ in the sign of a link, and assert theirs as they move on to the next candidate.
// A search of one candidate never gets that far, and leaves the sign among its assumptions.
Conventions probe_conventions() {
  constexpr Var x = 0;
  constexpr Var y = 1;
  constexpr Var both = 2;
  constexpr Var copies = 3;
  constexpr Var indicators = 6;
  constexpr std::uint32_t max_conflicts = 100;
  CMSat::SATSolver cms;
  cms.set_no_bva();
  cms.new_vars(indicators + 3);
  const auto is = [](Var var) { return to_cms(Lit::positive(var)); };
  for (const Var copy : {Var{0}, copies}) {
    cms.add_clause({~is(copy + both), is(copy + x)});
    cms.add_clause({~is(copy + both), is(copy + y)});
    cms.add_clause({is(copy + both), ~is(copy + x), ~is(copy + y)});
  }

  const Link alone{x, Lit::positive(indicators + x)};
  const std::vector<CMSat::Lit> left =
      search_backward(cms, {}, {&alone, 1}, copies, max_conflicts).assumptions;
  if (left.size() != 1 || left.front().var() != alone.equal.var()) return {};
  const bool is_positive = !left.front().sign();

  // `both` is found defined only if the link of x, which is tested first, is put back rightly.
  std::vector<Link> links;
  for (const Var var : {y, both, x}) {
    const Lit equal = Lit::of(indicators + var, is_positive);
    cms.add_clause({~to_cms(equal), ~is(var), is(copies + var)});
    cms.add_clause({~to_cms(equal), is(var), ~is(copies + var)});
    links.push_back({var, equal});
  }
  const BackwardSearch search = search_backward(cms, {}, links, copies, max_conflicts);
  return {.are_known = search.result == CMSat::l_True && search.defined == std::vector{both} &&
                       search.independent == std::vector{x, y},
          .links_are_positive = is_positive};
}

const Conventions& conventions() {
  static const Conventions probed = probe_conventions();
  return probed;
}

}  // namespace

struct Solver::Instance {
  Instance(const Cnf& cnf, std::atomic<bool>& interrupt)
      : cms(nullptr, &interrupt), has_xors_to_find(cnf.encodes_xors) {
    cms.set_up_for_scalmc();  // lifts the size limits of Gauss-Jordan elimination
    keep_xors_attached(cms);
    cms.set_no_simplify_at_startup();
    cms.set_no_bva();  // find_fast_backw cannot cope with added variables,
    cms.set_bve(0);    // nor with eliminated ones
    cms.new_vars(cnf.variable_count);
    add_all(cnf.clauses);
  }

  void add_all(const ClauseList& clauses) {
    for (const Clause clause : clauses) {
      throw_if_cancelled();
      add(clause);
    }
  }

  // The library looks for a new watch from a clause's start, which takes time quadratic in its
  // length. So a long one is cut into pieces, which new variables join.
  void add(Clause clause) {
    constexpr std::size_t longest = 1000;
    translate(clause);
    while (translated.size() > longest) {
      const CMSat::Lit joint(cms.nVars(), false);
      cms.new_var();
      std::vector piece(translated.end() - longest / 4, translated.end());
      translated.resize(translated.size() - piece.size());
      translated.push_back(joint);
      piece.push_back(~joint);
      cms.add_clause(piece);
    }
    cms.add_clause(translated);
  }

  const std::vector<CMSat::Lit>& translate(std::span<const Lit> literals) {
    translated.resize(literals.size());
    std::ranges::transform(literals, translated.begin(), to_cms);
    return translated;
  }

  void focus_on(const std::vector<Var>& support) {
    protect_from_elimination(cms, sampling_variables, support);
    cms.set_bve(1);
    allows_fast_backw = false;
  }

  void simplify(const std::string& strategy) {
    if (cms.okay()) cms.simplify(nullptr, &strategy);
  }

  void add_waiting_units() {
    for (; !waiting_units.empty(); waiting_units.pop_front()) {
      cms.add_clause(translate({&waiting_units.front(), 1}));
    }
  }

  void simplify_if_due() {
    std::string strategy;
    if (std::exchange(has_xors_to_find, false)) strategy += "occ-xor,";
    if (std::exchange(has_variables_to_drop, false)) strategy += "clean-cls, must-renumber,";
    if (!strategy.empty()) simplify(strategy);
  }

  // Declared before the solver, which keeps a pointer to it.
  std::vector<Var> sampling_variables;
  CMSat::SATSolver cms;
  std::vector<CMSat::Lit> translated;
  std::size_t xor_rows = 0;
  std::size_t xor_length = 0;
  std::size_t xor_length_ever = 0;
  bool allows_fast_backw = true;
  std::list<Lit> waiting_units;
  /// Simplification that is put off in case the solver is not needed again.
  bool has_xors_to_find;
  bool has_variables_to_drop = false;
};

Solver::Solver(std::shared_ptr<const Cnf> cnf) : cnf_(std::move(cnf)) {}
Solver::~Solver() = default;

Solver::Instance& Solver::instance() {
  if (!instance_) {
    instance_ = std::make_unique<Instance>(*cnf_, must_pause_);
    if (shared_clauses_) instance_->add_all(*shared_clauses_);
    if (support_) instance_->focus_on(*support_);
    work_ += work_per_loaded_literal * cnf_->size();
    ++loads_;
  }
  instance_->add_waiting_units();
  return *instance_;
}

void Solver::unload() {
  instance_.reset();
  work_ = 0;
  search_work_ = 0;
  conflicts_ = 0;
}

void Solver::focus_on(std::vector<Var> support) {
  if (instance_) instance().focus_on(support);
  support_ = std::move(support);
}

Var Solver::add_variables(Var count) {
  const Var first = instance().cms.nVars();
  instance_->cms.new_vars(count);
  return first;
}

void Solver::add_clause(Clause clause) {
  instance().add(clause);
  work_ += work_per_loaded_literal * clause.size();
}

void Solver::add_xor(const std::vector<Var>& variables, bool parity) {
  // The variables between the XOR's pieces shift the numbering that find_fast_backw relies on.
  instance().allows_fast_backw = false;
  instance_->cms.add_xor_clause(variables, parity);
  ++instance_->xor_rows;
  instance_->xor_length += variables.size();
  instance_->xor_length_ever += variables.size();
  work_ += work_per_loaded_literal * literals_per_xor_variable * variables.size();
}

Verdict Solver::solve(std::span<const Lit> assumptions, Work budget) {
  if (budget == unlimited && !pause_) return solve_within_conflicts(assumptions, unlimited);
  // The library limits only conflicts, and what one costs is learnt on the way.
  constexpr std::uint64_t least_conflicts = 100;
  // Each slice starts the search anew, so they grow with the run.
  constexpr Work least_slice = 50'000'000;
  const Work start = work_;
  while (true) {
    const Work left = budget - (work_ - start);
    const Work slice = pause_ ? std::min(left, least_slice + work_ / 4) : left;
    const std::uint64_t affordable = slice / (search_work_ / (conflicts_ + 1) + 1);
    const Verdict verdict =
        solve_within_conflicts(assumptions, least_conflicts + std::min(affordable, 8 * conflicts_));
    if (verdict != Verdict::unknown || work_ - start >= budget) return verdict;
    if (pause_) pause_();
  }
}

Verdict Solver::solve_within_conflicts(std::span<const Lit> assumptions,
                                       std::uint64_t max_conflicts) {
  throw_if_cancelled();
  Instance& loaded = instance();
  const Interruption interruption([this] { must_pause_ = true; });
  loaded.simplify_if_due();
  if (max_conflicts != unlimited) loaded.cms.set_max_confl(max_conflicts);
  const CMSat::lbool result = loaded.cms.solve(&loaded.translate(assumptions));
  throw_if_cancelled();
  charge_search();
  if (result == CMSat::l_Undef && max_conflicts == unlimited) {
    // Callers would take this for "no solution" and miscount.
    throw std::logic_error("the SAT solver gave up although it had no limit");
  }
  if (result == CMSat::l_Undef) return Verdict::unknown;
  return result == CMSat::l_True ? Verdict::satisfiable : Verdict::unsatisfiable;
}

std::vector<Lit> Solver::failed_assumptions() const {
  std::vector<Lit> failed;
  if (!instance_->cms.okay()) return failed;
  for (const CMSat::Lit lit : instance_->cms.get_conflict()) failed.push_back(~from_cms(lit));
  normalise(failed);
  return failed;
}

void Solver::charge_search() {
  CMSat::SATSolver& cms = instance_->cms;
  const std::uint64_t learnt = std::min(cms.get_sum_conflicts(), most_learnt_clauses);
  const Work per_propagation = work_per_propagation + work_per_xor_row * instance_->xor_rows +
                               (work_per_learnt_watch * learnt + cnf_->size()) / (cms.nVars() + 1);
  const Work search =
      per_propagation * cms.get_last_propagations() + work_per_conflict * cms.get_last_conflicts();
  work_ += search + work_per_call + work_per_call_and_variable * cms.nVars();
  if (cms.get_last_conflicts() > 0) {
    search_work_ += search;
    conflicts_ += cms.get_last_conflicts();
  }
}

Work Solver::least_call_work() const {
  return work_per_call + (work_per_call_and_variable + work_per_propagation) * cnf_->variable_count;
}

bool Solver::value(Var var) const { return instance_->cms.get_model()[var] == CMSat::l_True; }

Model Solver::model() const {
  const std::vector<CMSat::lbool>& values = instance_->cms.get_model();
  Model model(cnf_->variable_count);
  for (Var var = 0; var < cnf_->variable_count; ++var) model[var] = values[var] == CMSat::l_True;
  return model;
}

std::vector<Lit> Solver::fixed_literals() {
  std::vector<Lit> fixed;
  for (const CMSat::Lit lit : instance().cms.get_zero_assigned_lits()) {
    if (lit.var() < cnf_->variable_count) fixed.push_back(from_cms(lit));
  }
  return fixed;
}

ClauseList Solver::shared_clauses() {
  constexpr std::uint32_t longest = 12;
  constexpr std::uint32_t most_glue = 6;
  ClauseList shared_clauses;
  if (!instance_ || !instance_->cms.okay()) return shared_clauses;
  const auto is_own = [&](CMSat::Lit lit) { return lit.var() < cnf_->variable_count; };
  std::vector<Lit> shared;
  for_each_learnt_clause(instance_->cms, longest, most_glue, [&](const auto& learnt) {
    if (!std::ranges::all_of(learnt, is_own)) return;
    shared.resize(learnt.size());
    std::ranges::transform(learnt, shared.begin(), from_cms);
    shared_clauses.add(shared);
  });
  return shared_clauses;
}

void Solver::fix_later(std::list<Lit>& literals) noexcept {
  if (!instance_) return;
  work_ += work_per_loaded_literal * literals.size();
  instance_->waiting_units.splice(instance_->waiting_units.end(), literals);
}

void Solver::drop_fixed_variables_later() noexcept {
  if (instance_) instance_->has_variables_to_drop = true;
}

void Solver::shed_retired_xors() {
  if (!instance_) return;
  // The library never reuses a variable, and each call walks all that it ever had.
  constexpr std::size_t tolerated_clutter = 16'000;
  const bool is_cluttered =
      instance_->xor_length_ever > tolerated_clutter + 4 * std::size_t{cnf_->variable_count};
  const bool is_slowed = literals_per_xor_variable * instance_->xor_length > cnf_->size();
  // Eliminating the XORs' variables takes about as long as this many conflicts, and loading far
  // less.
  const std::size_t conflicts_to_clear = 2 * instance_->xor_length;
  constexpr std::uint64_t conflicts_always_affordable = 400;
  const bool is_worth_clearing =
      conflicts_to_clear <= instance_->cms.get_sum_conflicts() + conflicts_always_affordable;
  if (is_cluttered || (is_slowed && !is_worth_clearing)) {
    instance_.reset();
  } else if (is_slowed) {
    instance().simplify("clean-cls, occ-bve, occ-xor, must-renumber");
    instance_->xor_rows = 0;
    instance_->xor_length = 0;
  }
}

bool Solver::can_find_defined() { return conventions().are_known; }

Lit Solver::add_indicator() { return Lit::of(add_variables(1), conventions().links_are_positive); }

std::vector<Var> Solver::find_defined(std::span<const Link> kept, std::span<const Link> candidates,
                                      Var copy_offset, std::uint32_t max_conflicts) {
  CMSat::SATSolver& cms = instance().cms;
  if (!can_find_defined()) throw std::logic_error("find_fast_backw failed its self-test");
  if (!instance_->allows_fast_backw) throw std::logic_error("find_defined was called too late");
  if (candidates.empty()) return {};
  throw_if_cancelled();

  const Interruption interruption([this] { must_pause_ = true; });
  // Should it return early, the candidates it has not decided are simply kept.
  BackwardSearch search = search_backward(cms, kept, candidates, copy_offset, max_conflicts);
  throw_if_cancelled();
  charge_search();
  if (search.result == CMSat::l_False) {
    throw std::logic_error("find_defined needs a satisfiable formula");
  }
  return std::move(search.defined);
}

}  // namespace quadrat::internal
