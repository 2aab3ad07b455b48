// SPDX-License-Identifier: GPL-3.0-or-later

// Bytes to samples and back, with the plain C++ modem.

#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lora/transmitter.h>

#include <iostream>

int main()
{
    using namespace gr::chirphop;
    lora::Format format;
    format.sf = 9;
    lora::ReceiverConfig config;
    config.rate_hz = 500e3;

    const Samples samples =
        lora::modulate(format, lora::encode(format, {'H', 'i'}), config.rate_hz).samples();
    for (const Frame& frame : lora::receive(config, samples))
        std::cout << frame.payload.size() << " bytes, CRC " << name_of(frame.crc) << '\n';
}
