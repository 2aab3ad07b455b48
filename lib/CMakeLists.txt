# SPDX-License-Identifier: GPL-3.0-or-later
# All but the blocks: plain C++, with no GNU Radio in it. A new folder needs no line here.
file(GLOB_RECURSE plain_sources CONFIGURE_DEPENDS *.cc)
list(FILTER plain_sources EXCLUDE REGEX "/lib/blocks/[^/]*$")
# The kernels compile the same headers for several processors, and the sample formats are the only
# hot code of their folder.
file(GLOB lone_sources CONFIGURE_DEPENDS dsp/simd/*.cc recordings/sample_format.cc)
list(REMOVE_ITEM plain_sources ${lone_sources})

# Each folder is one unit. Nothing in these is hot, so they take in their subfolders too, and are
# optimised less.
set(cold base doppler experiments gateway history hosts inspect modems outputs plans protocols recordings servers settings survey system text web)
foreach(source IN LISTS plain_sources)
    file(RELATIVE_PATH path ${CMAKE_CURRENT_SOURCE_DIR} ${source})
    string(REGEX MATCH "^[^/]+" unit ${path})
    if(NOT unit IN_LIST cold)
        get_filename_component(unit ${path} DIRECTORY)
        string(REPLACE "/" "-" unit ${unit})
    endif()
    list(APPEND unit_names ${unit})
    list(APPEND sources_of_${unit} ${source})
endforeach()
list(REMOVE_DUPLICATES unit_names)
foreach(unit IN LISTS unit_names)
    add_unit(plain_units ${unit} ${sources_of_${unit}})
endforeach()
list(TRANSFORM cold REPLACE "(.+)" "${CMAKE_CURRENT_BINARY_DIR}/units/\\1.cc" OUTPUT_VARIABLE cold_units)
set_source_files_properties(${cold_units} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS plans/builtin.plan plans/regions.plan)
file(READ plans/builtin.plan builtin_plans)
file(READ plans/regions.plan builtin_regions)
configure_file(plans/builtin_plans.h.in builtin_plans.h @ONLY)
set(orbit_source ${PROJECT_SOURCE_DIR}/python/chirphop/_orbit.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${orbit_source})
file(READ ${orbit_source} orbit_script)
configure_file(doppler/orbit_script.h.in orbit_script.h @ONLY)
file(GLOB page_paths CONFIGURE_DEPENDS web/page/*)
list(APPEND page_paths ${LEAFLET_DIR}/leaflet.min.js ${LEAFLET_DIR}/leaflet.css)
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
        OpenSSL::Crypto OpenSSL::SSL SQLite::SQLite3
    PRIVATE Eigen3::Eigen ${CMAKE_DL_LIBS})
# The command and the library each find chirphop-radio from their own place.
file(RELATIVE_PATH bin_to_libexec /${CMAKE_INSTALL_BINDIR} /${CMAKE_INSTALL_LIBEXECDIR}/chirphop)
file(RELATIVE_PATH lib_to_libexec /${CMAKE_INSTALL_LIBDIR} /${CMAKE_INSTALL_LIBEXECDIR}/chirphop)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/units/gateway.cc PROPERTIES COMPILE_DEFINITIONS
    "CHIRPHOP_BIN_TO_LIBEXEC=\"${bin_to_libexec}\";CHIRPHOP_LIB_TO_LIBEXEC=\"${lib_to_libexec}\"")
set(python_program python3)
if(CHIRPHOP_PYTHON_EXECUTABLE)
    set(python_program ${CHIRPHOP_PYTHON_EXECUTABLE})
endif()
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/units/system.cc PROPERTIES COMPILE_DEFINITIONS
    "CHIRPHOP_PYTHON_PROGRAM=\"${python_program}\"")
include(${PROJECT_SOURCE_DIR}/cmake/Vectorise.cmake)
target_compile_options(chirphop-plain PRIVATE ${vectorise_options}
    INTERFACE -fopenmp-simd) # for the loops in its headers

# chirphop-radio needs only the blocks' shared parts.
file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
file(GLOB part_sources blocks/burst_source.cc blocks/live_settings.cc blocks/message_block.cc blocks/pdu.cc)
list(REMOVE_ITEM block_sources ${part_sources})
add_unit(part_units block-parts ${part_sources})
add_unit(block_units blocks ${block_sources})
add_library(chirphop-block-parts OBJECT ${part_units})
add_library(chirphop-blocks OBJECT ${block_units})
target_sources(chirphop-blocks INTERFACE $<TARGET_OBJECTS:chirphop-block-parts>)
foreach(target IN ITEMS chirphop-block-parts chirphop-blocks)
    target_link_libraries(${target} PUBLIC chirphop-plain gnuradio::gnuradio-runtime)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

set_target_properties(chirphop-plain chirphop-block-parts chirphop-blocks PROPERTIES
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
install(FILES plans/builtin.plan plans/regions.plan DESTINATION ${CMAKE_INSTALL_DATADIR}/chirphop)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
