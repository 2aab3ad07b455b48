// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/metadata.h"

#include "base/require.h"

#include <sndfile.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <memory>

namespace gr::chirphop {
namespace {

using Kind = SampleFormat::Kind;

/// Shows libsndfile the first bytes as those of an endless file. It then reports the header as it
/// stands, and a pipe does as well as a file.
struct Head {
    static constexpr sf_count_t endless = sf_count_t{1} << 50;

    const Bytes& bytes;
    sf_count_t place = 0;

    static Head& of(void* self) { return *static_cast<Head*>(self); }
    static sf_count_t length(void* /*self*/) { return endless; }
    static sf_count_t tell(void* self) { return of(self).place; }

    static sf_count_t seek(sf_count_t offset, int whence, void* self)
    {
        const sf_count_t origin = whence == SEEK_SET   ? 0
                                  : whence == SEEK_CUR ? tell(self)
                                                       : endless;
        return of(self).place = std::max<sf_count_t>(0, origin + std::min(offset, endless));
    }

    static sf_count_t read(void* out, sf_count_t count, void* self)
    {
        Head& head = of(self);
        count = std::clamp<sf_count_t>(static_cast<sf_count_t>(head.bytes.size()) - head.place, 0,
                                       count);
        if (count > 0)
            std::memcpy(out, head.bytes.data() + head.place, count);
        head.place += count;
        return count;
    }
};

} // namespace

bool is_wav(const Bytes& head)
{
    const auto holds = [&](std::size_t place, const char* word) {
        return head.size() >= place + 4 && std::memcmp(&head[place], word, 4) == 0;
    };
    return (holds(0, "RIFF") || holds(0, "RF64")) && holds(8, "WAVE");
}

Metadata metadata_in_wav(const Bytes& head)
{
    Head source{head};
    SF_VIRTUAL_IO access{Head::length, Head::seek, Head::read, nullptr, Head::tell};
    SF_INFO info{};
    const std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> file(
        sf_open_virtual(&access, SFM_READ, &info, &source), sf_close);
    require(file != nullptr, "the WAV header is damaged ({}): {}", sf_strerror(nullptr),
            read_as_raw);
    require(info.channels == 2,
            "the WAV file has {} channel(s), but IQ needs 2: record the baseband, not the audio",
            info.channels);
    static const std::map<int, SampleFormat> formats{
        {SF_FORMAT_PCM_U8, {Kind::unsigned_integer, 8}},
        {SF_FORMAT_PCM_16, {Kind::signed_integer, 16}},
        {SF_FORMAT_PCM_24, {Kind::signed_integer, 24}},
        {SF_FORMAT_PCM_32, {Kind::signed_integer, 32}},
        {SF_FORMAT_FLOAT, {Kind::floating, 32}},
        {SF_FORMAT_DOUBLE, {Kind::floating, 64}}};
    const auto format = formats.find(info.format & SF_FORMAT_SUBMASK);
    require(format != formats.end(), "the WAV file is compressed: record as PCM or float");

    Metadata metadata;
    metadata.format = format->second;
    metadata.rate_hz = info.samplerate;
    metadata.header_bytes = source.place;
    metadata.data_bytes = info.frames * format->second.sample_bytes();
    return metadata;
}

} // namespace gr::chirphop
