# SPDX-License-Identifier: GPL-3.0-or-later
"""A LoRa and LR-FHSS modem: GNU Radio blocks, and functions on arrays and recordings."""

from . import _native
from .arrays import Receiver, decode, encode, lora_symbols, lr_fhss_hops
from .bench import Score, Trial
from .blocks import (
    band_receiver,
    channel,
    frame_printer,
    frame_recorder,
    fsk_receiver,
    fsk_transmitter,
    lora_combiner,
    lora_decoder,
    lora_demodulator,
    lora_encoder,
    lora_modulator,
    lora_preamble_detector,
    lora_receiver,
    lora_transmitter,
    lr_fhss_encoder,
    lr_fhss_header_acquirer,
    lr_fhss_modulator,
    lr_fhss_payload_demodulator,
    lr_fhss_receiver,
    lr_fhss_transmitter,
    lr_fhss_viterbi_decoder,
    mqtt_publisher,
    packet_forwarder,
    pcap_writer,
    protocol_reader,
    sfusion_combiner,
    sfusion_receiver,
    sfusion_transmitter,
    spc_decoder,
    spc_encoder,
    transceiver,
)
from .frame import Frame, Result
from .gateway import Gateway
from .payloads import PayloadReader, read_payload
from .recordings import decode_file, diagnose, scan
from .simulation import simulate, trials
from .station import Transceiver

__version__: str = _native.version

__all__ = [
    "Frame",
    "Gateway",
    "PayloadReader",
    "Receiver",
    "Result",
    "Score",
    "Transceiver",
    "Trial",
    "band_receiver",
    "channel",
    "decode",
    "decode_file",
    "diagnose",
    "encode",
    "frame_printer",
    "frame_recorder",
    "fsk_receiver",
    "fsk_transmitter",
    "lora_combiner",
    "lora_decoder",
    "lora_demodulator",
    "lora_encoder",
    "lora_modulator",
    "lora_preamble_detector",
    "lora_receiver",
    "lora_symbols",
    "lora_transmitter",
    "lr_fhss_encoder",
    "lr_fhss_header_acquirer",
    "lr_fhss_hops",
    "lr_fhss_modulator",
    "lr_fhss_payload_demodulator",
    "lr_fhss_receiver",
    "lr_fhss_transmitter",
    "lr_fhss_viterbi_decoder",
    "mqtt_publisher",
    "packet_forwarder",
    "pcap_writer",
    "protocol_reader",
    "read_payload",
    "scan",
    "sfusion_combiner",
    "sfusion_receiver",
    "sfusion_transmitter",
    "simulate",
    "spc_decoder",
    "spc_encoder",
    "transceiver",
    "trials",
]
