// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>

#include "receiver/copy_evidence.h"

#include <deque>
#include <list>
#include <map>

namespace gr::chirphop {

/// The codes of the modems that have one, by the modems' names.
using CopyCodes = std::map<std::string, std::shared_ptr<const CopyCode>>;
CopyCodes copy_codes_of(const std::vector<ModemConfig>& modems);

/// Of two frames with a Frame::copy, the greater is the one to go by.
inline std::pair<bool, double> quality_of(const Frame& frame)
{
    return {frame.copy->has_header, frame.snr_db};
}

/// Makes one good frame of failed copies: of retransmissions, and of what several sites have heard.
///
/// It keeps the latest copies. Each new one is added to those that are like it, and the sum is
/// decoded once. A frame's time is its `unix_time`, or `time_s` if it has none.
class Combiner
{
public:
    /// A frame that is repeated comes later than this.
    static constexpr double max_clock_error_s = 0.25;

    struct Config {
        /// Copies are at most this far apart. At SF12, a duty cycle of 1 % asks for about 150 s.
        double window_s = 180;
        /// The sites' clocks differ by less than this, or than half a frame.
        double clock_error_s = 0;
        /// All copies of one shape within the window are of one frame, which one alone may give.
        bool trusts_window = false;
        /// Recordings' clocks drift apart: the error grows by this ratio from time 0, to
        /// `max_clock_error_s`.
        double clock_drift = 0;

        double clock_error_at(double time_s) const
        {
            return std::min(clock_error_s + clock_drift * time_s,
                            std::max(clock_error_s, max_clock_error_s));
        }
    };

    struct Combined {
        /// The last copy that the payload is sure to fit, as the best site heard it. It has the key
        /// `copies` if there are several.
        Frame frame;
        std::string site;
        std::vector<Frame> copies; ///< without their soft values
    };

    explicit Combiner(CopyCodes codes) : Combiner(std::move(codes), Config{}) {}
    Combiner(CopyCodes codes, const Config& config) : codes_(std::move(codes)), config_(config) {}

    /// Takes a frame with a Frame::copy. Gives a good frame, unless that has been given before.
    std::optional<Combined> add(const Frame& copy, const std::string& site = "");

    /// Tells of a frame that has decoded by itself. Returns false if that is known already.
    bool admit(const Frame& frame);

private:
    struct Entry {
        Frame frame;
        std::string site;
        std::string kind;
        lora::SoftSymbols likelihoods; ///< the copy's soft values, normalised

        bool is_aligned = false; ///< it has no header, and has been placed against one that has

        std::size_t bytes() const;
        /// Takes the frame to start this many symbols later.
        void shift(int symbols);
    };
    using Entries = std::vector<const Entry*>;
    using Fits = std::vector<std::pair<const Entry*, Fit>>;

    bool is_at_same_time(const Frame& frame, const Frame& other) const;
    bool may_be_copies(const CopyCode& code, const Entry& entry, const Entry& other) const;
    void align(const CopyCode& code, Entry& entry);
    Entries candidates_for(const CopyCode& code, const Entry& entry) const;
    Entries members_among(const CopyCode& code, const Entries& candidates, const Changes& changes,
                          SoftCopy& sum) const;
    const Entry& source_of(const Fits& fits) const;
    Combined report(const CopyCode& code, const Frame& shape, const Bytes& payload,
                    const Fits& fits);
    std::optional<Combined> combine(const CopyCode& code, const Entry& newest);

    CopyCodes codes_;
    Config config_;
    std::list<Entry> entries_; ///< the newest first
    std::deque<Frame> given_;
};

} // namespace gr::chirphop
