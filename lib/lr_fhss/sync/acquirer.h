// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "front_end/spectra.h"
#include "lr_fhss/sync/acquired_frame.h"
#include "lr_fhss/sync/header_reader.h"
#include "lr_fhss/sync/search_range.h"

#include <list>

namespace gr::chirphop::lr_fhss {

/// Keeps the band of one channel or of the whole input, and finds the frames in it by their
/// headers.
class Acquirer
{
public:
    /// A frame being followed.
    struct Entry {
        AcquiredFrame frame;
        bool is_fitted = false; ///< all its header blocks are in
        bool is_due = true;     ///< it has not been tried since it was last uncovered
        bool is_done = false;
        bool is_good = false;
        int tries = 0;
        Bytes payload{};  ///< the last guess
        SoftBits coded{}; ///< of that guess, until they are given as a copy
    };

    Acquirer(const ReceiverConfig& config, const Channel& channel);

    /// For the whole input, in the sections of a Splitter.
    explicit Acquirer(const ReceiverConfig& config);

    /// Calls `step` after each slot that the samples complete. The rows are as for a Band.
    void append(const std::vector<Samples>& rows, const std::function<void()>& step);
    void append_silence(const std::function<void()>& step);

    /// Searches all that has changed, and fits the frames whose headers are in. Returns those.
    std::vector<Entry*> acquire();

    /// Whether a hop that ends at `time` can be cut out and subtracted in full.
    bool has_passed(double time) const { return time + Band::slot_bits / 2.0 + 2 <= band.end(); }

    /// Drops what is older than any frame being followed can need.
    void forget();

    /// The frame record, but for the payload.
    Frame describe(const AcquiredFrame& acquired) const;

    Band band;
    std::list<Entry> entries;
    Counters counters;

private:
    void thin_out();
    bool is_known(const Place& place) const;
    void read(const HeaderCandidate& candidate);
    bool add(const Header& header, const Replica& replica);

    ReceiverConfig config_;
    Channel channel_;
    bool is_whole_input_ = false;
    SearchRange range_;
    SyncSearch search_;
    std::list<Replica> unread_; ///< replicas that did not decode alone
};

std::vector<Subband> subbands_of(const ReceiverConfig& config);

} // namespace gr::chirphop::lr_fhss
