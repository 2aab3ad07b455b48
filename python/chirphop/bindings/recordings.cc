// SPDX-License-Identifier: GPL-3.0-or-later

// The frames and the channels in recordings. recordings.py wraps these.

#include "results.h"

#include <gnuradio/chirphop/hints.h>
#include <gnuradio/chirphop/inspect.h>
#include <gnuradio/chirphop/scan.h>
#include <gnuradio/chirphop/sites.h>

namespace gr::chirphop::bindings {
namespace {

/// Recordings of the same time, which can be read once. Other Python threads run meanwhile.
class Recordings
{
public:
    Recordings(const std::vector<std::string>& paths, const py::kwargs& given)
        : metadata_(from_keywords(given, metadata_with_excerpt)),
          recordings_(open(paths, metadata_))
    {
        for (const std::string& note : recordings_.take_notes())
            log_line("info", note);
    }

    py::list decode(const std::vector<std::string>& other_sites, const py::kwargs& given)
    {
        return read(
            given, !other_sites.empty(),
            [&](RecordingReceiver& receiver, const ListeningFor& listening_for) {
                std::optional<Sites> sites;
                if (!other_sites.empty())
                    sites.emplace(other_sites, metadata_, listening_for, receiver);
                std::vector<Record> records;
                const auto keep = [&](const std::vector<Frame>& frames, double until_s) {
                    for (const Frame& frame : sites ? sites->merge(frames, until_s) : frames)
                        records.push_back(record_of(frame, receiver.first_listening().protocols));
                };
                while (const std::optional<RecordingReceiver::Stretch> stretch = receiver.read()) {
                    keep(stretch->frames, receiver.position_s());
                    stop_if_interrupted();
                }
                keep(receiver.finish(), INFINITY);
                return records;
            });
    }

    py::list scan(double max_s, const py::kwargs& given)
    {
        return read(given, false, [&](RecordingReceiver& receiver, const ListeningFor&) {
            return channels_heard(receiver, [&](double seconds) {
                stop_if_interrupted();
                return seconds < max_s;
            });
        });
    }

private:
    using ListeningFor = RecordingReceiver::ListeningFor;

    /// A pipe keeps this waiting for its writer, which may be another Python thread.
    static RecordingSet open(const std::vector<std::string>& paths, const Metadata& given)
    {
        const py::gil_scoped_release released;
        return {paths, given,
                [](const std::string& /*work*/, double /*share*/) { stop_if_interrupted(); }};
    }

    py::list
    read(const py::kwargs& given, bool has_sites,
         const std::function<std::vector<Record>(RecordingReceiver&, const ListeningFor&)>& work)
    {
        const Keywords keywords(given);
        ListeningRequest request(keywords);
        request.assume(recordings_.first().saved_frame());
        const ListeningFor listening_for = [&](const Tuning& tuning) {
            const py::gil_scoped_acquire acquired;
            Listening listening = request.at(tuning, recordings_.size());
            keywords.refuse_unread();
            if (has_sites)
                listening = Sites::prepared(listening);
            // In a retuned recording, the receiver itself leaves out what a capture does not hold.
            return recordings_.captures().size() == 1 ? audible_part(listening, keywords)
                                                      : listening;
        };
        RecordingReceiver receiver(recordings_, listening_for);
        std::vector<Record> records;
        {
            const py::gil_scoped_release released;
            records = work(receiver, listening_for);
        }
        for (const std::string& note : receiver.take_notes())
            log_line("warning", note);
        return dicts_of(records);
    }

    Metadata metadata_;
    RecordingSet recordings_;
};

/// For work that opens the recording by itself.
ListeningRequest checked_request(const py::kwargs& given)
{
    const auto settings = std::make_shared<const KeywordSettings>(settings_of(given));
    metadata_from(*settings);
    ListeningRequest request(settings);
    request.at({});
    settings->refuse_unread();
    return request;
}

std::vector<std::string> hints(const std::string& path, const py::kwargs& given)
{
    const ListeningRequest request = checked_request(given);
    const py::gil_scoped_release released;
    return diagnose(path, metadata_from(request.settings()), request);
}

py::object inspection(const std::string& path, std::optional<int> number,
                      std::optional<double> time_s, const py::kwargs& given)
{
    const ListeningRequest request = checked_request(given);
    std::vector<std::string> notes;
    Record report;
    {
        const py::gil_scoped_release released;
        report =
            inspect_recording(path, metadata_from(request.settings()), request, {number, time_s},
                              [&](const std::string& note) { notes.push_back(note); });
    }
    for (const std::string& note : notes)
        log_line("info", note);
    return dict_of(report);
}

} // namespace

void bind_recordings(py::module_& module)
{
    py::class_<Recordings>(module, "Recordings")
        .def(py::init<const std::vector<std::string>&, const py::kwargs&>())

        .def("decode", &Recordings::decode)
        .def("scan", &Recordings::scan);
    module.def("diagnose", hints);
    module.def("inspect", inspection);
}

} // namespace gr::chirphop::bindings
