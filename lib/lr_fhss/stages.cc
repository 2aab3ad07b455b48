// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/stages.h"

#include "base/require.h"
#include "front_end/pipeline.h"
#include "lr_fhss/demod/payload_reader.h"
#include "lr_fhss/sync/acquirer.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// The keys that a burst has beyond the frame record's.
constexpr std::array burst_keys{"antennas", "origin", "signal_power", "noise_power",
                                "antenna_reports"};

class BurstExtractor
{
public:
    /// Keeps `counters` up to date, so that they can still be read when the input has ended.
    BurstExtractor(const ReceiverConfig& config, const Channel& channel, Counters& counters)
        : acquirer_(config, channel), counters_(counters)
    {
    }

    std::vector<Burst> push(const std::vector<Samples>& antennas)
    {
        acquirer_.append(antennas, [this] { work(); });
        return std::exchange(bursts_, {});
    }

    std::vector<Burst> finish()
    {
        acquirer_.append_silence([this] { work(); });
        return std::exchange(bursts_, {});
    }

private:
    void work()
    {
        acquirer_.acquire();
        for (Acquirer::Entry& entry : acquirer_.entries)
            if (entry.is_fitted && !entry.is_done && acquirer_.has_passed(entry.frame.end())) {
                bursts_.push_back(cut(entry.frame));
                entry.is_done = true;
            }
        acquirer_.forget();
        counters_ = acquirer_.counters;
    }

    Burst cut(AcquiredFrame& frame) const
    {
        Burst burst{record_of(acquirer_.describe(frame)).without({"payload", "crc", "refusal"}),
                    {}};
        const std::vector<Fragment> fragments =
            cut_fragments(acquirer_.band, frame, {}, Propagation::steady);
        std::size_t antennas = 1;
        for (const Fragment& fragment : fragments)
            antennas = std::max(antennas, fragment.strip.antennas.size());
        for (const Fragment& fragment : fragments) {
            // An antenna may have been silent for some of the fragments.
            std::vector<Samples> rows = fragment.strip.antennas;
            rows.resize(antennas, Samples(rows.front().size()));
            for (const Samples& samples : rows)
                burst.samples.insert(burst.samples.end(), samples.begin(), samples.end());
        }
        // In a burst, `antennas` is their number.
        if (const Record::Nested* reports = burst.about.find_nested("antennas"))
            burst.about.set_nested("antenna_reports", *reports);
        const Strip& first = fragments.front().strip;
        burst.about.update({{"length", std::int64_t{frame.header.length}},
                            {"antennas", static_cast<std::int64_t>(antennas)},
                            {"origin", first.origin},
                            {"signal_power", frame.power},
                            {"noise_power", frame.noise}});
        return burst;
    }

    Acquirer acquirer_;
    Counters& counters_;
    std::vector<Burst> bursts_;
};

std::vector<int> fragment_sizes_in(const Record& about)
{
    const int length = about.integer("length");
    require(length >= 1 && length <= 255, "'length' must be 1 to 255");
    return fragment_sizes(from_name<CodingRate>(about.text("cr")), length);
}

SoftBits soft_bits_of(const std::vector<Fragment>& fragments, double power,
                      Demodulation demodulation, Propagation propagation)
{
    SoftBits all;
    for (const HopDetector& detector :
         detectors_for(fragments, power, demodulation, Caed::soft, propagation)) {
        const SoftBits bits = detector.detect(known_fragment_bits(detector.bits()));
        all.insert(all.end(), bits.begin() + guard_bits, bits.end());
    }
    return all;
}

bool is_decodable(const SoftFrame& soft)
{
    return decode_soft_frame(soft).text("crc") == name_of(Crc::ok);
}

} // namespace

struct HeaderAcquirer::Impl {
    std::vector<Counters> counters; ///< one for each channel, since they run in parallel
    Pipeline<BurstExtractor> extractors;

    explicit Impl(const ReceiverConfig& config)
        : counters(config.channels.size()),
          extractors(config.rate_hz, config.threads, subbands_of(config), [&](std::size_t index) {
              return std::make_unique<BurstExtractor>(config, config.channels[index],
                                                      counters[index]);
          })
    {
    }
};

HeaderAcquirer::HeaderAcquirer(const ReceiverConfig& config)
{
    config.check();
    require(config.air.ppm == 0,
            "the header acquirer corrects no crystal: use the LR-FHSS receiver");
    impl_ = std::make_unique<Impl>(config);
}

HeaderAcquirer::HeaderAcquirer(HeaderAcquirer&&) noexcept = default;
HeaderAcquirer& HeaderAcquirer::operator=(HeaderAcquirer&&) noexcept = default;
HeaderAcquirer::~HeaderAcquirer() = default;

std::vector<Burst> HeaderAcquirer::push(const std::vector<const Sample*>& antennas,
                                        std::size_t count)
{
    return impl_->extractors.push(antennas, count);
}

std::vector<Burst> HeaderAcquirer::finish() { return impl_->extractors.finish(); }

Counters HeaderAcquirer::counters() const
{
    Counters sum;
    for (const Counters& channel : impl_->counters)
        sum += channel;
    return sum;
}

SoftFrame demodulate_burst(const Burst& burst, Demodulation demodulation)
{
    const Record& about = burst.about;
    const int antennas = about.integer("antennas", 1);
    const double origin = about.number("origin", Strip::bits_before * samples_a_bit);
    const double power = about.number("signal_power");
    const double noise = about.number("noise_power");
    require(antennas >= 1 && antennas <= 8 &&
                std::abs(origin / samples_a_bit - Strip::bits_before) <= 0.5 && power > 1e-20 &&
                noise > 1e-30,
            "'antennas', 'origin', 'signal_power' or 'noise_power' is out of range");
    require(dsp::are_ordinary(burst.samples), "the burst holds samples that are not numbers");

    std::vector<Fragment> fragments;
    auto next = burst.samples.begin();
    for (const int bits : fragment_sizes_in(about)) {
        Strip strip{bits, origin, {}, noise};
        for (int antenna = 0; antenna < antennas; ++antenna, next += Strip::samples_for(bits)) {
            require(burst.samples.end() - next >= Strip::samples_for(bits),
                    "the burst is too short for its 'length' and 'cr'");
            strip.antennas.emplace_back(next, next + Strip::samples_for(bits));
        }
        fragments.push_back({strip, std::vector<float>(bits + 1)});
    }

    SoftFrame soft{about.without({burst_keys.begin(), burst_keys.end()}), {}};
    if (const Record::Nested* reports = about.find_nested("antenna_reports"))
        soft.about.set_nested("antennas", *reports);
    soft.bits = soft_bits_of(fragments, power, demodulation, Propagation::steady);
    if (is_decodable(soft))
        return soft;
    retrack_in_fading(fragments, power);
    SoftFrame faded{soft.about, soft_bits_of(fragments, power, demodulation, Propagation::fading)};
    return is_decodable(faded) ? faded : soft;
}

Record decode_soft_frame(const SoftFrame& soft)
{
    std::vector<HopDetector> detectors;
    auto next = soft.bits.begin();
    for (const int size : fragment_sizes_in(soft.about)) {
        require(soft.bits.end() - next >= size - guard_bits,
                "there are too few soft bits for the 'length' and 'cr'");
        SoftBits bits(guard_bits);
        for (int bit = guard_bits; bit < size; ++bit, ++next)
            bits.push_back(std::isnan(*next) ? 0 : std::clamp(*next, -known_llr, known_llr));
        detectors.emplace_back(bits);
    }
    const auto [payload, is_good, coded_bits] = decode_payload(
        detectors, from_name<CodingRate>(soft.about.text("cr")), soft.about.integer("length"));
    Record frame{{"modem", std::string("lr-fhss")},
                 {"payload", payload},
                 {"crc", name_of(is_good ? Crc::ok : Crc::bad)}};
    if (!is_good)
        frame.set("refusal", name_of(Refusal::crc));
    frame.update(soft.about.without({"length", "modem", "payload", "crc"}));
    return frame;
}

} // namespace gr::chirphop::lr_fhss
