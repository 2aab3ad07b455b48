# SPDX-License-Identifier: GPL-3.0-or-later
"""Every keyword, with its type, its default and its meaning.

The library reads the keywords and checks their values. This list only describes them: help(), the
setters and the type stubs are made from it, and tests/python/signatures_test.py compares it with
what the library takes. It imports nothing of the package, so that the build can read it.
"""

from inspect import Parameter
from typing import NamedTuple, Union


class Keyword(NamedTuple):
    name: str
    type: str
    default: object  # None if it depends on other keywords, or if `help` describes it
    help: str


Keywords = list[Keyword]
# A function that serves several modems lists their keywords under titles.
Sections = dict[str, Keywords]

REQUIRED = Parameter.empty
INTS = "int | Iterable[int]"
FLOATS = "float | Iterable[float]"
PATH = "str | PathLike[str]"

# The input of a receiver

RATE = Keyword("rate_hz", "float", REQUIRED, "The sample rate.")
CENTER = Keyword("center_hz", "float", 0,
                 "The input's centre frequency. If it is 0, frequencies are offsets from it.")
FREQ = Keyword("freq_hz", FLOATS, None, "The channels' centres; by default the input's centre.")
ANTENNAS = Keyword("antennas", "int", 1, "The number of inputs, up to 8, sampled on one clock.")
INPUTS = Keyword("inputs", "int", 1, "The number of inputs, which may be separate receivers.")
THREADS = Keyword("threads", "int", 0, "0 takes one for each core. Results do not depend on it.")
SHOW_BAD = Keyword("show_bad", "bool", False, "Also give frames that fail their CRC.")
PPM = Keyword("ppm", "float", 0, "By how many parts per million the radio's crystal is fast.")
FOLLOW_TAGS = Keyword("follow_tags", "bool", True,
                      "Take the centre and the rate from the input's rx_freq and rx_rate tags.")
AIR = [
    Keyword("max_offset_hz", "float", None,
            "How far a carrier may lie from its channel's centre. The default is a quarter of the "
            "bandwidth; for LR-FHSS 21 ppm; for FSK 0.8 times the bit rate."),
    Keyword("max_drift_hz_s", "float", None,
            "How fast a carrier may move. The default is 330, and for SFusion 10."),
    Keyword("interference_removal", "bool", True,
            "Take carriers, clicks, bursts and foreign chirps out of each channel."),
]
DETECTOR_INPUT = [RATE, CENTER, FREQ, THREADS, *AIR, FOLLOW_TAGS]
RECEIVER_INPUT = [*DETECTOR_INPUT, PPM, SHOW_BAD]

PLAN = Keyword("plan", PATH, None,
               'A channel plan such as "EU868", or a plan file. "auto" searches the whole input.')
MODEMS = Keyword("modem", "str | Iterable[str]", None,
                 "One or more of lora, lr-fhss, sfusion and fsk; by default the plan's.")
KEYS = Keyword("keys", PATH, None, "A file with your keys for LoRaWAN, Meshtastic and MeshCore.")
PROTOCOL = Keyword("protocol", "str", None,
                   "Reads the payloads: auto, lorawan, meshtastic, meshcore, aprs or none. The "
                   "default is the plan's, or else auto if there are keys.")
ANY_PROTOCOL = PROTOCOL._replace(
    default="auto", help="One of auto, lorawan, meshtastic, meshcore, aprs and none.")

# The output of a transmitter

BURSTS = [
    RATE,
    Keyword("amplitude", "float", 1, "The magnitude of the samples."),
    Keyword("gap_s", "float", 0, "The silence at the end of each burst."),
    Keyword("continuous", "bool", False, "Give zeros between bursts, as a loopback needs."),
]

# LoRa

SF = Keyword("sf", "int", 7, "The spreading factor, from 5 to 12.")
BW = Keyword("bw_hz", "float", 125e3, "The bandwidth.")
CR = Keyword("cr", "str", "4/5", "The coding rate: 4/5, 4/6, 4/7 or 4/8.")
SYNC_WORD = Keyword("sync_word", "int", 0x12,
                    "0x12 is for private networks, 0x34 for LoRaWAN and 0x2b for Meshtastic.")
CRC = Keyword("crc", "bool", True, "The payload has a CRC.")
INVERT_IQ = Keyword("invert_iq", "bool", False, "Inverted chirps, as in LoRaWAN's downlinks.")
SPC = Keyword("spc", "str", None, "A single parity check across the frame: sum or xor.")
SPC_DECODER = Keyword("spc_decoder", "str", "iterative", "Either iterative or erasure.")
DECODING = Keyword("decoding", "str", "list", "One of list, block, hard and opportunistic.")
CANCELLATION = Keyword("cancellation", "bool", True,
                       "Subtract each decoded frame, to hear those that it covered.")
IDEAL_CHIRP = Keyword("ideal_chirp", "bool", False,
                      "Send the papers' chirp, without a transceiver's lag and power ramp.")
LORA_LAYOUT = [
    CRC,
    Keyword("implicit_header", "bool", False, "The frames have no header."),
    Keyword("ldro", "str | bool", "auto", "Low data rate optimisation: auto, on or off."),
    Keyword("long_interleaver", "bool", False,
            "The SX128x's. It needs an implicit header, no CRC, and a rate of 4/6 or 4/8."),
    Keyword("sf6_form", "str", "sx126x", "The transceiver family, for SF6: sx126x or sx127x."),
]
LORA_FORMAT = [
    SF, BW, CR, SYNC_WORD,
    Keyword("preamble", "int", 8, "The number of up-chirps before the sync word."),
    INVERT_IQ, *LORA_LAYOUT, IDEAL_CHIRP,
]
LORA_FRAMING = [
    *LORA_LAYOUT,
    Keyword("length", "int", None,
            "With implicit_header, the payload's bytes. By default the length is found."),
    CR._replace(default=None, help="With implicit_header, the coding rate: 4/5, 4/6, 4/7 or 4/8. "
                "By default it is found, or is 4/5 if the length is given."),
    SPC, SPC_DECODER,
]
CHIRP_CHANNELS = [
    Keyword("sf", INTS, None, "The spreading factors, from 5 to 12; by default 7 to 12."),
    Keyword("bw_hz", FLOATS, None, "The bandwidths; by default 125 kHz."),
    INVERT_IQ,
    Keyword("both_directions", "bool", False, "Hear upright and inverted chirps at once."),
]
LORA_DETECTION = [
    Keyword("equal_symbols", "tuple[int, int] | str", "sum",
            "Detect by a sum over the preamble, or by a rule: (3, 4) is 3 equal symbols among 4."),
    Keyword("synchronisation", "str", "tracking", "One of tracking, ds, as-eo, as-co and msd."),
]
DEMODULATION = Keyword("demodulation", "str", "auto",
                       "One of auto, coherent, noncoherent, fpa and cpa.")
LORA_DEMODULATION = [
    DEMODULATION,
    Keyword("zero_padding", "int", 1, "The FFT's length ratio for fpa and cpa, from 1 to 16."),
]
LORA_DETECTOR = [
    *CHIRP_CHANNELS,
    Keyword("sync_word", "int | str", None,
            'Give only frames with this sync word. The default is "any", or the plan\'s.'),
    *LORA_FRAMING, *LORA_DETECTION,
]
LORA_DECODING = [*LORA_DEMODULATION, DECODING, CANCELLATION]
LORA_RECEIVER = LORA_DETECTOR + LORA_DECODING
LORA_CUTTING = [
    Keyword("sync_only", "bool", False, "Only detect and synchronise, and decode nothing."),
    Keyword("data_symbols", "int", None,
            "With sync_only, how many symbols to cut out; by default those of the longest frame."),
]

# LR-FHSS

LR_FHSS_CHANNEL = [
    Keyword("dr", "int | str", 8,
            "LoRaWAN's data rate: 8 to 11 in EU868, 5 or 6 in US915, and 7 in AU915."),
    Keyword("bw_hz", "float", None, "The channel's width; by default the data rate's."),
    Keyword("sync_word", "int", 0x2C0F7995, "The four bytes of the sync word."),
]
LR_FHSS_FORMAT = [
    *LR_FHSS_CHANNEL,
    Keyword("cr", "str", None,
            "The coding rate: 1/3, 1/2, 2/3 or 5/6; by default the data rate's."),
    Keyword("headers", "int", None, "The header's copies, 1 to 4; by default the data rate's."),
    Keyword("grid", "str", None, "The hops' spacing: 3.9k or 25.4k; by default the data rate's."),
    Keyword("hopping", "bool", True, "If it is false, the frame stays on one frequency."),
    Keyword("hop_sequence_id", "int", None,
            "The hop sequence. By default a block draws one for each frame; a function takes 0."),
    Keyword("device_offset", "int", 0, "Moves all the hops, in steps of 488 Hz."),
]
LR_FHSS_DEMODULATION = Keyword("demodulation", "str", "sequence", "Either sequence or slope.")
LR_FHSS_DECODING = [
    LR_FHSS_DEMODULATION,
    Keyword("caed", "str", "soft",
            "What is done about bits that other frames have hit: soft, erase or off."),
    CANCELLATION,
]
LR_FHSS_RECEIVER = LR_FHSS_CHANNEL + LR_FHSS_DECODING

# SFusion

SFUSION_FORMAT = [
    SF._replace(default=12, help="The spreading factor."),
    Keyword("fusion", "int", 1, "Each block is sent 2 to this power times: 0 to 5."),
    BW, CR, SYNC_WORD,
    Keyword("delimiter", "str", "down", "Either down, or chip, which any transceiver can send."),
    IDEAL_CHIRP,
]
SFUSION_RECEIVER = [
    *CHIRP_CHANNELS,
    Keyword("coherent", "bool", None,
            "Also combine the repeats in phase; by default as `demodulation` says."),
    DEMODULATION._replace(help="With auto or coherent, the repeats are also combined in phase; "
                          "with noncoherent, fpa or cpa they are not."),
    DECODING,
]

# FSK

FSK_RECEIVER = [
    Keyword("bit_rate", "float", 50_000, "Bits a second, as a whole number."),
    Keyword("deviation_hz", "float", None,
            "From the carrier to each tone; by default half the bit rate."),
    CRC,
]
FSK_FORMAT = [
    *FSK_RECEIVER,
    Keyword("bt", "float", 1, "The Gaussian filter's bandwidth-time product, or 0 for no filter."),
    Keyword("preamble", "int", 5, "The preamble's length in bytes."),
]

# The other blocks

SFUSION_COMBINER = [
    Keyword("window_s", "float", 0.5, "By how much the receivers' times for a frame may differ."),
    DECODING,
]
RSSI_OFFSET = Keyword("rssi_offset_db", "float", -50,
                      "The dBm at the antenna of a signal at full scale.")
FRAME_PRINTER = [
    Keyword("path", PATH, "-", 'The file to write; "-" is standard output.'),
    Keyword("json", "bool", False, "Write JSON lines instead of a table."),
]
PCAP_WRITER = [Keyword("path", PATH, REQUIRED, "The file to write."), RSSI_OFFSET]
FRAME_RECORDER = [Keyword("folder", PATH, REQUIRED, "Where the recordings go."),
                  RATE, CENTER, FOLLOW_TAGS]
MQTT_PUBLISHER = [
    Keyword("broker", "str", REQUIRED, "HOST[:PORT], or mqtts://HOST[:PORT] for TLS."),
    Keyword("topic", "str", "chirphop/frames", "The topic of every frame."),
    Keyword("user", "str", None, "The name to log in with."),
    Keyword("password", "str", None, "That user's password."),
    Keyword("ca", PATH, None, "For TLS, the authorities to trust; by default the system's."),
    Keyword("cert", PATH, None, "For TLS, our certificate, if the broker asks for one."),
    Keyword("key", PATH, None, "That certificate's private key, without a passphrase."),
]
PACKET_FORWARDER = [
    Keyword("server", "str", REQUIRED, "HOST or HOST:PORT."),
    Keyword("eui", "str", None, "The gateway's 16 hex digits; by default made from the machine's."),
    RSSI_OFFSET,
    Keyword("keepalive_s", "float", 5, "The time between requests for downlinks."),
    Keyword("statistics_s", "float", 30, "The time between status reports."),
    Keyword("transmit_low_hz", "float", 0, "Downlinks below this are refused."),
    Keyword("transmit_high_hz", "float", 0, "Downlinks above this are refused: by default, all."),
    Keyword("sync_word", "int", 0x34, "The sync word of downlinks."),
]

# What serves every modem

ANY_RECEIVER = [PROTOCOL, KEYS, THREADS, *AIR, PPM, SHOW_BAD]
EACH_RECEIVER = {"For LoRa": LORA_RECEIVER, "For LR-FHSS": LR_FHSS_RECEIVER,
                 "For SFusion": SFUSION_RECEIVER, "For FSK": FSK_RECEIVER}
ANY_INPUTS = [ANTENNAS, INPUTS._replace(default=None, help="SFusion's name for `antennas`.")]
DECODE = {"Keywords": [CENTER, PLAN, FREQ, *ANY_INPUTS, *ANY_RECEIVER], **EACH_RECEIVER}
DECODE_FILE = {"Keywords": [PLAN, FREQ, *ANY_RECEIVER], **EACH_RECEIVER}
BAND_RECEIVER = {
    "Keywords": [RATE, CENTER, PLAN._replace(default="auto"), MODEMS, *ANY_INPUTS, FOLLOW_TAGS,
                 FREQ._replace(help='With plan="", the channels\' centres.'), *ANY_RECEIVER],
    **EACH_RECEIVER}
ENCODE = {"For LoRa": [*LORA_FORMAT, SPC], "For LR-FHSS": LR_FHSS_FORMAT,
          "For SFusion": SFUSION_FORMAT, "For FSK": FSK_FORMAT}
SCAN = [
    Keyword("bw_hz", FLOATS, None,
            "LoRa's bandwidths; by default the transceivers' that suit the sample rate."),
    CHIRP_CHANNELS[0],
    MODEMS._replace(help="Either lora or lr-fhss; by default both."),
    PPM, THREADS,
]

SIMULATE = {
    "Keywords": [
        Keyword("frames", "int", 200, "The number of frames at each SNR."),
        Keyword("length", "int", None, "The payload's bytes; by default 16, for LR-FHSS 8 to 16."),
        Keyword("seed", "int", 1, "The same seed gives the same figures."),
        Keyword("load", INTS, None,
                "Measures LR-FHSS's capacity instead, with this many frames offered in 10 s."),
        THREADS, *AIR],
    "The channel": [
        Keyword("carrier_hz", "float", 868.1e6, "The carrier frequency."),
        Keyword("ppm", "float", 20, "Each frame draws a crystal error up to this."),
        Keyword("drift_hz_s", "float", 0, "Each frame draws a carrier drift up to this."),
        Keyword("kinked", "bool", False, "A random phase step at every symbol edge and fold."),
        Keyword("fading", "str", "none", "One of none, rayleigh, rician, etu, ntn-tdl-d and echo."),
        Keyword("doppler_hz", "float", None,
                "The fading's greatest Doppler shift; by default 1, and 5 for etu."),
        Keyword("k_factor_db", "float", 6, "For rician, the direct path over the scattered ones."),
        Keyword("echo_delay_s", "float", 10e-6, "For echo, the delay of the second path."),
        Keyword("interferer", "str", None,
                'Names with their dB over the noise, as in "tone:30,clicks:20".'),
        Keyword("antennas", "int", None,
                "Each has its own fading and noise. The default is 1, and 2 for LR-FHSS on etu and "
                "ntn-tdl-d.")],
    "For LoRa": [
        *LORA_FORMAT, SPC, SPC_DECODER, LORA_DETECTION[0],
        LORA_DETECTION[1]._replace(help="One of tracking, ds, as-eo, as-co, msd and perfect."),
        *LORA_DECODING,
        Keyword("find_length", "bool", False,
                "With implicit_header, the receiver is told neither length nor coding rate."),
        Keyword("window_alignment", "bool", False,
                "Synchronise as Xu et al. (2022) do, with zero_padding, and do not track."),
        Keyword("locked_only", "bool", False,
                "Count symbol and bit errors only in frames that the receiver locked on, and give "
                "the share of the others as `missed`.")],
    "For LR-FHSS": LR_FHSS_FORMAT + LR_FHSS_DECODING,
    "For SFusion": [
        *SFUSION_FORMAT, *SFUSION_RECEIVER[-3:],
        Keyword("pilot_spacing", "int", None, "In blocks; by default the format's."),
        Keyword("one_clock", "bool", False, "The antennas share a clock."),
        Keyword("detection_only", "bool", False,
                "A frame counts as received if its preamble is detected.")],
    "For FSK": FSK_FORMAT,
}

# These give a block its ports, so they cannot change while it runs.
FIXED = ("antennas", "inputs")


def sections_of(keywords: Union[Keywords, Sections]) -> Sections:
    return keywords if isinstance(keywords, dict) else {"Keywords": keywords}


def merged(keywords: Union[Keywords, Sections]) -> Keywords:
    """Each name once, with all its types.

    A modem's keyword has no default here, because another modem may have another, or refuse it.
    """
    by_name: dict[str, Keyword] = {}
    for title, section in sections_of(keywords).items():
        for keyword in section:
            first = by_name.get(keyword.name, keyword)
            types = dict.fromkeys(f"{first.type} | {keyword.type}".split(" | "))
            is_general = not title.startswith("For ")
            by_name[keyword.name] = first._replace(
                type=" | ".join(types), default=first.default if is_general else None)
    return list(by_name.values())


def settable(keywords: Union[Keywords, Sections]) -> Keywords:
    return [keyword for keyword in merged(keywords) if keyword.name not in FIXED]
