// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/spc/code.h>

#include "scene.h"
#include "test.h"

namespace gr::chirphop::spc {
namespace {

/// How many of the frames arrive.
std::size_t send(Form form, Decoder decoder, const lora::Format& format, int length, double snr_db,
                 int count, bool with_parity = true)
{
    test::Scene scene(250e3, length);
    for (int index = 0; index < count; ++index) {
        const Bytes& payload = scene.sent.emplace_back(scene.random.bytes(length));
        const std::vector<int> symbols =
            with_parity ? encode(form, format, payload) : lora::encode(format, payload);
        scene.add(lora::modulate(format, symbols, scene.rate_hz).samples(), format.bw_hz,
                  {0.01 + 1.2 * index * airtime_s(form, format, length), snr_db, 2e3});
    }
    lora::ReceiverConfig config = scene.config(format, length);
    config.framing.outer_code = outer_code(form, decoder);
    const std::vector<Bytes> received = test::payloads_of(lora::receive(config, scene.noisy(0.1)));
    const std::vector<Bytes> sent = test::sorted(scene.sent);
    CHECK(std::includes(sent.begin(), sent.end(), received.begin(), received.end()));
    return received.size();
}

TEST(every_form_decoder_and_length_round_trips)
{
    sim::Random random(1);
    for (int trial = 0; trial < 48; ++trial) {
        lora::Format format{7 + random.below(3)};
        format.cr = static_cast<lora::CodingRate>(random.below(4));
        format.ldro = random.below(4) == 0 ? lora::Ldro::on : lora::Ldro::off;
        CPPUNIT_ASSERT_EQUAL_MESSAGE(std::to_string(trial), std::size_t{1},
                                     send(static_cast<Form>(trial % 2),
                                          static_cast<Decoder>(trial / 2 % 2), format,
                                          trial < 16 ? trial / 4 : random.below(200), 5, 1));
    }
}

TEST(the_parity_block_saves_frames_that_plain_lora_loses)
{
    const std::size_t plain = send(Form::xor_sum, Decoder::iterative, {}, 33, -13, 40, false);
    CHECK(plain > 5);
    for (const Form form : {Form::sum, Form::xor_sum})
        CHECK(send(form, Decoder::iterative, {}, 33, -13, 40) >= plain + 6);
}

TEST(what_does_not_fit_is_refused)
{
    CHECK_REFUSED("a frame carries 0 to", chip_payload({}, Bytes(255)));
    CHECK_REFUSED("explicit header", chip_payload({7, 125e3, {}, true}, Bytes(4)));
}

} // namespace
} // namespace gr::chirphop::spc
