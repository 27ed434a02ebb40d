#include <fmt/format.h>
#include <fmt/ranges.h>
#include <mpi.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <future>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <thread>
#include <type_traits>

#include "api/session_access.hpp"
#include "cli/command_line.hpp"
#include "cli/output.hpp"
#include "cli/program.hpp"
#include "cli/supervisor.hpp"
#include "core/parallel/service.hpp"
#include "transport.hpp"

namespace quadrat::internal {
namespace {

/// What the other ranks need of the command line, which only rank 0 reads.
struct WorkerSettings {
  unsigned threads = 1;
  std::optional<std::uint64_t> mebibytes;
  double silent_seconds = 0;
};

// The exact search has one set of remote workers, and the other engines share another.
constexpr unsigned worker_sets = 2;

/// Leaving MPI in good order would wait for the other ranks. This way the launcher ends them, and
/// if it does not, they miss this one's heartbeat.
[[noreturn]] void quit(int rank, std::string_view reason, ExitStatus status) {
  write_aside(STDERR_FILENO, fmt::format("quadrat: rank {} was stopped by {}\n", rank, reason),
              false);
  std::_Exit(status);
}

void quit_if_alone(int rank, Transport& transport) {
  if (const std::optional<int> silent = transport.heartbeats().silent_rank()) {
    quit(rank, fmt::format("the loss of rank {}", *silent), lost_rank);
  }
}

void disconnect(int rank, Transport& transport) {
  transport.close();
  for (; !transport.has_closed(); std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
    quit_if_alone(rank, transport);
  }
}

void report_tasks(std::string_view heading, const RemoteWorkers& remote_workers) {
  const std::vector<std::uint64_t> tasks = remote_workers.tasks_finished();
  if (tasks.empty()) return;
  write_aside(STDERR_FILENO, fmt::format("c o {}: {}\n", heading, fmt::join(tasks, " ")));
}

ExitStatus run_with_remote_workers(Arguments& arguments, Transport& transport) {
  const std::vector<Channel*> channels = transport.channels();
  const auto middle = channels.begin() + std::ssize(channels) / worker_sets;
  RemoteWorkers remote_workers({channels.begin(), middle});
  RemoteWorkers remote_searchers({middle, channels.end()});
  arguments.limits.silent_rank = [&] { return transport.heartbeats().silent_rank(); };
  const ExitStatus status = run_command(arguments, [&](Session& session) {
    if (remote_workers.size() > 0) SessionAccess::attach(session, remote_workers, remote_searchers);
  });
  if (arguments.verbosity == Verbosity::verbose) {
    report_tasks("tasks finished by each worker", remote_workers);
    report_tasks("steps of the exact search by each remote worker", remote_searchers);
  }
  return status;
}

/// The job of rank 0: to run the command as `quadrat` would, with the other ranks as workers.
ExitStatus coordinate(Arguments arguments, int rank_count) {
  std::vector<int> others(rank_count - 1);
  std::iota(others.begin(), others.end(), 1);
  Transport transport(others, worker_sets * arguments.session.threads,
                      Heartbeats::Seconds(arguments.limits.silent_seconds));
  const ExitStatus status =
      run_program([&] { return run_with_remote_workers(arguments, transport); });
  disconnect(0, transport);
  return status;
}

/// The job of every other rank.
ExitStatus work(int rank, const WorkerSettings& settings) {
  Transport transport({0}, worker_sets * settings.threads,
                      Heartbeats::Seconds(settings.silent_seconds));
  std::vector<std::future<void>> workers;
  for (Channel* channel : transport.channels()) {
    workers.push_back(std::async(std::launch::async, [rank, channel] {
      try {
        serve(*channel);
      } catch (const std::bad_alloc&) {
        quit(rank, "a lack of memory", stopped);
      } catch (const std::exception& error) {
        quit(rank, fmt::format("an internal error: {}", error.what()), internal_error);
      }
    }));
  }
  for (const std::future<void>& worker : workers) {
    while (worker.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      quit_if_alone(rank, transport);
      if (settings.mebibytes && is_near_limit(*settings.mebibytes))
        quit(rank, "the memory limit", stopped);
    }
  }
  disconnect(rank, transport);
  return answered;
}

/// Broadcasts the settings. There are none if rank 0 has no command to run.
void share(std::optional<WorkerSettings>& settings) {
  static_assert(std::is_trivially_copyable_v<std::optional<WorkerSettings>>);
  MPI_Bcast(&settings, sizeof settings, MPI_BYTE, 0, MPI_COMM_WORLD);
}

/// During a collective call no rank sends heartbeats. So SIGALRM ends a hopeless wait.
template <class Collective>
void call_within(double seconds, const Collective& collective) {
  constexpr double longest = 1e6;
  alarm(static_cast<unsigned>(std::clamp(std::ceil(seconds), Limits().silent_seconds, longest)));
  collective();
  alarm(0);
}

ExitStatus run_rank(const std::vector<std::string>& words) {
  const sigset_t supervised = block_supervised_signals();  // before MPI starts its threads
  int thread_level = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &thread_level);
  if (thread_level < MPI_THREAD_SERIALIZED) throw std::runtime_error("this MPI allows no threads");
  int rank = 0;
  int rank_count = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &rank_count);

  ExitStatus status = answered;
  std::optional<Arguments> arguments;
  std::optional<WorkerSettings> settings;
  if (rank == 0) {
    status = run_program([&] {
      arguments = parse_command_line(words, Program::mpi);
      return answered;
    });
  } else {
    pthread_sigmask(SIG_UNBLOCK, &supervised, nullptr);  // it has nothing to save
  }
  if (arguments) {
    const Limits& limits = arguments->limits;
    settings = {arguments->session.threads, limits.mebibytes, limits.silent_seconds};
  }
  call_within(0, [&] { share(settings); });
  if (settings) status = rank == 0 ? coordinate(*arguments, rank_count) : work(rank, *settings);
  call_within(settings ? settings->silent_seconds : 0, MPI_Finalize);
  return status;
}

}  // namespace
}  // namespace quadrat::internal

int main(int argc, char** argv) {
  using namespace quadrat::internal;
  return run_program([&] { return run_rank({argv + 1, argv + argc}); });
}
