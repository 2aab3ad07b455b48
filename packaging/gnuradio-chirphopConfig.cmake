# SPDX-License-Identifier: GPL-3.0-or-later
# Gives the target gnuradio::gnuradio-chirphop.
include(CMakeFindDependencyMacro)
enable_language(C) # GNU Radio's own set-up needs it
find_dependency(Gnuradio 3.10)
include(${CMAKE_CURRENT_LIST_DIR}/chirphop-targets.cmake)
