// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/fft.h"

#include <fftw3.h>

#include <map>
#include <mutex>

namespace gr::chirphop::dsp {
namespace {

fftwf_complex* raw(const Buffer& buffer)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<Sample*>(buffer.data()));
}

fftwf_plan shared_plan(int size, Fft::Direction direction)
{
    static std::mutex mutex;
    // Never destroyed: a flowgraph's threads may still run while the program exits.
    static auto& plans = *new std::map<std::pair<int, Fft::Direction>, fftwf_plan>;
    const std::lock_guard lock(mutex);
    if (plans.empty())
        fftwf_make_planner_thread_safe(); // other blocks of a flowgraph plan too
    fftwf_plan& plan = plans[{size, direction}];
    if (plan == nullptr) {
        const Buffer in(size);
        const Buffer out(size);
        const int sign = direction == Fft::Direction::forward ? FFTW_FORWARD : FFTW_BACKWARD;
        plan = fftwf_plan_dft_1d(size, raw(in), raw(out), sign, FFTW_ESTIMATE);
    }
    return plan;
}

} // namespace

Fft::Fft(int size, Direction direction) : plan_(shared_plan(size, direction)) {}

void Fft::operator()(const Buffer& in, Buffer& out) const
{
    fftwf_execute_dft(plan_, raw(in), raw(out));
}

} // namespace gr::chirphop::dsp
