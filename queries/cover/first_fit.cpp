#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"
#include "queries/cover/bit_matrix.hpp"
#include "queries/cover/problem.hpp"
#include "sat/model_finder.hpp"

namespace quadrat::internal {
namespace {

class FirstFit {
 public:
  FirstFit(const CoverProblem& problem, ModelRepair& repair, RandomStream& random)
      : problem_(problem),
        strength_(std::min(problem.strength, problem.feature_count)),
        repair_(repair),
        random_(random),
        finder_(problem.cnf),
        pinned_in_(2 * std::size_t{problem.feature_count}, 1) {}

  std::vector<Model> run() && {
    if (!add_row()) return {};
    if (!problem_.kept.empty()) start_with_kept_rows();
    for (Var var = 0; var < problem_.feature_count; ++var) {
      problem_.progress("covering", var, problem_.feature_count);
      for (const bool value : {true, false}) {
        tuple_ = {Lit::of(var, value)};
        cover_extensions();
      }
    }
    return std::move(rows_);
  }

 private:
  using Word = BitMatrix::Word;

  void start_with_kept_rows() {
    rows_.clear();
    pinned_.clear();
    for (const std::vector<Lit>& literals : problem_.kept) {
      const std::size_t row = rows_.size();
      tuple_ = literals;
      if (!add_row())
        throw std::invalid_argument(fmt::format("the row to keep at index {} is no solution", row));
      for (Var var = 0; var < problem_.feature_count; ++var)
        pin(row, Lit::of(var, rows_[row][var]));
    }
  }

  /// Covers `tuple_`, and all longer tuples that add lower variables to it.
  void cover_extensions() {
    throw_if_cancelled();
    if (!is_covered() && !cover_tuple()) return;
    if (tuple_.size() == strength_) return;
    std::vector<Word> rows = rows_with_tuple();
    for (std::uint32_t index = 2 * tuple_.back().var(); index-- > 0;) {
      const bool is_last = tuple_.size() + 1 == strength_;
      if (is_last && intersects(rows, pinned_in_[index])) continue;
      tuple_.push_back(Lit::from_index(index));
      cover_extensions();
      tuple_.pop_back();
      if (std::exchange(has_changed_, false)) rows = rows_with_tuple();
    }
  }

  Word pinned_rows(std::size_t word) const {
    Word rows = ~Word{0};
    for (const Lit lit : tuple_) rows &= pinned_in_[lit.index()][word];
    return rows;
  }

  std::vector<Word> rows_with_tuple() const {
    std::vector<Word> rows(pinned_in_.width());
    for (std::size_t word = 0; word < rows.size(); ++word) rows[word] = pinned_rows(word);
    return rows;
  }

  bool is_covered() const {
    for (std::size_t word = 0; word < pinned_in_.width(); ++word) {
      if (pinned_rows(word) != 0) return true;
    }
    return false;
  }

  /// Returns false if no model holds it.
  bool cover_tuple() {
    if (!repair_.assume(tuple_)) return false;
    const std::vector<std::size_t> open = open_rows();
    for (const std::size_t row : open) {
      if (!repair_.repair(rows_[row], pinned_[row], changes_)) continue;
      for (const Lit lit : changes_) rows_[row][lit.var()] = lit.is_positive();
      pin(row);
      return true;
    }
    if (!add_row()) return false;
    pin(rows_.size() - 1);
    return true;
  }

  /// The rows that pin no literal against the tuple. Those that pin some of it come first.
  std::vector<std::size_t> open_rows() const {
    std::vector<std::size_t> rows;
    for (const bool pins_some : {true, false}) {
      for (std::size_t word = 0; word < pinned_in_.width(); ++word) {
        Word some = 0;
        Word against = 0;
        for (const Lit lit : tuple_) {
          some |= pinned_in_[lit.index()][word];
          against |= pinned_in_[(~lit).index()][word];
        }
        for (Word open = (pins_some ? some : ~some) & ~against; open != 0; open &= open - 1) {
          const std::size_t row = 64 * word + std::countr_zero(open);
          if (row < rows_.size()) rows.push_back(row);
        }
      }
    }
    return rows;
  }

  void pin(std::size_t row, Lit lit) {
    pinned_[row].set(lit.var());
    if (lit.var() < problem_.feature_count) pinned_in_.put(lit.index(), row);
  }

  void pin(std::size_t row) {
    // `implied` leaves out literals that hold in every model, so the tuple is pinned as well.
    for (const Lit lit : tuple_) pin(row, lit);
    for (const Lit lit : repair_.implied()) pin(row, lit);
    has_changed_ = true;
  }

  bool add_row() {
    if (!finder_.has_model_with(tuple_)) return false;
    rows_.push_back(finder_.model());
    pinned_.emplace_back(problem_.cnf->variable_count);
    pinned_in_.make_room_for(rows_.size());
    for (Var var = 0; var < problem_.cnf->variable_count; ++var)
      finder_.prefer(Lit::of(var, random_.word() % 2 == 0));
    return true;
  }

  const CoverProblem& problem_;
  std::size_t strength_;
  ModelRepair& repair_;
  RandomStream& random_;
  ModelFinder finder_;

  std::vector<Model> rows_;
  /// For each row, the variables that may no longer change, since a tuple rests on them.
  std::vector<Bits> pinned_;
  /// For each literal of a feature, the rows that pin it.
  BitMatrix pinned_in_;
  bool has_changed_ = false;
  std::vector<Lit> tuple_;
  std::vector<Lit> changes_;
};

}  // namespace

std::vector<Model> cover_by_first_fit(const CoverProblem& problem, ModelRepair& repair,
                                      RandomStream& random) {
  return FirstFit(problem, repair, random).run();
}

}  // namespace quadrat::internal
