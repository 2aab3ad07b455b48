// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/listening.h>

#include <gnuradio/chirphop/channel_plan.h>

#include "gateway/radio_link.h"
#include "gateway/tuning.h"
#include "receiver/coverage.h"
#include "test.h"

namespace gr::chirphop::gateway {
namespace {

Listening listening_to(const std::string& name)
{
    return listening_from(TextSettings{{"plan", name}}, 0, 0);
}

std::vector<ChannelBand> remove_outside(Listening& listening, const Tuning& tuning)
{
    listening.rate_hz = tuning.rate_hz;
    listening.center_hz = tuning.center_hz;
    return remove_uncovered(listening);
}

TEST(a_usrp_covers_every_plan_with_dc_off_its_channels)
{
    for (const std::string& name : builtin_plan_names()) {
        Listening listening = listening_to(name);
        const Tuning tuning =
            choose_tuning(bands_of(listening), {1e6, 2e6, 2.5e6, 4e6, 5e6, 10e6, 16e6, 20e6}, {});
        const std::size_t left_out = remove_outside(listening, tuning).size();
        // Its three channels span 76 MHz.
        CPPUNIT_ASSERT_MESSAGE(name, left_out == (name == "ism2400" ? 2 : 0));
        if (name.find("-all") != std::string::npos) {
            CHECK_EQUAL(16e6, tuning.rate_hz); // and no gap between their channels has room for DC
            continue;
        }
        CPPUNIT_ASSERT_MESSAGE(name, tuning.rate_hz <= (name == "ru864" ? 10e6 : 5e6));
        for (const ChannelBand& band : bands_of(listening))
            CPPUNIT_ASSERT_MESSAGE(name, !tuning.has_dc_on(band));
    }
}

TEST(a_narrow_radio_keeps_the_most_channels)
{
    Listening listening = listening_to("US915");
    const Tuning tuning = choose_tuning(bands_of(listening), {250e3, 1e6}, {});
    CHECK_EQUAL(1e6, tuning.rate_hz);
    CHECK(!remove_outside(listening, tuning).empty());
    CHECK(listening.modems.size() == 1 && listening.modems.front().channels.size() >= 5);
}

TEST(fsk_is_covered_only_by_a_radio_that_has_room)
{
    RadioRequest request;
    request.bands = bands_of(listening_to("EU868"));
    // The radio's own process chooses.
    const std::vector<ChannelBand> bands = request_from(to_text(request)).bands;
    CHECK(bands.back().is_optional && !bands.front().is_optional);
    const Tuning narrow = choose_tuning(bands, {1e6, 2e6}, {});
    CHECK(narrow.rate_hz == 2e6 && narrow.center_hz == 867.8e6);
    const Tuning wide = choose_tuning(bands, {1e6, 2e6, 2.5e6, 4e6}, {});
    CHECK(wide.rate_hz == 2.5e6 && wide.center_hz == 868e6);
}

TEST(fsk_costs_no_other_channel_its_place_or_its_distance_from_dc)
{
    for (const char* name : {"EU868", "AS923-1", "AS923-1-high"})
        for (const double rate_hz :
             {250e3, 500e3, 1e6, 1.5e6, 2e6, 2.048e6, 2.4e6, 2.5e6, 3e6, 4e6}) {
            Listening others = listening_to(name);
            const Tuning with_fsk = choose_tuning(bands_of(others), {rate_hz}, {});
            CHECK_EQUAL("fsk", others.modems.back().name);
            others.modems.pop_back();
            const Tuning without = choose_tuning(bands_of(others), {rate_hz}, {});
            for (const ChannelBand& band : bands_of(others))
                CHECK(!with_fsk.has_dc_on(band) || without.has_dc_on(band));
            remove_outside(others, without);
            CHECK(remove_outside(others, with_fsk).empty());
        }
}

} // namespace
} // namespace gr::chirphop::gateway
