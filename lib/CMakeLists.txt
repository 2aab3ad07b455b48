# SPDX-License-Identifier: GPL-3.0-or-later
# All but the blocks: plain C++, with no GNU Radio in it. A new folder needs no line here.
file(GLOB_RECURSE plain_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
# The kernels compile the same headers for several processors, and the sample formats are the only
# hot code of their folder.
file(GLOB lone_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
    dsp/simd/*.cc recordings/sample_format.cc)
list(REMOVE_ITEM plain_sources ${lone_sources})
list(FILTER plain_sources EXCLUDE REGEX "^blocks/")
units_for(plain_units ${plain_sources})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS plans/builtin.plan)
file(READ plans/builtin.plan builtin_plans)
configure_file(plans/builtin_plans.h.in builtin_plans.h @ONLY)
file(GLOB page_paths CONFIGURE_DEPENDS web/page/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_paths})
foreach(path IN LISTS page_paths)
    get_filename_component(name ${path} NAME)
    file(READ ${path} text)
    string(APPEND page_files "{\"/${name}\", R\"page(${text})page\"},\n")
endforeach()
configure_file(web/page_files.h.in page_files.h @ONLY)
add_library(chirphop-plain OBJECT ${plain_units} ${lone_sources})
target_include_directories(chirphop-plain
    PUBLIC ${PROJECT_SOURCE_DIR}/include . PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# api.h takes two macros from GNU Radio's headers.
target_include_directories(chirphop-plain SYSTEM PUBLIC
    $<TARGET_PROPERTY:gnuradio::gnuradio-runtime,INTERFACE_INCLUDE_DIRECTORIES> ${PROTOZERO_INCLUDE_DIR})
target_link_libraries(chirphop-plain
    PUBLIC Boost::headers fmt::fmt nlohmann_json::nlohmann_json Threads::Threads Volk::volk
        PkgConfig::FFTW ${FFTW_THREADS} PkgConfig::SNDFILE PkgConfig::ARCHIVE PkgConfig::MOSQUITTO
        OpenSSL::Crypto OpenSSL::SSL
    PRIVATE Eigen3::Eigen ${CMAKE_DL_LIBS})
# The command and the library each find chirphop-radio from their own place.
file(RELATIVE_PATH bin_to_libexec /${CMAKE_INSTALL_BINDIR} /${CMAKE_INSTALL_LIBEXECDIR}/chirphop)
file(RELATIVE_PATH lib_to_libexec /${CMAKE_INSTALL_LIBDIR} /${CMAKE_INSTALL_LIBEXECDIR}/chirphop)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/units/gateway.cc PROPERTIES COMPILE_DEFINITIONS
    "CHIRPHOP_BIN_TO_LIBEXEC=\"${bin_to_libexec}\";CHIRPHOP_LIB_TO_LIBEXEC=\"${lib_to_libexec}\"")
include(${PROJECT_SOURCE_DIR}/cmake/Vectorise.cmake)
target_compile_options(chirphop-plain PRIVATE ${vectorise_options}
    INTERFACE -fopenmp-simd) # for the loops in its headers
# Nothing in these is hot, and less optimisation builds faster.
set(cold_units ${plain_units})
list(FILTER cold_units INCLUDE REGEX
    "/(experiments|gateway|modems|outputs|plans|protocols|recordings|servers|settings|survey|text|web)[^/]*$")
set_source_files_properties(${cold_units} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

file(GLOB block_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} blocks/*.cc)
units_for(block_units ${block_sources})
add_library(chirphop-blocks OBJECT ${block_units})
target_link_libraries(chirphop-blocks PUBLIC chirphop-plain gnuradio::gnuradio-runtime)
target_compile_options(chirphop-blocks PRIVATE $<$<CONFIG:Release>:-O1>)

set_target_properties(chirphop-plain chirphop-blocks PROPERTIES
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
    COMPILE_DEFINITIONS gnuradio_chirphop_EXPORTS)

# The library that is installed. It exports what include/ declares, and nothing else.
add_library(gnuradio-chirphop SHARED)
target_include_directories(gnuradio-chirphop PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gnuradio-chirphop
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:chirphop-plain> $<BUILD_INTERFACE:chirphop-blocks>)
target_compile_features(gnuradio-chirphop PUBLIC cxx_std_17)
set_target_properties(gnuradio-chirphop PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
install(TARGETS gnuradio-chirphop EXPORT chirphop-targets)
install(FILES plans/builtin.plan DESTINATION ${CMAKE_INSTALL_DATADIR}/chirphop)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
