// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/paper_receiver.h"

#include "base/require.h"
#include "lora/coding/outer_code.h"
#include "lora/published/ameloot.h"
#include "lora/published/elshabrawy.h"
#include "lora/published/following_receiver.h"
#include "lora/published/hard_reader.h"

namespace gr::chirphop::lora {
namespace {

/// Ameloot et al.'s receiver with perfect channel state information.
class ToldAmeloot : public Ameloot
{
public:
    ToldAmeloot(const dsp::History& samples, int sf)
        : Ameloot(samples, sf, {}, Synchronisation::ds), ideal_(samples, sf, samples_a_chip)
    {
    }

    SymbolPeak demodulate(double chips) override { return ideal_peak(ideal_, timing, chips); }

private:
    Dechirper ideal_;
};

/// Follows one frame at a time, at one spreading factor.
class Follower
{
public:
    Follower(std::unique_ptr<Paper> paper, ReceiverConfig config, const Format& format,
             std::optional<Timing> truth)
        : paper_(std::move(paper)), config_(std::move(config)), format_(format),
          is_told_(truth.has_value())
    {
        if (!truth)
            return;
        paper_->timing = *truth;
        window_ = std::llround(truth->sfd / format.chips());
    }

    /// Goes on as far as the chips up to this time allow. After the last, it reads zeros.
    void advance(double end, bool is_final, Counters& counters, std::vector<Frame>& frames)
    {
        const int chips = format_.chips();
        const int margin = is_final ? 0 : Paper::reach + first_block_symbols;
        for (;;) {
            if (!reader_ && window_ < std::llround(end / chips) - margin)
                search(counters);
            else if (reader_ && (is_final || reader_->end() + chips < end))
                read(*reader_, end, counters, frames);
            else
                return;
        }
    }

    /// The chip time before which it needs no samples.
    double oldest() const
    {
        return static_cast<double>(window_ - Paper::reach - max_counted_preamble) * format_.chips();
    }

private:
    void search(Counters& counters)
    {
        const std::int64_t window = window_++;
        const bool was_in_preamble =
            std::exchange(is_in_preamble_, is_told_ || paper_->detect(window));
        counters.preambles += is_in_preamble_ && !was_in_preamble ? 1 : 0;
        if (!is_in_preamble_ || !(is_told_ || paper_->synchronise(window)))
            return;
        const Framing& framing = config_.framing;
        HardReader reader(*paper_, format_, framing.implicit.value_or(ImplicitHeader{}).length,
                          config_.design == Design::elshabrawy);
        // Only Ameloot et al. reject by the sync word.
        const bool may_go_on =
            reader.read_sync_word(config_.sync_word.value_or(format_.sync_word)) || is_told_ ||
            config_.design != Design::ameloot;
        if (may_go_on && reader.read_header())
            reader_.emplace(std::move(reader));
        if (is_told_ && !reader_)
            window_ = never;
    }

    void read(HardReader& reader, double end, Counters& counters, std::vector<Frame>& frames)
    {
        Frame frame = reader.read_frame();
        if (reader.end() > end + format_.chips()) {
            frame.crc = Crc::bad;
            frame.refusal = Refusal::cut_off;
        }
        // What has failed its CRC may be noise, so the search goes on after its SFD.
        const double resumed = frame.crc == Crc::bad ? paper_->timing.sfd : reader.end();
        window_ = is_told_
                      ? never
                      : std::max<std::int64_t>(window_, std::llround(resumed / format_.chips()));
        const int sync_word = reader.format().sync_word;
        if (sync_word == config_.sync_word.value_or(sync_word)) {
            --counters.preambles; // a frame counts its own
            add_to(counters, frame, 1);
            frames.push_back(std::move(frame));
        } else if (frame.crc != Crc::bad) {
            ++counters.filtered;
        }
        reader_.reset();
    }

    static constexpr std::int64_t never = INT32_MAX;

    std::unique_ptr<Paper> paper_;
    ReceiverConfig config_;
    Format format_;
    bool is_told_;
    std::int64_t window_ = 0;
    bool is_in_preamble_ = false;
    std::optional<HardReader> reader_;
};

std::unique_ptr<Paper> paper_for(const ReceiverConfig& config, const dsp::History& samples,
                                 const Channel& channel, int sf, bool is_told)
{
    const double carrier_hz = config.center_hz == 0 ? 0 : channel.freq_hz;
    const double carrier_bins =
        (channel.invert_iq ? -carrier_hz : carrier_hz) * Format{sf, channel.bw_hz}.symbol_s();
    if (config.design == Design::xu)
        return std::make_unique<Xu>(samples, sf, config.demodulator, carrier_bins);
    if (config.design == Design::elshabrawy)
        return std::make_unique<Elshabrawy>(samples, sf, carrier_bins);
    if (is_told)
        return std::make_unique<ToldAmeloot>(samples, sf);
    return std::make_unique<Ameloot>(samples, sf, config.equal_symbols.value_or(EqualSymbols{}),
                                     config.synchronisation);
}

} // namespace

std::vector<ChannelRequest> paper_requests(const ReceiverConfig& config,
                                           std::optional<Timing> truth)
{
    return following_requests<Follower>(
        config, config.design == Design::ameloot ? Ameloot::samples_a_chip : Xu::samples_a_chip,
        [=](const dsp::History& samples, const Channel& channel, int sf) {
            return std::make_unique<Follower>(
                paper_for(config, samples, channel, sf, truth.has_value()), config,
                config.framing.format(sf, channel.bw_hz), truth);
        });
}

void check_paper_receiver(const ReceiverConfig& config)
{
    const std::string name = name_of(config.design);
    const Framing& framing = config.framing;
    require(config.antennas == 1, "the receiver {} takes one antenna: use our own for {}", name,
            config.antennas);
    require(!framing.finds_length() &&
                !framing.implicit.value_or(ImplicitHeader{}).long_interleaver,
            "the receiver {} finds no length and reads no long interleaver: give the length, or "
            "use our own",
            name);
    require(!framing.outer_code ||
                (config.design == Design::elshabrawy && framing.outer_code->name() == "sum"),
            "of the published receivers, only elshabrawy takes SPC, and only its sum form");
}

} // namespace gr::chirphop::lora
