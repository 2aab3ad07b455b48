// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/frame_reader.h"

#include "dsp/antenna_reports.h"
#include "dsp/kernels.h"
#include "fsk/bit_clock.h"
#include "fsk/crc.h"
#include "fsk/quality.h"

namespace gr::chirphop::fsk {
namespace {

/// A marker may have a wrong bit for each byte of its sync word, up to this many, if a CRC of two
/// bytes follows. With LoRaWAN's, other FSK at its rate then passes once in 1000 s.
constexpr int max_marker_errors = 3;
/// The length is read with this many bits beyond it, by when the survivors have merged.
constexpr int merging_bits = 8;
/// Beyond the clock's slip, the synchroniser and the filters reach this many bits.
constexpr int margin_bits = 2;

int errors_in(const Symbols& read, const Symbols& sent, int first, int end)
{
    return std::inner_product(sent.begin() + first, sent.begin() + end, read.begin() + first, 0,
                              std::plus{}, std::not_equal_to{});
}

} // namespace

FrameReader::FrameReader(const SignalModel& model, Detection detection)
    : model_(model), detection_(detection), has_strong_crc_(crc_code_of(model.format).bytes == 2),
      synchroniser_(model, detection),
      detector_({model.format.index()}, model.oversampling, detection)
{
}

int FrameReader::header_bits() const
{
    return model_.marker_bits + 8 * length_bytes(model_.format) + merging_bits;
}

int FrameReader::margin(int bits) const
{
    return dsp::nearest((BitClock::max_slip(bits) + margin_bits) * model_.oversampling);
}

SequenceDetector::Result FrameReader::detect(const Antennas& antennas, const Sync& sync, int bits)
{
    const int before = margin(0);
    const int count = before + bits * model_.oversampling + margin(bits);
    Samples beam(count);
    for (std::size_t index = 0; index < antennas.size(); ++index) {
        const Sample* samples = antennas[index].read(sync.sample - before, count, scratch_);
        for (int n = 0; n < count; ++n)
            beam[n] += sync.weights[index] * samples[n];
    }
    dsp::kernels().mix(beam.data(), beam.data(), count, {0, -sync.cfo});
    SequenceDetector::Result result = detector_.detect(beam, before + sync.sto, bits);
    result.end -= before;
    return result;
}

bool FrameReader::is_marker(const Symbols& symbols, Preamble preamble) const
{
    const Bytes& sync_word = model_.format.sync_word;
    const Symbols marker = model_.marker(preamble);
    const int preamble_errors = errors_in(symbols, marker, 0, marker_preamble_bits);
    const int sync_errors = errors_in(symbols, marker, marker_preamble_bits, model_.marker_bits);
    // Private networks tell their frames apart by words that may differ in one bit.
    if (sync_errors > 0 && sync_word != Format{}.sync_word)
        return false;
    const int allowed =
        has_strong_crc_ ? std::min(static_cast<int>(sync_word.size()), max_marker_errors) : 0;
    return preamble_errors + sync_errors <= allowed;
}

std::optional<FrameReader::Header> FrameReader::read_header(const Antennas& antennas,
                                                            const Candidate& candidate)
{
    const Format& format = model_.format;
    const std::optional<Sync> sync = synchroniser_.fit(antennas, candidate);
    if (!sync)
        return std::nullopt;
    if (detection_ == Detection::noncoherent)
        detector_ = {sync->keying, model_.oversampling, detection_};
    const Symbols symbols = detect(antennas, *sync, header_bits()).symbols;
    if (!is_marker(symbols, sync->preamble))
        return std::nullopt;
    const int length =
        format.fixed_length.value_or(whiten(format, bytes_of(symbols, model_.marker_bits)).front());
    return Header{*sync, length, model_.marker_bits + 8 * body_bytes(format, length)};
}

Frame FrameReader::read_frame(const Antennas& antennas, const Header& header, std::int64_t end)
{
    const Format& format = model_.format;
    const Sync& sync = header.sync;
    const SequenceDetector::Result read = detect(antennas, sync, header.bits);
    const Bytes body = whiten(format, bytes_of(read.symbols, model_.marker_bits));

    Frame frame;
    const auto payload = body.begin() + length_bytes(format);
    frame.payload.assign(payload, payload + header.length);
    if (sync.sample + std::llround(read.end) - model_.oversampling > end)
        frame.refusal = Refusal::cut_off;
    else if (body != body_of(format, frame.payload))
        frame.refusal = format.crc ? Refusal::crc : Refusal::unreliable;
    else if (!has_strong_crc_ && !are_reliable(read.amplitudes, detection_))
        frame.refusal = Refusal::unreliable;
    else
        frame.crc = format.crc ? Crc::ok : Crc::none;

    // The preamble is not measured, but taken to be as long as LoRaWAN's.
    const int unseen = 8 * (Format{}.preamble - min_preamble) * model_.oversampling;
    const auto marker_start = static_cast<double>(sync.sample);
    frame.time_s = std::max(0.0, marker_start + sync.sto - unseen) / model_.rate_hz;
    frame.duration_s = (marker_start + read.end) / model_.rate_hz - frame.time_s;
    frame.bw_hz = format.bw_hz();
    frame.cfo_hz = sync.cfo * model_.rate_hz;
    frame.own_keys = keys_of(format);
    if (frame.crc != Crc::bad)
        frame.clock_ppm = read.clock_ppm;
    const int read_bits = static_cast<int>(read.end) / model_.oversampling - 1;
    measure_levels(antennas, sync, frame.crc == Crc::bad ? model_.marker_bits : read_bits, frame);
    return frame;
}

void FrameReader::measure_levels(const Antennas& antennas, const Sync& sync, int bits, Frame& frame)
{
    const int samples = bits * model_.oversampling;
    const double noise_share = frame.bw_hz / (model_.noise_bandwidth * model_.rate_hz);
    double combined_snr = 0;
    for (std::size_t index = 0; index < antennas.size(); ++index) {
        const auto [signal, noise] =
            levels_of(antennas[index].read(sync.sample, samples, scratch_), samples);
        const double snr = signal / (noise * noise_share);
        combined_snr += snr;
        frame.antennas.push_back(
            {dsp::to_db(snr), dsp::to_db(signal),
             360 * dsp::turns_of(sync.gains[index] * std::conj(sync.gains.front()))});
    }
    frame.snr_db = dsp::to_db(combined_snr);
    frame.power_dbfs = mean_power_dbfs(frame.antennas);
    if (antennas.size() == 1)
        frame.antennas.clear();
}

} // namespace gr::chirphop::fsk
