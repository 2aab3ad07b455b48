// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Between PMTs and plain data. Anything unusable throws std::invalid_argument.

#include <gnuradio/chirphop/record.h>
#include <gnuradio/chirphop/timestamp.h>

#include <pmt/pmt.h>

namespace gr::chirphop::blocks {

/// Nothing unless `value` is an integer or a real number.
std::optional<double> number_in(const pmt::pmt_t& value);

/// A PDU's metadata; an empty dictionary for a message that has none.
pmt::pmt_t metadata_of(const pmt::pmt_t& message);

/// The numbers, flags, texts and bytes in a PDU's metadata, and the dictionaries and vectors of
/// them.
Record record_in(const pmt::pmt_t& message);

/// A PDU's vector, or the message itself if it is no PDU.
pmt::pmt_t vector_of(const pmt::pmt_t& message);

/// From a PDU of bytes, a bare vector of them, or a string.
Bytes bytes_in(const pmt::pmt_t& message);

/// A PDU whose metadata is `record`, on top of `metadata`.
pmt::pmt_t make_pdu(const Record& record, const pmt::pmt_t& vector,
                    pmt::pmt_t metadata = pmt::make_dict());

pmt::pmt_t samples_pdu(const Record& record, const Samples& samples);
Samples samples_in(const pmt::pmt_t& message);

/// UHD's tuple of whole and fractional seconds, and back.
pmt::pmt_t uhd_time(const Timestamp& time);
Timestamp timestamp_in(const pmt::pmt_t& time);

/// A frame record as a PDU of its payload, and back.
pmt::pmt_t frame_pdu(const Record& frame);
Record frame_in(const pmt::pmt_t& message);

} // namespace gr::chirphop::blocks
