// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/pcap.h"

#include "base/require.h"
#include "text/file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <numeric>

namespace gr::chirphop {
namespace {

constexpr std::size_t pcap_header_bytes = 16;
constexpr std::size_t loratap_header_bytes = 15;
constexpr std::size_t max_entry_bytes = pcap_header_bytes + loratap_header_bytes + 255;

/// Most significant byte first; a value that does not fit is limited.
void put(std::string& bytes, double value, int size)
{
    const auto whole = static_cast<std::uint64_t>(
        value > 0 ? std::min(std::round(value), std::ldexp(1, 8 * size) - 1) : 0);
    for (int shift = 8 * (size - 1); shift >= 0; shift -= 8)
        bytes += static_cast<char>(whole >> shift);
}

/// Where the whole entries from `place` on end.
std::uint64_t end_of_entries(const std::string& path, std::uint64_t place, std::uint64_t size)
{
    std::ifstream file(path, std::ios::binary);
    file.seekg(static_cast<std::streamoff>(place));
    // The times, the length twice, and LoRaTap's first word.
    for (std::array<std::uint8_t, pcap_header_bytes + 4> head{};
         file.read(reinterpret_cast<char*>(head.data()), head.size());) {
        const auto word = [&](int index) {
            return std::accumulate(
                &head[4 * index], &head[4 * index] + 4, std::size_t{},
                [](std::size_t sum, std::uint8_t byte) { return sum << 8 | byte; });
        };
        const std::size_t bytes = pcap_header_bytes + word(2);
        if (word(2) != word(3) || word(4) != loratap_header_bytes ||
            word(2) < loratap_header_bytes || bytes > max_entry_bytes || place + bytes > size)
            break;
        place += bytes;
        file.ignore(static_cast<std::streamsize>(bytes - head.size()));
    }
    return place;
}

void put_heading_before(const std::string& path)
{
    const std::string whole = path + ".new";
    std::ofstream out(whole, std::ios::binary);
    if (!(out << pcap_heading() << std::ifstream(path, std::ios::binary).rdbuf() << std::flush))
        throw std::runtime_error("cannot write " + whole);
    std::filesystem::permissions(whole, std::filesystem::status(path).permissions());
    std::filesystem::rename(whole, path);
}

void keep_damaged(const std::string& path)
{
    std::string name = path + ".damaged";
    for (int number = 2; std::filesystem::exists(name); ++number)
        name = fmt::format("{}.damaged{}", path, number);
    std::filesystem::copy_file(path, name);
}

} // namespace

std::string pcap_heading()
{
    constexpr int loratap_link_type = 270;
    std::string bytes;
    for (const double word :
         {double{0xA1B2C3D4}, double{0x00020004}, 0.0, 0.0, 65535.0, double{loratap_link_type}})
        put(bytes, word, 4);
    return bytes;
}

std::string pcap_entry(const Record& frame, double rssi_offset_db)
{
    const Bytes payload = frame.bytes("payload");
    const double time_s = frame.number("unix_time_s", frame.number("time_s"));
    const double steps = frame.number("bw_hz") / 125e3;
    // LoRaTap has no mark for a frame that was sent, so such a frame gets the highest RSSI.
    const double rssi =
        frame.has("sent") ? 0xFF : frame.number("power_dbfs") + rssi_offset_db + 139;
    const double snr_db = std::clamp(frame.number("snr_db"), -32.0, 31.75);

    std::string bytes;
    put(bytes, std::floor(time_s), 4);
    put(bytes, std::floor(1e6 * (time_s - std::floor(time_s))), 4);
    for (int copy = 0; copy < 2; ++copy)
        put(bytes, static_cast<double>(loratap_header_bytes + payload.size()), 4);
    put(bytes, loratap_header_bytes, 4); // after a version and a padding of zero
    put(bytes, frame.number("freq_hz"), 4);
    put(bytes, steps == std::round(steps) ? steps : 0, 1);
    put(bytes, frame.integer("sf"), 1);
    put(bytes, rssi, 1);
    put(bytes, rssi, 1);
    put(bytes, rssi - frame.number("snr_db"), 1);
    put(bytes, std::fmod(256 + std::round(4 * snr_db), 256), 1);
    put(bytes, frame.integer("sync_word"), 1);
    return bytes.append(payload.begin(), payload.end());
}

void repair_pcap(const std::string& path)
{
    const std::string heading = pcap_heading();
    const std::uint64_t size = std::filesystem::file_size(path);
    const Bytes head = File(path, File::Mode::read).peek(0, heading.size());
    const bool has_heading =
        std::string(head.begin(), head.end()) == heading.substr(0, head.size());
    const std::uint64_t end = !has_heading            ? end_of_entries(path, 0, size)
                              : size < heading.size() ? 0
                                                      : end_of_entries(path, heading.size(), size);
    require(has_heading || end > 0,
            "{} is there already, and is no capture that chirphop can add to: name another", path);
    if (size - end >= max_entry_bytes)
        keep_damaged(path);
    if (end < size)
        std::filesystem::resize_file(path, end);
    if (!has_heading)
        put_heading_before(path);
}

} // namespace gr::chirphop
