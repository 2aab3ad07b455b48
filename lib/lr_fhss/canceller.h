#pragma once

#include "lr_fhss/packet.h"

namespace gr::chirphop::lr_fhss {

/// Subtracts one hop, whose bits are known, from the band. Each antenna's gain is fitted along it.
void cancel(Band& band, Packet& packet, std::size_t hop);

} // namespace gr::chirphop::lr_fhss
