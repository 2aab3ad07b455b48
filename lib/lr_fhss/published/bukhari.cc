// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/published/bukhari.h"

#include "dsp/kernels.h"
#include "lr_fhss/gmsk.h"
#include "lr_fhss/published/reconstruction.h"

namespace gr::chirphop::lr_fhss::bukhari {
namespace {

/// The paper decodes traces of 10 s. A stream is cut into traces that are a little longer, and
/// that overlap by more than the longest frame.
constexpr double trace_bits = 16 * bit_rate;
constexpr double overlap_bits = 5 * bit_rate;
/// Unless the largest offset is given: a crystal's error, and the devices' offsets in narrow
/// channels.
constexpr double usual_crystal_error = 21e-6;
constexpr double device_reach = 4;
/// A subtraction may uncover headers within this many narrow channels.
constexpr double uncovered_reach = 2;

/// How far from the centre its hops may lie.
double reach_of(const ReceiverConfig& config, const Channel& channel)
{
    const double usual_hz = usual_crystal_error * (config.center_hz == 0 ? 868e6 : channel.freq_hz);
    return (channel.bw_hz / 2 + config.air.max_offset_hz.value_or(usual_hz)) / bit_rate +
           device_reach;
}

/// The front end passes 0.4 times its rate to each side. A multiple of 8 gives a quick FFT.
int decimation_for(double reach)
{
    return 8 * static_cast<int>(std::ceil(reach / 0.4 / baseband_samples / 8));
}

/// The loop of figure 7.
class TraceReceiver : public ChannelReceiver
{
public:
    TraceReceiver(const ReceiverConfig& config, const Channel& channel)
        : config_(config), channel_(channel), reach_(reach_of(config, channel)),
          trace_(config.antennas, decimation_for(reach_))
    {
    }

    std::vector<Frame> push(std::vector<Samples>& antennas) override
    {
        trace_.append(antennas);
        return trace_.end() < start_ + trace_bits ? std::vector<Frame>{} : decode_trace(false);
    }

    std::vector<Frame> finish() override { return decode_trace(true); }
    Counters counters() const override { return counters_; }

private:
    std::vector<Frame> decode_trace(bool is_final)
    {
        std::vector<Frame> frames;
        std::vector<Stretch> subtracted;
        for (int round = 0; round < config_.rounds && (round == 0 || !subtracted.empty());
             ++round) {
            for (const Candidate& screened : screen(trace_, start_, reach_))
                if (round == 0 || is_near(screened, subtracted))
                    acquire(screened);
            subtracted = decode_packets(is_final, frames);
        }
        start_ = trace_.end() - overlap_bits;
        const auto is_past = [&](const Packet& packet) {
            return is_final || packet.hops.back().end() < start_;
        };
        for (const Packet& packet : packets_)
            if (is_past(packet) && !packet.is_decoded)
                frames.push_back(frame_of(packet));
        packets_.erase(std::remove_if(packets_.begin(), packets_.end(), is_past), packets_.end());
        trace_.forget_before(start_ - overlap_bits);
        std::stable_sort(frames.begin(), frames.end(),
                         [](const Frame& a, const Frame& b) { return a.time_s < b.time_s; });
        for (const Frame& frame : frames)
            add_to(counters_, frame, 1);
        return frames;
    }

    static bool is_near(const Candidate& screened, const std::vector<Stretch>& hops)
    {
        return std::any_of(hops.begin(), hops.end(), [&](const Stretch& hop) {
            return std::abs(hop.freq - screened.freq) < uncovered_reach &&
                   hop.end() > screened.start - segment_bits &&
                   hop.start < screened.start + header_bits + segment_bits;
        });
    }

    /// Several headers of one packet are consolidated.
    void acquire(const Candidate& screened)
    {
        const Candidate found = estimate(trace_, screened, config_.sync_word);
        std::optional<Header> header =
            found.energy > 0 ? decode_header(trace_, found) : std::nullopt;
        if (!header || header->format.bw_hz > channel_.bw_hz + bit_rate)
            return;
        header->format.sync_word = config_.sync_word;
        Packet packet(*header, found);
        const auto known = std::find_if(packets_.begin(), packets_.end(),
                                        [&](const Packet& other) { return packet.is_same(other); });
        if (known == packets_.end())
            return packets_.push_back(std::move(packet));
        const int headers = std::max(packet.header.format.headers, known->header.format.headers);
        if (!known->is_decoded && found.energy > known->best.energy)
            *known = std::move(packet);
        known->header.format.headers = headers;
    }

    /// Returns the hops that it has subtracted, which it does once it has tried all packets.
    std::vector<Stretch> decode_packets(bool is_final, std::vector<Frame>& frames)
    {
        std::vector<const Packet*> on_air;
        for (const Packet& packet : packets_)
            if (config_.caed != Caed::off && !(packet.is_decoded && config_.cancellation))
                on_air.push_back(&packet);
        std::vector<const Packet*> decoded;
        for (Packet& packet : packets_) {
            if (packet.is_decoded ||
                (!is_final && packet.hops.back().end() + segment_bits > trace_.end()))
                continue;
            decode_payload(trace_, packet, on_air);
            if (packet.is_decoded) {
                frames.push_back(frame_of(packet));
                decoded.push_back(&packet);
            }
        }
        std::vector<Stretch> subtracted;
        if (!config_.cancellation)
            return subtracted;
        std::stable_sort(decoded.begin(), decoded.end(), [](const Packet* a, const Packet* b) {
            return a->best.energy > b->best.energy;
        });
        for (const Packet* packet : decoded) {
            reconstruct_and_subtract(trace_, *packet);
            subtracted.insert(subtracted.end(), packet->hops.begin(), packet->hops.end());
        }
        return subtracted;
    }

    /// The noise in a narrow channel, as the median of some across the band.
    double noise_at(double time) const
    {
        constexpr int probes = 4; // to each side
        std::vector<float> powers;
        for (int probe = -probes; probe <= probes; ++probe) {
            const double freq = (probe + 0.5) / (probes + 1) * channel_.bw_hz / bit_rate / 2;
            const Samples samples = trace_.down_convert(time, segment_bits, freq).front();
            powers.push_back(
                dsp::kernels().energy(samples.data(), static_cast<int>(samples.size())) /
                static_cast<float>(samples.size()));
        }
        return dsp::median(powers) + 1e-30;
    }

    Frame frame_of(const Packet& packet) const
    {
        const Format& format = packet.header.format;
        const double end = packet.hops.back().end();
        const double start = std::max(0.0, packet.hops[packet.first_fragment].start -
                                               format.headers * header_bits - lead_in);
        Frame frame{packet.payload,
                    packet.is_decoded ? Crc::ok : Crc::bad,
                    std::llround(start / bit_rate * config_.rate_hz),
                    start / bit_rate,
                    (end - start) / bit_rate,
                    channel_.freq_hz,
                    format.bw_hz,
                    packet.cfo * bit_rate};
        frame.snr_db =
            dsp::to_db(packet.best.energy / noise_at(packet.best.start) * bit_rate / format.bw_hz);
        frame.power_dbfs = dsp::to_db(packet.best.energy);
        frame.details = LrFhssDetails{format};
        frame.refusal = end > trace_.end() ? Refusal::cut_off : Refusal::crc;
        return frame;
    }

    ReceiverConfig config_;
    Channel channel_;
    double reach_;
    Trace trace_;
    double start_ = 0; ///< of the next trace
    std::vector<Packet> packets_;
    Counters counters_;
};

} // namespace

std::vector<ChannelRequest> requests(const ReceiverConfig& config)
{
    std::vector<Subband> subbands;
    for (const Channel& channel : config.channels)
        subbands.push_back({channel.freq_hz - config.center_hz,
                            decimation_for(reach_of(config, channel)) * baseband_samples * bit_rate,
                            config.antennas});
    return requests_for<TraceReceiver>(config, subbands);
}

} // namespace gr::chirphop::lr_fhss::bukhari
