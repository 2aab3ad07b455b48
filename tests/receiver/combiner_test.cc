// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/combiner.h"

#include "lora/coding/copy_code.h"
#include "lora/coding/decoder.h"
#include "outputs/copy_message.h"
#include "sim/channel.h"
#include "test.h"
#include "text/json_line.h"

namespace gr::chirphop {
namespace {

/// Es/N0 at SF7 and -13.5 dB, where few frames decode alone.
constexpr double weak_snr = 5.7;

/// A failed copy as a coherent demodulator would give it: 2 A y / N0 - Es/N0 for each bin y. The
/// symbols from `faded_from` on tell nothing.
Frame copy_of(const Bytes& payload, double time_s, sim::Random& random, double snr = weak_snr,
              std::size_t faded_from = SIZE_MAX)
{
    Frame frame;
    frame.payload.resize(payload.size());
    frame.time_s = time_s;
    frame.duration_s = 0.07;
    frame.freq_hz = 868.1e6;
    frame.bw_hz = 125e3;
    SoftCopy soft;
    for (const int sent : lora::copy_code()->encode(frame, payload)) {
        Samples bins(128);
        random.add_noise(bins, 1);
        bins[sent] += static_cast<float>(std::sqrt(snr));
        lora::SoftSymbol& symbol = soft.symbols.emplace_back(bins.size());
        for (std::size_t bin = 0; bin < bins.size() && soft.symbols.size() <= faded_from; ++bin)
            symbol[bin] = std::max(lora::least_soft_value,
                                   static_cast<float>(2 * std::sqrt(snr) * bins[bin].real() - snr));
    }
    frame.copy = std::make_shared<SoftCopy>(soft);
    return frame;
}

Bytes next_frame(Bytes payload, sim::Random& random)
{
    ++payload[6];
    const Bytes check = random.bytes(4);
    std::copy(check.begin(), check.end(), payload.end() - 4);
    return payload;
}

TEST(two_copies_give_the_frame_at_the_last_ones_time)
{
    sim::Random random(1);
    Combiner combiner(all_copy_codes());
    int timely = 0;
    for (int frame = 0; frame < 100; ++frame) {
        const Bytes payload = random.bytes(32);
        CHECK(!combiner.add(copy_of(payload, 3 * frame, random)));
        CHECK(!combiner.add(copy_of(random.bytes(32), 3 * frame + 1, random)));
        if (const auto combined = combiner.add(copy_of(payload, 3 * frame + 2, random))) {
            CHECK(combined->frame.payload == payload);
            CHECK_EQUAL(2, combined->frame.own_keys.integer("copies"));
            timely += combined->frame.time_s == 3 * frame + 2 ? 1 : 0;
        }
    }
    CHECK(timely >= 85);
}

TEST(a_nodes_next_frame_is_never_reported_as_the_last)
{
    sim::Random random(2);
    Combiner combiner(all_copy_codes());
    std::vector<Bytes> sent{random.bytes(32)};
    int given = 0;
    for (int frame = 0; frame < 400; ++frame) {
        // Every other one has lost its tail, and so fits the frames around it.
        const std::size_t faded_from = frame % 2 == 0 ? SIZE_MAX : 40;
        if (const auto combined =
                combiner.add(copy_of(sent.back(), frame, random, 7, faded_from))) {
            CHECK(combined->frame.payload == sent.at(std::lround(combined->frame.time_s)));
            ++given;
        }
        sent.push_back(next_frame(sent.back(), random));
    }
    CHECK(given > 0);
}

TEST(copies_need_another_time_or_site_and_one_crystal)
{
    sim::Random random(3);
    const Bytes payload = random.bytes(32);
    const auto combines = [&](double time_s, double cfo_hz, const std::string& site) {
        Combiner combiner(all_copy_codes());
        combiner.add(copy_of(payload, 0, random, 10));
        Frame second = copy_of(payload, time_s, random, 10);
        second.cfo_hz = cfo_hz;
        return combiner.add(second, site).has_value();
    };
    CHECK(combines(1, 300, ""));
    CHECK(!combines(0.001, 0, ""));
    CHECK(!combines(1, 3000, ""));
    CHECK(!combines(200, 0, ""));
    CHECK(combines(0.001, 3000, "other"));
}

TEST(a_copy_without_a_header_takes_the_others)
{
    sim::Random random(4);
    const Bytes payload = random.bytes(20);
    Frame blind = copy_of(payload, 1, random, 10);
    SoftCopy soft = *blind.copy;
    soft.has_header = false;
    std::fill_n(soft.symbols.begin(), lora::first_block_symbols, lora::SoftSymbol(128));
    blind.copy = std::make_shared<SoftCopy>(soft);
    blind.payload.clear();
    Combiner combiner(all_copy_codes());
    combiner.add(copy_of(payload, 0, random));
    const Frame frame = combiner.add(blind).value_or(Combiner::Combined{}).frame;
    CHECK(frame.payload == payload);
    CHECK_EQUAL(1, frame.time_s);
}

std::string message_for(Frame copy, const Record& changes = {})
{
    copy.rx_time = copy.unix_time = Timestamp(1.7e9 + copy.time_s);
    Record message = copy_message(copy);
    message.set("site", std::string("0016c001ff10a235"));
    message.update(changes);
    return json_line(message);
}

TEST(pruned_copies_still_combine)
{
    sim::Random random(5);
    Combiner combiner(all_copy_codes());
    int good = 0;
    for (int frame = 0; frame < 50; ++frame) {
        const Bytes payload = random.bytes(32);
        for (const char* site : {"a", "b"}) {
            const std::string message = message_for(copy_of(payload, frame, random));
            CHECK(message.size() < 5000);
            const auto combined = combiner.add(parse_copy_message(message).frame, site);
            good += combined && combined->frame.payload == payload ? 1 : 0;
        }
    }
    CHECK(good >= 45);
}

TEST(bad_messages_are_refused)
{
    sim::Random random(6);
    const Frame copy = copy_of(random.bytes(8), 0, random);
    CHECK_REFUSED("version 2",
                  parse_copy_message(message_for(copy, {{"version", std::int64_t{2}}})));
    CHECK_REFUSED("'values'", parse_copy_message(message_for(copy, {{"sf", std::int64_t{8}}})));
    CHECK_REFUSED("'length'",
                  parse_copy_message(message_for(copy, {{"length", std::int64_t{300}}})));
    CHECK_REFUSED("'soft'", parse_copy_message(message_for(copy, {{"soft", std::string("AAAA")}})));
    CHECK_REFUSED("JSON", parse_copy_message("{"));
}

} // namespace
} // namespace gr::chirphop
