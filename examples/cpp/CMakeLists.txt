# SPDX-License-Identifier: GPL-3.0-or-later
# A project of its own, which uses an installed gr-chirphop.
cmake_minimum_required(VERSION 3.18)
project(round-trip CXX)
find_package(gnuradio-chirphop REQUIRED)
add_executable(round-trip round_trip.cc)
target_link_libraries(round-trip gnuradio::gnuradio-chirphop)
