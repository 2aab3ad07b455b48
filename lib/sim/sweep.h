// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "receiver/site_combiner.h"
#include "sim/channel.h"

#include <functional>
#include <map>

namespace gr::chirphop::sim {

/// An error rate, gathered frame by frame.
class Rate
{
public:
    /// One frame had this many errors among this many items.
    void add(double errors, double items);

    bool is_empty() const { return frames_ == 0; }
    double value() const { return frames_ > 0 ? sum_ / frames_ : 0; }

    /// Wilson's 95 % interval. Errors come in bursts, so the count of independent trials is taken
    /// from the scatter between frames; with no errors at all, it is the count of frames.
    std::pair<double, double> interval() const;

private:
    double frames_ = 0;
    double sum_ = 0;
    double squares_ = 0;
};

/// What became of one frame. A frame that is not found counts as guessed: all its symbols and half
/// its bits are wrong.
struct Outcome {
    double symbols = 0; ///< as demodulated, before decoding; 0 if the modem does not tell
    double symbol_errors = 0;
    double symbol_bits = 0;
    double symbol_bit_errors = 0;
    double bits = 0; ///< of the payload, after decoding
    double bit_errors = 0;
    bool is_lost = true;
    int false_frames = 0; ///< with a wrong payload, and not marked bad
    /// If a link tells this, only the frames that were locked on count for symbol and bit errors.
    std::optional<bool> is_locked{};
};

/// Compares all that a receiver gave with the one payload that was sent, and returns the frame that
/// stands for it, if any.
const Frame* score_payload(Outcome& outcome, const std::vector<Frame>& frames,
                           const Bytes& payload);

/// All the frames that a receiver finds in whole recordings, one for each of its inputs.
template <typename Receiver>
std::vector<Frame> receive_all(Receiver& receiver, const std::vector<Samples>& recordings)
{
    std::vector<const Sample*> inputs(recordings.size());
    std::transform(recordings.begin(), recordings.end(), inputs.begin(),
                   [](const Samples& each) { return each.data(); });
    std::vector<Frame> frames = receiver.push(inputs, recordings.front().size());
    for (Frame& frame : receiver.finish())
        frames.push_back(std::move(frame));
    return frames;
}

/// What a receiver has made of a trial.
struct Reception {
    std::vector<Frame> frames;
    bool has_detected = false;   ///< a preamble, an LR-FHSS header, or FSK's sync word
    std::vector<Frame> copies{}; ///< of the failed frames, for a combiner of sites
    SiteCombiner::LookFor look_for = [](const Cue&) { return std::nullopt; };
};

Reception reception_of(MultiReceiver receiver, const Trial& trial);

/// For a modem that does not tell its symbols.
Outcome payload_outcome(const Trial& trial, const std::vector<Frame>& frames);

/// What became of the frames that many devices offered to one receiver in `load_seconds`.
struct LoadResult {
    Rate lost;
    double payload_bits = 0; ///< received
    int false_frames = 0;
};

constexpr double load_seconds = 10;

/// A modem over a channel. Every modem that `simulate` offers is one of these.
struct Link {
    std::string title;
    double limit_db = 0; ///< roughly where it stops working
    std::function<Trial(double snr_db, Random& random)> draw;
    std::function<Reception(const Trial& trial)> receive;
    std::function<Outcome(const Trial& trial, const std::vector<Frame>& frames)> score =
        payload_outcome;
    /// Named theoretical error rates in white noise.
    std::function<std::map<std::string, double>(double snr_db)> theory;
    /// For a modem that has a capacity experiment: offers this many frames, from this SNR up.
    std::function<LoadResult(int frames, std::optional<double> weakest_db, Random& random)> offer;
    std::optional<LoraStages> stages;
    CopyCodes copy_codes{};
};

struct Point {
    double snr_db = 0;
    int frames = 0;
    Rate symbol, symbol_bit, bit, packet;
    int false_frames = 0;
    /// Frames that were not locked on, if the link tells. If all were, their bits count as guessed.
    Rate missed;

    int lost = 0;

    void add(const Outcome& outcome);
    bool is_complete(const SweepConfig& config) const
    {
        return frames >= config.frames || (config.errors && lost >= *config.errors);
    }
};

/// Calls `report` with each point as it is finished, and `progress` with the share that is done.
void sweep(const Link& link, const SweepConfig& config,
           const std::function<void(const Point&)>& report,
           const std::function<void(double)>& progress = {});

} // namespace gr::chirphop::sim
