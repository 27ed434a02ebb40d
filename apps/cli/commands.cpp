#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <new>
#include <utility>

#include "checked_samples.hpp"
#include "formats/circuits/circuit_reader.hpp"
#include "formats/dimacs/dimacs_writer.hpp"
#include "formats/formula_data.hpp"
#include "formats/printable.hpp"
#include "input.hpp"
#include "json.hpp"
#include "kept_rows.hpp"
#include "marginal_text.hpp"
#include "program.hpp"
#include "report.hpp"
#include "sample_text.hpp"
#include "solution_stream.hpp"

namespace quadrat::internal {
namespace {

/// It has a function for each command.
class Run {
 public:
  Run(const Arguments& arguments, Console& console, Session& session)
      : arguments_(arguments),
        console_(console),
        result_(console.result()),
        session_(session),
        formula_(FormulaAccess::contents(session.formula())),
        assumed_(assumed_literals(arguments, session)),
        assumptions_(assumed_.literals) {}

  void count() {
    const bool is_for_approxmc = arguments_.format == TextFormat::approxmc;
    if (is_for_approxmc && formula_.weights) {
      throw UnsupportedWeights("--format approxmc has no line for a weighted count");
    }
    CountOptions options = with_assumptions(arguments_.counting);
    if (arguments_.json || console_.explains()) {
      options.on_bounds = [&](const Bounds& bounds) {
        console_.supervisor().show_beside_progress(brief_bounds(bounds, formula_));
        result_.write_and_keep("", arguments_.json ? json_line(bounds_json(bounds, formula_))
                                                   : bound_lines(bounds, formula_, options));
      };
    }
    const Count count = session_.count(options);
    if (!count.is_satisfiable && !assumptions_.empty()) console_.warn(no_solutions().what());
    console_.sum_up();
    if (arguments_.json) return result_.finish(json_line(count_json(count, formula_, options)));
    std::string text = is_for_approxmc ? approxmc_lines(count) : count_lines(count, formula_);
    if (console_.explains()) {
      text += explain_count(count, formula_, options) + explain_meaning(formula_, assumptions_);
    }
    result_.finish(text);
  }

  void sample() {
    const SampleOptions options = with_assumptions(arguments_.sampling);
    SolutionStream stream(arguments_, formula_, console_);
    session_.sample(arguments_.samples, std::bind_front(&SolutionStream::write, &stream), options);
    if (stream.size() < arguments_.samples) {
      console_.warn(fmt::format("{} distinct samples were asked for, but there are only {}",
                                arguments_.samples, stream.size()));
    }
    const SampleQuality quality = *session_.sample_quality();
    const bool has_hidden = options.full && formula_.projection;
    stream.finish(explain_samples(quality, formula_, options) +
                      (has_hidden ? " That covers only the projected variables." : ""),
                  quality_json(quality, options));
  }

  void marginals() {
    // Whoever asks for a bit-vector by name wants its values, if they are few.
    constexpr unsigned values_if_shown = 256;
    MarginalOptions options = with_assumptions(arguments_.marginals);
    options.show = shown_variables(arguments_, formula_);
    options.values = arguments_.most_values;
    if (options.values == 0 && options.show && !options.sensitivity)
      options.values = values_if_shown;
    const Marginals found = session_.marginals(options);
    for (const std::string& warning : warnings_of_words_in_bits(found, formula_, options.values))
      console_.warn(warning);
    console_.sum_up();
    const bool is_csv = arguments_.format == TextFormat::csv;
    finish_with(arguments_.json ? marginals_json(found, formula_, options)
                                : marginal_lines(found, formula_, is_csv),
                explain_marginals(found, options));
  }

  void backbone() {
    const std::vector<int> forced =
        session_.backbone({assumptions_, shown_variables(arguments_, formula_)});
    console_.sum_up();
    Json json{{"status", "SATISFIABLE"}, {"backbone", forced}};
    const bool has_names = shows_names() || formula_.words;
    if (has_names) json["names"] = names_json(forced, formula_);
    const auto true_count = std::ranges::count_if(forced, [](int literal) { return literal > 0; });
    finish_with(
        arguments_.json ? json_line(json) : backbone_lines(forced, formula_, has_names),
        fmt::format("Variables that are true in every solution: {}. False in every solution: {}.",
                    true_count, std::ssize(forced) - true_count));
  }

  void explain() {
    std::vector<Cause> causes = session_.explain({assumptions_});
    for (Cause& cause : causes) {
      if (!cause.assumptions.empty()) cause.text = typed_items(cause.assumptions);
    }
    console_.sum_up();
    finish_with(
        arguments_.json ? json_line(conflict_json(causes)) : conflict_lines(causes),
        causes.empty()
            ? "There is a solution, so nothing conflicts."
            : "No solution meets all of these. Without any one of them, the rest can be met.");
  }

  void best() {
    const auto text_of = [&](const Best& best) {
      SampleText form(arguments_, formula_);
      std::string text;
      for (const auto& [literals, value] : best.solutions)
        form.append_with(text, literals, best.is_by_weight ? "weight" : "value",
                         value_text(best, value));
      return text + form.ending(best_json(best));
    };
    BestOptions options = with_assumptions(arguments_.best);
    options.on_best = [&](const Best& best) {
      console_.supervisor().show_beside_progress(brief_best(best));
      console_.keep_if_stopped(text_of(best), explain_best(best, formula_));
    };
    try {
      const Best found = session_.best(options);
      console_.sum_up();
      if (found.solutions.size() < options.count)
        console_.warn(fmt::format("{} solutions were asked for, but there are only {}",
                                  options.count, found.solutions.size()));
      finish_with(text_of(found), explain_best(found, formula_));
    } catch (const std::invalid_argument& fault) {
      throw UsageError(fmt::format("{}: {}", options.minimize.empty() ? "--maximize" : "--minimize",
                                   fault.what()));
    }
  }

  void list() {
    Solutions solutions = session_.list({assumptions_});
    const std::uint64_t most = arguments_.most_listed.value_or(UINT64_MAX);
    const Progress progress = console_.supervisor().progress();
    SolutionStream stream(arguments_, formula_, console_);
    while (const auto solution = stream.size() < most ? solutions.next() : std::nullopt) {
      stream.write(*solution);
      if (stream.size() % 64 == 1) progress("listing", stream.size(), 0);
    }
    const bool is_complete = stream.size() < most;
    if (is_complete && stream.size() == 0) throw no_solutions();
    stream.finish(
        is_complete ? fmt::format("That is every solution: {} in all.", stream.size())
                    : fmt::format("The list stops after {}, as was asked.", most),
        {{"status", stream.size() > 0 ? "SATISFIABLE" : "UNKNOWN"}, {"complete", is_complete}});
  }

  void cover() {
    const unsigned strength = arguments_.strength;
    const auto text_of = [&](const std::vector<std::vector<int>>& cover, const Json& members) {
      SampleText form(arguments_, formula_);
      std::string text;
      for (const std::vector<int>& solution : cover) form.append(text, solution);
      return text + form.ending(members);
    };
    const auto keep = [&](const auto& cover) {
      result_.write_and_keep("", text_of(cover, {{"status", "UNKNOWN"}, {"strength", strength}}));
      console_.explain_if_stopped(fmt::format("The {} rows so far {}.", cover.size(),
                                              arguments_.most_rows
                                                  ? "are kept, but better ones may exist"
                                                  : "are a complete cover, but fewer may do"));
    };
    const auto cover = cover_with_kept_rows(
        session_, arguments_, console_,
        {assumptions_, strength, {}, keep, arguments_.most_rows, {}, arguments_.most_values});
    console_.sum_up();
    Json members{{"status", "SATISFIABLE"}, {"strength", strength}};
    const std::optional<Coverage> coverage = session_.coverage();
    if (coverage)
      members.update({{"covered", coverage->covered}, {"coverable", coverage->coverable}});
    constexpr std::array tuples{"", "pair of ", "triple of "};
    finish_with(
        text_of(cover, members),
        coverage && coverage->covered < coverage->coverable
            ? explain_coverage(*coverage)
            : fmt::format("Every possible {}{}{} is in one of these {}.", tuples.at(strength - 1),
                          formula_.has_tables() || arguments_.most_values > 0 ? "value" : "literal",
                          strength > 1 ? "s" : "", cover.size()));
  }

  void compile() {
    const std::optional<std::string> model_path = path_for_model();
    if (!model_path && (formula_.weights || formula_.multiplier != 1)) {
      console_.warn(
          "a circuit has only the solutions, and no weights or multiplier; -o keeps those beside "
          "it");
    }
    const Compiled circuit =
        session_.compile({assumptions_, arguments_.circuit_format, {}, model_path.has_value()});
    if (!circuit.is_satisfiable && !assumptions_.empty()) throw no_solutions();
    if (model_path) {
      Output(model_path).finish(circuit.model);
      console_.explain(fmt::format("The rest of the model is in {}. Keep the two files together.",
                                   display_name(*model_path)));
    }
    finish_file(circuit.text, {{"status", status_text(circuit.is_satisfiable)},
                               {"nodes", circuit.nodes},
                               {"edges", circuit.edges}});
  }

  void support() {
    const std::vector<int> support = session_.support({.minimal = arguments_.minimal});
    console_.sum_up();
    if (formula_.has_weighted_tables()) {
      console_.warn("the tables weigh every variable, so all stay; --unweighted lets some go");
    }
    std::string answer;
    if (arguments_.json) {
      Json json{{"support", support}};
      if (shows_names()) json["names"] = names_json(support, formula_);
      answer = json_line(json);
    } else {
      answer = projection_line(support) + (shows_names() ? name_lines(support, formula_) : "");
    }
    if (!arguments_.output) return result_.finish(answer);

    quadrat::Formula projected = session_.formula();
    projected.set_projection(support);
    result_.finish(projected.dimacs());
    if (console_.writes_to_file()) Output(std::nullopt).finish(answer);
  }

  void simplify() {
    const Simplified simplified = session_.simplify();
    const Formula& smaller = FormulaAccess::contents(simplified.formula);
    finish_file(simplified_text(simplified),
                {{"variables", smaller.variable_count},
                 {"clauses", smaller.clauses.size()},
                 {"projected", smaller.projected_count()},
                 {"multiplier", arguments_.json ? smaller.multiplier.get_str() : ""}});
  }

  /// Runs any command but `check`.
  void answer(Command command) {
    try {
      if (command == Command::count) count();
      if (command == Command::sample) sample();
      if (command == Command::marginals) marginals();
      if (command == Command::backbone) backbone();
      if (command == Command::explain) explain();
      if (command == Command::best) best();
      if (command == Command::list) list();
      if (command == Command::cover) cover();
      if (command == Command::compile) compile();
      if (command == Command::support) support();
      if (command == Command::simplify) simplify();
    } catch (const NoSolutions& error) {
      const NoSolutions cause = formula_.has_tables() ? no_solutions() : error;
      throw NoSolutions(fmt::format("{}; `quadrat explain` says why", cause.what()).c_str());
    }
  }

  /// Returns whether the samples pass.
  bool check(std::unique_ptr<ByteSource> file) {
    const auto [found, explanation] =
        check_file(std::move(file), session_, arguments_, console_, assumptions_);
    if (found.invalid == found.samples && has_evidence() && !session_.list({assumptions_}).next())
      console_.warn(no_solutions().what());
    console_.supervisor().clear_live_line();
    result_.finish(arguments_.json ? json_line(check_json(found))
                                   : check_lines(found) + explanation);
    return found.passed;
  }

 private:
  template <class Options>
  Options with_assumptions(Options options) const {
    options.assumptions = assumptions_;
    return options;
  }

  bool shows_names() const {
    return arguments_.names || formula_.has_tables() || formula_.is_known_by_names;
  }

  /// The items of --assume that gave these literals.
  std::string typed_items(const std::vector<int>& literals) const {
    std::vector<std::string_view> items;
    for (const int literal : literals) {
      const std::string_view item =
          assumed_.items[std::ranges::find(assumptions_, literal) - assumptions_.begin()];
      if (std::ranges::count(items, item) == 0) items.push_back(item);
    }
    return clean_name(fmt::to_string(fmt::join(items, ",")));
  }

  /// A circuit in a plain file gets its model, unless it says all that there is to say.
  std::optional<std::string> path_for_model() const {
    if (!result_.is_plain_file()) return std::nullopt;
    const std::string path = model_path_of(*arguments_.output);
    const bool has_more = formula_.weights || formula_.multiplier != 1 || formula_.projection ||
                          !formula_.names.empty();
    std::error_code ignored;
    return has_more || std::filesystem::exists(path, ignored) ? std::optional(path) : std::nullopt;
  }

  bool has_evidence() const { return formula_.has_tables() && !assumptions_.empty(); }

  NoSolutions no_solutions() const {
    if (has_evidence()) return NoSolutions("the evidence is impossible: its probability is 0");
    if (formula_.has_tables()) return NoSolutions("the tables rule out every state");
    if (!assumptions_.empty()) return NoSolutions("under the assumptions, there are no solutions");
    return NoSolutions(formula_.weights ? "the formula has no solutions that weigh anything"
                                        : "the formula has no solutions");
  }

  void finish_with(std::string_view text, std::string_view explanation) {
    result_.write_and_keep(text, "");
    console_.explain(explanation);
    result_.finish();
  }

  /// With --json the text goes to a file, and its summary to standard output.
  void finish_file(std::string_view text, const Json& summary) {
    console_.sum_up();
    result_.finish(text);
    if (arguments_.json) Output(std::nullopt).finish(json_line(summary));
  }

  const Arguments& arguments_;
  Console& console_;
  Output& result_;
  Session& session_;
  const Formula& formula_;
  Assumed assumed_;
  const std::vector<int>& assumptions_;
};

std::string answer_if_stopped(const Arguments& arguments) {
  const Command command = arguments.command;
  if (!arguments.json)
    return command == Command::count || command == Command::check || command == Command::explain
               ? "s UNKNOWN\n"
               : "";
  if (!prints_solutions(command)) return json_line({{"status", "UNKNOWN"}});
  return json_line({{"samples", Json::array()}, {"status", "UNKNOWN"}});
}

}  // namespace

ExitStatus run_command(const Arguments& arguments, const std::function<void(Session&)>& set_up) {
  Console console(arguments);
  if (!console.writes_to_file()) console.result().write_and_keep("", answer_if_stopped(arguments));
  const Command command = arguments.command;
  if (prints_solutions(command) && arguments.output.value_or("").ends_with(".csv") &&
      arguments.format != TextFormat::csv) {
    console.warn("the output is named like a table, but only --format csv writes one");
  }
  bool has_tables = false;
  try {
    // A missing file of samples is reported before a large formula is read.
    auto samples = command == Command::check ? open_file(arguments.samples_input) : nullptr;
    Session session(read_input(arguments, console), console.session_options());
    has_tables = FormulaAccess::contents(session.formula()).has_tables();
    if (set_up) set_up(session);
    Run run(arguments, console, session);
    if (command == Command::check && !run.check(std::move(samples))) return failed_check;
    run.answer(command);
  } catch (const std::bad_alloc&) {
    console.supervisor().stop("a lack of memory");
  } catch (const UnsupportedWeights& error) {
    throw FileError(
        fmt::format("{}: {}; --unweighted {}", display_name(arguments.input), error.what(),
                    has_tables ? "lets all possible states weigh the same" : "ignores weights"));
  } catch (const Unsupported& error) {
    throw FileError(fmt::format("{}: {}", display_name(arguments.input), error.what()));
  }
  return answered;
}

}  // namespace quadrat::internal
