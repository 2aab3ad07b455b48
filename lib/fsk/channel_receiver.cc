// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/channel_receiver.h"

#include "dsp/antenna_reports.h"
#include "dsp/kernels.h"

namespace gr::chirphop::fsk {
namespace {

/// Carrier offsets over the bit rate. The default is 46 ppm at 868 MHz, and with the greatest the
/// signal reaches the edge of the channel's filter.
constexpr double default_max_offset = 0.8;
constexpr double greatest_max_offset = 1;
/// Wrong bits that a marker may have. With 3, other FSK at this rate passes once in 1000 s, and
/// then has yet to pass the CRC. Frames without a CRC must have none.
constexpr int max_marker_errors = 3;
/// The length is read with a byte beyond it, by when the survivors have merged.
constexpr int header_bits = marker_bits + 16;
/// Samples to each side of a frame that its synchronisation and timing may reach.
constexpr int margin = Synchroniser::reach + SequenceDetector::max_slip + 3;
/// The share of the channel's rate that the front end passes of white noise.
constexpr double noise_bandwidth = 0.884;
/// The channel's filter ripples the envelope, so a greater ratio cannot be measured.
constexpr double max_snr = 1e4;

double max_cfo(const ReceiverConfig& config)
{
    const double bit_rate = config.format.bit_rate;
    const double offset_hz = config.air.max_offset_hz.value_or(default_max_offset * bit_rate);
    return std::min(offset_hz / bit_rate, greatest_max_offset) / oversampling;
}

struct Levels {
    double signal;
    double noise;
};

/// The M2M4 estimate for a constant envelope in Gaussian noise: S^2 = 2 M2^2 - M4, N = M2 - S.
Levels levels_of(const Sample* samples, int count)
{
    constexpr double silence = 1e-30;
    double m2 = silence;
    double m4 = 0;
    for (int n = 0; n < count; ++n) {
        const double power = dsp::power_of(samples[n]);
        m2 += power / count;
        m4 += power * power / count;
    }
    const double signal = std::clamp(std::sqrt(std::max(2 * m2 * m2 - m4, 0.0)), m2 / max_snr,
                                     m2 * (1 - 1 / max_snr));
    return {signal, m2 - signal};
}

} // namespace

ChannelReceiver::ChannelReceiver(const ReceiverConfig& config, const Channel& channel)
    : config_(config), channel_(channel), rate_hz_(oversampling * config.format.bit_rate),
      antennas_(config.antennas), search_(config.format.index()),
      synchroniser_(config.format.index(), max_cfo(config)), detector_(config.format.index())
{
}

std::vector<Frame> ChannelReceiver::push(std::vector<Samples>& antennas)
{
    for (std::size_t index = 0; index < antennas.size(); ++index)
        antennas_[index].append(antennas[index].data(), static_cast<int>(antennas[index].size()));
    given_ = antennas_.front().end();
    return work(false);
}

std::vector<Frame> ChannelReceiver::finish()
{
    const Samples silence(MarkerSearch::reach);
    for (dsp::History& antenna : antennas_)
        antenna.append(silence.data(), MarkerSearch::reach);
    return work(true);
}

int ChannelReceiver::bits_of(const Header& header) const
{
    return marker_bits + 8 * body_bytes(config_.format, header.length);
}

std::vector<Frame> ChannelReceiver::work(bool is_final)
{
    const auto has_come = [&](std::int64_t start, int bits) {
        return is_final || start + bits * oversampling + margin <= given_;
    };
    search_.advance(antennas_, candidates_);
    std::vector<Frame> frames;
    for (; !candidates_.empty(); candidates_.pop_front()) {
        const Candidate& candidate = candidates_.front();
        if (!has_come(candidate.sample, header_bits))
            break;
        if (!header_ && candidate.sample >= read_until_)
            header_ = read_header(candidate);
        if (!header_)
            continue;
        if (!has_come(header_->sync.sample, bits_of(*header_)))
            break;

        Frame frame = read_frame(*header_);
        // A bad frame's length may be wrong, or a stronger frame may have cut it short.
        const int known_bits = frame.crc == Crc::bad ? marker_bits : bits_of(*header_);
        read_until_ = header_->sync.sample + (known_bits - 1) * oversampling;
        header_.reset();
        add_to(counters_, frame, 1);
        if (frame.crc != Crc::bad || config_.show_bad)
            frames.push_back(std::move(frame));
    }
    const std::int64_t oldest =
        candidates_.empty() ? search_.oldest_sample() : candidates_.front().sample;
    for (dsp::History& antenna : antennas_)
        antenna.forget_before(oldest - 2 * margin);
    return frames;
}

SequenceDetector::Result ChannelReceiver::detect(const Sync& sync, int bits)
{
    const int count = bits * oversampling + 2 * margin;
    Samples beam(count);
    for (std::size_t index = 0; index < antennas_.size(); ++index) {
        const Sample* samples = antennas_[index].read(sync.sample - margin, count, scratch_);
        for (int n = 0; n < count; ++n)
            beam[n] += sync.weights[index] * samples[n];
    }
    dsp::kernels().mix(beam.data(), beam.data(), count, {0, -sync.cfo});
    SequenceDetector::Result result = detector_.detect(beam, margin + sync.sto, bits);
    result.end -= margin;
    return result;
}

std::optional<ChannelReceiver::Header> ChannelReceiver::read_header(const Candidate& candidate)
{
    const std::optional<Sync> sync = synchroniser_.fit(antennas_, candidate);
    if (!sync)
        return std::nullopt;
    const Symbols symbols = detect(*sync, header_bits).symbols;
    const Symbols marker = marker_of(sync->preamble);
    const int errors = std::inner_product(marker.begin(), marker.end(), symbols.begin(), 0,
                                          std::plus{}, std::not_equal_to{});
    if (errors > (config_.format.crc ? max_marker_errors : 0))
        return std::nullopt;
    return Header{*sync, whiten_pn9(bytes_of(symbols, marker_bits)).front()};
}

Frame ChannelReceiver::read_frame(const Header& header)
{
    const Format& format = config_.format;
    const Sync& sync = header.sync;
    const auto [symbols, end] = detect(sync, bits_of(header));
    const Bytes body = whiten_pn9(bytes_of(symbols, marker_bits));
    const bool is_whole = sync.sample + std::llround(end) - oversampling <= given_;

    Frame frame;
    frame.payload.assign(body.begin() + 1, body.begin() + 1 + header.length);
    if (is_whole && body == body_of(format, frame.payload))
        frame.crc = format.crc ? Crc::ok : Crc::none;
    // The preamble is not measured, but taken to be as long as LoRaWAN's.
    const int unseen = 8 * (Format{}.preamble - min_preamble) * oversampling;
    const auto marker_start = static_cast<double>(sync.sample);
    frame.time_s = std::max(0.0, marker_start + sync.sto - unseen) / rate_hz_;
    frame.duration_s = (marker_start + end) / rate_hz_ - frame.time_s;
    frame.sample = std::llround(frame.time_s * config_.rate_hz);
    frame.freq_hz = channel_.freq_hz;
    frame.bw_hz = format.bw_hz();
    frame.cfo_hz = sync.cfo * rate_hz_;
    frame.own_keys = keys_of(format);
    const int sure_bits = frame.crc == Crc::bad ? marker_bits : bits_of(header) - 1;
    measure_levels(sync, sure_bits * oversampling, frame);
    return frame;
}

void ChannelReceiver::measure_levels(const Sync& sync, int samples, Frame& frame)
{
    const double noise_share = frame.bw_hz / (noise_bandwidth * rate_hz_);
    double combined_snr = 0;
    for (std::size_t index = 0; index < antennas_.size(); ++index) {
        const auto [signal, noise] =
            levels_of(antennas_[index].read(sync.sample, samples, scratch_), samples);
        const double snr = signal / (noise * noise_share);
        combined_snr += snr;
        frame.antennas.push_back(
            {dsp::to_db(snr), dsp::to_db(signal),
             360 * dsp::turns_of(sync.gains[index] * std::conj(sync.gains.front()))});
    }
    frame.snr_db = dsp::to_db(combined_snr);
    frame.power_dbfs = mean_power_dbfs(frame.antennas);
    if (antennas_.size() == 1)
        frame.antennas.clear();
}

} // namespace gr::chirphop::fsk
