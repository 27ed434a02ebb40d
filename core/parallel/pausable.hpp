#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <stop_token>
#include <thread>

#include "core/work.hpp"

namespace quadrat::internal {

/// A coroutine with a stack: it lets a job that is written straight through work in turns. The job
/// has a thread of its own, but runs only while its owner waits in `run_for`, and pauses by work
/// done, never by time. Threads that the job starts go on until they wait for it, or until it is
/// abandoned.
///
/// A job that `runs_ahead` goes on for a while after its turn, so that its owner need not wait for
/// its long steps. It ends in the same turn as it would otherwise. It must `catch_up` before it
/// does anything that its owner could notice.
class Pausable {
 public:
  explicit Pausable(bool runs_ahead = false) : runs_ahead_(runs_ahead) {}
  ~Pausable() { abandon(); }
  Pausable(const Pausable&) = delete;
  Pausable& operator=(const Pausable&) = delete;

  // For the owner.

  /// Abandons the last job. The new one begins with its first turn.
  void assign(std::function<void()> job);
  /// Returns whether the job has ended, or throws what it threw. Work that it has not used, or has
  /// used too much, is carried over to later turns and jobs.
  bool run_for(Work turn);
  /// Cancels a job that is paused, and waits for it to unwind.
  void abandon();
  bool is_paused() const { return thread_.joinable(); }
  /// If so, timing decides how far an abandoned job has come.
  bool runs_ahead() const { return runs_ahead_; }

  // For the job, from one thread at a time. All throw Cancelled if it is abandoned.

  /// Pauses until the turns have paid for this work.
  void charge(Work work);
  /// Pauses until there is this much to spend. For a step that cannot pause, or is of no use unless
  /// it is finished.
  void save_up_for(Work work);
  void catch_up() { save_up_for(0); }

 private:
  void run_job();
  void end_turn(double awaited);

  bool runs_ahead_;
  std::function<void()> job_;
  std::stop_source stop_{std::nostopstate};
  std::jthread thread_;
  /// Granted less charged. It is exact up to months of work, and cannot overflow.
  double credit_ = 0;
  double awaited_ = 0;
  /// How far the credit may fall below 0 before the job pauses.
  double lead_ = 0;

  std::mutex mutex_;
  std::condition_variable_any handed_over_;
  bool is_jobs_turn_ = false;
  bool has_ended_ = true;
  std::exception_ptr failure_;
};

}  // namespace quadrat::internal
