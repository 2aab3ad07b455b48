// SPDX-License-Identifier: GPL-3.0-or-later

// The frames and the channels in recordings. recordings.py wraps these.

#include "results.h"

#include <gnuradio/chirphop/hints.h>
#include <gnuradio/chirphop/scan.h>

namespace gr::chirphop::bindings {
namespace {

/// Recordings of the same time, which can be read once. Other Python threads run meanwhile.
class Recordings
{
public:
    Recordings(const std::vector<std::string>& paths, const py::kwargs& given)
        : recordings_(open(paths, from_keywords(given, metadata_from)))
    {
        for (const std::string& note : recordings_.take_notes())
            log_line("info", note);
    }

    py::list decode(const py::kwargs& given)
    {
        return read(given, [](RecordingReceiver& receiver) {
            std::vector<Record> records;
            const auto keep = [&](const std::vector<Frame>& frames) {
                for (const Frame& frame : frames)
                    records.push_back(record_of(frame, receiver.first_listening().protocols));
            };
            while (const std::optional<RecordingReceiver::Stretch> stretch = receiver.read()) {
                keep(stretch->frames);
                stop_if_interrupted();
            }
            keep(receiver.finish());
            return records;
        });
    }

    py::list scan(double max_s, const py::kwargs& given)
    {
        return read(given, [&](RecordingReceiver& receiver) {
            return channels_heard(receiver, [&](double seconds) {
                stop_if_interrupted();
                return seconds < max_s;
            });
        });
    }

private:
    /// A pipe keeps this waiting for its writer, which may be another Python thread.
    static RecordingSet open(const std::vector<std::string>& paths, const Metadata& given)
    {
        const py::gil_scoped_release released;
        return {paths, given};
    }

    py::list read(const py::kwargs& given,
                  const std::function<std::vector<Record>(RecordingReceiver&)>& work)
    {
        const Keywords keywords(given);
        ListeningRequest request(keywords);
        request.assume(recordings_.first().saved_frame());
        RecordingReceiver receiver(recordings_, [&](const Tuning& tuning) {
            const py::gil_scoped_acquire acquired;
            Listening listening = request.at(tuning, recordings_.size());
            keywords.refuse_unread();
            // In a retuned recording, the receiver itself leaves out what a capture does not hold.
            return recordings_.captures().size() == 1 ? audible_part(listening, keywords)
                                                      : listening;
        });
        std::vector<Record> records;
        {
            const py::gil_scoped_release released;
            records = work(receiver);
        }
        for (const std::string& note : receiver.take_notes())
            log_line("warning", note);
        return dicts_of(records);
    }

    RecordingSet recordings_;
};

std::vector<std::string> hints(const std::string& path, const py::kwargs& given)
{
    const auto settings = std::make_shared<const KeywordSettings>(settings_of(given));
    const Metadata metadata = metadata_from(*settings);
    const ListeningRequest request(settings);
    request.at({});
    settings->refuse_unread();
    const py::gil_scoped_release released;
    return diagnose(path, metadata, request);
}

} // namespace

void bind_recordings(py::module_& module)
{
    py::class_<Recordings>(module, "Recordings")
        .def(py::init<const std::vector<std::string>&, const py::kwargs&>())

        .def("decode", &Recordings::decode)
        .def("scan", &Recordings::scan);
    module.def("diagnose", hints);
}

} // namespace gr::chirphop::bindings
