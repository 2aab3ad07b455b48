# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph in Python, with a block of your own that takes the frames."""

from typing import Any

import pmt
from gnuradio import blocks, chirphop, gr


class Greeter(gr.basic_block):
    def __init__(self) -> None:
        super().__init__("greeter", None, None)
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.take)

    def take(self, pdu: Any) -> None:
        frame = chirphop.Frame.from_pdu(pdu)
        print(f"SF{frame.sf} says {frame.payload!r}")


top = gr.top_block()
source = blocks.vector_source_c(chirphop.encode("Hello", 500e3, sf=8))
receiver = chirphop.lora_receiver(rate_hz=500e3)
greeter = Greeter()
top.connect(source, receiver)
top.msg_connect(receiver, "frames", greeter, "in")
top.run()
