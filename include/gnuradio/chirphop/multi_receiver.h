// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/air.h>
#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/counters.h>
#include <gnuradio/chirphop/interference.h>
#include <gnuradio/chirphop/protocol.h>

#include <functional>
#include <memory>

namespace gr::chirphop {

class CopyCode;
struct ChannelRequest;
struct Listening;
struct RebuiltFrame;
struct Sampling;
struct SearchRequest;

/// A channel of any modem.
struct ChannelSpec {
    double freq_hz = 0;
    double bw_hz = 0;
    std::vector<int> sfs{}; ///< empty for a modem without spreading factors
    bool invert_iq = false;

    bool operator==(const ChannelSpec& other) const
    {
        return freq_hz == other.freq_hz && bw_hz == other.bw_hz && sfs == other.sfs &&
               invert_iq == other.invert_iq;
    }
};

/// One modem's part in a Listening. Modem::receiver makes it from settings, and each modem's
/// modem_config() from its own configuration.
struct ModemConfig {
    std::string name;                  ///< the modem's
    std::vector<ChannelSpec> channels; ///< none: it searches the whole input
    /// Only frames with this sync word, for a modem that can tell networks apart by one byte.
    std::optional<int> sync_word;
    /// Checks the settings against the input, and says what each channel needs of the front end.
    std::function<std::vector<ChannelRequest>(const ModemConfig&, const Listening&)> requests;
    /// Whether `frame` is the `earlier` one again, or its ghost on another channel. May be null.
    bool (*is_duplicate)(const Frame& frame, const Frame& earlier) = nullptr;
    /// Makes a decoded frame again, to be subtracted from other modems' channels. May be null.
    RebuiltFrame (*rebuild)(const Frame& frame, const Sampling& sampling) = nullptr;
    /// For a modem that opens channels as it finds them. At most one modem has it.
    std::function<SearchRequest(const Listening&)> search{};
    /// Tells a user what a modem without channels searches for, and what it leaves out. May be
    /// null.
    std::function<std::string(const Listening&)> search_scope{};
    /// Null for a modem whose failed frames are not combined.
    std::shared_ptr<const CopyCode> copy_code{};
};

/// An input, and all that is to be received from it.
struct Listening {
    double rate_hz = 0;
    double center_hz = 0; ///< 0 if unknown: channels are then given as offsets
    int antennas = 1;     ///< a modem that takes only one gets the first
    /// In order of priority: a gateway that is overloaded serves the first before the others.
    std::vector<ModemConfig> modems{};
    bool show_bad = false; ///< also give frames that fail their CRC
    int threads = 0;       ///< 0: one for each core. The frames do not depend on it.
    AirConfig air{};
    /// For whoever makes records of the frames, as the gateway does.
    std::vector<Protocol> protocols{};
};

/// Samples in, frames out, for any number of modems behind one front end.
class CHIRPHOP_API MultiReceiver
{
public:
    /// Throws std::invalid_argument, naming the setting and the fix.
    explicit MultiReceiver(const Listening& listening);
    MultiReceiver(MultiReceiver&&) noexcept;
    MultiReceiver& operator=(MultiReceiver&&) noexcept;
    ~MultiReceiver();

    /// In place of AirConfig::start_time. After a gap in the samples, it may be given again.
    void set_start_time(const Timestamp& unix_time);

    /// `count` samples from each antenna. Returns the frames that they complete.
    std::vector<Frame> push(const std::vector<const Sample*>& antennas, std::size_t count);
    std::vector<Frame> push(const Sample* samples, std::size_t count)
    {
        return push(std::vector{samples}, count);
    }

    /// Ends the input and returns the remaining frames. No samples may follow.
    std::vector<Frame> finish();

    /// This receiver's copy of a LoRa or SFusion frame that it may have missed, on a channel that
    /// is named. It needs AirConfig::takes_cues, and the frame's samples. It may follow finish().
    std::optional<Frame> look_for(const Cue& cue);

    /// For a live receiver that falls behind: while this is on, no frame is cancelled.
    void shed_load(bool is_on);
    /// Another name for shed_load().
    void economise(bool is_on) { shed_load(is_on); }

    Counters counters() const;

    /// What has been removed from the channels so far.
    Interference interference() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop
