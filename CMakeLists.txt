# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-chirphop VERSION 0.2.0 LANGUAGES CXX C)

option(CHIRPHOP_PYTHON "Build the Python bindings" ON)
option(CHIRPHOP_TESTS "Build the tests" ON)
set(CHIRPHOP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    # In its depend mode, a miss does not run the preprocessor twice.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_DEPEND=1 ${CCACHE})
endif()

add_compile_options(-Wall -Wextra -Wno-missing-field-initializers
    $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>
    $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>) # which takes a unit's sources for headers
if(CHIRPHOP_SANITIZE)
    add_compile_options(-fsanitize=${CHIRPHOP_SANITIZE} -fno-sanitize-recover=all -g1)
    add_link_options(-fsanitize=${CHIRPHOP_SANITIZE})
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Units.cmake)

add_subdirectory(lib)
add_subdirectory(apps)
add_subdirectory(grc)
add_subdirectory(docs)
if(CHIRPHOP_PYTHON)
    add_subdirectory(tools)
    add_subdirectory(python/chirphop)
endif()
add_subdirectory(packaging)
if(CHIRPHOP_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
