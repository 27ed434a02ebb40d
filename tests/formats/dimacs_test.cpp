#include <fmt/format.h>
#include <gtest/gtest.h>

#include <string>
#include <tuple>
#include <vector>

#include "formats/dimacs/dimacs_writer.hpp"
#include "formats/formula_reader.hpp"
#include "formats/printable.hpp"
#include "quadrat/errors.hpp"
#include "support/formulas.hpp"
#include "support/property.hpp"

namespace quadrat::internal::testing {
namespace {

using namespace std::string_literals;

const char* const clean = "p cnf 4 3\nc p show 1 3 0\n1 -2 0\n3 4 0\nx 1 -4 0\n";

FormulaFile read(const std::string& bytes) { return read_formula_file(open_bytes(bytes, "f")); }

std::string error_of(const std::string& bytes) {
  try {
    read(bytes);
  } catch (const FileError& error) {
    return error.what();
  }
  return "no error";
}

std::string widen(const std::string& text, std::size_t width, bool little_endian) {
  std::string bytes;
  for (const char character : text) {
    std::string unit(width, '\0');
    (little_endian ? unit.front() : unit.back()) = character;
    bytes += unit;
  }
  return bytes;
}

TEST(Dimacs, ReadsACleanFile) {
  Formula expected;
  expected.variable_count = 4;
  expected.clauses.add({Lit::positive(0), Lit::negative(1)});
  expected.clauses.add({Lit::positive(2), Lit::positive(3)});
  expected.xors.add({Lit::positive(0), Lit::negative(3)});
  expected.projection = {0, 2};
  EXPECT_EQ(read(clean).formula, expected);
  EXPECT_TRUE(read(clean).warnings.empty());
}

TEST(Dimacs, OrdinaryVariantsReadLikeTheCleanFile) {
  const std::vector<std::string> variants{
      "p cnf 4 3\r\nc p show 1 3 0\r\n1 -2 0\r\n3 4 0\r\nx 1 -4 0\r\n",
      "p cnf 4 3\rc p show 1 3 0\r1 -2 0\r3 4 0\rx1 -4 0",
      "\xef\xbb\xbf"s + clean,
      clean + "\x1a"s,
      clean + "%\n0\n\n"s,
      "P CNF 4 3\nC IND 3 1 0\n1 -2 0\n3 4 0\nX1 -4 0\n",
      "c ind 3\np cnf 4 3 2\np cnf 4 3\n1 -2 0 3\nc between\n+4 0\nx 1\n-4 0\nc p show 1 3",
      "\n\t p  cnf\t4 3 \ncc ind 2 0\nc weights 1 to 3\nc t pmc\nc t is the time\nc \xff\x00\x01\n"
      "c p show 1 0\nc ind 3 3 0\n1\xc2\xa0-2 0\n\n3 4 0\nx 1 -4 0\n"s,
      "\xff\xfe" + widen(clean, 2, true),
      "\xfe\xff" + widen(clean, 2, false),
      "\xff\xfe\0\0"s + widen(clean, 4, true),
      widen(clean, 2, true),
      widen(clean, 2, false),
      // A comment with U+010A, whose low byte is a line feed.
      "\xff\xfe" + widen("c ", 2, true) + "\x0a\x01" + widen("1 0\n"s + clean, 2, true),
  };
  for (const std::string& variant : variants) {
    EXPECT_EQ(read(variant).formula, parse(clean)) << printable(variant);
    EXPECT_TRUE(read(variant).warnings.empty()) << printable(variant);
  }
}

TEST(Dimacs, WhereAChunkEndsMakesNoDifference) {
  for (const std::string line_end : {"\n", "\r\n", "\r"}) {
    const std::string tail = fmt::format("{0}12 -34 0{0}{0}56 0{0}", line_end);
    for (std::size_t shift = 0; shift <= tail.size(); ++shift) {
      const std::string text = std::string(2 * ByteSource::chunk_size - shift, 'c') + tail;
      EXPECT_EQ(read(text).formula, parse("12 -34 0 56 0"));
      EXPECT_EQ(read(widen(text, 2, true)).formula, parse("12 -34 0 56 0"));
      EXPECT_TRUE(error_of(text + "?").starts_with("f:5: "));
    }
  }
}

TEST(Dimacs, WarnsOfWhatMayBeAMistake) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"c\np cnf 2 5\n1 0\n", "f:2: warning: the header declares 5 clauses, but the file has 1"},
      {"1 -7 0\n", "f:1: warning: no 'p cnf' line, so the variables are taken to be 1 to 7"},
      {"c t pmc\np cnf 2 0\n", "f:1: warning: no 'c p show' line gives the projection"},
      {"p cnf 2 0\nc p sohw 1 0\n", "f:2: warning: 'sohw' is not known after 'c p'"},
      {"p cnf 2 0\nc p optshow 1 0\n", "f:2: warning: no 'c p show' line gives the projection"},
      {"p pcnf 2 0 1\n", "f:1: warning: no 'c p show' line gives the projection"},
      {"c t wmc\np cnf 2 0\n", "f:1: warning: this type has weights, but the file gives none"},
      {"p cnf 2 0\nc t mc\nw 1 .5\n", "f:2: warning: this type has no weights, but the file"},
      {"p cnf 1 0\nc weights 1 2 are from a pilot\n", "f:2: warning: this looks like weights"},
      {"p cnf 1 0\nc weights 0.3,0.7\n", "f:2: warning: this looks like weights"},
      {"p cnf 1 0\nc weights: 0.3 0.7\n", "f:2: warning: this looks like weights"},
      {"p cnf 1 0\nc weight 1 0.3 0\n", "f:2: warning: this looks like weights"},
      {"p cnf 1 0\nc ind: 1 0\n", "f:2: warning: this looks like weights, a projection"},
      {"p cnf 1 0\nc MUST MULTIPLY BY: 4\n",
       "f:2: warning: this looks like weights, a projection or a multiplier"},
      {"p cnf 1 0\ncp show 1 0\n", "f:2: warning: this looks like weights"},
      {"p cnf 2 0\ncr 1 2 0\n", "f:2: warning: this looks like weights"},
      {"p cnf 2 0\ncind 1 0\n", "f:2: warning: this looks like weights"},
      {"p cnf 2 0\nc Independent support: 1 2\n", "f:2: warning: this looks like weights"},
      {"p cnf 2 0\nc p-show 1 0\n", "f:2: warning: this looks like weights"},
      {"p cnf 2 0\nc ind=1,2\n", "f:2: warning: this looks like weights"},
      {"p cnf 1 0\nc weights [0.3, 0.7]\n", "f:2: warning: this looks like weights"},
      {"p cnf 1 0\nc w 1 0.3\n", "f:2: warning: this looks like weights"},
      {"p cnf 3 0 2\n", "f:1: warning: no 'c p show' line gives the projection"},
      {"c rain 1\nc ind 2\nc wet 3\np cnf 3 0\n", "f:2: warning: among lines that name variables"},
      {"p cnf 2 0\nw 1 2\nw -1 3\n", "f:3: warning: the literals of a variable with no 'w' line"},
      {"p cnf 1 0\nc p complex numbers are not used\n", "f:2: warning: 'complex' is not known"},
      {"p cnf 2 0\nc ind is below\n", "f:2: warning: no variables follow 'c ind'"},
  };
  for (const auto& [text, warning] : cases) {
    const FormulaFile file = read(text);
    ASSERT_EQ(file.warnings.size(), 1) << text;
    EXPECT_TRUE(file.warnings[0].starts_with(warning)) << file.warnings[0];
    EXPECT_FALSE(file.formula.projection);
  }
}

TEST(Dimacs, WarnsOfAProjectionThatTheTypeOrTheHeaderDenies) {
  EXPECT_EQ(read("p pcnf 3 0 2\nvp 1 0\n").warnings.size(), 1);
  EXPECT_EQ(read("c t mc\np cnf 2 0\nc p show 1 0\n").warnings.size(), 1);
  EXPECT_EQ(read("c t mc\np cnf 2 0\nc p show 1 2 0\n").warnings.size(), 0);
}

TEST(Dimacs, AProjectionWithoutItsClosingZeroIsInDoubtOnlyBesideSimilarLines) {
  for (const auto& [comments, projection, warnings] :
       std::vector<std::tuple<std::string, std::vector<Var>, std::size_t>>{
           {"c ind 2\n", {1}, 0},
           {"c a 1\nc ind 2 0\nc b 3\n", {1}, 0},
           {"c seed 7\nc ind 1\nc ind 3\n", {0, 2}, 0},
           {"c seed 7\nc ind 2\n", {1}, 1},
           {"c a 1\nc ind 2\nc b 3\nc p show 3 0\n", {2}, 1},
           {"c p show 1\nc 2 3 0\n", {0}, 1}}) {
    const FormulaFile file = read("p cnf 3 0\n" + comments);
    EXPECT_EQ(file.formula.projection, projection) << comments;
    EXPECT_EQ(file.warnings.size(), warnings) << comments;
  }
}

TEST(Dimacs, NamesAreTheSameInEveryEncoding) {
  const auto name_in = [](const std::string& bytes) { return read(bytes).formula.names.at(0); };
  EXPECT_EQ(name_in("p cnf 1 0\nc 1 \x80 it\x92s \xe9\x81"), "€ it’s é\\xc2\\x81");
  const std::string start = widen("p cnf 1 0\nc 1 ", 2, false);
  EXPECT_EQ(name_in(start + "\x00\xe9\x20\x19\xd8\x3d\xde\x00"s), "é’😀");
  EXPECT_EQ(name_in(start + "\xd8\x3d\x00z"s), "?z");
}

TEST(Dimacs, RefusesBadInputWithLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "f:1: the file is empty"},
      {"c nothing\n", "f:1: the file is empty"},
      {"p cnf 2 1\n1 two 0\n", "f:2: expected an integer, but found 'two'"},
      {"p cnf 2 1\r\n\r\n1 2.0 0\n", "f:3: expected an integer, but found '2.0'"},
      {"p cnf 2 1\n1-2 0\n", "f:2: expected an integer, but found '1-2'"},
      {"p cnf 2 1\n1 - 2 0\n", "f:2: expected an integer, but found '-'"},
      {"p cnf 2 1\n1 0 c note\n", "f:2: expected an integer, but found 'c'"},
      {"\xc2\xc2\xa0", "f:1: expected an integer, but found '\\xc2'"},
      {"p cnf 2 1\n1 --2 0\n", "f:2: expected an integer"},
      {"p cnf 2 1\n1 \x1b[2J 0\n", "f:2: expected an integer, but found '\\x1b[2J'"},
      {"p cnf 2 1\n1 -3 0\n", "f:2: '-3' is beyond the 2 variables declared on line 1"},
      {"c ind 3 0\np cnf 2 0\n", "f:1: '3' is beyond the 2 variables declared on line 2"},
      {"p cnf 2 1\n18446744073709551617 0\n", "f:2: '18446744073709551617' is beyond"},
      {"4294967297 0\n", "f:1: '4294967297' is above the limit"},
      {"p cnf 2000000000 1\n", "f:1: the header declares more than the limit"},
      {"p cnf 2 1\np cnf 3 1\n", "f:2: this header disagrees with the one on line 1"},
      {"p cnf -2 1\n", "f:1: expected 'p cnf VARIABLES CLAUSES'"},
      {"p cnf 2\n", "f:1: expected 'p cnf VARIABLES CLAUSES'"},
      {"p cnf 2 1\n1 2\nc end\n", "f:2: the clause does not end with 0"},
      {"p cnf 2 2\n1 2\nx 1 2 0\n", "f:2: the clause does not end with 0"},
      {"p cnf 2 1\n1 0\n%\n2 0\n", "f:4: text follows the closing '%' line"},
      {"p sat 2 1\n", "f:1: the format 'sat' is not supported"},
      {"p wcnf 2 1\n1 2 0\n", "f:1: 'p wcnf' without 'w' lines is MaxSAT's format"},
      {"p wcnf 2 1 9\n9 2 0\n", "f:1: 'p wcnf' with a top weight is MaxSAT's format"},
      {"p wcnf 2 1\n9 2 0\n", "f:2: '9' is beyond the 2 variables declared on line 1; MaxSAT"},
      {"w 1 0.5 0\np wcnf 2 0\n", "f:1: 'w' lines must follow 'p wcnf'"},
      {"p wcnf 2 0\np cnf 2 0\n", "f:2: this header disagrees"},
      {"c weights 1 2\np cnf 2 0\n", "f:1: 'c weights' covers only 1 of the 2 variables"},
      {"c weights 1 2 3 4\np cnf 1 0\n", "f:1: '2' is beyond the 1 variables"},
      {"p cnf 2 0\nc weights 1 2 3\n", "f:2: 'c weights' needs two weights for each variable"},
      {"p cnf 2 0\nc weights 1 x 3 4\n", "f:2: expected a weight"},
      {"p cnf 1 0\nc weights nan 0,5\n", "f:2: expected a weight"},
      {"c weights 1 2\nc p weight 1 3 0\n", "f:2: this weight disagrees with the one on line 1"},
      {"p cnf 2 0\ne 1 2 0\n", "f:2: quantifier lines are not supported"},
      {"c t maxsat\n", "f:1: the problem type 'maxsat' is not supported"},
      {"p cnf 2 0\nc p show -1 0\n", "f:2: a projection lists variables, but -1 is negative"},
      {"p cnf 2 0\nc MUST MULTIPLY BY many\n", "f:2: expected 'c MUST MULTIPLY BY N 0', where"},
      {"p cnf 2 0\nc MUST MULTIPLY BY 2**99999999999\n", "f:2: the multiplier is above the limit"},
      {"p cnf 2 0\nc p weight 1 1.5 0\n", "f:2: the weight of 1 is not from 0 to 1, so -1 needs"},
      {"p cnf 2 0\nc p weight 3 0.5 0\n", "f:2: '3' is beyond the 2 variables"},
      {"c p weight 0 0.5 0\n", "f:1: expected 'c p weight LITERAL WEIGHT 0'"},
      {"c p weight 1\n", "f:1: expected 'c p weight LITERAL WEIGHT 0'"},
      {"c p weight 1 0.5 or so\n", "f:1: expected 'c p weight LITERAL WEIGHT 0'"},
      {"c p weight 1 0,5 0\n", "f:1: expected a weight such as 0.4"},
      {"c p weight 1 1/0 0\n", "f:1: expected a weight"},
      {"c p weight 1 nan 0\n", "f:1: expected a weight"},
      {"c p weight 1 . 0\n", "f:1: expected a weight"},
      {"c p weight 1 1e999999999 0\n", "f:1: expected a weight"},
      {"c p weight 1 .5\nc p weight 1 .6\n", "f:2: this weight disagrees with the one on line 1"},
      {"w 1 0.5\nc p weight 2 0.5 0\n", "f:2: the file has both 'w' and 'c p weight' lines"},
      {"p cnf 1 0\nw 1 1.5\n", "f:2: the weight of 1 is not from 0 to 1, so -1 needs one too"},
      {"\x1f\x8b\x08", "f: the gzip data is damaged or cut off"},
      {"\xff\xfep", "f: the UTF-16 text ends inside a character"},
  };
  for (const auto& [text, error] : cases) {
    EXPECT_TRUE(error_of(text).starts_with(error)) << error_of(text) << "\nexpected " << error;
  }
}

TEST(Dimacs, ReadsEverySpellingOfTheMultiplier) {
  EXPECT_EQ(parse("p cnf 1 0\nc MUST MULTIPLY BY 012 0\n").multiplier, 12);
  EXPECT_EQ(parse("p cnf 1 0\nc MUST MUTIPLY BY 2**70\n").multiplier, mpz_class(1) << 70);
  const Formula whole = parse("p cnf 1 0\nc MUST MULTIPLY BY 1.2e+1\n");
  EXPECT_EQ(whole.multiplier, 12);
  EXPECT_EQ(whole.type(), "mc");
}

TEST(Dimacs, AMultiplierThatIsNoNaturalNumberIsAWeight) {
  const std::vector<std::pair<std::string, mpq_class>> spellings{
      {"3/8 0", {3, 8}}, {"0.375", {3, 8}}, {"-2", -2}};
  for (const auto& [word, number] : spellings) {
    const std::string text = "p cnf 1 0\nc MUST MULTIPLY BY " + word;
    EXPECT_EQ(parse(text).multiplier, number);
    EXPECT_EQ(parse(text).type(), "wmc");
    const FormulaFile unweighted = read_formula_file(open_bytes(text, "f"), {Weighting::drop});
    EXPECT_EQ(unweighted.formula, parse("p cnf 1 0"));
    EXPECT_EQ(unweighted.warnings.size(), 1);
  }
}

TEST(Dimacs, OtherToolsSpellingsReadLikeOurs) {
  const std::string weights = "c p weight 1 .25\nc p weight -2 3\nc p weight 2 1\n";
  const std::vector<std::pair<std::string, std::string>> spellings{
      {"c weights .25 .75 1 3\np cnf 2 0", "p cnf 2 0\n" + weights},
      {"p cnf 2 0\nC WEIGHTS\t1/4 3/4 1 3 0", "p cnf 2 0\n" + weights},
      {"p wcnf 2 0\nw 1 0.25 0\nw -1 0.75 0\nw -2 3 0", "p cnf 2 0\n" + weights},
      {"p wcnf 2 0\nw 1 0.25 0", "p cnf 2 0\nc p weight 1 .25\nc p weight -1 1"},
      {"p cnf 2 0\nw 1 0.25\nw -2 3\nw 2 1", "p cnf 2 0\nw -1 .75\nw 2 1\nw -2 3"},
      {"c t 1\nc w[1] 2\nc r1 3\nc show 4\np cnf 4 0", "p cnf 4 0"},
      {"p pcnf 3 0 2\nvp 3 1 0", "p cnf 3 0\nc p show 1 3 0"},
      {"p cnf 3 0\nvp 0", "p cnf 3 0\nc p show 0"},
      {"p cnf 3 0\nc p optshow 1 2 3 0\nc p show 1 0\n" + weights,
       "p cnf 3 0\nc p show 1 2 0\n" + weights},
      {"p cnf 3 0\nc p show 1 0\nc p optshow 1 2 0", "p cnf 3 0\nc p show 1 0"},
      {"p cnf 3 0\nc p show 1 0\nc p optshow 1 2 0\nw 1 .3", "p cnf 3 0\nc p show 1 0\nw 1 .3"},
      {"p cnf 1 0\nc weights are all 1\nc weights\nc weights 3\nc must multiply 32-bit inputs",
       "p cnf 1 0"},
  };
  for (const auto& [theirs, ours] : spellings) {
    EXPECT_EQ(read(theirs).formula, parse(ours)) << theirs;
    EXPECT_TRUE(read(theirs).warnings.empty()) << theirs;
  }
}

TEST(Dimacs, ReadsComplexWeightsInEverySpelling) {
  const ComplexFraction usual(mpq_class(1, 2), mpq_class(-1, 4));
  const std::vector<std::pair<std::string, ComplexFraction>> spellings{
      {"weight 1 1/2-1/4i 0", usual},
      {"weight 1 0.5 - 0.25 i", usual},
      {"weight 1 1/2 + -1/4i 0", usual},
      {"weight 1 (5e-1-2.5E-1j) 0", usual},
      {"weight 1 .5 -.25*I 0", usual},
      {"weight 1 0.5 -0.25 0", usual},
      {"weight 1 0.5 -0.25", usual},
      {"complex 1 0.5 -0.25 0", usual},
      {"weight 1 2 0 0", 2},
      {"complex 1 2 0", 2},
      {"weight 1 -i 0", {0, -1}},
      {"weight 1 1e+2i 0", {0, 100}},
      {"weight 1 -1.+i 0", {-1, 1}},
      {"weight 1 0 1 0", {0, 1}}};
  for (const auto& [line, number] : spellings) {
    const std::string text = "p cnf 1 0\nc p weight -1 3 0\nc p " + line;
    const Formula formula = parse(text);
    EXPECT_TRUE(formula.is_complex()) << line;
    EXPECT_EQ(formula.weights->complex_of(0), (ComplexWeights{number, 3})) << line;
    EXPECT_EQ(parse(to_dimacs(formula)), formula) << line;
    EXPECT_EQ(read_formula_file(open_bytes(text, "f"), {Weighting::drop}).formula,
              parse("p cnf 1 0"));
  }
  const Formula multiplied = parse("p cnf 0 0\nc MUST MULTIPLY BY 1/2 + -1/4i 0");
  EXPECT_EQ(parse(to_dimacs(multiplied)).complex_multiplier(), usual);
}

TEST(Dimacs, FaultyComplexWeightsAreRefused) {
  for (const std::string weight :
       {"1 2i", "1+2+3i", "1i+2", "1i 2i", "1+2i 3", "(1+2i", "1--2i", "1/0i"}) {
    const std::string error = error_of("p cnf 1 0\nc p weight 1 " + weight + " 0");
    EXPECT_TRUE(error.starts_with("f:2: expected")) << weight << ": " << error;
  }
  EXPECT_TRUE(error_of("p cnf 1 0\nc p weight 1 0.5+0i 0").ends_with("so -1 needs one too"));
  EXPECT_TRUE(error_of("p cnf 1 0\nc weights (1+2j) 1").starts_with("f:2: complex weights need"));
}

TEST(Dimacs, WarningsOfSkippedLinesAreFew) {
  std::string text = "p cnf 1 0\n";
  for (int line = 0; line < 100; ++line) text += "c p edge 1 2\n";
  EXPECT_EQ(read(text).warnings.size(), 11);
}

TEST(Dimacs, ReadsWeightsExactly) {
  const std::vector<std::pair<std::string, mpq_class>> spellings{
      {"0.1", {1, 10}}, {"+.25", {1, 4}},  {"1.23e+4", 12300},  {"5E-3", {1, 200}},
      {"010.", 10},     {"6/20", {3, 10}}, {"-1.5e0", {-3, 2}}, {"-0", 0}};
  for (const auto& [text, number] : spellings) {
    const Formula formula = parse("p cnf 1 0\nc p weight -1 2\nc p weight 1 " + text + " 0");
    EXPECT_EQ(formula.weights->of(0), (Weight{number, 2})) << text;
  }
}

TEST(Dimacs, FillsInTheWeightsThatAreNotGiven) {
  const Weights literals = *parse("p cnf 2 0\nc p weight -1 0.25 0\n").weights;
  EXPECT_EQ(literals.of(0), (Weight{{3, 4}, {1, 4}}));
  EXPECT_EQ(literals.of(1), (Weight{1, 1}));
  const Weights cachet = *parse("p cnf 3 0\nw\t1\t0.25 \nw 2 -1\n").weights;
  EXPECT_EQ(cachet.of(0), (Weight{{1, 4}, {3, 4}}));
  EXPECT_EQ(cachet.of(1), (Weight{1, 1}));
  EXPECT_EQ(cachet.of(2), (Weight{{1, 2}, {1, 2}}));
  const Weights waps = *parse("p cnf 3 0\nw 1 3\nw -1 -1\nw -2 0.25\n").weights;
  EXPECT_EQ(waps.of(0), (Weight{3, -1}));
  EXPECT_EQ(waps.of(1), (Weight{{3, 4}, {1, 4}}));
  EXPECT_EQ(waps.of(2), (Weight{{1, 2}, {1, 2}}));
  EXPECT_EQ(parse("c t wmc\np cnf 1 0\n").type(), "wmc");
}

TEST(Dimacs, AnEmptyProjectionIsNotAMissingOne) {
  EXPECT_EQ(parse("p cnf 2 0\nc p show 0\n").projected_variables().size(), 0);
  EXPECT_EQ(parse("p cnf 2 0\n").projected_variables().size(), 2);
}

TEST(Dimacs, WhatCouldNotBeReadBackIsNotWritten) {
  Formula formula;
  formula.variable_count = max_variable_count;
  EXPECT_EQ(parse(to_dimacs(formula)), formula);
  ++formula.variable_count;
  EXPECT_THROW(to_dimacs(formula), FileError);
}

TEST(Dimacs, WhatIsWrittenReadsBack) {
  for_random_formulas(200, 12, [](Formula formula, std::uint64_t seed) {
    formula.multiplier = seed % 3;
    EXPECT_EQ(parse(to_dimacs(formula)), formula);
  });
}

}  // namespace
}  // namespace quadrat::internal::testing
