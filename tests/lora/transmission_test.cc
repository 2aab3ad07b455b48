// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/transmission.h"

#include "test.h"

namespace gr::chirphop::lora {
namespace {

constexpr double bw_hz = 125e3;
constexpr double symbol_s = 128 / bw_hz;

Transmission source()
{
    Transmission heard{7, bw_hz};
    heard.start_s = 1;
    heard.sfd_s = 1 + 10 * symbol_s;
    heard.end_s = 1 + 50 * symbol_s;
    heard.is_read = true;
    heard.crc = Crc::ok;
    heard.payload = {1, 2, 3, 4, 5, 6, 7, 8};
    return heard;
}

/// The source, heard elsewhere.
Transmission moved(double weaker_db, double higher_hz, double later_symbols = 0)
{
    Transmission heard = source();
    heard.power_db -= weaker_db;
    heard.carrier_hz += higher_hz;
    for (double* time_s : {&heard.start_s, &heard.sfd_s, &heard.end_s})
        *time_s += later_symbols * symbol_s;
    return heard;
}

Transmission with_other_bytes(Transmission heard, Crc crc)
{
    heard.payload.assign(heard.payload.size(), 0xEE);
    heard.crc = crc;
    return heard;
}

Transmission unread(Transmission heard)
{
    heard.is_read = false;
    return heard;
}

TEST(a_lock_is_the_same_only_if_both_kinds_of_chirp_are)
{
    CHECK(comes_from(unread(moved(0, 300, 0.005)), source()));
    // These have the same up-chirps.
    CHECK(!comes_from(unread(moved(0, 8 / symbol_s, 8.0 / 128)), source()));
    CHECK(!comes_from(unread(moved(0, 0, 1)), source()));
    // A residue's SFD may slip by whole symbols.
    CHECK(comes_from(unread(moved(20, 0, 1)), source()));
}

TEST(the_same_bytes_at_the_same_time_are_a_copy_if_they_overlap_or_are_faint)
{
    CHECK(comes_from(moved(0, 25e3), source()));
    CHECK(comes_from(moved(34, 200e3), source()));
    CHECK(!comes_from(moved(3, 200e3), source()));
    CHECK(!comes_from(moved(0, 0, 60), source()));
}

TEST(a_ghost_may_have_any_bytes_and_a_collision_is_none)
{
    CHECK(comes_from(with_other_bytes(moved(6, bw_hz / 2, 0.5), Crc::ok), source()));
    CHECK(!comes_from(with_other_bytes(moved(6, 9e3, 0.5), Crc::ok), source()));
    CHECK(!comes_from(with_other_bytes(moved(50, 9e3, 20), Crc::ok), source()));
}

TEST(a_bad_frame_within_a_much_stronger_one_is_its_trace_at_any_sf)
{
    Transmission heard = with_other_bytes(moved(20, 0, 20), Crc::bad);
    heard.sf = 9;
    CHECK(comes_from(heard, source()));
    Transmission subtracted = source();
    subtracted.is_subtracted = true;
    CHECK(!comes_from(heard, subtracted));
    CHECK(!comes_from(with_other_bytes(moved(20, 0, 60), Crc::bad), source()));
}

TEST(within_a_stronger_frame_one_check_vouches_only_for_a_frame_without_corrections)
{
    const auto is_trace = [](int checks, bool is_corrected, double higher_hz = 0) {
        Transmission heard = with_other_bytes(moved(60, higher_hz, 20), Crc::ok);
        heard.checks = checks;
        heard.is_corrected = is_corrected;
        return comes_from(heard, source());
    };
    CHECK(is_trace(0, false) && is_trace(1, true));
    CHECK(!is_trace(1, false) && !is_trace(1, true, 200e3) && !is_trace(2, true));
}

TEST(a_bad_sfusion_frame_on_the_chirps_of_a_lora_frame_is_that_frame)
{
    Transmission heard = with_other_bytes(moved(0, 0, 5), Crc::bad);
    CHECK(!comes_from(heard, source()));
    heard.is_sfusion = true;
    CHECK(comes_from(heard, source()));
}

} // namespace
} // namespace gr::chirphop::lora
