// SPDX-License-Identifier: GPL-3.0-or-later

#include "inspect/frame_list.h"

#include "base/require.h"
#include "lora/coding/coding.h"
#include "lora/coding/soft_values.h"
#include "plans/input_notes.h"

#include <algorithm>
#include <utility>

namespace gr::chirphop::inspect {
namespace {

constexpr std::size_t max_listed_frames = 20000;
/// A time names a frame from this far before or after it.
constexpr double near_s = 0.25;

/// A LoRa frame whose header has failed reaches us only as a combiner's copy, which is read on
/// until well after the signal has gone. It keeps the symbols that stand out.
std::optional<Frame> headerless_frame(Frame frame)
{
    const std::shared_ptr<const SoftCopy> copy = std::exchange(frame.copy, nullptr);
    if (copy->has_header || frame.details_if<LoraDetails>() == nullptr)
        return std::nullopt;
    auto& details = std::get<LoraDetails>(frame.details);
    std::size_t count = copy->symbols.size();
    while (count > lora::first_block_symbols && lora::symbol_llr(copy->symbols[count - 1]) < 1)
        --count;
    frame.duration_s -=
        static_cast<double>(copy->symbols.size() - count) * details.format.symbol_s();
    details.symbols.clear();
    for (std::size_t index = 0; index < count; ++index)
        details.symbols.push_back(lora::decide(copy->symbols[index]).value);
    frame.payload.clear();
    return frame;
}

double distance_s(const Frame& frame, double time_s)
{
    return std::max({0.0, frame.time_s - time_s, time_s - frame.time_s - frame.duration_s});
}

/// A preamble within a frame that was read is that frame's, or a false one.
void remove_covered(std::vector<Listed>& frames)
{
    std::stable_sort(frames.begin(), frames.end(), [](const Listed& a, const Listed& b) {
        return a.frame.time_s < b.frame.time_s;
    });
    std::vector<Listed> kept;
    for (const Listed& each : frames)
        if (each.has_header || std::none_of(frames.begin(), frames.end(), [&](const Listed& other) {
                return other.has_header &&
                       other.frame.time_s < each.frame.time_s + each.frame.duration_s &&
                       each.frame.time_s < other.frame.time_s + other.frame.duration_s;
            }))
            kept.push_back(each);
    frames = std::move(kept);
}

} // namespace

const Listed* FrameList::find(const FrameChoice& choice) const
{
    if (choice.number) {
        require(*choice.number >= 1 && *choice.number <= static_cast<int>(frames.size()),
                "there is no frame {}: the recording has {}, which are counted from 1",
                *choice.number, frames.size());
        return &frames[*choice.number - 1];
    }
    const auto rank = [&](const Listed& each) {
        return choice.time_s                ? distance_s(each.frame, *choice.time_s)
               : each.frame.crc != Crc::bad ? 0
               : each.has_header            ? 1
                                            : 2;
    };
    const auto best =
        std::min_element(frames.begin(), frames.end(),
                         [&](const Listed& a, const Listed& b) { return rank(a) < rank(b); });
    return best == frames.end() || (choice.time_s && rank(*best) > near_s) ? nullptr : &*best;
}

FrameList list_frames(const std::string& path, const Metadata& given, ListeningRequest request,
                      const Report& report)
{
    RecordingSet recordings({path}, given);
    require(path != "-" && recordings.first().total_samples(),
            "a frame is inspected in a second pass: save the samples in a file");
    for (const std::string& note : recordings.take_notes())
        report(note);
    request.assume(recordings.first().saved_frame());
    RecordingReceiver receiver(
        recordings, [asked = listening_on(recordings, request, report)](const Tuning& tuning) {
            Listening listening = asked(tuning);
            listening.show_bad = listening.air.gives_copies = true;
            return listening;
        });
    FrameList list{{}, receiver.first_listening(), {}};
    // Addresses tell the transmitters apart.
    const std::vector<Protocol> protocols =
        request.plan() ? list.listening.protocols : request.protocols("auto");
    double center_hz = list.listening.center_hz;
    const auto keep = [&](const std::vector<Frame>& frames) {
        for (const Frame& heard : frames)
            if (const std::optional<Frame> frame = heard.copy ? headerless_frame(heard) : heard)
                list.frames.push_back(
                    {*frame, record_of(*frame, protocols), center_hz, !heard.copy});
    };
    while (const std::optional<RecordingReceiver::Stretch> stretch = receiver.read()) {
        center_hz = recordings.captures().size() > 1 ? stretch->tuning.center_hz : center_hz;
        keep(stretch->frames);
        if (list.frames.size() >= max_listed_frames) {
            report(fmt::format("only the first {} frames are looked at", max_listed_frames));
            break;
        }
    }
    keep(receiver.finish());
    for (const std::string& note : receiver.take_notes())
        report(note);
    remove_covered(list.frames);
    list.counters = receiver.counters();
    list.seconds = receiver.seconds();
    return list;
}

} // namespace gr::chirphop::inspect
