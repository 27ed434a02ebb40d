#pragma once

#include <algorithm>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <map>
#include <mutex>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

namespace quadrat::internal {

/// Runs `produce(worker, index)` for the indices in [0, count) on up to `workers` threads, and
/// hands the results to `consume`, one at a time and in index order, until it returns false.
///
/// Order is what keeps threads from biasing a result: a slow task is waited for, never overtaken.
/// Tasks are dealt round in turn, so what each worker does is the same in every run. Worker 0 is
/// the calling thread. The first exception ends the run and is thrown again here.
template <class Produce, class Consume>
void run_in_order(unsigned workers, std::uint64_t count, Produce produce, Consume consume) {
  // Bounds the results that pile up behind a slow task.
  const std::uint64_t max_lead = 16 * std::uint64_t{workers};

  std::mutex mutex;
  std::condition_variable advanced;
  std::map<std::uint64_t, std::invoke_result_t<Produce, unsigned, std::uint64_t>> waiting;
  std::uint64_t consumed = 0;
  bool stopped = false;
  std::exception_ptr failure;

  const auto take_tasks = [&](unsigned worker, std::unique_lock<std::mutex>& lock) {
    for (std::uint64_t index = worker; index < count; index += workers) {
      advanced.wait(lock, [&] { return stopped || index - consumed < max_lead; });
      if (stopped) return;
      lock.unlock();
      auto result = produce(worker, index);
      lock.lock();
      waiting.emplace(index, std::move(result));
      for (; !stopped && waiting.contains(consumed); ++consumed) {
        stopped = !consume(std::move(waiting.extract(consumed).mapped()));
      }
      advanced.notify_all();
    }
  };
  const auto run_worker = [&](unsigned worker) {
    std::unique_lock lock(mutex);
    try {
      take_tasks(worker, lock);
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      if (!failure) failure = std::current_exception();
      stopped = true;
      advanced.notify_all();
    }
  };

  {
    std::vector<std::jthread> helpers;
    for (unsigned worker = 1; worker < std::min<std::uint64_t>(workers, count); ++worker) {
      helpers.emplace_back(run_worker, worker);
    }
    run_worker(0);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace quadrat::internal
