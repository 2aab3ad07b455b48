# The modems: plain C++, with no GNU Radio in them.
file(GLOB modem_sources CONFIGURE_DEPENDS frame.cc dsp/*.cc lora/*.cc)
add_library(chirphop-modems OBJECT ${modem_sources})
target_include_directories(chirphop-modems PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_link_libraries(chirphop-modems
    PUBLIC Boost::headers fmt::fmt Threads::Threads Volk::volk PkgConfig::FFTW ${FFTW_THREADS}
    PRIVATE Eigen3::Eigen)
# These let loops vectorise. Unlike -ffast-math, they keep NaN and the order of sums.
target_compile_options(chirphop-modems PRIVATE -fopenmp-simd -fno-math-errno -fno-trapping-math
    $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range -fno-semantic-interposition>)

# The modems with files, networks and simulation round them, for the command and the tests.
file(GLOB tool_sources CONFIGURE_DEPENDS io/*.cc sim/*.cc)
add_library(chirphop-tools STATIC ${tool_sources})
target_link_libraries(chirphop-tools
    PUBLIC chirphop-modems nlohmann_json::nlohmann_json
    PRIVATE PkgConfig::SNDFILE)
