// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/fft.h"

#include <deque>

namespace gr::chirphop::dsp {

/// Samples that are addressed by their index since the start of a stream.
class SampleSource
{
public:
    virtual ~SampleSource() = default;

    virtual std::int64_t end() const = 0;

    /// `count` samples from `first` on: in place where possible, otherwise made in `scratch`.
    virtual const Sample* read(std::int64_t first, int count, Buffer& scratch) const = 0;
};

/// The recent part of a stream. It is kept in pages, so
/// that it grows and shrinks without copying. Samples that it does not hold read as zero.
class History final : public SampleSource
{
public:
    std::int64_t begin() const { return first_page_ * page_size; }
    std::int64_t end() const override { return end_ + silence_; }

    void append(const Sample* samples, int count);

    /// Ends the stream with zeros, which take no memory and cannot be changed.
    void append_silence(int count) { silence_ += count; }

    const Sample* read(std::int64_t first, int count, Buffer& scratch) const override;

    /// Replaces or reduces the samples that it holds of this range.
    void overwrite(std::int64_t first, const Sample* samples, int count);
    void subtract(std::int64_t first, const Sample* samples, int count);

    void forget_before(std::int64_t index);

private:
    static constexpr std::int64_t page_size = 8192;
    static constexpr std::size_t max_spares = 16;

    /// Calls visit(page, place in the page, place in the range, length) for each part held.
    template <typename Visit>
    void for_each_part(std::int64_t first, int count, Visit visit) const;

    std::deque<Buffer> pages_;
    std::vector<Buffer> spares_;
    std::int64_t first_page_ = 0;
    std::int64_t end_ = 0; ///< of the samples that it holds
    std::int64_t silence_ = 0;
};

} // namespace gr::chirphop::dsp
