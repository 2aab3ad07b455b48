// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/channel_receiver.h"

#include <utility>

namespace gr::chirphop::fsk {
namespace {

/// Above this index, small errors of the timing, the deviation or the pulse shape turn the phase
/// too far for coherent detection.
constexpr double max_coherent_index = 1.5;
/// A candidate gets a second reader if its marker explains this much. Lower finds weaker frames of
/// a wrong deviation, and spends more time on other signals.
constexpr float min_explained_to_retry = 0.6F;

} // namespace

ChannelReceiver::ChannelReceiver(const ReceiverConfig& config, const Channel& channel)
    : config_(config), channel_(channel), model_(config), antennas_(config.antennas),
      search_(model_)
{
    if (config.format.index() <= max_coherent_index)
        readers_.emplace_back(model_, Detection::coherent);
    readers_.emplace_back(model_, Detection::noncoherent);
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
    const Samples silence(search_.reach());
    for (dsp::History& antenna : antennas_)
        antenna.append(silence.data(), search_.reach());
    return work(true);
}

std::vector<Frame> ChannelReceiver::work(bool is_final)
{
    search_.advance(antennas_, candidates_);
    std::vector<Frame> frames;
    for (; !candidates_.empty(); candidates_.pop_front()) {
        if (candidates_.front().sample < read_until_)
            continue;
        if (!read(candidates_.front(), is_final))
            break;
        std::optional<Frame> frame = std::exchange(reading_, {}).frame;
        if (!frame)
            continue;
        // A bad frame's start or length may be wrong, or a stronger frame may have cut it short.
        const std::int64_t end = std::llround((frame->time_s + frame->duration_s) * model_.rate_hz);
        read_until_ = frame->crc == Crc::bad ? candidates_.front().sample + model_.oversampling
                                             : end - model_.oversampling;
        frame->sample = std::llround(frame->time_s * config_.rate_hz);
        frame->freq_hz = channel_.freq_hz;
        add_to(counters_, *frame, 1);
        if (frame->crc != Crc::bad || config_.show_bad)
            frames.push_back(std::move(*frame));
    }
    const std::int64_t oldest =
        candidates_.empty() ? search_.oldest_sample() : candidates_.front().sample;
    for (dsp::History& antenna : antennas_)
        antenna.forget_before(oldest - 2 * std::int64_t{readers_.front().margin(0)});
    return frames;
}

bool ChannelReceiver::read(const Candidate& candidate, bool is_final)
{
    auto& [next, header, best] = reading_;
    const std::size_t readers = candidate.explained >= min_explained_to_retry ? readers_.size() : 1;
    for (; next < readers && (!best || best->crc == Crc::bad); ++next) {
        FrameReader& reader = readers_[next];
        const auto has_come = [&](int bits) {
            // The frame may start up to a bit after the candidate.
            const int samples = (bits + 1) * model_.oversampling + reader.margin(bits);
            return is_final || candidate.sample + samples <= given_;
        };
        if (!has_come(reader.header_bits()))
            return false;
        if (!header)
            header = reader.read_header(antennas_, candidate);
        if (!header)
            continue;
        if (!has_come(header->bits))
            return false;
        if (Frame frame = reader.read_frame(antennas_, *header, given_);
            !best || frame.crc != Crc::bad)
            best = std::move(frame);
        header.reset();
    }
    return true;
}

} // namespace gr::chirphop::fsk
