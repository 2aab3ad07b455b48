// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

namespace gr::chirphop {

/// What the Combiner needs to know of one modem's frames. A frame's shape is its format and the
/// length of its payload.
class CopyCode
{
public:
    virtual ~CopyCode() = default;

    /// A name for all the copies whose symbols can be added, as in "sf7-125000".
    virtual std::string kind_of(const Frame& copy) const = 0;

    /// Whether two copies of one kind, which both have a header, have the same coding too.
    virtual bool has_same_coding(const Frame& copy, const Frame& other) const = 0;

    /// How far a transmitter's CFO may seem to move between its frames, beyond its crystal's doing.
    virtual double cfo_spread_hz(const Frame& copy) const = 0;

    /// The symbols that carry this payload in a frame of this shape.
    virtual std::vector<int> encode(const Frame& shape, const Bytes& payload) const = 0;

    /// Nothing unless the payload is reliable. `sum` has all the symbols of the shape.
    virtual std::optional<Bytes> decode(const Frame& shape, const SoftCopy& sum) const = 0;

    /// Gives a copy, whose payload is now known, what else follows from that and from the shape.
    virtual void complete(Frame& copy, const Frame& shape) const = 0;

    /// The reverse of record_of() for the frame's details. Returns the values that a symbol has.
    /// Throws std::invalid_argument for a shape that no frame has.
    virtual int read_details(const Record& record, Frame& copy) const = 0;
};

} // namespace gr::chirphop
