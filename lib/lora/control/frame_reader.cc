// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/frame_reader.h"

#include "lora/coding/frame_end.h"
#include "lora/control/methods.h"

namespace gr::chirphop::lora {
namespace {

/// Bounds the work on one frame: passes over its payload, each with one refit at most.
constexpr int max_passes = 4;
/// Samples beyond a frame's predicted end that are waited for, in symbols.
constexpr double end_margin = 0.1;
/// A frame of unknown length is read again after so many more symbols, or this share of those so
/// far. Less gives it sooner after its end, and reads it more often.
constexpr int min_look_ahead = 8;
constexpr double look_ahead_share = 0.25;

/// A demodulator that has read a valid header.
struct Start {
    Demodulator demodulator;
    Header header;
};

} // namespace

/// The attempts on one frame.
class FrameReader::Attempts
{
public:
    Attempts(const FrameReader& reader, Baseband& signal, const ReadOptions& options)
        : reader_(reader), decoder_(reader.decoder_), signal_(signal),
          format_(reader.framing_.format(signal.model.sf, signal.model.bw_hz)), options_(options),
          passes_left_(options.tries_once ? 1 : max_passes)
    {
        result_.failures = options.failures;
    }

    void read(const Lock& lock)
    {
        const double symbols = sfd_symbols + extra_chirps(format_) + first_block_symbols;
        if (is_over() || !has_samples_to(lock.estimate.start() + symbols * signal_.model.samples()))
            return;
        lock_ = &lock;
        for (const Method& method : methods_for(lock, reader_.config_.demodulation))
            if (std::optional<Start> start = is_over() ? std::nullopt : read_header(lock, method)) {
                reader_.framing_.finds_length() ? read_any_length(*start) : read_payload(*start);
                --passes_left_;
            }
    }

    ReadResult take() { return std::move(result_); }

private:
    bool is_over() const { return result_.is_settled() || passes_left_ == 0; }

    Provenance provenance_of(const Demodulator& demodulator) const
    {
        return {result_.failures, !demodulator.has_rake(), rake_has_match_};
    }

    /// If not, the result says what to wait for.
    bool has_samples_to(double end)
    {
        const auto needed = static_cast<std::int64_t>(end + end_margin * signal_.model.samples());
        if (!options_.is_final && needed > signal_.samples.end())
            result_ = {needed, std::nullopt};
        return !result_.wait_until;
    }

    std::optional<Start> read_header(const Lock& lock, const Method& method)
    {
        Demodulator demodulator(signal_, lock, format_,
                                {method.demodulation, reader_.config_.zero_padding},
                                method.propagation);
        // Without an echo, the coherent rake would only repeat the method before it.
        if (demodulator.has_rake() && !demodulator.fades() && !demodulator.has_echoes())
            return std::nullopt;
        demodulator.extend(first_block_symbols);
        result_.symbols += static_cast<int>(demodulator.track().size());
        if (const auto header = decoder_.read_header(demodulator.soft(), format_.sf, format_.bw_hz,
                                                     options_.tries_once))
            return Start{std::move(demodulator), *header};
        // That costs a search, and is only for the hints, so the first method's word is enough.
        if (std::exchange(is_first_header_, false) && !options_.tries_once)
            result_.has_unreadable_header =
                decoder_.has_unreadable_header(demodulator.soft(), format_.sf, format_.bw_hz);
        return std::nullopt;
    }

    void read_payload(Start& start)
    {
        Demodulator& demodulator = start.demodulator;
        const auto demodulate = [&](const Header& header) {
            if (has_samples_to(demodulator.end_of(header.symbols())))
                demodulator.extend(header.symbols());
            return !result_.wait_until;
        };
        // The length by the drivers' rule for LDRO comes first; the symbols may overrule it.
        if (!demodulate(start.header))
            return;
        for (const Header& header : Decoder::ldro_choices(demodulator.soft(), start.header))
            if (!result_.is_settled() && demodulate(header))
                attempt(demodulator, demodulator.soft(), [&](const SoftSymbols& symbols) {
                    return Reading{header,
                                   decoder_.decode(symbols, header, provenance_of(demodulator))};
                });
    }

    /// A scout reads on past the frame's end. The frame's own demodulator does not, since the noise
    /// there would pass for a fade.
    void read_any_length(const Start& start)
    {
        Demodulator scout = start.demodulator;
        EndWatch watch(reader_.framing_, start.header.format);
        while (!watch.has_ended(scout.soft())) {
            const auto count = static_cast<int>(scout.soft().size());
            if (!has_samples_to(scout.end_of(count + 1))) {
                has_samples_to(scout.end_of(
                    count + std::max(min_look_ahead, static_cast<int>(look_ahead_share * count))));
                return;
            }
            scout.extend(count + 1);
        }
        attempt(start.demodulator, scout.soft(), [&](const SoftSymbols& symbols) {
            return decoder_.decode_any_length(symbols, start.header.format, provenance_of(scout));
        });
    }

    /// Decodes `symbols`, which may reach beyond the frame, and if that fails refits and does so
    /// again.
    template <typename Decode>
    void attempt(Demodulator demodulator, const SoftSymbols& symbols, Decode decode)
    {
        const Reading first = decode(symbols);
        keep(demodulator, first);
        if (result_.is_settled() || options_.tries_once || !demodulator.is_tracking() ||
            !(first.decoded.llr > 0))
            return;
        demodulator.refit(first.decoded.symbols);
        demodulator.demodulate_again();
        SoftSymbols refitted = symbols;
        std::copy(demodulator.soft().begin(), demodulator.soft().end(), refitted.begin());
        keep(demodulator, decode(refitted));
    }

    /// Brings the demodulator to the reading's end, and keeps both if they are the best so far.
    void keep(Demodulator& demodulator, const Reading& reading)
    {
        demodulator.extend(reading.header.symbols());
        result_.symbols += reading.header.symbols();
        rake_has_match_ |= demodulator.has_rake() && reading.decoded.has_match;
        result_.failures += reading.decoded.crc == Crc::bad ? 1 : 0;
        if (reading.decoded.crc != Crc::bad || !result_.best ||
            reading.decoded.llr > result_.best->decoded.llr) {
            result_.best = {demodulator, reading.header, reading.decoded};
            if (std::exchange(best_lock_, lock_) != lock_)
                result_.in_fading.clear();
            result_.lock = *lock_;
        }
        if (reading.decoded.crc == Crc::bad && demodulator.fades() && best_lock_ == lock_)
            result_.in_fading = demodulator.soft();
    }

    const FrameReader& reader_;
    const Decoder& decoder_;
    Baseband& signal_;
    Format format_;
    ReadOptions options_;
    int passes_left_;
    const Lock* lock_ = nullptr; ///< that is being read
    const Lock* best_lock_ = nullptr;
    bool rake_has_match_ = false;
    bool is_first_header_ = true;
    ReadResult result_;
};

FrameReader::FrameReader(const Framing& framing, const DemodulatorConfig& demodulator,
                         Decoding decoding)
    : framing_(framing), config_(demodulator), decoder_(framing, decoding)
{
}

ReadResult FrameReader::read(Baseband& signal, const std::vector<Lock>& locks,
                             const ReadOptions& options) const
{
    Attempts attempts(*this, signal, options);
    for (const Lock& lock : locks) {
        attempts.read(lock);
        if (options.tries_once)
            break;
    }
    return attempts.take();
}

Demodulator FrameReader::preamble_of(Baseband& signal, const Lock& lock) const
{
    return {signal,
            lock,
            framing_.format(signal.model.sf, signal.model.bw_hz),
            {lock.coherent ? Demodulation::coherent : Demodulation::noncoherent}};
}

} // namespace gr::chirphop::lora
