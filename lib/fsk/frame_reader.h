// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "fsk/sequence_detector.h"
#include "fsk/synchroniser.h"

namespace gr::chirphop::fsk {

/// Reads a candidate's frame with one kind of detection, in two steps: the header, which tells the
/// frame's length, and then the whole frame.
class FrameReader
{
public:
    using Antennas = std::deque<dsp::History>;

    struct Header {
        Sync sync;
        int length; ///< of the payload
        int bits;   ///< from the marker's start to the frame's end
    };

    FrameReader(const SignalModel& model, Detection detection);

    int header_bits() const;

    /// The samples before and after a stretch of this many bits that reading it may need.
    int margin(int bits) const;

    /// Nothing if the candidate is not a marker.
    std::optional<Header> read_header(const Antennas& antennas, const Candidate& candidate);

    /// The input has ended at the sample `end` if the frame has not. The frame's place in the
    /// input, `sample` and `freq_hz`, is left to the caller.
    Frame read_frame(const Antennas& antennas, const Header& header, std::int64_t end);

private:
    /// Combines the antennas, and reads from the marker's start. The end counts from sync.sample.
    SequenceDetector::Result detect(const Antennas& antennas, const Sync& sync, int bits);
    bool is_marker(const Symbols& symbols, Preamble preamble) const;
    void measure_levels(const Antennas& antennas, const Sync& sync, int bits, Frame& frame);

    SignalModel model_;
    Detection detection_;
    bool has_strong_crc_; ///< of two bytes; any other frame must show by itself that it is right
    Synchroniser synchroniser_;
    SequenceDetector detector_; ///< for the keying of the last header
    dsp::Buffer scratch_;
};

} // namespace gr::chirphop::fsk
