// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/hints.h>

#include "plans/input_notes.h"
#include "survey/diagnosis.h"

#include <algorithm>

namespace gr::chirphop {

std::vector<std::string> diagnose(const std::string& path, const Metadata& given,
                                  ListeningRequest request)
{
    RecordingSet recordings({path}, given);
    request.assume(recordings.first().saved_frame());
    RecordingReceiver receiver(
        recordings, listening_on(recordings, request, [](const std::string& /*note*/) {}));
    Diagnosis diagnosis(recordings.first(),
                        {path, given, receiver.first_listening(), request.settings().has("plan"),
                         request.settings().flag("implicit_header").value_or(false), false,
                         &request.settings()});
    const auto is_settled = [](const std::vector<Frame>& frames) {
        return std::any_of(frames.begin(), frames.end(), Diagnosis::is_settled_by);
    };
    while (const std::optional<RecordingReceiver::Stretch> stretch = receiver.read()) {
        if (is_settled(stretch->frames))
            return {};
        diagnosis.watch(stretch->antennas.front(), stretch->count);
    }
    return is_settled(receiver.finish()) ? std::vector<std::string>{}
                                         : diagnosis.hints(receiver.counters());
}

} // namespace gr::chirphop
