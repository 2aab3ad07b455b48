# SPDX-License-Identifier: GPL-3.0-or-later
# CppUnit tests mirror lib/: one CTest test for each file.
pkg_check_modules(CPPUNIT REQUIRED IMPORTED_TARGET cppunit)
file(GLOB unit_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cc)
add_library(harnesses OBJECT fuzz/doppler.cc fuzz/harnesses.cc fuzz/payloads.cc fuzz/pdus.cc fuzz/fuzzer.cc)
target_include_directories(harnesses PUBLIC .)
target_link_libraries(harnesses PUBLIC chirphop-blocks chirphop-plain)
target_compile_options(harnesses PRIVATE $<$<CONFIG:Release>:-O1>)
if(CHIRPHOP_SANITIZE MATCHES fuzzer)
    add_executable(fuzzer $<TARGET_OBJECTS:harnesses>)
    target_link_libraries(fuzzer PRIVATE chirphop-blocks chirphop-plain -fsanitize=fuzzer)
endif()

add_library(node OBJECT ../node/chirphop_node.c)
set_target_properties(node PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)

add_executable(unit-tests main.cc scene.cc ${unit_sources})
target_link_libraries(unit-tests PRIVATE node harnesses chirphop-blocks chirphop-plain PkgConfig::CPPUNIT)
target_compile_options(unit-tests PRIVATE $<$<CONFIG:Release>:-O1>)
set_source_files_properties(fuzz/seeds_test.cc protocols/keys_test.cc PROPERTIES
    COMPILE_DEFINITIONS TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
foreach(source IN LISTS unit_sources)
    string(REPLACE "_test.cc" "" name ${source})
    add_test(NAME ${name} COMMAND unit-tests ${source})
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: ")
endforeach()

# A user's program sees only what the shared library exports.
add_executable(released-api main.cc promises/released_api.cc)
target_include_directories(released-api PRIVATE .)
target_link_libraries(released-api PRIVATE gnuradio-chirphop PkgConfig::CPPUNIT)
target_compile_options(released-api PRIVATE $<$<CONFIG:Release>:-O0>)
add_test(NAME promises/released_api COMMAND released-api)

# The C++ example is built against an installation by a test; this only gives it to the linters.
add_library(cpp-example OBJECT EXCLUDE_FROM_ALL ../examples/cpp/round_trip.cc)
target_link_libraries(cpp-example PRIVATE gnuradio-chirphop)

pkg_check_modules(SOAPY REQUIRED IMPORTED_TARGET SoapySDR)
add_library(mock-radio MODULE mock_radio.cc)
target_link_libraries(mock-radio PRIVATE PkgConfig::SOAPY)
set_target_properties(mock-radio PROPERTIES LIBRARY_OUTPUT_DIRECTORY soapy)

# Python must start with a sanitizer's runtime to load the bindings. It frees little at its exit, so
# only the C++ tests look for leaks.
if(CHIRPHOP_SANITIZE MATCHES "^(a)ddress|^(t)hread" AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=lib${CMAKE_MATCH_1}${CMAKE_MATCH_2}san.so
        OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
    set(sanitized "LD_PRELOAD=${runtime}:libstdc++.so.6;ASAN_OPTIONS=detect_leaks=0")
endif()

# Python tests use the product as people do: the command, the arrays, flowgraphs and Companion.
if(CHIRPHOP_PYTHON)
    file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.py)
    foreach(source IN LISTS python_tests)
        string(REPLACE "_test.py" "" name ${source})
        add_test(NAME ${name} COMMAND ${CHIRPHOP_PYTHON_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${source})
        set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600 ENVIRONMENT
            "PYTHONPATH=${PROJECT_BINARY_DIR}/python:${CMAKE_CURRENT_SOURCE_DIR};CHIRPHOP_BUILD=${PROJECT_BINARY_DIR};${sanitized}")
    endforeach()
endif()
