# SPDX-License-Identifier: GPL-3.0-or-later
"""Times the page's requests on a large history, and measures what an open page costs the gateway.

The history is the demo's, with its rows copied to other nodes and times.
"""

import argparse
import contextlib
import re
import sqlite3
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path

from command import CHIRPHOP, output_of
from gateway_soak import usage_of

NODES = 10000
BUSY_NODE = "meshtastic+!0a0b0c0d"
# The first of each view's requests is the one that it repeats.
VIEWS = {
    "live": ["history/frames?limit=1", "history/frames", "history/frames?words=absent",
             "history/frames?before=1000&limit=1000"],
    "messages": ["history/messages?limit=30", "history/messages?words=absent", "history/channels"],
    "nodes": ["nodes", "nodes?words=absent"],
    "node": [f"history/node?node={BUSY_NODE}&range=year", f"history/frames?node={BUSY_NODE}",
             f"history/frames?node={BUSY_NODE}&words=absent"],
    "map": ["history/map"]}
# Every tenth frame is a message, and every other one is the busy node's.
GROWTH = """
CREATE TEMP TABLE counts AS WITH RECURSIVE up (n) AS (SELECT 100 UNION ALL SELECT n + 1 FROM up
    WHERE n < 99 + {frames}) SELECT n, 'meshtastic !' || printf('%08x', n % {nodes}) other FROM up;
INSERT INTO frames SELECT n, unix_time_s, iif(n % 2, 'meshtastic !0a0b0c0d', other), summary, record
    FROM counts JOIN frames ON number = 1 + n % 14;
INSERT INTO messages SELECT n, unix_time_s, channel, other, addressee, text, n, copies
    FROM counts, (SELECT * FROM messages LIMIT 1) WHERE n % 10 = 0;
INSERT INTO nodes SELECT other, name, n, counter, gaps, json_set(record, '$.id', substr(other, 12))
    FROM counts, (SELECT * FROM nodes WHERE instr(record, 'latitude')) WHERE n < {nodes};
INSERT INTO links SELECT other, 'meshtastic !0a0b0c0d', 1.5, n FROM counts WHERE n < {nodes};
REPLACE INTO readings SELECT node, step_s, name, unix_time_s - step_s * (n - 99), sum, count
    FROM counts, readings WHERE node = 'meshtastic !0a0b0c0d' AND n < 800;
"""


def time_of(url: str) -> float:
    started = time.monotonic()
    with urllib.request.urlopen(url) as answer:
        answer.read()
    return time.monotonic() - started


def server_cpu_s(gateway: int) -> float:
    """The page's server is the only thread that runs at a lower priority."""
    threads = Path(f"/proc/{gateway}/task").iterdir()
    niceness = {int(each.name): int((each / "stat").read_text().rsplit(")", 1)[1].split()[16])
                for each in threads}
    server = max(niceness, key=lambda thread: niceness[thread])
    return int(Path(f"/proc/{gateway}/task/{server}/schedstat").read_text().split()[0]) / 1e9


def watch(api: str, view: str, seconds: int) -> None:
    """Asks as the page does: for the view each second, and for the waterfall five times."""
    row = -1
    for step in range(5 * seconds):
        if step % 5 == 0:
            time_of(api + "status")
            time_of(api + VIEWS[view][0])
        if view == "live":
            with urllib.request.urlopen(f"{api}waterfall?after={row}") as answer:
                row = max([row, *map(int, re.findall(rb'"index":(\d+)', answer.read()))])
            time_of(api + "frames?after=1000000")
        time.sleep(0.2)


def measure(folder: Path, frames: int, seconds: int) -> None:
    air, kept = folder / "air.sigmf-data", folder / "kept.db"
    shared = ["--plan=auto", f"--keys={folder}/air.keys", f"--history={kept}", "--quiet"]
    output_of(CHIRPHOP, "demo", air, "--protocol=auto")
    output_of(CHIRPHOP, "decode", air, *shared)
    with contextlib.closing(sqlite3.connect(kept)) as database:
        database.executescript(GROWTH.format(frames=frames, nodes=NODES))
    print(f"{frames} frames take {kept.stat().st_size / 1e6:.0f} MB")
    with subprocess.Popen([CHIRPHOP, "gateway", f"--replay={air}", "--loop", "--web=0", *shared],
                          stderr=subprocess.PIPE, text=True) as gateway:
        try:
            assert gateway.stderr
            api = next(line for line in gateway.stderr if "http://" in line).split()[-1] + "api/"
            for view, requests in VIEWS.items():
                slowest = max(time_of(api + each) for each in 5 * ["status", *requests])
                before = server_cpu_s(gateway.pid)
                watch(api, view, seconds)
                print(f"{view}: the slowest answer takes {1e3 * slowest:.0f} ms, and the server",
                      f"{(server_cpu_s(gateway.pid) - before) / seconds:.3f} s/s")
            print(f"the gateway has {usage_of(gateway.pid)[1]:.0f} MB")
        finally:
            gateway.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=1000000)
    parser.add_argument("--seconds", type=int, default=5, help="for which each view is open")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder), options.frames, options.seconds)


if __name__ == "__main__":
    main()
