// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <volk/volk_alloc.hh>

namespace gr::chirphop::dsp {

/// Samples that are aligned for vector units.
using Buffer = volk::vector<Sample>;

/// An unnormalised FFT. Each size is planned once in a process, without measuring, so that results
/// are the same from run to run. Any number of threads may use one. With AVX2 or AVX-512, the sizes
/// that suit an FftPlan go to the FFT kernel. FFTW does all others.
class Fft
{
public:
    enum class Direction { forward, inverse };

    explicit Fft(int size, Direction direction = Direction::forward);

    /// `in` and `out` are different buffers of at least the FFT's size.
    void operator()(const Buffer& in, Buffer& out) const;

    /// The FFT of `in` times `weights`, in less time than the two steps take. Neither is in `out`.
    void of_product(const Sample* in, const Sample* weights, Buffer& out) const;

private:
    struct Plan;
    static const Plan& shared_plan(int size, Direction direction);

    const Plan* plan_;
};

} // namespace gr::chirphop::dsp
