"""A LoRa and LR-FHSS modem: GNU Radio blocks, and functions on NumPy arrays."""

from ._native import (
    frame_printer,
    lora_decoder,
    lora_demodulator,
    lora_encoder,
    lora_modulator,
    lora_preamble_detector,
    lora_receiver,
    lora_symbols,
    lora_transmitter,
    lr_fhss_encoder,
    lr_fhss_header_acquirer,
    lr_fhss_hops,
    lr_fhss_modulator,
    lr_fhss_payload_demodulator,
    lr_fhss_receiver,
    lr_fhss_transmitter,
    lr_fhss_viterbi_decoder,
)
from .arrays import Receiver, decode, encode
from .frame import Frame

__all__ = [
    "Frame",
    "Receiver",
    "decode",
    "encode",
    "frame_printer",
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
]
