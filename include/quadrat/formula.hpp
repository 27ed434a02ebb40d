#pragma once

#include <gmpxx.h>

#include <map>
#include <memory>
#include <span>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "quadrat/export.hpp"
#include "quadrat/options.hpp"

namespace quadrat {
namespace internal {
struct FormulaAccess;
}

struct ComplexWeight {
  mpq_class real;
  mpq_class imaginary = 0;
};

/// A constant that an SMT-LIB formula declares.
struct BitVector {
  std::string name;
  /// Its bits, the lowest first.
  std::vector<int> variables;
  bool is_boolean = false;
};

/// A variable with several named values. Each value has a Boolean variable, its indicator, which is
/// named as in "smoke=yes". Exactly one of them is true.
struct DiscreteVariable {
  std::string name;
  std::vector<std::string> values;
  std::vector<int> indicators;
};

enum class TableKind {
  /// Its entries are taken as they are.
  factor,
  /// It gives the probabilities of its last variable, given the others. Each row must sum to within
  /// 0.01 of 1, and is scaled to sum to 1 exactly.
  conditional,
};

enum class Comparison { at_most, exactly, at_least };

/// A gate is true if all of its inputs are, if any is, or if an odd number are.
enum class GateKind { conjunction, disjunction, parity };

/// Clauses, XORs, sums, gates and tables over the variables 1 to `variable_count()`, with an
/// optional projection and weights. As in DIMACS, the literal -v is the negation of v.
///
/// A call with a bad argument throws std::invalid_argument and changes nothing.
class QUADRAT_EXPORT Formula {
 public:
  Formula();

  /// Reads a file in any format of the manual, plain or compressed. Throws FileError, or Cancelled.
  static Formula load(const std::string& path, const ReadOptions& options = {});
  /// The same for text.
  static Formula parse(std::string_view text, const ReadOptions& options = {});

  Formula(const Formula& other);
  Formula(Formula&& other) noexcept;
  Formula& operator=(Formula other) noexcept;
  ~Formula();

  int variable_count() const;
  /// The variables that count, in rising order: all of them, unless a projection was given.
  std::vector<int> projection() const;
  /// Of a feature model, those features that are not abstract, in rising order.
  std::vector<int> concrete_features() const;
  /// By their variables, from lines such as "c 12 USB" and from `set_name`.
  std::map<int, std::string> names() const;
  /// Those of words such as "USB", "-WIFI" and "smoke=yes", and for "x=5", "x=0x80" or "x=-3" those
  /// of all bits of x. For an unknown name, the error suggests the nearest.
  std::vector<int> literals(const std::vector<std::string>& words) const;
  /// None unless it was read from SMT-LIB.
  std::vector<BitVector> constants() const;
  /// Of those constants that a sample has, by name. Its literals must be in rising order.
  std::map<std::string, mpz_class> values(std::span<const int> sample) const;
  /// In the order in which they were declared or added.
  std::vector<DiscreteVariable> discrete_variables() const;
  /// By name, the value of each discrete variable of which the sample has a true indicator.
  std::map<std::string, std::string> discrete_values(std::span<const int> sample) const;
  /// Reads a file of evidence in UAI's form, as assumptions. Throws FileError, or Cancelled.
  std::vector<int> load_evidence(const std::string& path, const std::stop_token& stop = {}) const;
  /// What was odd about the text that it was read from, and any weights that have no effect.
  std::vector<std::string> warnings() const;
  /// DIMACS text with the same solutions and weights. Throws FileError if it is too large to parse.
  std::string dimacs() const;
  /// Text from which `parse` makes the same formula again, with all that DIMACS has no place for.
  std::string save() const;

  /// Raises `variable_count()` to at least this. A variable counts even if no clause names it.
  void declare_variables(int count);
  /// Naming a variable above `variable_count()` adds it, and all below it.
  void add_clause(const std::vector<int>& literals);
  /// Many clauses at once, each ended by 0.
  void add_clauses(std::span<const int> literals);
  /// An odd number of the literals must be true.
  void add_xor(const std::vector<int>& literals);
  /// Compares the number of true literals with the bound. With `coefficients`, one for each literal
  /// and of any sign, it compares the sum of those.
  void add_linear(const std::vector<int>& literals, Comparison comparison, const mpz_class& bound,
                  const std::vector<mpz_class>& coefficients = {});
  /// The literal `output` must be true just if the gate is.
  void add_gate(int output, GateKind kind, const std::vector<int>& inputs);
  /// Adds a constraint such as "gps => (screen & !basic)" or "2*a + b <= 2", on variables that
  /// exist.
  void require(std::string_view expression);

  /// Adds an indicator for each value, and returns those. Clauses, XORs and weights may use them.
  std::vector<int> add_discrete_variable(std::string_view name,
                                         const std::vector<std::string>& values);
  /// Multiplies each solution's weight by the entry for its values of these discrete variables,
  /// which are then summed over even if they are not projected. The last one changes fastest. No
  /// entry may be negative, and each stands for its shortest decimal, so 0.3 is exactly 3/10.
  void add_table(const std::vector<std::string>& variables, const std::vector<double>& entries,
                 TableKind kind = TableKind::factor);

  /// Solutions that differ only in other variables are one. The variables must exist.
  void set_projection(const std::vector<int>& variables);
  /// A solution weighs the product of its projected variables' weights, which are 1 unless set; in
  /// a file with Cachet's `w` lines, 1/2, also for variables added later.
  /// The double 0.3 is not quite 3/10; mpq_class(3, 10) is.
  void set_weights(int variable, mpq_class if_true, mpq_class if_false);
  /// Once a weight has had an imaginary part, the formula can be counted, but not sampled.
  void set_complex_weights(int variable, ComplexWeight if_true, ComplexWeight if_false);
  /// The empty name removes the variable's. An indicator cannot be renamed.
  void set_name(int variable, std::string_view name);

 private:
  friend struct internal::FormulaAccess;
  struct Data;

  Data& data();
  const Data& data() const;

  /// Null stands for the empty formula.
  std::unique_ptr<Data> data_;
};

}  // namespace quadrat
