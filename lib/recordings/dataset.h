// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>
#include <gnuradio/chirphop/timestamp.h>

#include <functional>
#include <memory>
#include <optional>

namespace gr::chirphop {

class File;

/// Bytes that are not samples, and the samples that follow them.
struct Segment {
    std::uint64_t header_bytes = 0;
    std::optional<std::uint64_t> data_bytes{}; ///< none: up to the end
    std::optional<double> center_hz{};         ///< none: as before
    std::optional<Timestamp> start_time{};     ///< of its first sample; none: no break in time
};

/// The bytes of a recording's samples, without the headers between them. It reads forwards only,
/// so a pipe or a compressed stream does as well as a file.
class Dataset
{
public:
    /// As File::read_some.
    using Reader = std::function<std::size_t(std::uint8_t* out, std::size_t count)>;

    /// Moves the reader on by so many bytes, without reading them.
    using Seeker = std::function<void(std::uint64_t count)>;

    /// `size` is unknown for a pipe, which has no `seeker` either.
    Dataset(Reader reader, std::optional<std::uint64_t> size, Seeker seeker = {});

    /// At least the first `count` bytes, if there are so many. Only before reading starts.
    const Bytes& head(std::size_t count);

    /// Says where the samples are, before reading starts; otherwise all bytes are samples. Returns
    /// false if the bytes end before the segments do.
    bool lay_out(const std::vector<Segment>& segments, std::uint64_t trailing_bytes);

    /// As far as they exist, each with the centre that holds in it. There is at least one, and the
    /// first holds samples if any does.
    const std::vector<Segment>& segments() const { return segments_; }

    /// Of all samples.
    std::optional<std::uint64_t> data_bytes() const { return data_bytes_; }

    /// As File::read_some.
    std::size_t read_some(std::uint8_t* out, std::size_t count);

    /// Passes over up to `count` bytes of samples, and returns how many. 0 is the end.
    std::uint64_t skip_some(std::uint64_t count);

private:
    /// Goes on to the next segment if need be, and returns how much of `count` that one holds.
    std::uint64_t within_segment(std::uint64_t count);
    std::size_t take(std::uint8_t* out, std::size_t count);
    std::uint64_t drop(std::uint64_t count);

    Reader reader_;
    Seeker seeker_;
    std::optional<std::uint64_t> size_;
    std::optional<std::uint64_t> data_bytes_;
    Bytes head_; ///< read, but not yet taken
    std::vector<Segment> segments_;
    std::size_t next_segment_ = 0;
    std::uint64_t left_in_segment_ = 0;
};

/// The `size` bytes of a file from `first` on. A pipe has no size, and is read from its start.
Dataset dataset_in(const std::shared_ptr<File>& file, std::uint64_t first,
                   std::optional<std::uint64_t> size);

} // namespace gr::chirphop
