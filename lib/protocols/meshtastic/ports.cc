// SPDX-License-Identifier: GPL-3.0-or-later

// The field numbers are those of Meshtastic's protocol buffers of August 2026.

#include "protocols/meshtastic/ports.h"

#include "protocols/meshtastic/protobuf.h"
#include "text/utf8.h"

namespace gr::chirphop::protocols::meshtastic {
namespace {

using Names = std::map<std::int64_t, const char*>;

const Schema position{
    {1, {"latitude", Kind::degrees}},      {2, {"longitude", Kind::degrees}},
    {3, {"altitude_m", Kind::int32}},      {4, {"time", Kind::fixed32}},
    {7, {"fix_time", Kind::fixed32}},      {9, {"ellipsoid_height_m", Kind::zigzag}},
    {11, {"pdop", Kind::hundredths}},      {12, {"hdop", Kind::hundredths}},
    {13, {"vdop", Kind::hundredths}},      {15, {"ground_speed", Kind::varint}},
    {16, {"ground_track", Kind::heading}}, {19, {"satellites", Kind::varint}},
    {22, {"sequence", Kind::varint}},      {23, {"precision_bits", Kind::varint}}};

const Names roles{{0, "client"},         {1, "client-mute"},  {2, "router"},
                  {3, "router-client"},  {4, "repeater"},     {5, "tracker"},
                  {6, "sensor"},         {7, "tak"},          {8, "client-hidden"},
                  {9, "lost-and-found"}, {10, "tak-tracker"}, {11, "router-late"},
                  {12, "client-base"}};

const Schema user{{1, {"user_id", Kind::text}},    {2, {"long_name", Kind::text}},
                  {3, {"short_name", Kind::text}}, {5, {"hardware", Kind::varint}},
                  {6, {"licensed", Kind::flag}},   {7, {"role", Kind::varint, nullptr, &roles}},
                  {8, {"public_key", Kind::bytes}}};

const Schema route{{1, {"route", Kind::nodes}},
                   {2, {"route_snr_db", Kind::quarter_dbs}},
                   {3, {"route_back", Kind::nodes}},
                   {4, {"route_back_snr_db", Kind::quarter_dbs}}};

const Names routing_results{{0, "ack"},          {1, "no-route"},
                            {2, "nak"},          {3, "timeout"},
                            {4, "no-interface"}, {5, "max-retransmit"},
                            {6, "no-channel"},   {7, "too-large"},
                            {8, "no-response"},  {9, "duty-cycle"},
                            {32, "bad-request"}, {33, "not-authorized"},
                            {34, "pki-failed"},  {35, "unknown-public-key"},
                            {38, "rate-limit"}};

const Schema routing{{1, {"", Kind::flattened, &route}},
                     {2, {"", Kind::flattened, &route}},
                     {3, {"result", Kind::varint, nullptr, &routing_results}}};

const Schema waypoint{{1, {"waypoint_id", Kind::varint}}, {2, {"latitude", Kind::degrees}},
                      {3, {"longitude", Kind::degrees}},  {4, {"expiry", Kind::varint}},
                      {6, {"name", Kind::text}},          {7, {"description", Kind::text}}};

const Schema device{{1, {"battery_percent", Kind::varint}},
                    {2, {"voltage_v", Kind::float32}},
                    {3, {"channel_use_percent", Kind::float32}},
                    {4, {"transmit_percent", Kind::float32}},
                    {5, {"uptime_s", Kind::varint}}};

const Schema environment{{1, {"temperature_c", Kind::float32}},
                         {2, {"humidity_percent", Kind::float32}},
                         {3, {"pressure_hpa", Kind::float32}},
                         {4, {"gas_resistance", Kind::float32}},
                         {5, {"voltage_v", Kind::float32}},
                         {6, {"current", Kind::float32}},
                         {7, {"iaq", Kind::varint}},
                         {8, {"distance_mm", Kind::float32}},
                         {9, {"lux", Kind::float32}},
                         {13, {"wind_direction_deg", Kind::varint}},
                         {14, {"wind_speed_m_s", Kind::float32}},
                         {16, {"wind_gust_m_s", Kind::float32}},
                         {19, {"rain_1h_mm", Kind::float32}},
                         {20, {"rain_24h_mm", Kind::float32}},
                         {21, {"soil_moisture_percent", Kind::varint}},
                         {22, {"soil_temperature_c", Kind::float32}}};

const Schema air_quality{{1, {"pm1_ug_m3", Kind::varint}},
                         {2, {"pm2_5_ug_m3", Kind::varint}},
                         {3, {"pm10_ug_m3", Kind::varint}},
                         {13, {"co2_ppm", Kind::varint}}};

const Schema power{{1, {"voltage_1_v", Kind::float32}}, {2, {"current_1", Kind::float32}},
                   {3, {"voltage_2_v", Kind::float32}}, {4, {"current_2", Kind::float32}},
                   {5, {"voltage_3_v", Kind::float32}}, {6, {"current_3", Kind::float32}}};

const Schema statistics{
    {1, {"uptime_s", Kind::varint}},          {2, {"channel_use_percent", Kind::float32}},
    {3, {"transmit_percent", Kind::float32}}, {4, {"packets_sent", Kind::varint}},
    {5, {"packets_received", Kind::varint}},  {6, {"packets_bad", Kind::varint}},
    {7, {"nodes_online", Kind::varint}},      {8, {"nodes_known", Kind::varint}}};

const Schema health{{1, {"heart_bpm", Kind::varint}},
                    {2, {"spo2_percent", Kind::varint}},
                    {3, {"temperature_c", Kind::float32}}};

const Schema host{{1, {"uptime_s", Kind::varint}}};

const Schema telemetry{{1, {"time", Kind::fixed32}},
                       {2, {"", Kind::flattened, &device}},
                       {3, {"", Kind::flattened, &environment}},
                       {4, {"", Kind::flattened, &air_quality}},
                       {5, {"", Kind::flattened, &power}},
                       {6, {"", Kind::flattened, &statistics}},
                       {7, {"", Kind::flattened, &health}},
                       {8, {"", Kind::flattened, &host}}};

const Schema neighbour{{1, {"node", Kind::node}}, {2, {"snr_db", Kind::float32}}};

const Schema neighbours{{1, {"node", Kind::node}},
                        {2, {"last_sender", Kind::node}},
                        {3, {"interval_s", Kind::varint}},
                        {4, {"neighbours", Kind::messages, &neighbour}}};

enum class Form { bytes, text, secret };

struct Port {
    const char* type;
    const Schema* schema = nullptr;
    Form form = Form::bytes;
};

const std::map<int, Port> ports{
    {text_port, {"text", nullptr, Form::text}},
    {2, {"remote-hardware"}},
    {3, {"position", &position}},
    {4, {"node-info", &user}},
    {5, {"routing", &routing}},
    {6, {"admin", nullptr, Form::secret}}, // it can hold a channel's key
    {7, {"compressed-text"}},
    {8, {"waypoint", &waypoint}},
    {10, {"detection", nullptr, Form::text}},
    {11, {"alert", nullptr, Form::text}},
    {34, {"paxcounter"}},
    {37, {"beacon", nullptr, Form::secret}}, // likewise
    {64, {"serial"}},
    {65, {"store-and-forward"}},
    {66, {"range-test", nullptr, Form::text}},
    {67, {"telemetry", &telemetry}},
    {70, {"traceroute", &route}},
    {71, {"neighbours", &neighbours}},
    {72, {"atak"}},
    {73, {"map-report"}},
    {256, {"private"}}};

} // namespace

void describe_payload(int port, const Bytes& payload, Record& content)
{
    const auto known = ports.find(port);
    const Port about = known == ports.end() ? Port{"other"} : known->second;
    content.set("type", std::string(about.type));
    if (about.form != Form::secret)
        content.set("data", payload);
    if (about.form == Form::text)
        content.set("text", utf8_from(payload));
    if (about.schema != nullptr)
        content.update(read_message(payload, *about.schema));
}

} // namespace gr::chirphop::protocols::meshtastic
