// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/stages.h"

#include "base/require.h"
#include "lora/coding/outer_code.h"
#include "lora/control/frame_reader.h"
#include "lora/demod/paths.h"
#include "lora/detect/channel_search.h"
#include "lora/sync/synchroniser.h"

namespace gr::chirphop::lora {
namespace {

/// Bounds on a burst's drift, in bins a symbol, and on its SFO: far beyond any real transmitter's.
constexpr double max_drift = 4;
constexpr double max_sfo = 1e-3;
/// Soft values from elsewhere may go lower than the demodulator's, but not so low as to underflow.
constexpr float min_foreign_soft_value = 3 * least_soft_value;

Lock lock_of(const Burst& burst, const SignalModel& model)
{
    const Record& about = burst.about;
    Lock lock;
    lock.estimate = {about.number("delimiter"),
                     about.number("phase_rad", 0) / dsp::two_pi,
                     about.number("offset_hz") / model.bin_hz(),
                     about.number("drift_hz_s", 0) * dsp::squared(model.symbol_s()),
                     0,
                     -1e-6 * about.number("clock_ppm", 0) * model.chips()};
    lock.amplitude = about.number("amplitude");
    lock.noise = about.number("noise_power") / model.chips();
    lock.preamble = min_preamble;
    lock.coherent = about.flag("coherent", false);
    const Estimate& at = lock.estimate;
    require(at.anchor >= 0 && at.anchor < static_cast<double>(burst.samples.size()),
            "'delimiter' must be a place within the burst's samples");
    require(std::abs(at.cfo) <= model.chips() / 2.0 && std::abs(at.drift) < max_drift &&
                std::abs(at.sfo) < max_sfo * model.chips(),
            "'offset_hz', 'drift_hz_s' or 'clock_ppm' is out of range");
    require(lock.amplitude > 1e-12 && lock.amplitude < 1e12 && lock.noise > 1e-30,
            "'amplitude' and 'noise_power' must be positive, and of an ordinary size");
    return lock;
}

/// Bounds a frame's soft values and fills in its missing symbols. Returns the shapes it may have.
std::vector<Header> prepare(SoftFrame& soft, const Framing& framing, Decoding decoding)
{
    const Format format =
        framing.format(soft.about.integer("sf"), soft.about.number("bw_hz", Format{}.bw_hz));
    for (SoftSymbol& symbol : soft.symbols)
        for (float& value : symbol)
            value = std::isnan(value)
                        ? 0
                        : std::clamp(value, min_foreign_soft_value, greatest_soft_value);
    const auto fill_to = [&](std::size_t count) {
        soft.symbols.resize(std::max(count, soft.symbols.size()), SoftSymbol(format.chips()));
    };
    fill_to(first_block_symbols);
    const std::optional<Header> found =
        Decoder(framing, decoding).read_header(soft.symbols, format.sf, format.bw_hz);
    if (found && framing.finds_length())
        return {*found};
    std::vector<Header> choices =
        found ? Decoder::ldro_choices(soft.symbols, *found) : std::vector<Header>{};
    for (const Header& choice : choices)
        fill_to(choice.symbols());
    return choices;
}

} // namespace

std::optional<Burst> burst_at(const Samples& samples, const Format& format, double carrier_hz,
                              double start_s, double cfo_hz)
{
    const double rate_hz = oversampling * format.bw_hz;
    if (!(std::abs(start_s) * rate_hz < static_cast<double>(samples.size()) &&
          std::abs(cfo_hz) < rate_hz))
        return std::nullopt;
    const SignalModel model{format.sf, format.bw_hz, carrier_hz};
    dsp::History history;
    history.append(samples.data(), static_cast<int>(samples.size()));
    Baseband signal(history, model);
    const int bin =
        dsp::wrap(dsp::nearest(cfo_hz / model.bin_hz() - start_s * format.bw_hz), format.chips());
    const std::int64_t first_window = std::llround(start_s / format.symbol_s());
    const std::vector<Lock> locks =
        synchronise(signal, {format.sf, bin, first_window, first_window + format.preamble - 1, 0});
    if (locks.empty())
        return std::nullopt;

    const Lock& lock = locks.front();
    const Estimate& at = lock.estimate;
    const dsp::Sweep carrier = at.carrier(at.start(), format.chips());
    const double chips_to_data = (sfd_symbols + extra_chirps(format)) * format.chips() - 1;
    return Burst{
        {{"sf", std::int64_t{format.sf}},
         {"bw_hz", format.bw_hz},
         {"delimiter", at.start()},
         {"data_start", at.start() + oversampling * chips_to_data * (1 + at.sfo / format.chips())},
         {"offset_hz", carrier.rate * rate_hz},
         {"drift_hz_s", carrier.slope * rate_hz * rate_hz},
         {"clock_ppm", -1e6 * at.sfo / format.chips()},
         {"phase_rad", dsp::two_pi * std::remainder(carrier.turns, 1)},
         {"coherent", lock.coherent},
         {"amplitude", lock.amplitude},
         {"noise_power", lock.noise * format.chips()}},
        samples};
}

std::optional<SoftFrame> demodulate_burst(const Burst& burst, const Framing& framing,
                                          const DemodulatorConfig& config)
{
    const Record& about = burst.about;
    const Format format = framing.format(about.integer("sf"), about.number("bw_hz"));
    SignalModel model{format.sf, format.bw_hz, 0};
    model.warm_up_s = crystal_warm_up_s;
    const Lock lock = lock_of(burst, model);
    require(dsp::are_ordinary(burst.samples), "the burst holds samples that are not numbers");
    dsp::History samples;
    samples.append(burst.samples.data(), static_cast<int>(burst.samples.size()));
    Baseband signal(samples, model);
    ReadResult result = FrameReader(framing, config, Decoding::list).read(signal, {lock});
    if (!result.best)
        return std::nullopt;

    DecodeAttempt& attempt = *result.best;
    attempt.settle();
    const Demodulator known = attempt.known_part();
    const PowerLevels levels =
        cancel(samples, signal, known.track(),
               {known.coherence(), known.lag(), find_paths(signal, known, known.track())});
    Frame frame = describe(attempt, model, levels, std::nullopt);
    frame.time_s += about.number("time_s", 0);
    place_in_input(frame,
                   {about.number("freq_hz", 0), model.bw_hz, {}, about.flag("invert_iq", false)},
                   std::clamp(about.number("input_rate_hz", oversampling * model.bw_hz), 0.0, 1e9));
    frame.cfo_hz += about.number("shift_hz", 0);

    return SoftFrame{record_of(frame).without({"modem", "payload", "crc", "refusal", "cr", "ldro",
                                               "implicit_header", "repaired", "corrected_symbols",
                                               "spc", "length_estimated"}),
                     attempt.demodulator.soft()};
}

SoftFrame take_off_outer_code(SoftFrame soft, const Framing& framing)
{
    const std::vector<Header> choices = prepare(soft, framing, Decoding::list);
    if (choices.empty())
        return soft;
    std::optional<OuterCode::Plain> plain =
        framing.outer_code->take_off(soft.symbols, choices.front());
    if (plain) {
        plain->symbols.resize(plain->header.symbols());
        soft.symbols = std::move(plain->symbols);
        soft.about.set("spc", framing.outer_code->name());
    }
    return soft;
}

std::optional<Frame> decode_soft_frame(SoftFrame soft, const Framing& framing, Decoding decoding,
                                       bool gives_copy)
{
    const Record& about = soft.about;
    const std::vector<Header> choices = prepare(soft, framing, decoding);
    if (choices.empty())
        return std::nullopt;
    const Format& format = choices.front().format;
    const Decoder decoder(framing, decoding);
    Header header;
    Decoded decoded;
    decoded.llr = -INFINITY;
    for (const Header& choice : choices) {
        auto [shape, trial] = framing.finds_length()
                                  ? decoder.decode_any_length(soft.symbols, choice.format)
                                  : Reading{choice, decoder.decode(soft.symbols, choice)};
        if (decoded.crc == Crc::bad && (trial.crc != Crc::bad || trial.llr > decoded.llr)) {
            header = shape;
            decoded = std::move(trial);
        }
    }
    header.format.sync_word = about.integer("sync_word", format.sync_word);
    header.format.preamble = about.integer("preamble", format.preamble);
    header.format.invert_iq = about.flag("invert_iq", false);

    decoded.outer_code = about.text("spc", decoded.outer_code);
    Frame frame;
    describe_contents(frame, header, decoded, soft.symbols);
    frame.sample = std::llround(about.number("sample", 0));
    frame.time_s = about.number("time_s", 0);
    frame.duration_s = about.number("duration_s", 0);
    frame.freq_hz = about.number("freq_hz", 0);
    frame.bw_hz = format.bw_hz;
    frame.cfo_hz = about.number("cfo_hz", 0);
    frame.snr_db = about.number("snr_db", 0);
    frame.power_dbfs = about.number("power_dbfs", 0);
    const auto measured = [&](const char* key) {
        return about.has(key) && frame.crc != Crc::bad ? std::optional(about.number(key))
                                                       : std::nullopt;
    };
    frame.drift_hz_s = measured("drift_hz_s");
    frame.clock_ppm = measured("clock_ppm");
    frame.evm_db = measured("evm_db");
    if (gives_copy && frame.crc == Crc::bad && header.format.crc && framing.is_combinable())
        frame.copy = std::make_shared<SoftCopy>(SoftCopy{std::move(soft.symbols), true, true, 1});
    return frame;
}

} // namespace gr::chirphop::lora
