// SPDX-License-Identifier: GPL-3.0-or-later

// The frames and the channels in recordings. recordings.py wraps these.

#include "results.h"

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

    py::object saved_frame() const { return dict_of(recordings_.first().saved_frame()); }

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
    static Metadata metadata_from(const Keywords& keywords)
    {
        Metadata given;
        if (const std::optional<std::string> format = keywords.text("format"))
            given.format = parse_sample_format(*format);
        given.rate_hz = keywords.hertz("rate_hz");
        given.center_hz = keywords.hertz("center_hz");
        return given;
    }

    /// A pipe keeps this waiting for its writer, which may be another Python thread.
    static RecordingSet open(const std::vector<std::string>& paths, const Metadata& given)
    {
        const py::gil_scoped_release released;
        return {paths, given};
    }

    Listening listening_at(const Tuning& tuning, const py::kwargs& given) const
    {
        const py::gil_scoped_acquire acquired;
        given["rate_hz"] = tuning.rate_hz;
        given["center_hz"] = tuning.center_hz;
        // In a retuned recording, the receiver itself leaves out what a capture does not hold.
        return from_keywords(given, [&](const Keywords& keywords) {
            return recordings_.captures().size() == 1 ? audible_listening(keywords)
                                                      : listening_from_keywords(keywords);
        });
    }

    py::list read(const py::kwargs& given,
                  const std::function<std::vector<Record>(RecordingReceiver&)>& work)
    {
        RecordingReceiver receiver(
            recordings_, [&](const Tuning& tuning) { return listening_at(tuning, given); });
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

} // namespace

void bind_recordings(py::module_& module)
{
    py::class_<Recordings>(module, "Recordings")
        .def(py::init<const std::vector<std::string>&, const py::kwargs&>())
        .def("saved_frame", &Recordings::saved_frame)
        .def("decode", &Recordings::decode)
        .def("scan", &Recordings::scan);
}

} // namespace gr::chirphop::bindings
