// SPDX-License-Identifier: GPL-3.0-or-later

#include "text/text.h"

#include "recordings/metadata.h"
#include "sim/channel.h"
#include "test.h"

namespace gr::chirphop {
namespace {

TEST(frequencies_read_as_people_write_them)
{
    for (const char* text :
         {"868100000", "868.1e6", "868.1M", "868.1 MHz", "868100k", "0.8681G", "+868.1m"})
        CHECK_EQUAL(868100000, parse_hertz(text).value());
    for (const char* text : {"", "M", "nan", "inf", "1e400", "868,1M", "12x"})
        CHECK(!parse_hertz(text));
}

TEST(hex_and_printable_text)
{
    CHECK(parse_hex("0x48 69:0A") == Bytes({0x48, 0x69, 0x0A}));
    CHECK_EQUAL("48690a", to_hex({0x48, 0x69, 0x0A}));
    CHECK_REFUSED("two digits", parse_hex("486"));
    CHECK_EQUAL(".[2J..", printable({0x1B, '[', '2', 'J', 0x7F, 0x9B}));
}

TEST(file_names_give_format_rate_and_centre)
{
    const auto check = [](const char* name, const char* format, double rate_hz, double center_hz) {
        const Metadata metadata = metadata_in_name(name);
        CHECK_EQUAL(format, metadata.format ? metadata.format->name() : "");
        CHECK_EQUAL(rate_hz, metadata.rate_hz.value_or(0));
        CHECK_EQUAL(center_hz, metadata.center_hz.value_or(0));
    };
    check("a_1k/gqrx_20260102_030405_868000000_2000000_fc.raw", "cf32", 2e6, 868e6);
    check("SDRSharp_20260102_030405Z_868100000Hz_IQ.wav", "", 0, 868.1e6);
    check("SDRSharp_20260102_030405Z_433920kHz_IQ.wav", "", 0, 433.92e6);
    check("g001_868.3M_250k.cu8", "cu8", 250e3, 868.3e6);
    check("test 915MHz 2.4Msps.SC16", "cs16", 2.4e6, 915e6);
    check("sf7-125kHz-10m.cfile", "cf32", 0, 0);
}

TEST(every_sample_format_round_trips)
{
    Samples samples(33);
    sim::Random(1).add_noise(samples, 0.05);
    for (const char* name :
         {"cf32", "cf32_be", "cf64_le", "ci32_le", "cs16", "ci16_be", "cu16_le", "cs8", "cu8"}) {
        const SampleFormat format = parse_sample_format(name);
        Samples back(samples.size());
        format.decode(format.encode(samples.data(), samples.size()).data(), back.size(),
                      back.data());
        for (std::size_t index = 0; index < back.size(); ++index)
            CHECK_NEAR(0, std::abs(back[index] - samples[index]), format.bits == 8 ? 0.012 : 1e-4);
    }
    CHECK_REFUSED("cs16", parse_sample_format("ri16_le"));
}

} // namespace
} // namespace gr::chirphop
