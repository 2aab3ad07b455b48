// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/methods.h"

namespace gr::chirphop::lora {
namespace {

/// Each assumes less of the signal than the last, and so needs a stronger one.
constexpr std::array<Method, 5> all_methods{{
    // An ordinary frame.
    {Demodulation::coherent, Propagation::direct},
    // A weak one with a steady echo. On a stronger one, the next method does as well.
    {Demodulation::coherent, Propagation::multipath, 0, 20},
    // Fading.
    {Demodulation::noncoherent, Propagation::multipath, 10},
    // A carrier whose phase wanders.
    {Demodulation::noncoherent, Propagation::direct, 6},
    // A transmitter whose phase steps at each fold.
    {Demodulation::cpa, Propagation::direct, 7},
}};

} // namespace

std::vector<Method> methods_for(const Lock& lock, Demodulation chosen)
{
    if (lock.fixed && (chosen == Demodulation::automatic || chosen == Demodulation::coherent))
        return {{lock.coherent ? Demodulation::coherent : Demodulation::noncoherent}};
    if (chosen != Demodulation::automatic)
        return {{chosen}};
    std::vector<Method> methods;
    std::copy_if(all_methods.begin(), all_methods.end(), std::back_inserter(methods),
                 [&](const Method& method) {
                     return lock.snr() >= method.min_snr && lock.snr() <= method.max_snr &&
                            (lock.coherent || method.demodulation != Demodulation::coherent);
                 });
    return methods;
}

} // namespace gr::chirphop::lora
