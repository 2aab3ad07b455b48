// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lr_fhss/receiver.h>
#include <gnuradio/chirphop/sfusion/receiver.h>

namespace gr::chirphop {

enum class Modem { lora, lr_fhss, sfusion };

template <>
struct Names<Modem> {
    static constexpr auto what = "modem";
    static constexpr std::array list{"lora", "lr-fhss", "sfusion"};
};

/// The modems to listen with; those that are left out are off.
struct Listening {
    std::optional<lora::ReceiverConfig> lora;
    std::optional<lr_fhss::ReceiverConfig> lr_fhss;
    std::optional<sfusion::ReceiverConfig> sfusion;
};

/// Calls `action` on each modem's optional configuration.
template <typename AnyListening, typename Action>
void for_each_modem(AnyListening& listening, Action action)
{
    action(listening.lora);
    action(listening.lr_fhss);
    action(listening.sfusion);
}

/// Several modems' receivers on the same samples. One that takes a single input gets the first.
class MultiReceiver
{
public:
    explicit MultiReceiver(const Listening& listening);

    std::vector<Frame> push(const std::vector<const Sample*>& inputs, std::size_t count);
    std::vector<Frame> finish();
    Counters counters() const;

    /// Turns off cancellation, the costliest work, or back to what the configuration says.
    void economise(bool is_on);

private:
    std::optional<lora::Receiver> lora_;
    std::optional<lr_fhss::Receiver> lr_fhss_;
    std::optional<sfusion::Receiver> sfusion_;
};

} // namespace gr::chirphop
