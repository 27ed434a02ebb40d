#include <algorithm>
#include <array>
#include <bit>
#include <deque>
#include <optional>
#include <utility>

#include "core/cancellation.hpp"
#include "queries/cover/bit_matrix.hpp"
#include "queries/cover/problem.hpp"
#include "sat/scan/registers.hpp"

namespace quadrat::internal {
namespace {

// The search for the next smaller cover gives up once its patience, which grows with the number of
// pairs, is spent.
constexpr Work most_work = 15'000'000'000;
constexpr Work least_patience = 20'000'000;
constexpr Work patience_per_pair = 1000;
constexpr Work between_reports = 1'000'000'000;
constexpr std::size_t rows_tried = 48;
constexpr std::size_t tabu_steps = 4;

std::int64_t common(Words first, Words second) {
  static const VectorWidth width = best_width();
  std::int64_t count = 0;
  // A processor with wide vectors counts a word's bits in one instruction.
  run_at(width, [&]<class>() {
    for (std::size_t i = 0; i < first.size(); ++i) count += std::popcount(first[i] & second[i]);
  });
  return count;
}

class PairSearch {
 public:
  PairSearch(const CoverProblem& problem, std::vector<Model> rows, ModelRepair& repair,
             RandomStream& random)
      : problem_(problem),
        literal_count_(2 * problem.feature_count),
        repair_(repair),
        random_(random),
        rows_(std::move(rows)),
        literals_of_(rows_.size(), literal_count_),
        rows_with_(literal_count_, rows_.size()),
        once_(literal_count_, literal_count_),
        lost_(literal_count_, literal_count_),
        tabu_(rows_.size(), Bits(problem.cnf->variable_count)) {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (row >= problem.kept.size()) live_.push_back(row);
      for (Var var = 0; var < problem.feature_count; ++var) put(row, literal_in(row, var), true);
    }
    for (std::uint32_t first = 0; first < literal_count_; ++first) {
      throw_if_cancelled();
      for (std::uint32_t second = 0; second < literal_count_; ++second) {
        if (first / 2 != second / 2 && holders(first, second) == 1) once_.put(first, second);
      }
    }
  }

  std::vector<Model> run(const CoverSink& report) && {
    // Far fewer rows than there are will not hold all pairs.
    if (problem_.most_models > rows_.size() / 2) shrink(report);
    if (best_.empty() || best_.size() > problem_.most_models) fit_budget(report);
    return std::move(best_);
  }

 private:
  struct Move {
    std::size_t row = 0;
    std::vector<Lit> changes;
  };

  Work patience() const {
    return std::min(least_patience + patience_per_pair * literal_count_ * literal_count_,
                    most_work / 4);
  }

  void keep_as_best(const CoverSink& report, bool is_urgent = false) {
    best_.assign(rows_.begin(), rows_.begin() + std::ssize(problem_.kept));
    for (const std::size_t row : live_) best_.push_back(rows_[row]);
    if (!is_urgent && work() <= reported_at_ + between_reports) return;
    reported_at_ = work();
    report(best_);
  }

  void shrink(const CoverSink& report) {
    const Work end = work() + most_work;
    for (Work give_up_at = unlimited; work() < std::min(give_up_at, end);) {
      throw_if_cancelled();
      if (lost_count_ > 0) {
        make(best_move().second);
        continue;
      }
      keep_as_best(report);
      problem_.progress("shrinking the cover", best_.size(), 0);
      if (live_.size() == 1 ||
          (problem_.most_models != unlimited && best_.size() <= problem_.most_models))
        break;
      lost_list_.clear();
      drop_least_needed_row();
      give_up_at = work() + patience();
    }
  }

  void fit_budget(const CoverSink& report) {
    while (problem_.kept.size() + live_.size() > problem_.most_models) drop_least_needed_row();
    // These are the first rows that fit, so a stopped run should have them at once.
    keep_as_best(report, true);
    problem_.progress("covering more", 0, 0);
    const Work end = work() + most_work / 2;
    std::size_t fewest_lost = SIZE_MAX;
    for (Work give_up_at = unlimited; fewest_lost > 0 && work() < std::min(give_up_at, end);) {
      throw_if_cancelled();
      if (lost_count_ < fewest_lost) {
        fewest_lost = lost_count_;
        keep_as_best(report);
        give_up_at = work() + patience();
        continue;
      }
      auto [gain, move] = best_move();
      make(gain >= 0 ? std::move(move) : Move());
    }
  }

  Work work() const { return work_ + repair_.work(); }
  Lit literal_in(std::size_t row, Var var) const { return Lit::of(var, rows_[row][var]); }
  bool is_feature(Lit lit) const { return lit.index() < literal_count_; }

  void put(std::size_t row, Lit lit, bool is_in) {
    literals_of_.put(row, lit.index(), is_in);
    rows_with_.put(lit.index(), row, is_in);
  }

  /// How many rows hold both literals: 0, 1, or 2 for more.
  unsigned holders(std::uint32_t first, std::uint32_t second) {
    unsigned count = 0;
    for (std::size_t word = 0; word < rows_with_.width() && count < 2; ++word) {
      const BitMatrix::Word both = rows_with_[first][word] & rows_with_[second][word];
      count += (both != 0 ? 1 : 0) + ((both & (both - 1)) != 0 ? 1 : 0);
      work_ += 2;
    }
    return count;
  }

  /// Adds a literal to a row or takes it out, and notes what that does to its pairs there.
  void change(std::size_t row, Lit lit, bool is_in) {
    put(row, lit, false);
    const Words others = literals_of_[row];
    for (std::size_t word = 0; word < others.size(); ++word) {
      // A pair that is added matters only if it was lost or held once.
      BitMatrix::Word rest = others[word];
      if (is_in) rest &= once_[lit.index()][word] | lost_[lit.index()][word];
      for (; rest != 0; rest &= rest - 1) {
        const auto other = static_cast<std::uint32_t>(64 * word + std::countr_zero(rest));
        const unsigned elsewhere = holders(lit.index(), other);
        if (elsewhere < 2) note(lit.index(), other, elsewhere + (is_in ? 1 : 0));
      }
    }
    put(row, lit, is_in);
  }

  void note(std::uint32_t first, std::uint32_t second, unsigned holder_count) {
    lost_count_ -= lost_.has(first, second) ? 1 : 0;
    for (const auto& [one, other] : {std::pair(first, second), std::pair(second, first)}) {
      once_.put(one, other, holder_count == 1);
      lost_.put(one, other, holder_count == 0);
    }
    work_ += 20;
    if (holder_count > 0) return;
    ++lost_count_;
    lost_list_.push_back({Lit::from_index(first), Lit::from_index(second)});
  }

  /// The pairs that only this row holds, and only thanks to this literal.
  std::int64_t resting_on(std::size_t row, Lit lit) {
    work_ += 10 + once_.width();
    return common(once_[lit.index()], literals_of_[row]);
  }

  void drop_least_needed_row() {
    std::vector<std::pair<std::int64_t, std::size_t>> needs;
    for (std::size_t tried = 0; tried < std::min(rows_tried, live_.size()); ++tried) {
      const std::size_t row = pick_row(tried);
      std::int64_t need = 0;
      for (Var var = 0; var < problem_.feature_count; ++var) {
        need += resting_on(row, literal_in(row, var));
      }
      needs.emplace_back(need, row);
    }
    const std::size_t row = std::ranges::min(needs).second;
    throw_if_cancelled();
    std::erase(live_, row);
    for (Var var = 0; var < problem_.feature_count; ++var) change(row, literal_in(row, var), false);
  }

  /// A random row other than the `tried` ones that were picked before.
  std::size_t pick_row(std::size_t tried) {
    std::swap(live_[tried], live_[tried + random_.below(live_.size() - tried)]);
    work_ += 15;
    return live_[tried];
  }

  std::array<Lit, 2> pick_lost_pair() {
    while (true) {
      std::array<Lit, 2>& pair = lost_list_[random_.below(lost_list_.size())];
      if (lost_.has(pair[0].index(), pair[1].index())) return pair;
      pair = lost_list_.back();
      lost_list_.pop_back();
    }
  }

  /// One that brings a lost pair back, with its gain. It may have no changes.
  std::pair<std::int64_t, Move> best_move() {
    const std::array<Lit, 2> pair = pick_lost_pair();
    repair_.assume(pair);
    std::optional<std::int64_t> best_gain;
    Move best;
    // Rows that have half of the pair need the least change, so they go first.
    for (const bool has_half : {true, false}) {
      std::size_t repaired = 0;
      for (std::size_t tried = 0; tried < live_.size() && repaired < rows_tried; ++tried) {
        const std::size_t row = pick_row(tried);
        const auto is_held = [&](Lit lit) { return literals_of_.has(row, lit.index()); };
        if (std::ranges::any_of(pair, is_held) != has_half) continue;
        ++repaired;
        if (!repair_.repair(rows_[row], tabu_[row], changes_)) continue;
        const std::int64_t gain = gain_of(row, changes_);
        if (best_gain && gain <= *best_gain) continue;
        best_gain = gain;
        best = {row, changes_};
      }
      if (best_gain) break;
    }
    return {best_gain.value_or(0), std::move(best)};
  }

  /// About how many fewer pairs would be lost. One between two changed literals counts twice.
  std::int64_t gain_of(std::size_t row, std::span<const Lit> changes) {
    std::int64_t gain = 0;
    const auto swap_literals = [&](bool is_done) {
      for (const Lit lit : changes) {
        if (!is_feature(lit)) continue;
        literals_of_.put(row, lit.index(), is_done);
        literals_of_.put(row, (~lit).index(), !is_done);
      }
    };
    for (const Lit lit : changes) gain -= is_feature(lit) ? resting_on(row, ~lit) : 0;
    swap_literals(true);
    for (const Lit lit : changes) {
      gain += is_feature(lit) ? common(lost_[lit.index()], literals_of_[row]) : 0;
    }
    swap_literals(false);
    work_ += changes.size() * (20 + lost_.width());
    return gain;
  }

  void make(Move move) {
    for (const Lit lit : move.changes) {
      rows_[move.row][lit.var()] = lit.is_positive();
      tabu_[move.row].set(lit.var());
      if (is_feature(lit)) change(move.row, ~lit, false);
    }
    for (const Lit lit : move.changes) {
      if (is_feature(lit)) change(move.row, lit, true);
    }
    recent_.push_back(std::move(move));
    work_ += 200;
    if (recent_.size() <= tabu_steps) return;
    for (const Lit lit : recent_.front().changes) tabu_[recent_.front().row].reset(lit.var());
    recent_.pop_front();
  }

  const CoverProblem& problem_;
  std::uint32_t literal_count_;
  ModelRepair& repair_;
  RandomStream& random_;
  std::vector<Model> rows_;
  std::vector<Model> best_;
  Work reported_at_ = 0;
  /// The rows that are not kept as they are, and have not been dropped.
  std::vector<std::size_t> live_;
  BitMatrix literals_of_;
  BitMatrix rows_with_;
  /// For each literal, those with which it is in just one row, and in none any more.
  BitMatrix once_;
  BitMatrix lost_;
  std::size_t lost_count_ = 0;
  /// All lost pairs, and some that have been found again.
  std::vector<std::array<Lit, 2>> lost_list_;
  /// For each row, the variables that the recent moves have changed.
  std::vector<Bits> tabu_;
  std::deque<Move> recent_;
  std::vector<Lit> changes_;
  Work work_ = 0;
};

}  // namespace

std::vector<Model> shrink_cover_of_pairs(const CoverProblem& problem, std::vector<Model> cover,
                                         ModelRepair& repair, RandomStream& random,
                                         const CoverSink& report) {
  const std::size_t features = problem.feature_count;
  const bool has_free_rows = std::min(cover.size(), problem.most_models) > problem.kept.size();
  if (!has_free_rows || features < 2 || features * features > problem.bytes) return cover;
  report(cover);
  return PairSearch(problem, std::move(cover), repair, random).run(report);
}

}  // namespace quadrat::internal
