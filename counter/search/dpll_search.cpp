#include "counter/search/dpll_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

constexpr Work work_per_lookup = 100;

}  // namespace

DpllSearch::DpllSearch(const SearchProblem& problem, const Heuristics& heuristics,
                       ComponentCache& own, SharedCache& shared, Trace::Segment* segment)
    : problem_(problem),
      failure_rate_for_oracle_(heuristics.failure_rate_for_oracle),
      cache_(own),
      shared_(shared),
      segment_(segment),
      cdcl_(problem.cnf),
      oracle_(cdcl_),
      components_(problem, cdcl_, heuristics.bonuses),
      frames_(1) {}

void DpllSearch::begin(const Job& job) {
  cache_.clear();
  components_.truncate(0);
  root_ = depth_ = 0;
  top() = {};
  is_asking_ = false;
  cdcl_.go_back_to(0);
  const bool propagated = cdcl_.settle() && std::ranges::all_of(job.assignment, [&](Lit lit) {
                            return cdcl_.is_true(lit) || cdcl_.decide(lit);
                          });
  job_level_ = cdcl_.level();
  components_.read_whole_trail();
  variables_.truncate(0);
  variables_.append(job.variables);
  open_branch(propagated);
}

bool DpllSearch::run_until(Work limit) {
  while (work() < limit) {
    throw_if_cancelled();
    if (is_asking_) {
      ask_oracle(limit - work());
      continue;
    }
    Frame& frame = top();
    frame.branch_failed |= cdcl_.is_refuted();
    if (!frame.branch_failed && frame.next_child < components_.size()) {
      count_next_child();
      continue;
    }
    if (depth_ == root_) return true;
    close_branch();
    cdcl_.go_back_to(cdcl_.level() - 1);
    if (std::exchange(frame.is_on_second_branch, true)) {
      finish_component();
    } else {
      open_branch(cdcl_.decide(~frame.decision));
    }
  }
  return false;
}

Outcome DpllSearch::take_outcome() {
  return top().branch_failed ? std::nullopt : Outcome(std::move(top().branch));
}

void DpllSearch::count_next_child() {
  const std::size_t child = top().next_child++;
  work_ += work_per_lookup + 5 * limbs_of(top().branch.count.digits);
  const HashedKey key(components_.key(child));
  auto node = cache_.multiply_if_known(key, top().branch.count);
  if (!node) node = shared_.multiply_if_known(key, top().branch.count);
  if (node) {
    shorten(top().branch.count);
    if (keeps_trace()) top().branch.components.push_back(*node);
    return;
  }

  const bool was_checked = top().is_checked && !top().is_on_second_branch;
  if (++depth_ == frames_.size()) frames_.emplace_back();
  Frame& frame = top();
  frame.component = child;
  frame.is_on_second_branch = false;
  frame.sum.reset_to(0);
  frame.is_satisfiable = false;
  frame.kept = 0;
  frame.is_checked = was_checked;
  is_asking_ = !components_[child].branch_variable ||
               (!was_checked && failure_rate_ >= failure_rate_for_oracle_);
  if (!is_asking_) return branch();
  read_variables(components_.key(child), variables_);
  oracle_.ask_for(variables_);
}

void DpllSearch::ask_oracle(Work budget) {
  const Verdict verdict = oracle_.search(budget);
  if (verdict == Verdict::unknown) return;
  is_asking_ = false;
  Frame& frame = top();
  const bool must_branch = components_[frame.component].branch_variable.has_value();
  if (verdict == Verdict::satisfiable && !must_branch) take_model();
  oracle_.end();
  if (verdict == Verdict::unsatisfiable || !must_branch) return finish_component();
  frame.is_checked = true;
  branch();
}

void DpllSearch::take_model() {
  Frame& frame = top();
  frame.sum.reset_to(1);
  frame.is_satisfiable = true;
  if (!keeps_trace()) return;
  OpenBranch& model = frame.finished[frame.kept++] = {};
  for (const Var var : variables_) {
    model.assigned.push_back(Lit::of(var, cdcl_.is_true(Lit::positive(var))));
  }
}

void DpllSearch::branch() {
  Frame& frame = top();
  frame.decision = cdcl_.saved_literal(*components_[frame.component].branch_variable);
  open_branch(cdcl_.decide(frame.decision));
}

void DpllSearch::open_branch(bool propagated) {
  Frame& frame = top();
  frame.branch_failed = !propagated;
  frame.first_child = frame.next_child = components_.size();
  frame.cache_time = cache_.now();
  frame.trace_size = keeps_trace() ? segment_->size() : 0;
  if (frame.branch_failed) return;

  frame.branch.assigned.clear();
  frame.branch.free.clear();
  frame.branch.components.clear();
  if (depth_ > 0) read_variables(components_.key(frame.component), variables_);
  components_.split(variables_, frame.branch.free, frame.branch.assigned);
  weigh_branch();
  // It could add nothing to the count, nor to what is known about satisfiability.
  frame.branch_failed = frame.is_satisfiable && frame.branch.count.digits.is_zero();
}

// Learnt clauses may also have assigned variables of other components, which weigh nothing here.
void DpllSearch::weigh_branch() {
  OpenBranch& branch = top().branch;
  branch.count.reset_to(1);
  for (const Var var : variables_) {
    if ((!keeps_trace() && !problem_.weights[var]) || !cdcl_.is_assigned(var)) continue;
    const Lit lit = Lit::of(var, cdcl_.is_true(Lit::positive(var)));
    if (keeps_trace()) branch.assigned.push_back(lit);
    if (const auto& weight = problem_.weights[var]) branch.count.digits *= weight->of(lit);
    shorten(branch.count);
  }
  mp_bitcnt_t doublings = 0;
  for (const Var var : branch.free) {
    if (const auto& weight = problem_.weights[var]) {
      branch.count.digits *= weight->positive + weight->negative;
      shorten(branch.count);
    } else if (problem_.counted[var] != 0) {
      ++doublings;
    }
  }
  branch.count.digits <<= doublings;
}

void DpllSearch::close_branch() {
  Frame& frame = top();
  components_.truncate(frame.first_child);
  if (frame.branch_failed) {
    // Where one component has no solution, learnt clauses may have cut solutions from its siblings,
    // so nothing counted under this branch can be trusted (Sang et al., SAT 2004).
    cache_.roll_back_to(frame.cache_time);
    if (keeps_trace()) segment_->truncate(frame.trace_size);
    return;
  }
  frame.sum += frame.branch.count;
  shorten(frame.sum);
  frame.is_satisfiable = true;
  if (keeps_trace()) std::swap(frame.finished[frame.kept++], frame.branch);
}

void DpllSearch::finish_component() {
  Frame& frame = top();
  --depth_;
  failure_rate_ = std::lerp(failure_rate_, frame.is_satisfiable ? 0 : 1, 0.001);
  if (!frame.is_satisfiable) {
    top().branch_failed = true;
    return;
  }
  const Trace::Node node =
      keeps_trace() ? segment_->add_gate(std::span(frame.finished).first(frame.kept)) : 0;
  cache_.store(HashedKey(components_.key(frame.component)), frame.sum, node);
  top().branch.count *= frame.sum;
  shorten(top().branch.count);
  if (keeps_trace()) top().branch.components.push_back(node);
  work_ += work_per_lookup + 5 * limbs_of(top().branch.count.digits);
}

}  // namespace quadrat::internal
