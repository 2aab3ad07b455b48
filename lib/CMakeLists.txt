# SPDX-License-Identifier: GPL-3.0-or-later
# The modems: plain C++, with no GNU Radio in them.
file(GLOB_RECURSE modem_sources CONFIGURE_DEPENDS core/*.cc dsp/*.cc front_end/*.cc lora/*.cc lr_fhss/*.cc
    sfusion/*.cc spc/*.cc)
add_library(chirphop-modems OBJECT ${modem_sources})
target_include_directories(chirphop-modems PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_link_libraries(chirphop-modems
    PUBLIC Boost::headers fmt::fmt Threads::Threads Volk::volk PkgConfig::FFTW ${FFTW_THREADS}
    PRIVATE Eigen3::Eigen)
# These let loops vectorise. Unlike -ffast-math, they keep NaN and the order of sums.
target_compile_options(chirphop-modems PRIVATE -fopenmp-simd -fno-math-errno -fno-trapping-math
    $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range -fno-semantic-interposition>)

# The modems with files, networks and simulation round them, for the command and the tests.
file(GLOB tool_sources CONFIGURE_DEPENDS text/*.cc recordings/*.cc plans/*.cc outputs/*.cc
    servers/*.cc gateway/*.cc sim/*.cc)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS plans/builtin.plan)
file(READ plans/builtin.plan builtin_plans)
configure_file(plans/builtin_plans.h.in builtin_plans.h @ONLY)
add_library(chirphop-tools STATIC ${tool_sources})
target_link_libraries(chirphop-tools
    PUBLIC chirphop-modems nlohmann_json::nlohmann_json
    PRIVATE PkgConfig::SNDFILE PkgConfig::MOSQUITTO)
target_include_directories(chirphop-tools PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# The library that is installed: the modems, and the GNU Radio blocks round them.
file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
add_library(gnuradio-chirphop SHARED ${block_sources})
target_include_directories(gnuradio-chirphop PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gnuradio-chirphop
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:chirphop-modems> $<BUILD_INTERFACE:chirphop-tools>)
target_compile_features(gnuradio-chirphop PUBLIC cxx_std_17)
target_compile_options(gnuradio-chirphop PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(gnuradio-chirphop PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
install(TARGETS gnuradio-chirphop EXPORT chirphop-targets)
install(FILES plans/builtin.plan DESTINATION ${CMAKE_INSTALL_DATADIR}/chirphop)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
