#pragma once

#include <gnuradio/chirphop/lora/format.h>
#include <gnuradio/chirphop/samples.h>

#include <memory>

namespace gr::chirphop::lora {

/// The data symbols of a frame: cyclic shifts, 0 to N - 1, on the chips' own time grid. The papers
/// and other receivers, which use a grid one chip later, show each of them as one more.
std::vector<int> encode(const Format& format, const Bytes& payload);

/// One frame as Semtech's chips send it: unit amplitude and continuous phase, at any sample rate
/// from the bandwidth up. Samples are made on demand, so a long frame takes no memory.
class Waveform
{
public:
    Waveform(const Format& format, const std::vector<int>& symbols, double rate_hz);

    std::int64_t size() const;

    /// Writes samples `first` to `first + count - 1`; those outside the frame are zero.
    void render(std::int64_t first, std::size_t count, Sample* out) const;

    /// The whole frame. Refused above 2^28 samples: use render() for those.
    Samples samples() const;

private:
    struct Impl;
    std::shared_ptr<const Impl> impl_;
};

/// Bytes to samples in one call.
Samples transmit(const Format& format, const Bytes& payload, double rate_hz);

/// Throws std::invalid_argument unless `rate_hz` can carry the format.
void check_rate(const Format& format, double rate_hz);

} // namespace gr::chirphop::lora
