// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/gateway/source.h>
#include <gnuradio/chirphop/multi_receiver.h>
#include <gnuradio/chirphop/recording_set.h>
#include <gnuradio/chirphop/tuning.h>

#include <set>

namespace gr::chirphop {

/// Recordings in, frames out. Each capture is received at its own centre, and the frames' `sample`
/// and `time_s` count from the start of the file, also in an excerpt. A frame that a retune cuts is
/// lost. A start time in the Listening replaces the recording's, whose gaps stay as they are.
class CHIRPHOP_API RecordingReceiver
{
public:
    /// What to receive from a capture. The centre is 0 if it is unknown. `antennas` is set
    /// afterwards. In a retuned recording, channels outside the capture are then left out with a
    /// note; in any other they are refused.
    using ListeningFor = std::function<Listening(const Tuning&)>;

    /// Samples of one capture, and the frames that they complete, which are of that capture too.
    struct Stretch {
        std::int64_t first = 0; ///< on the scale of the frames' `sample`
        std::size_t count = 0;
        std::vector<const Sample*> antennas; ///< valid until the next read()
        Tuning tuning;
        bool follows_retune = false;
        std::vector<Frame> frames{};
    };

    /// `recordings` must be unread, and must outlive it. Throws std::invalid_argument for a bad
    /// setting, or if no capture holds any channel.
    RecordingReceiver(RecordingSet& recordings, ListeningFor listening_for);

    /// That of the first capture that is received.
    const Listening& first_listening() const { return first_listening_; }

    /// Reads on. Nothing is the end.
    std::optional<Stretch> read();

    /// Returns the remaining frames, at the end or earlier. No read() may follow.
    std::vector<Frame> finish();

    /// As MultiReceiver::look_for(), within the latest capture.
    std::optional<Frame> look_for(Cue cue);

    /// How far it has read, on the scale of the frames' `time_s`.
    double position_s() const;

    /// These three cover all that has been read.
    double seconds() const;
    Counters counters() const;
    Interference interference() const;

    /// The recordings' notes and its own, since the last call.
    std::vector<std::string> take_notes();

private:
    std::uint64_t end_of(std::size_t capture) const;
    Tuning tuning_of(std::size_t capture) const;

    /// Nothing if there is nothing to receive in it.
    std::optional<Listening> listening_in(std::size_t capture);
    void note_doppler(const Listening& listening);
    void note_once(double center_hz, const std::string& text);
    std::vector<Frame> from_file_start(std::vector<Frame> frames) const;

    RecordingSet& recordings_;
    const std::vector<Capture>& captures_;
    ListeningFor listening_for_;
    Listening first_listening_;
    std::shared_ptr<Timeline> timeline_;

    std::size_t capture_ = 0;
    std::optional<MultiReceiver> receiver_; ///< none in a capture that is skipped
    std::optional<MultiReceiver> finished_; ///< it may still be given cues
    std::uint64_t position_ = 0;
    std::size_t chunk_size_ = 0; ///< of what the recordings hold
    std::size_t chunk_used_ = 0;

    Counters counters_; ///< of the finished captures
    Interference interference_;
    std::set<double> noted_centers_hz_;
    std::vector<std::string> notes_;
};

} // namespace gr::chirphop
