# SPDX-License-Identifier: GPL-3.0-or-later
# GNU Radio's own Python set-up would choose an interpreter and install paths for us.
set(ENABLE_PYTHON OFF)
set(ENABLE_TESTING OFF CACHE BOOL "GNU Radio's Boost.Test support, which is not used")
cmake_policy(SET CMP0077 NEW)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS soapy uhd zeromq)

find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(Eigen3 3.3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_path(PROTOZERO_INCLUDE_DIR protozero/pbf_reader.hpp REQUIRED)
find_package(SQLite3 3.38 REQUIRED)
find_package(Threads REQUIRED)
find_package(Volk REQUIRED)
find_path(LEAFLET_DIR leaflet.min.js PATH_SUFFIXES share/javascript/leaflet REQUIRED)

find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)
pkg_check_modules(SNDFILE REQUIRED IMPORTED_TARGET sndfile)
pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET libarchive)
pkg_check_modules(MOSQUITTO REQUIRED IMPORTED_TARGET libmosquitto)
pkg_check_modules(ZMQ REQUIRED IMPORTED_TARGET libzmq)
find_library(FFTW_THREADS fftw3f_threads HINTS ${FFTW_LIBRARY_DIRS} REQUIRED)

# GNU Radio's modules belong to one interpreter, which need not be the first on PATH.
if(NOT CHIRPHOP_PYTHON_EXECUTABLE)
    string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin:/usr/local/bin")
    foreach(folder IN LISTS folders)
        execute_process(COMMAND ${folder}/python3 -c "from gnuradio import gr"
                        RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
        if(NOT failed)
            set(CHIRPHOP_PYTHON_EXECUTABLE ${folder}/python3
                CACHE FILEPATH "The Python that can import gnuradio")
            break()
        endif()
    endforeach()
endif()
if(CHIRPHOP_PYTHON AND NOT CHIRPHOP_PYTHON_EXECUTABLE)
    message(FATAL_ERROR "No python3 can import gnuradio: install GNU Radio, name the interpreter "
                        "with -DCHIRPHOP_PYTHON_EXECUTABLE=..., or pass -DCHIRPHOP_PYTHON=OFF")
endif()
