// SPDX-License-Identifier: GPL-3.0-or-later

// LoRaWAN's derived keys are never shown, so their vectors are checked from the inside.

#include "protocols/crypto.h"
#include "protocols/lorawan/packet.h"
#include "protocols/lorawan/security.h"
#include "test.h"
#include "text/text.h"

#include <nlohmann/json.hpp>

#include <cstdio>
#include <filesystem>

namespace gr::chirphop::protocols::lorawan {
namespace {

TEST(derived_keys_and_the_accept_of_version_1_1_match_the_vectors)
{
    const auto path = std::filesystem::path(TESTS_FOLDER) / "../../shared/protocol-vectors.json";
    if (!std::filesystem::exists(path)) {
        std::printf("skipped: %s is not there\n", path.c_str());
        return;
    }
    std::map<std::string, nlohmann::json> vectors;
    for (const nlohmann::json& each : nlohmann::json::parse(read_text_file(path)))
        vectors[each["name"]] = each;
    nlohmann::json vector;
    const auto bytes = [&](const char* key) { return parse_hex(vector.at(key)); };
    const auto on_air = [&](const char* key) { return reversed(bytes(key)); };

    vector = vectors.at("lorawan-1.0-session-keys");
    const SessionKeys keys = session_keys_1_0(bytes("app_key"), on_air("join_nonce"),
                                              on_air("net_id"), on_air("dev_nonce"));
    CHECK(keys.f_nwk_s_int == bytes("nwk_s_key") && keys.app_s == bytes("app_s_key"));

    vector = vectors.at("lorawan-1.1-js-keys");
    CHECK(js_int_key(bytes("nwk_key"), on_air("dev_eui")) == bytes("js_int_key"));
    CHECK(js_enc_key(bytes("nwk_key"), on_air("dev_eui")) == bytes("js_enc_key"));

    vector = vectors.at("lorawan-1.1-join-accept");
    const Bytes packet = bytes("packet");
    const Bytes plain =
        joined({{packet.front()},
                crypto::aes_encrypt(bytes("nwk_key"), {packet.begin() + 1, packet.end()})});
    CHECK(plain == bytes("plaintext"));
    const JoinRequest request{on_air("join_eui"), little_endian(vector.at("dev_nonce"), 2)};
    CHECK(join_accept_mic(bytes("js_int_key"), request, Signed(plain).message) ==
          Signed(plain).mic);
}

} // namespace
} // namespace gr::chirphop::protocols::lorawan
