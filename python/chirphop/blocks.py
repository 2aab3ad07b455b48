# SPDX-License-Identifier: GPL-3.0-or-later
"""The GNU Radio blocks, with their signatures, help and setters."""

from . import _keywords as kw
from . import _native
from ._signatures import block, steerable_block


@steerable_block(kw.BLOCKS["band_receiver"])
class band_receiver(_native.band_receiver):
    """Receives a whole band: every channel of a plan, or all that a search finds.

    It takes each antenna's samples, and gives a PDU for each frame at `frames`.
    """


@steerable_block(kw.BLOCKS["lora_receiver"])
class lora_receiver(_native.lora_receiver):
    """Receives LoRa frames on known channels.

    It takes each antenna's samples, and gives a PDU for each frame at `frames`.
    """


@steerable_block(kw.BLOCKS["lora_transmitter"])
class lora_transmitter(_native.lora_transmitter):
    """Sends LoRa frames: takes payloads at `in`, and gives tagged bursts."""


@steerable_block(kw.BLOCKS["lora_preamble_detector"])
class lora_preamble_detector(_native.lora_preamble_detector):
    """Finds LoRa frames in samples, and gives each one's samples at `bursts`."""


@steerable_block(kw.BLOCKS["lora_demodulator"])
class lora_demodulator(_native.lora_demodulator):
    """Takes LoRa bursts at `in`, and gives soft symbols at `out`."""


@steerable_block(kw.BLOCKS["lora_decoder"])
class lora_decoder(_native.lora_decoder):
    """Takes soft or hard LoRa symbols at `in`, and gives frames at `out`."""


@steerable_block(kw.BLOCKS["lora_combiner"])
class lora_combiner(_native.lora_combiner):
    """A decoder that also adds up the copies of a frame that has failed.

    It takes any demodulators' soft symbols at `in`, and gives each good frame once at `out`.
    """


@steerable_block(kw.BLOCKS["lora_encoder"])
class lora_encoder(_native.lora_encoder):
    """Takes payloads at `in`, and gives LoRa symbols at `out`."""


@steerable_block(kw.BLOCKS["lora_modulator"])
class lora_modulator(_native.lora_modulator):
    """Takes LoRa symbols at `in`, and gives tagged bursts of samples."""


@steerable_block(kw.BLOCKS["channel"])
class channel(_native.channel):
    """Gives a stream the noise, the errors, the fading and the interferers of simulate()."""


@steerable_block(kw.BLOCKS["spc_encoder"])
class spc_encoder(_native.spc_encoder):
    """Adds a single parity check to the LoRa symbols that go from `in` to `out`."""


@steerable_block(kw.BLOCKS["spc_decoder"])
class spc_decoder(_native.spc_decoder):
    """Takes soft symbols with a parity block at `in`; gives the plain frame's at `out`."""


@steerable_block(kw.BLOCKS["lr_fhss_receiver"])
class lr_fhss_receiver(_native.lr_fhss_receiver):
    """Receives LR-FHSS frames on known channels.

    It takes each antenna's samples, and gives a PDU for each frame at `frames`.
    """


@steerable_block(kw.BLOCKS["lr_fhss_transmitter"])
class lr_fhss_transmitter(_native.lr_fhss_transmitter):
    """Sends LR-FHSS frames: takes payloads at `in`, and gives tagged bursts."""


@steerable_block(kw.BLOCKS["lr_fhss_header_acquirer"])
class lr_fhss_header_acquirer(_native.lr_fhss_header_acquirer):
    """Finds LR-FHSS headers in samples, and gives each frame's fragments at `bursts`."""


@steerable_block(kw.BLOCKS["lr_fhss_payload_demodulator"])
class lr_fhss_payload_demodulator(_native.lr_fhss_payload_demodulator):
    """Takes LR-FHSS fragments at `in`, and gives soft bits at `out`."""


@steerable_block(kw.BLOCKS["lr_fhss_viterbi_decoder"])
class lr_fhss_viterbi_decoder(_native.lr_fhss_viterbi_decoder):
    """Takes soft LR-FHSS bits at `in`, and gives frames at `out`."""


@steerable_block(kw.BLOCKS["lr_fhss_encoder"])
class lr_fhss_encoder(_native.lr_fhss_encoder):
    """Takes payloads at `in`, and gives LR-FHSS hops at `out`."""


@steerable_block(kw.BLOCKS["lr_fhss_modulator"])
class lr_fhss_modulator(_native.lr_fhss_modulator):
    """Takes LR-FHSS hops at `in`, and gives tagged bursts of samples."""


@steerable_block(kw.BLOCKS["sfusion_receiver"])
class sfusion_receiver(_native.sfusion_receiver):
    """Receives SFusion frames, whose repeats reach further than LoRa's SF12.

    It takes each receiver's samples, and gives frames at `frames` and soft
    symbols, for an sfusion_combiner, at `soft`.
    """


@steerable_block(kw.BLOCKS["sfusion_transmitter"])
class sfusion_transmitter(_native.sfusion_transmitter):
    """Sends SFusion frames: takes payloads at `in`, and gives tagged bursts."""


@block(kw.BLOCKS["sfusion_combiner"])
class sfusion_combiner(_native.sfusion_combiner):
    """Takes several receivers' soft symbols at `in`, and gives frames at `out`."""


@steerable_block(kw.BLOCKS["fsk_receiver"])
class fsk_receiver(_native.fsk_receiver):
    """Receives FSK frames, by default at LoRaWAN's data rate.

    It takes each antenna's samples, and gives a PDU for each frame at `frames`.
    """


@steerable_block(kw.BLOCKS["fsk_transmitter"])
class fsk_transmitter(_native.fsk_transmitter):
    """Sends FSK frames: takes payloads at `in`, and gives tagged bursts."""


@block(kw.BLOCKS["transceiver"])
class transceiver(_native.transceiver):
    """A station that listens before it sends, with any modem.

    It takes a radio's samples and gives it bursts. Payloads go to `in`. It gives other stations'
    frames at `frames`, each payload's fate at `sent`, and the channel's state at `busy`.
    """

    def send(self, payload: bytes | str) -> bool:
        """Queues a payload. False means that the queue is full, and it was not taken."""
        return bool(super().send(payload.encode() if isinstance(payload, str) else bytes(payload)))


@block(kw.BLOCKS["protocol_reader"])
class protocol_reader(_native.protocol_reader):
    """Passes frames from `in` to `out`, and adds what their payloads say."""


@block(kw.BLOCKS["frame_printer"])
class frame_printer(_native.frame_printer):
    """Writes the frames at `in` as a table or as JSON lines."""


@block(kw.BLOCKS["pcap_writer"])
class pcap_writer(_native.pcap_writer):
    """Writes the LoRa frames at `in` to a file for Wireshark."""


@block(kw.BLOCKS["mqtt_publisher"])
class mqtt_publisher(_native.mqtt_publisher):
    """Publishes the frames at `in` to an MQTT broker, as JSON."""


@block(kw.BLOCKS["frame_recorder"])
class frame_recorder(_native.frame_recorder):
    """Takes samples, and frames at `in`, and saves each frame's samples as SigMF."""


@block(kw.BLOCKS["packet_forwarder"])
class packet_forwarder(_native.packet_forwarder):
    """Sends the frames at `in` to a LoRaWAN server, and gives its `downlinks`."""
