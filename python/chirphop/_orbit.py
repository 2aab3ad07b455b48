# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints a satellite's place each second: `_orbit.py UNIX_TIME SECONDS < two lines of elements`.

A line has its position in km and its velocity in km/s, in SGP4's own frame, which is TEME.
The library carries this file inside it, so it imports nothing from the package.
"""

import sys

DAY_S = 86400
UNIX_EPOCH_JULIAN_DAY = 2440587.5


def main() -> None:
    try:
        from sgp4.api import SGP4_ERRORS, Satrec
    except ImportError:
        sys.exit(f"{sys.executable} needs the library sgp4: install python3-sgp4")
    satellite = Satrec.twoline2rv(*sys.stdin.read().splitlines())
    start, seconds = map(int, sys.argv[1:])
    for time in range(start, start + seconds):
        day, second = divmod(time, DAY_S)
        error, position, velocity = satellite.sgp4(UNIX_EPOCH_JULIAN_DAY + day, second / DAY_S)
        if error:
            sys.exit(f"{SGP4_ERRORS[error]}: give elements from nearer that time")
        print(*position, *velocity)


if __name__ == "__main__":
    main()
