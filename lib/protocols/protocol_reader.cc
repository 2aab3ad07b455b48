// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/protocol_reader.h>

#include "base/require.h"
#include "protocols/entry.h"
#include "text/text.h"

#include <fmt/format.h>

#include <filesystem>

namespace gr::chirphop {
namespace {

using namespace protocols;

/// Each join accept is tried with every device's key, so this bounds the work for a frame.
constexpr std::size_t max_key_lines = 4096;

/// Every protocol's reader.
class Readers
{
public:
    explicit Readers(const std::string& keys)
    {
        for (const Entry& entry : entries())
            readers_.push_back(entry.make_reader());
        const std::vector<KeyValue> lines = parse_key_values(keys);
        require(lines.size() <= max_key_lines, "there may be at most {} keys", max_key_lines);
        for (const KeyValue& line : lines) {
            try {
                reader_for(line).add_key(line);
            } catch (const std::invalid_argument& error) {
                throw std::invalid_argument(fmt::format("line {}: {}", line.line, error.what()));
            }
        }
    }

    Record read_as(const Entry& entry, const Record& frame) { return read(entry, frame).content; }

    /// A proof decides. Without one, the frame must have been sent as that protocol's frames are.
    std::optional<Record> read_as_any(const Record& frame)
    {
        std::optional<Record> likely;
        for (const Entry& entry : entries()) {
            Reading reading = read(entry, frame);
            if (reading.is_proven)
                return std::move(reading.content);
            const Air air = entry.air_of(frame);
            const bool fits = !reading.content.has("error") &&
                              (entry.fits == nullptr || entry.fits(reading.content));
            if (!likely && (air == Air::own || (air == Air::shared && fits)))
                likely = std::move(reading.content);
        }
        return likely;
    }

private:
    struct Reading {
        Record content;
        bool is_proven = false;
    };

    Reading read(const Entry& entry, const Record& frame)
    {
        Reading reading{{{"protocol", entry.name},
                         {"type", std::string("malformed")},
                         {"integrity", std::string("unchecked")}}};
        try {
            reading.is_proven =
                readers_[&entry - entries().data()]->read(frame.bytes("payload"), reading.content);
        } catch (const Malformed& error) {
            reading.content.set("type", std::string("malformed"));
            reading.content.set("error", std::string(error.what()));
        }
        return reading;
    }

    Reader& reader_for(const KeyValue& line)
    {
        Words names;
        for (std::size_t index = 0; index < readers_.size(); ++index)
            for (const std::string& name : entries()[index].key_names) {
                if (name == line.key)
                    return *readers_[index];
                names.push_back(name);
            }
        // What stands there may be a key, so it is not quoted.
        throw std::invalid_argument(fmt::format("start it with one of {}", fmt::join(names, ", ")));
    }

    std::vector<std::unique_ptr<Reader>> readers_;
};

std::string checked_name(const std::string& name)
{
    const Words names = protocol_names();
    if (std::count(names.begin(), names.end(), lower_case(name)) == 0)
        throw unknown_name("protocol", name, names);
    return lower_case(name);
}

std::string keys_in(const std::string& path)
{
    // A key that is given in place of the path must not reach a log either.
    std::error_code ignored;
    require(std::filesystem::exists(path, ignored),
            "the keys file does not exist: give the path of a file with lines such as "
            "meshtastic = NAME KEY");
    return read_text_file(path);
}

} // namespace

std::vector<std::string> protocol_names()
{
    Words names{"auto"};
    for (const Entry& entry : entries())
        names.push_back(entry.name);
    names.emplace_back("none");
    return names;
}

Protocol protocol_named(const std::string& name, const std::string& keys)
{
    const std::string chosen = checked_name(name);
    const auto readers = std::make_shared<Readers>(keys);
    return [readers, entry = entry_named(chosen),
            is_auto = chosen == "auto"](const Record& frame) -> std::optional<Record> {
        if (entry != nullptr)
            return readers->read_as(*entry, frame);
        return is_auto ? readers->read_as_any(frame) : std::nullopt;
    };
}

std::vector<Protocol> protocols_from(const Settings& settings, const std::string& usual)
{
    const std::string path = settings.text("keys").value_or("");
    const std::string name = checked_name(settings.text("protocol")
                                              .value_or(!usual.empty() ? usual
                                                        : path.empty() ? "none"
                                                                       : "auto"));
    if (name == "none") {
        settings.note_unused({"keys"}, "has no effect, since no protocol is read");
        return {};
    }
    const std::string keys = path.empty() ? "" : keys_in(path);
    try {
        return {protocol_named(name, keys)};
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(path + ": " + error.what());
    }
}

} // namespace gr::chirphop
