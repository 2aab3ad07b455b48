// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/multi_receiver.h"

namespace gr::chirphop {
namespace {

void append(std::vector<Frame>& frames, std::vector<Frame> more)
{
    std::move(more.begin(), more.end(), std::back_inserter(frames));
}

} // namespace

MultiReceiver::MultiReceiver(const Listening& listening)
    : lora_(listening.lora), lr_fhss_(listening.lr_fhss), sfusion_(listening.sfusion)
{
}

std::vector<Frame> MultiReceiver::push(const std::vector<const Sample*>& inputs, std::size_t count)
{
    std::vector<Frame> frames;
    if (lora_)
        append(frames, lora_->push(inputs.front(), count));
    if (lr_fhss_)
        append(frames, lr_fhss_->push(inputs, count));
    if (sfusion_)
        append(frames, sfusion_->push(inputs, count));
    return frames;
}

std::vector<Frame> MultiReceiver::finish()
{
    std::vector<Frame> frames;
    if (lora_)
        append(frames, lora_->finish());
    if (lr_fhss_)
        append(frames, lr_fhss_->finish());
    if (sfusion_)
        append(frames, sfusion_->finish());
    return frames;
}

void MultiReceiver::economise(bool is_on)
{
    if (lora_)
        lora_->economise(is_on);
    if (lr_fhss_)
        lr_fhss_->economise(is_on);
}

Counters MultiReceiver::counters() const
{
    Counters sum;
    if (lora_)
        sum += lora_->counters();
    if (lr_fhss_)
        sum += lr_fhss_->counters();
    if (sfusion_)
        sum += sfusion_->counters();
    return sum;
}

} // namespace gr::chirphop
