// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/thread_pool.h"

#include "core/require.h"

#include <utility>

namespace gr::chirphop::dsp {

void ThreadPool::check(int threads)
{
    require(threads >= 0 && threads <= 256, "{} threads is out of range: give 0 (all cores) to 256",
            threads);
}

ThreadPool::ThreadPool(int threads)
{
    if (threads == 0)
        threads = static_cast<int>(std::thread::hardware_concurrency());
    for (int worker = 1; worker < threads; ++worker)
        workers_.emplace_back([this] {
            std::unique_lock lock(mutex_);
            while (!closing_) {
                take_turns(lock);
                work_ready_.wait(lock, [this] { return closing_ || started_ < count_; });
            }
        });
}

ThreadPool::~ThreadPool()
{
    {
        const std::lock_guard lock(mutex_);
        closing_ = true;
    }
    work_ready_.notify_all();
    for (std::thread& worker : workers_)
        worker.join();
}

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
