// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/measure/signal.h"
#include "survey/survey.h"

namespace gr::chirphop::survey {

/// As it is typed, without its dashes. A flag has no value.
struct Option {
    std::string name;
    std::string value{};
};
using Options = std::vector<Option>;

/// As in "--sf 7 --implicit".
std::string text_of(const Options& options);
bool has_option(const Options& options, const std::string& name);
Options joined(Options first, const Options& second);

/// What a receiver has made of a section. Times count from the input's start.
struct Outcome {
    struct Channel {
        Survey::Finding finding;
        Section first_frame;
    };

    /// Those with frames that cannot be chance, the busiest first.
    std::vector<Channel> channels{};
    std::vector<Frame> doubtful{}; ///< without a CRC, and without anything to confirm them
    std::vector<Frame> failed{};
    Counters counters{};
    std::size_t samples = 0; ///< that there was time for

    /// Of all its frames but the doubtful ones.
    double best_snr_db() const;
};

/// Receives sections in other ways than the user has asked for, but with the user's threads,
/// crystal correction and Doppler shift.
class Attempts
{
public:
    /// `signal` is the input's strongest, against which frames without a CRC are checked. Both must
    /// outlive it.
    Attempts(const Listening& asked, const std::optional<Signal>& signal)
        : asked_(asked), signal_(signal)
    {
    }

    /// Options that cannot be used on this input give no frames.
    Outcome with_options(const Options& options, const Section& section,
                         const Deadline& deadline) const;

    /// One of the user's own modems, with all its options, on another channel.
    Outcome with_own(ModemConfig modem, const ChannelSpec& channel, const Section& section,
                     const Deadline& deadline) const;

private:
    using ListeningFor = RecordingReceiver::ListeningFor;

    Outcome receive(const ListeningFor& listening_for, const Section& section,
                    const Deadline& deadline) const;

    const Listening& asked_;
    const std::optional<Signal>& signal_;
};

/// The least SNR for this SF, by Semtech's SX1276 data sheet.
constexpr double snr_limit_db(int sf) { return -2.5 * (sf - 4); }

/// The samples of something that starts then, with enough before and after it for a receiver.
Section around(const Section& section, double start_s, double duration_s);

} // namespace gr::chirphop::survey
