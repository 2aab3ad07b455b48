# SPDX-License-Identifier: GPL-3.0-or-later
set(plot_source ${PROJECT_SOURCE_DIR}/python/chirphop/plot.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${plot_source})
file(READ ${plot_source} plot_script)
configure_file(terminal/plot_script.h.in plot_script.h @ONLY)

file(GLOB sources CONFIGURE_DEPENDS *.cc options/*.cc terminal/*.cc)
add_unit(units command ${sources})
add_executable(chirphop ${units})
target_include_directories(chirphop PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(chirphop PRIVATE chirphop-plain Boost::program_options)
target_compile_definitions(chirphop PRIVATE CHIRPHOP_VERSION="${PROJECT_VERSION}")
# Nothing here is hot, and less optimisation builds faster.
target_compile_options(chirphop PRIVATE $<$<CONFIG:Release>:-O1>)
install(TARGETS chirphop)

# The radios' drivers run in this program, so the command itself loads no GNU Radio.
file(GLOB radio_sources CONFIGURE_DEPENDS radio/*.cc)
add_unit(radio_units radio ${radio_sources})
add_executable(chirphop-radio ${radio_units})
target_link_libraries(chirphop-radio PRIVATE chirphop-block-parts chirphop-plain
    gnuradio::gnuradio-soapy gnuradio::gnuradio-uhd gnuradio::gnuradio-zeromq PkgConfig::ZMQ)
target_compile_options(chirphop-radio PRIVATE $<$<CONFIG:Release>:-O1>)
install(TARGETS chirphop-radio DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/chirphop)
