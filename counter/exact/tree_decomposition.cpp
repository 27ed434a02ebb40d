#include "counter/exact/tree_decomposition.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <queue>
#include <tuple>
#include <utility>

#include "core/occurrences.hpp"
#include "core/random.hpp"

namespace quadrat {
namespace {

constexpr std::size_t max_clique = 300;
// Beyond this degree, counting the fill-in costs more than a better order saves.
constexpr std::size_t max_degree_for_fill = 40;
// Later attempts scale each variable's priority by a random factor from this to at most twice this.
constexpr std::uint32_t least_noise = 1024;
constexpr Work work_per_stream = 10'000;

class GraphEliminator {
 public:
  GraphEliminator(const ExactProblem& problem, Work budget, std::uint64_t attempt)
      : problem_(problem),
        budget_(budget),
        noise_(problem.cnf.variable_count, least_noise),
        adjacent_(problem.cnf.variable_count),
        priority_(problem.cnf.variable_count),
        mark_(problem.cnf.variable_count) {
    if (attempt > 0) {
      RandomStream random(StreamKey{}, attempt);
      const std::uint64_t range = least_noise >> (attempt % 5);
      for (std::uint32_t& noise : noise_) noise += static_cast<std::uint32_t>(random.below(range));
      work_ += work_per_stream;
    }
    const Occurrences occurrences(problem.cnf);
    for (Var var = 0; var < adjacent_.size(); ++var) {
      mark_[var] = ++stamp_;
      connect(var, occurrences[Lit::positive(var)]);
      connect(var, occurrences[Lit::negative(var)]);
      std::ranges::sort(adjacent_[var]);
    }
  }

  /// Returns the variables eliminated, in order. Each keeps the neighbours it had at the time.
  std::vector<Var> run() {
    std::vector<Var> order;
    std::vector<char> eliminated(adjacent_.size());
    for (Var var = 0; var < adjacent_.size(); ++var) enqueue(var);
    while (!queue_.empty() && work_ < budget_) {
      const auto [priority, var] = queue_.top();
      queue_.pop();
      if (eliminated[var] != 0 || priority != priority_[var]) continue;
      if (adjacent_[var].size() > max_clique) break;
      eliminated[var] = 1;
      order.push_back(var);
      eliminate(var);
    }
    return order;
  }

  const std::vector<Var>& adjacent(Var var) const { return adjacent_[var]; }
  Work work() const { return work_; }

 private:
  /// Hidden variables go first, because the search may branch on them only last.
  using Priority = std::tuple<bool, std::uint32_t, std::uint32_t>;

  void connect(Var var, std::span<const ClauseId> clauses) {
    for (const ClauseId id : clauses) {
      const Clause clause = problem_.cnf.clauses[id];
      if (clause.size() > max_clique) continue;
      work_ += 5 + 2 * clause.size();
      for (const Lit lit : clause) {
        if (std::exchange(mark_[lit.var()], stamp_) != stamp_) adjacent_[var].push_back(lit.var());
      }
    }
  }

  std::size_t fill_in(Var var) {
    const std::vector<Var>& around = adjacent_[var];
    const std::size_t pairs = around.size() * (around.size() - 1) / 2;
    if (around.size() > max_degree_for_fill || work_ > budget_ / 2) return pairs;
    ++stamp_;
    for (const Var other : around) mark_[other] = stamp_;
    std::size_t links = 0;
    for (const Var other : around) {
      const std::vector<Var>& next = adjacent_[other];
      if (next.size() > 8 * around.size()) {
        links += std::ranges::count_if(
            around, [&](Var third) { return std::ranges::binary_search(next, third); });
      } else {
        for (const Var third : next) links += mark_[third] == stamp_ ? 1 : 0;
      }
      work_ += std::min(next.size(), 8 * around.size());
    }
    return pairs - links / 2;
  }

  void enqueue(Var var) {
    priority_[var] = {problem_.counted[var] != 0, fill_in(var) * noise_[var],
                      adjacent_[var].size() * noise_[var]};
    queue_.emplace(priority_[var], var);
    work_ += 50;
  }

  void eliminate(Var var) {
    const std::vector<Var>& around = adjacent_[var];
    for (const Var other : around) {
      merged_.clear();
      std::ranges::set_union(adjacent_[other], around, std::back_inserter(merged_));
      std::erase_if(merged_, [&](Var third) { return third == var || third == other; });
      std::swap(adjacent_[other], merged_);
      work_ += 3 * adjacent_[other].size();
    }
    for (const Var other : around) enqueue(other);
  }

  using Entry = std::pair<Priority, Var>;

  const ExactProblem& problem_;
  Work budget_;
  Work work_ = 0;
  std::vector<std::uint32_t> noise_;
  std::vector<std::vector<Var>> adjacent_;
  std::vector<Priority> priority_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  std::vector<std::uint64_t> mark_;
  std::uint64_t stamp_ = 0;
  std::vector<Var> merged_;
};

}  // namespace

TreeDecomposition decompose(const ExactProblem& problem, Work budget, std::uint64_t attempt) {
  GraphEliminator eliminator(problem, budget, attempt);
  std::vector<Var> order = eliminator.run();
  std::erase_if(order, [&](Var var) { return problem.counted[var] == 0; });

  // Bag i belongs to the i-th variable eliminated, and the last bag to all that remain.
  TreeDecomposition tree;
  tree.work = eliminator.work();
  tree.bags.resize(order.size() + 1);
  tree.neighbours.resize(tree.bags.size());
  std::vector<std::size_t> home(problem.cnf.variable_count, order.size());
  for (std::size_t i = 0; i < order.size(); ++i) home[order[i]] = i;
  for (Var var = 0; var < home.size(); ++var) {
    if (problem.counted[var] != 0) tree.bags[home[var]].push_back(var);
  }
  for (std::size_t i = 0; i < order.size(); ++i) {
    std::size_t parent = order.size();
    for (const Var other : eliminator.adjacent(order[i])) {
      tree.bags[i].push_back(other);
      parent = std::min(parent, home[other]);
    }
    tree.neighbours[i].push_back(parent);
    tree.neighbours[parent].push_back(i);
  }
  for (const std::vector<Var>& bag : tree.bags) tree.width = std::max(tree.width, bag.size());
  double states = 0;
  for (const std::vector<Var>& bag : tree.bags) {
    states += std::exp2(static_cast<double>(bag.size()) - static_cast<double>(tree.width));
  }
  tree.log2_states = static_cast<double>(tree.width) + std::log2(states);
  return tree;
}

}  // namespace quadrat
