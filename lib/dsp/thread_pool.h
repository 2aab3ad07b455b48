// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::chirphop::dsp {

/// Runs the turns of a loop on several threads. Idle threads sleep.
class ThreadPool
{
public:
    static constexpr int max_threads = 256;

    /// `threads` counts the caller's; 0 is one for each core.
    explicit ThreadPool(int threads);
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;
    ~ThreadPool();

    /// Throws std::invalid_argument if there cannot be that many.
    static void check(int threads);

    int size() const { return static_cast<int>(workers_.size()) + 1; }

    /// Calls task(0) to task(count - 1) and waits for them. Rethrows what a task throws.
    void for_each(int count, const std::function<void(int)>& task);

private:
    void take_turns(std::unique_lock<std::mutex>& lock);

    std::mutex mutex_;
    std::condition_variable work_ready_;
    std::condition_variable work_done_;
    const std::function<void(int)>* task_ = nullptr;
    int count_ = 0;
    int started_ = 0;
    int finished_ = 0;
    bool closing_ = false;
    std::exception_ptr failure_;
    std::vector<std::thread> workers_;
};

} // namespace gr::chirphop::dsp
