# SPDX-License-Identifier: GPL-3.0-or-later
set(Python_EXECUTABLE ${CHIRPHOP_PYTHON_EXECUTABLE})
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED)

# With build/python on PYTHONPATH, `from gnuradio import chirphop` works without installing.
set(package ${PROJECT_BINARY_DIR}/python/gnuradio/chirphop)
file(GLOB bindings CONFIGURE_DEPENDS bindings/*.cc)
add_unit(units bindings ${bindings})
pybind11_add_module(chirphop-native NO_EXTRAS ${units})
target_link_libraries(chirphop-native PRIVATE gnuradio-chirphop)
target_compile_options(chirphop-native PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_definitions(chirphop-native PRIVATE CHIRPHOP_VERSION="${PROJECT_VERSION}")
set_target_properties(chirphop-native PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package})

file(GLOB modules CONFIGURE_DEPENDS *.py *.pyi py.typed)
file(MAKE_DIRECTORY ${package})
foreach(module IN LISTS modules)
    configure_file(${module} ${package}/ COPYONLY)
endforeach()

set(table ${package}/_table.json)
add_custom_command(OUTPUT ${table} DEPENDS print-table COMMAND print-table > ${table})

# Type checkers cannot run the decorators that give these modules their keywords.
set(stubs arrays.pyi blocks.pyi gateway.pyi recordings.pyi simulation.pyi station.pyi)
list(TRANSFORM stubs PREPEND ${package}/)
add_custom_command(OUTPUT ${stubs} DEPENDS ../make_stubs.py ${modules} ${table}
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/../make_stubs.py ${stubs})
add_custom_target(chirphop-stubs ALL DEPENDS ${stubs})
add_dependencies(chirphop-native chirphop-stubs)

# Debian's Python looks in lib/python3/dist-packages under /usr, and in a versioned folder elsewhere.
set(CHIRPHOP_PYTHON_DIR "" CACHE STRING "Where under the prefix Python packages go")
set(python_dir ${CHIRPHOP_PYTHON_DIR})
if(NOT python_dir)
    get_filename_component(leaf ${Python_SITEARCH} NAME)
    set(python_dir lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/${leaf})
    if(CMAKE_INSTALL_PREFIX STREQUAL "/usr" AND leaf STREQUAL "dist-packages")
        set(python_dir lib/python3/dist-packages)
    endif()
endif()
file(RELATIVE_PATH to_libraries /${python_dir}/gnuradio/chirphop /${CMAKE_INSTALL_LIBDIR})
set_target_properties(chirphop-native PROPERTIES INSTALL_RPATH "$ORIGIN/${to_libraries}")
install(TARGETS chirphop-native DESTINATION ${python_dir}/gnuradio/chirphop)
install(FILES ${modules} ${stubs} ${table} DESTINATION ${python_dir}/gnuradio/chirphop)
