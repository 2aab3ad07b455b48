// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/survey.h"

namespace gr::chirphop {

std::vector<Survey::Finding> survey_of(RecordingReceiver& receiver,
                                       const std::function<bool(double)>& goes_on)
{
    Survey survey;
    gateway::Tuning tuning{};
    while (const std::optional<RecordingReceiver::Stretch> stretch = receiver.read()) {
        tuning = stretch->tuning;
        survey.note(stretch->frames, tuning.rate_hz, tuning.center_hz);
        if (!goes_on(receiver.seconds()))
            break;
    }
    survey.note(receiver.finish(), tuning.rate_hz, tuning.center_hz);
    return survey.findings();
}

} // namespace gr::chirphop
