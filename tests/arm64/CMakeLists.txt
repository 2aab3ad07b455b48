# SPDX-License-Identifier: GPL-3.0-or-later
# The modems and their unit tests alone, for scripts/test-arm64. They need no GNU Radio library.
cmake_minimum_required(VERSION 3.18)
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER ${CMAKE_SYSROOT}/usr/bin/aarch64-linux-gnu-g++-12)
set(CMAKE_CROSSCOMPILING_EMULATOR ${CMAKE_SYSROOT}/usr/bin/qemu-aarch64 -cpu cortex-a72
    -L ${CMAKE_SYSROOT}/usr/aarch64-linux-gnu
    -E LD_LIBRARY_PATH=${CMAKE_SYSROOT}/usr/lib/aarch64-linux-gnu)
set(CMAKE_BUILD_TYPE Release)
project(gr-chirphop-arm64 LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

set(top ${PROJECT_SOURCE_DIR}/../..)
include(${top}/cmake/Vectorise.cmake)
set(sources ${top}/lib/outputs/frame_text.cc ${top}/lib/survey/survey.cc)
set(tests "")
foreach(folder IN ITEMS base dsp front_end fsk lora lr_fhss modems receiver settings sfusion sim spc text)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS ${top}/lib/${folder}/*.cc)
    list(APPEND sources ${found})
endforeach()
foreach(folder IN ITEMS dsp front_end fsk lora lr_fhss sfusion spc)
    file(GLOB found CONFIGURE_DEPENDS RELATIVE ${top}/tests ${top}/tests/${folder}/*_test.cc)
    list(APPEND tests ${found})
endforeach()

add_library(modems STATIC ${sources})
target_include_directories(modems PUBLIC ${top}/include ${top}/lib)
target_compile_options(modems PRIVATE ${vectorise_options})
# Boost, Eigen, nlohmann-json and api.h need only headers, which are the same on any processor.
target_compile_options(modems PUBLIC -fopenmp-simd -Wno-psabi
    -idirafter/usr/include -idirafter/usr/include/eigen3)
target_link_libraries(modems PUBLIC fftw3f_threads fftw3f fmt volk pthread)
target_link_options(modems PUBLIC -Wl,-rpath-link,${CMAKE_SYSROOT}/usr/lib/aarch64-linux-gnu)

list(TRANSFORM tests PREPEND ${top}/tests/ OUTPUT_VARIABLE test_sources)
add_executable(unit-tests ${top}/tests/main.cc ${top}/tests/scene.cc ${test_sources})
target_include_directories(unit-tests PRIVATE ${top}/tests)
target_compile_options(unit-tests PRIVATE -O1)
target_link_libraries(unit-tests PRIVATE modems cppunit)
enable_testing()
foreach(source IN LISTS tests)
    string(REPLACE "_test.cc" "" name ${source})
    add_test(NAME ${name} COMMAND unit-tests ${source})
endforeach()
