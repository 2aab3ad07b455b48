// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/counters.h>
#include <gnuradio/chirphop/frame.h>
#include <gnuradio/chirphop/lora/config.h>
#include <gnuradio/chirphop/multi_receiver.h>

#include <memory>

namespace gr::chirphop::lora {

/// Samples in, frames out: every channel and spreading factor of the configuration at once.
/// The frames and their order do not depend on how the samples are split between calls.
class CHIRPHOP_API Receiver
{
public:
    explicit Receiver(const ReceiverConfig& config);
    Receiver(Receiver&&) noexcept;
    Receiver& operator=(Receiver&&) noexcept;
    ~Receiver();

    /// Returns the frames that these samples complete.
    std::vector<Frame> push(const Sample* samples, std::size_t count);
    /// The same, with `count` samples from each of the configuration's antennas.
    std::vector<Frame> push(const std::vector<const Sample*>& antennas, std::size_t count);

    /// Ends the input and returns the remaining frames. No samples may follow.
    std::vector<Frame> finish();

    /// For a live receiver that falls behind: while this is on, no frame is cancelled.
    void shed_load(bool is_on);
    /// Another name for shed_load().
    void economise(bool is_on) { shed_load(is_on); }

    Counters counters() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

/// This modem's part in a MultiReceiver. The Listening gives the input, `show_bad` and the threads.
CHIRPHOP_API ModemConfig modem_config(const ReceiverConfig& config);

/// What a search of the whole input looks for, in both chirp directions.
struct SearchConfig {
    std::vector<double> widths_hz{}; ///< none: the transceivers' widths that suit the input
    std::vector<int> sfs{5, 6, 7, 8, 9, 10, 11, 12};
};

/// As modem_config(), but the channels are found and not named. A frame's `freq_hz` is then its
/// measured carrier.
CHIRPHOP_API ModemConfig search_config(const ReceiverConfig& config,
                                       const SearchConfig& search = {});

/// All the frames of a whole recording.
CHIRPHOP_API std::vector<Frame> receive(const ReceiverConfig& config, const Samples& samples);

} // namespace gr::chirphop::lora
