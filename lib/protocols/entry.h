// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

#include "protocols/bytes.h"
#include "text/key_value_file.h"

namespace gr::chirphop::protocols {

using Words = std::vector<std::string>;

/// One protocol's keys, and what it has learnt from the frames so far.
class Reader
{
public:
    virtual ~Reader() = default;

    /// Takes a line of a keys file. Throws std::invalid_argument, and never quotes the line.
    virtual void add_key(const KeyValue& /*line*/) {}

    /// Adds what the payload says to `content`, and returns whether that proves it to be of this
    /// protocol, as a MIC does. It throws Malformed, and what it has added by then stays.
    virtual bool read(const Bytes& payload, Record& content) = 0;
};

/// Whether a frame was sent with the radio settings that a protocol uses.
enum class Air { other, shared, own };

/// Who has sent a frame.
struct Sender {
    std::string id;
    std::string name{}; ///< if this frame tells it
    /// Goes up by one with each new frame. It may be given modulo 2^16.
    std::optional<std::int64_t> counter{};
    bool is_relayed = false; ///< the signal is another node's
};

/// A text for people.
struct Message {
    std::string channel;
    std::string to; ///< a node, if it is for only one
    std::string text;
    std::string identity; ///< which its relayed copies share
    std::optional<int> hops;
};

/// One node has heard another.
struct Link {
    std::string heard;
    std::string hearer;
    double snr_db;
};

/// An entry in the list of protocols.
struct Entry {
    std::string name;
    Words key_names; ///< of its lines in a keys file
    std::unique_ptr<Reader> (*make_reader)();
    Air (*air_of)(const Record& frame);
    /// Nothing if the content names no node.
    std::optional<Sender> (*sender_of)(const Record& content);
    Words detail_keys; ///< those that the table's line leaves out
    /// Null, unless other networks send as it does. Then it says whether content without proof is
    /// likely to be this protocol's.
    bool (*fits)(const Record& content) = nullptr;
    // These are null if it has none.
    std::optional<Message> (*message_in)(const Record& content) = nullptr;
    std::vector<Link> (*links_in)(const Record& content) = nullptr;
};

const std::vector<Entry>& entries();

/// Null if there is none.
const Entry* entry_named(const std::string& name);

/// Null if the frame has no content.
const Record* content_of(const Record& frame);

/// A nested list of values or of records. It is empty if there is none.
template <typename Item>
std::vector<Item> list_in(const Record& record, const std::string& key)
{
    const Record::Nested* nested = record.find_nested(key);
    const auto* items = nested ? std::get_if<std::vector<Item>>(&nested->content) : nullptr;
    return items ? *items : std::vector<Item>{};
}

/// Hex digits as they are written, most significant first. `what` names them in an error.
Bytes hex_field(const std::string& word, std::size_t bytes, const char* what);

/// The values of `integrity`.
inline void set_integrity(Record& content, bool is_ok)
{
    content.set("integrity", std::string(is_ok ? "ok" : "bad"));
}

} // namespace gr::chirphop::protocols
