// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/fft.h"

#include "dsp/fft_plan.h"
#include "dsp/kernels.h"

#include <fftw3.h>

#include <map>
#include <mutex>
#include <optional>

namespace gr::chirphop::dsp {
namespace {

fftwf_complex* raw(const Buffer& buffer)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<Sample*>(buffer.data()));
}

/// One for each thread, so that it stays in the cache.
Buffer& scratch_of(std::size_t size)
{
    thread_local Buffer scratch;
    if (scratch.size() < size)
        scratch.resize(size);
    return scratch;
}

} // namespace

struct Fft::Plan {
    int size;
    std::optional<FftPlan> own;
    fftwf_plan fftw = nullptr;

    Plan(int points, Direction direction) : size(points)
    {
        // With the portable build's narrow vectors, the kernel gains nothing over FFTW.
        if (FftPlan::suits(size) && runnable_kernels().size() > 1) {
            own.emplace(size, direction);
            return;
        }
        static std::once_flag once;
        std::call_once(once,
                       fftwf_make_planner_thread_safe); // other blocks of a flowgraph plan too
        const Buffer in(size);
        const Buffer out(size);
        const int sign = direction == Direction::forward ? FFTW_FORWARD : FFTW_BACKWARD;
        fftw = fftwf_plan_dft_1d(size, raw(in), raw(out), sign, FFTW_ESTIMATE);
    }
};

const Fft::Plan& Fft::shared_plan(int size, Direction direction)
{
    static std::mutex mutex;
    // Never destroyed: a flowgraph's threads may still run while the program exits.
    static auto& plans = *new std::map<std::pair<int, Direction>, Plan>;
    const std::lock_guard lock(mutex);
    return plans.try_emplace({size, direction}, size, direction).first->second;
}

Fft::Fft(int size, Direction direction) : plan_(&shared_plan(size, direction)) {}

void Fft::operator()(const Buffer& in, Buffer& out) const
{
    if (plan_->own)
        kernels().fft(out.data(), in.data(), nullptr, scratch_of(plan_->size).data(), *plan_->own);
    else
        fftwf_execute_dft(plan_->fftw, raw(in), raw(out));
}

void Fft::of_product(const Sample* in, const Sample* weights, Buffer& out) const
{
    Buffer& scratch = scratch_of(plan_->size);
    if (plan_->own)
        return kernels().fft(out.data(), in, weights, scratch.data(), *plan_->own);
    kernels().multiply(scratch.data(), in, weights, plan_->size);
    fftwf_execute_dft(plan_->fftw, raw(scratch), raw(out));
}

} // namespace gr::chirphop::dsp
