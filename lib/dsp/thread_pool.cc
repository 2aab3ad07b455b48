// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/thread_pool.h"

#include "base/require.h"

#include <utility>

namespace gr::chirphop::dsp {
namespace {

void dismiss(std::vector<std::thread>& workers, std::mutex& mutex, bool& closing,
             std::condition_variable& wake)
{
    {
        const std::lock_guard lock(mutex);
        closing = true;
    }
    wake.notify_all();
    for (std::thread& worker : workers)
        worker.join();
}

} // namespace

void ThreadPool::check(int threads)
{
    require(threads >= 0 && threads <= max_threads,
            "{} threads is out of range: give 0 (all cores) to {}", threads, max_threads);
}

ThreadPool::ThreadPool(int threads)
{
    if (threads == 0)
        threads = static_cast<int>(std::thread::hardware_concurrency());
    const auto work = [this] {
        std::unique_lock lock(mutex_);
        while (!closing_) {
            take_turns(lock);
            work_ready_.wait(lock, [this] { return closing_ || started_ < count_; });
        }
    };
    try {
        while (size() < threads)
            workers_.emplace_back(work);
    } catch (const std::exception&) {
        // No destructor runs after this, and a thread that is not joined aborts the program.
        dismiss(workers_, mutex_, closing_, work_ready_);
        throw std::runtime_error(
            fmt::format("cannot start {} threads, because the system allows only {} here: ask for "
                        "fewer threads, or raise its limits on processes and memory",
                        threads, size()));
    }
}

ThreadPool::~ThreadPool() { dismiss(workers_, mutex_, closing_, work_ready_); }

void ThreadPool::for_each(int count, const std::function<void(int)>& task)
{
    std::unique_lock lock(mutex_);
    task_ = &task;
    count_ = count;
    started_ = finished_ = 0;
    if (count > 1)
        work_ready_.notify_all();
    take_turns(lock);
    work_done_.wait(lock, [this] { return finished_ == count_; });
    if (failure_)
        std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::take_turns(std::unique_lock<std::mutex>& lock)
{
    while (started_ < count_) {
        const int turn = started_++;
        std::exception_ptr failure;
        lock.unlock();
        try {
            (*task_)(turn);
        } catch (...) {
            failure = std::current_exception();
        }
        lock.lock();
        if (failure)
            failure_ = failure;
        if (++finished_ == count_)
            work_done_.notify_one();
    }
}

} // namespace gr::chirphop::dsp
