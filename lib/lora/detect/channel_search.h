// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "lora/antennas/array.h"
#include "lora/demod/demodulator.h"
#include "lora/detect/chip_streams.h"
#include "lora/detect/detector.h"

#include <functional>
#include <map>
#include <memory>

namespace gr::chirphop::lora {

/// The part of one channel's receiver that always runs: it keeps the samples, and watches them for
/// preambles of every spreading factor. Positions are in channel samples, two to a chip.
class ChannelSearch
{
public:
    ChannelSearch(const ReceiverConfig& config, const Channel& channel);
    ChannelSearch(const ChannelSearch&) = delete;
    ChannelSearch& operator=(const ChannelSearch&) = delete;

    /// Conjugates the samples in place on a channel with inverted IQ.
    void append(std::vector<Samples>& antennas);

    /// Appends enough silence for every preamble to be found and synchronised.
    void append_silence();

    /// The candidates that have ended since the last call.
    std::vector<Candidate> detect();

    /// Those of all SFs that have not.
    std::vector<Candidate> under_way() const;

    /// The sample up to which synchronise() reads.
    static std::int64_t needed_for(const Candidate& candidate);

    /// The first sample of a candidate's preamble, or of as much of it as is kept.
    static std::int64_t start_of(const Candidate& candidate);

    /// With several antennas, it first steers their beam at the candidate.
    std::vector<Lock> synchronise(const Candidate& candidate);

    /// The same in the beam as it is steered now.
    std::vector<Lock> synchronise_in_beam(const Candidate& candidate);

    /// Tells that these samples have been changed, and for which SFs to search them again.
    void search_again(std::int64_t first, std::int64_t end, const std::function<bool(int)>& for_sf);

    /// Frees what neither the search nor a frame from `sample` on can need.
    void forget_before(std::int64_t sample);

    AntennaArray& array(int sf) { return arrays_.at(sf); }
    std::int64_t end() const { return samples_.front().end(); }
    double seconds(std::int64_t sample) const
    {
        return arrays_.begin()->second.model().seconds(static_cast<double>(sample));
    }
    int longest_symbol() const { return longest_symbol_; }

private:
    Synchronisation synchronisation_;
    bool invert_iq_;
    bool takes_cues_;
    int longest_symbol_ = 0;
    std::vector<dsp::History> samples_; ///< of each antenna
    ChipStreams chips_;
    std::map<int, AntennaArray> arrays_; ///< for each SF
    std::vector<std::unique_ptr<Detector>> detectors_;
};

/// Whether a frame of this format can be received on the channel.
bool carries(const Channel& channel, const Format& format);

/// Turns a frame's times and frequencies from its channel's view into the input's.
void place_in_input(Frame& frame, const Channel& channel, double rate_hz);

} // namespace gr::chirphop::lora
