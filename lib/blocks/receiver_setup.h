// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What a receiver block needs to know of its modem, whichever that is.

#include <gnuradio/chirphop/counters.h>
#include <gnuradio/chirphop/inputs.h>
#include <gnuradio/chirphop/listening.h>

#include "blocks/radio_tuning.h"

#include <utility>

namespace gr::chirphop::blocks {

/// A PDU, and the index of the message output that it leaves by.
struct Post {
    pmt::pmt_t pdu;
    std::size_t port = 0;
};
using Posts = std::vector<Post>;

/// A modem at work, whose results are PDUs.
class RunningModem
{
public:
    virtual ~RunningModem() = default;
    virtual void set_start_time(const Timestamp& unix_time) = 0;
    virtual Posts push(const std::vector<const Sample*>& inputs, std::size_t count) = 0;
    virtual Posts finish() = 0;
    virtual Counters counters() const = 0;
};

template <typename Modem, typename ToPosts>
class RunningModemOf : public RunningModem
{
public:
    RunningModemOf(Modem modem, ToPosts to_posts)
        : modem_(std::move(modem)), to_posts_(std::move(to_posts))
    {
    }

    void set_start_time(const Timestamp& unix_time) override
    {
        if constexpr (std::is_same_v<Modem, MultiReceiver>) // only whole frames have that time
            modem_.set_start_time(unix_time);
    }

    Posts push(const std::vector<const Sample*>& inputs, std::size_t count) override
    {
        return posts_of(push_inputs(modem_, inputs, count));
    }
    Posts finish() override { return posts_of(modem_.finish()); }
    Counters counters() const override { return modem_.counters(); }

private:
    template <typename Results>
    Posts posts_of(const Results& results) const
    {
        Posts posts;
        for (const auto& result : results)
            for (const Post& post : to_posts_(result))
                posts.push_back(post);
        return posts;
    }

    Modem modem_;
    ToPosts to_posts_;
};

struct ReceiverSetup {
    Listening listening;
    /// Checks the settings, and starts a modem for that Listening or for a part of its channels.
    std::function<std::unique_ptr<RunningModem>(const Listening&)> start;
    bool is_plan = false; ///< so its channels need not all fit into the input

    Tuning tuning() const { return {listening.rate_hz, listening.center_hz}; }
};

/// `make` gives the modem for a Listening, and `to_posts` the PDUs for one of its results.
template <typename Make, typename ToPosts>
ReceiverSetup setup_of(const Listening& listening, Make make, ToPosts to_posts)
{
    return {listening, [=](const Listening& own) -> std::unique_ptr<RunningModem> {
                return std::make_unique<RunningModemOf<decltype(make(own)), ToPosts>>(make(own),
                                                                                      to_posts);
            }};
}

/// For a block that gives whole frames. By default it has one output for them.
ReceiverSetup frame_setup(const Listening& listening,
                          std::function<Posts(const Frame&)> to_posts = {});

/// A block's own configuration, on the input and the frequencies that its keywords name.
Listening placed(Listening base, const Settings& settings);

/// The same for a receiver of whole frames, whose number of inputs has this keyword.
Listening placed_for_frames(const Listening& base, const Settings& settings,
                            const char* antennas_keyword = "antennas");

} // namespace gr::chirphop::blocks
