// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/outlet.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

namespace gr::chirphop {

using namespace std::chrono_literals;

/// A thread that hangs is left behind, and keeps this alive.
struct Outlet::Shared {
    Output output;
    Report report;
    std::mutex mutex{};
    std::condition_variable changed{};
    std::deque<Job> waiting{};
    Job current{};
    std::int64_t done = 0;
    std::int64_t dropped = 0;
    bool is_closing = false;
    bool has_ended = false;
    std::string trouble{};

    bool attempt(const Job& job)
    {
        std::string now;
        try {
            job();
        } catch (const std::exception& error) {
            now = error.what();
        }
        if (output.is_closed())
            report(output.name + ": " + now + "; no more is written to it");
        else if (std::exchange(trouble, now) != now)
            report(output.name +
                   (now.empty() ? ": works again" : ": " + now + "; frames wait for it"));
        return now.empty();
    }

    void run()
    {
        std::unique_lock lock(mutex);
        while (!has_ended) {
            if (!current && !waiting.empty()) {
                current = std::move(waiting.front());
                waiting.pop_front();
            }
            const bool is_last_try = is_closing;
            if (!current && is_closing)
                break;
            lock.unlock();
            const bool worked = attempt(current ? current : output.maintain);
            lock.lock();
            if (worked && current) {
                current = nullptr;
                ++done;
                changed.notify_all();
            } else if (!worked && (is_last_try || output.is_closed())) {
                break;
            }
            changed.wait_for(lock, 1s, [&] { return is_closing || (worked && !waiting.empty()); });
        }
        has_ended = true;
        changed.notify_all();
    }
};

Outlet::Outlet(Output output, Report report)
    : shared_(new Shared{std::move(output), std::move(report)}),
      thread_([shared = shared_] { shared->run(); })
{
}

void Outlet::write(const Record& frame)
{
    if (shared_->output.is_closed())
        return;
    if (Job job = shared_->output.prepare(frame))
        post(std::move(job));
}

void Outlet::post(Job job)
{
    const std::lock_guard lock(shared_->mutex);
    shared_->waiting.push_back(std::move(job));
    if (shared_->waiting.size() > shared_->output.max_waiting) {
        shared_->waiting.pop_front();
        ++shared_->dropped;
    }
    shared_->changed.notify_all();
}

void Outlet::close()
{
    if (!thread_.joinable())
        return;
    Shared& shared = *shared_;
    std::unique_lock lock(shared.mutex);
    shared.is_closing = true;
    shared.changed.notify_all();
    for (std::int64_t seen = -1;
         !shared.has_ended && std::exchange(seen, shared.done) != shared.done;)
        shared.changed.wait_for(lock, 2s, [&] { return shared.has_ended || shared.done != seen; });
    shared.dropped += static_cast<std::int64_t>(shared.waiting.size()) + (shared.current ? 1 : 0);
    const bool hangs = !std::exchange(shared.has_ended, true);
    lock.unlock();
    hangs ? thread_.detach() : thread_.join();
}

std::int64_t Outlet::dropped() const
{
    const std::lock_guard lock(shared_->mutex);
    return shared_->dropped;
}

} // namespace gr::chirphop
