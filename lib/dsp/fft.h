// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <volk/volk_alloc.hh>

struct fftwf_plan_s;

namespace gr::chirphop::dsp {

/// Samples that are aligned for FFTW and VOLK.
using Buffer = volk::vector<Sample>;

/// An unnormalised FFT. Each size is planned once in a process, without measuring, so that results
/// are the same from run to run. Any number of threads may use one.
class Fft
{
public:
    enum class Direction { forward, inverse };

    explicit Fft(int size, Direction direction = Direction::forward);

    /// `in` and `out` are different buffers of at least the FFT's size.
    void operator()(const Buffer& in, Buffer& out) const;

private:
    fftwf_plan_s* plan_;
};

} // namespace gr::chirphop::dsp
