// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/crystal.h"

#include "dsp/rate_trimmer.h"

namespace gr::chirphop {
namespace {

/// Gives a receiver samples at the rate that it expects.
class TrimmedReceiver : public ChannelReceiver
{
public:
    TrimmedReceiver(std::unique_ptr<ChannelReceiver> receiver, int antennas, double speed,
                    double input_rate_hz)
        : receiver_(std::move(receiver)), trimmers_(antennas, dsp::RateTrimmer(speed)),
          speed_(speed), input_rate_hz_(input_rate_hz)
    {
    }

    std::vector<Frame> push(std::vector<Samples>& antennas) override
    {
        trimmed_ = antennas;
        for (std::size_t antenna = 0; antenna < trimmers_.size(); ++antenna)
            trimmers_[antenna].process(trimmed_[antenna]);
        return trimmed_.front().empty() ? std::vector<Frame>{}
                                        : on_radio_clock(receiver_->push(trimmed_));
    }

    std::vector<Frame> finish() override
    {
        std::vector zeros(trimmers_.size(), Samples(dsp::RateTrimmer::flush_samples));
        std::vector<Frame> frames = push(zeros);
        for (Frame& frame : on_radio_clock(receiver_->finish()))
            frames.push_back(std::move(frame));
        return frames;
    }

    std::optional<Frame> look_for(const Cue& cue) override
    {
        Cue trimmed = cue;
        trimmed.frame.time_s /= speed_;
        const std::optional<Frame> copy = receiver_->look_for(trimmed);
        return copy ? std::optional(on_radio_clock({*copy}).front()) : std::nullopt;
    }

    void shed_load(bool is_on) override { receiver_->shed_load(is_on); }
    Counters counters() const override { return receiver_->counters(); }
    bool is_busy() const override { return receiver_->is_busy(); }

    bool hears_signal() const override { return receiver_->hears_signal(); }

    TimeSpan unresolved() const override
    {
        const TimeSpan span = receiver_->unresolved();
        return {span.start_s * speed_, span.end_s * speed_};
    }

private:
    std::vector<Frame> on_radio_clock(std::vector<Frame> frames) const
    {
        for (Frame& frame : frames) {
            frame.time_s *= speed_;
            frame.duration_s *= speed_;
            frame.sample = std::llround(frame.time_s * input_rate_hz_);
        }
        return frames;
    }

    std::unique_ptr<ChannelReceiver> receiver_;
    std::vector<dsp::RateTrimmer> trimmers_;
    std::vector<Samples> trimmed_;
    double speed_;
    double input_rate_hz_;
};

/// A search whose hits are at their true frequencies.
class CorrectedSearch : public BandSearch
{
public:
    CorrectedSearch(std::unique_ptr<BandSearch> search, const Crystal& crystal)
        : search_(std::move(search)), crystal_(crystal)
    {
    }

    std::vector<PreambleHit> push(const Spectra& spectra, dsp::ThreadPool& pool) override
    {
        std::vector<PreambleHit> hits = search_->push(spectra, pool);
        for (PreambleHit& hit : hits)
            hit.channel.freq_hz = crystal_.true_hz(hit.channel.freq_hz);
        return hits;
    }

    double lookback_s() const override { return search_->lookback_s(); }

    ChannelRequest request_for(const ChannelSpec& channel, bool is_first) const override
    {
        return crystal_.corrected(search_->request_for(channel, is_first));
    }

private:
    std::unique_ptr<BandSearch> search_;
    Crystal crystal_;
};

} // namespace

Crystal::Crystal(const Listening& listening)
    : speed_(1 + 1e-6 * listening.air.ppm), rate_hz_(listening.rate_hz),
      center_hz_(listening.center_hz)
{
}

ChannelRequest Crystal::corrected(ChannelRequest request) const
{
    if (speed_ == 1)
        return request;
    request.subband.offset_hz = (center_hz_ + request.subband.offset_hz) / speed_ - center_hz_;
    request.make_receiver = [*this, make = request.make_receiver,
                             antennas = request.subband.antennas] {
        return std::make_unique<TrimmedReceiver>(make(), antennas, speed_, rate_hz_);
    };
    return request;
}

SearchRequest Crystal::corrected(SearchRequest request) const
{
    if (speed_ != 1)
        request.make_search = [*this, make = request.make_search](const BlockGrid& grid) {
            return std::make_unique<CorrectedSearch>(make(grid), *this);
        };
    return request;
}

} // namespace gr::chirphop
