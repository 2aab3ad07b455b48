// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/steerable_block.h>

#include <functional>
#include <mutex>

namespace gr::chirphop::blocks {

/// The keywords in a command. Throws std::invalid_argument if it has another form.
KeywordSettings keywords_in(const pmt::pmt_t& command);

/// Gives a block the message input `command`.
void take_commands(steerable_block& block, const gr::logger_ptr& logger);

/// Carries out the commands that are waiting, so that they come before a message sent after them.
void obey_waiting_commands(steerable_block& block, const gr::logger_ptr& logger);

/// Runs `configure` on the keywords, and refuses those that it leaves.
template <typename Configure>
auto read_all(const KeywordSettings& keywords, const Configure& configure)
{
    const KeywordSettings unread = KeywordSettings{}.with(keywords);
    auto result = configure(unread);
    unread.refuse_unread();
    return result;
}

/// A block's keywords so far, and the State that follows from them. Any thread may use it.
template <typename State>
class LiveSettings
{
public:
    using Configure = std::function<State(const Settings&)>;

    LiveSettings(const KeywordSettings& keywords, Configure configure)
        : configure_(std::move(configure))
    {
        set(keywords);
    }

    void set(const KeywordSettings& changes)
    {
        const std::lock_guard lock(mutex_);
        KeywordSettings keywords = keywords_.with(changes);
        state_ = std::make_shared<const State>(read_all(keywords, configure_));
        keywords_ = std::move(keywords);
    }

    std::shared_ptr<const State> state() const
    {
        const std::lock_guard lock(mutex_);
        return state_;
    }

private:
    Configure configure_;
    mutable std::mutex mutex_;
    KeywordSettings keywords_;
    std::shared_ptr<const State> state_;
};

} // namespace gr::chirphop::blocks
