#include "core/parallel/pausable.hpp"

#include <algorithm>
#include <utility>

#include "core/cancellation.hpp"
#include "core/parallel/thread_pool.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {

void Pausable::assign(std::function<void()> job) {
  abandon();
  job_ = std::move(job);
  stop_ = std::stop_source();
  awaited_ = 0;
  has_ended_ = false;
  failure_ = nullptr;
}

bool Pausable::run_for(Work turn) {
  const std::stop_callback relay(current_stop_token(), [this] { stop_.request_stop(); });
  std::unique_lock lock(mutex_);
  credit_ += static_cast<double>(turn);
  if (runs_ahead_) {
    // As long as one of the solver's slices.
    constexpr double least_lead = 5e7;
    lead_ = std::max(lead_, least_lead) + static_cast<double>(turn) / 4;
    handed_over_.notify_all();
  }
  if (!has_ended_ && credit_ > awaited_) {
    is_jobs_turn_ = true;
    if (!thread_.joinable()) thread_ = start_thread([this] { run_job(); });
    handed_over_.notify_all();
    handed_over_.wait(lock, [this] { return !is_jobs_turn_; });
  }
  if (!has_ended_) return false;
  lock.unlock();
  if (thread_.joinable()) thread_.join();
  if (failure_) std::rethrow_exception(failure_);
  return true;
}

void Pausable::abandon() {
  stop_.request_stop();
  if (!thread_.joinable()) return;
  thread_.join();
  if (runs_ahead_) credit_ = 0;
}

void Pausable::run_job() {
  std::exception_ptr failure;
  try {
    const CancellationScope scope(stop_.get_token());
    job_();
    catch_up();
  } catch (...) {
    failure = std::current_exception();
  }
  const std::lock_guard lock(mutex_);
  failure_ = std::move(failure);
  has_ended_ = true;
  is_jobs_turn_ = false;
  handed_over_.notify_all();
}

void Pausable::charge(Work work) {
  std::unique_lock lock(mutex_);
  credit_ -= static_cast<double>(work);
  if (credit_ > 0) return;
  end_turn(0);
  if (!handed_over_.wait(lock, stop_.get_token(), [this] { return credit_ > -lead_; }))
    throw Cancelled();
}

void Pausable::save_up_for(Work work) {
  std::unique_lock lock(mutex_);
  if (credit_ > static_cast<double>(work)) return;
  end_turn(static_cast<double>(work));
  if (!handed_over_.wait(lock, stop_.get_token(), [this] { return is_jobs_turn_; }))
    throw Cancelled();
}

void Pausable::end_turn(double awaited) {
  awaited_ = awaited;
  if (std::exchange(is_jobs_turn_, false)) handed_over_.notify_all();
}

}  // namespace quadrat::internal
