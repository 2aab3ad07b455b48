# CppUnit tests mirror lib/: one CTest test for each file.
pkg_check_modules(CPPUNIT REQUIRED IMPORTED_TARGET cppunit)
file(GLOB unit_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cc)
add_executable(unit-tests main.cc scene.cc ${unit_sources})
target_include_directories(unit-tests PRIVATE .)
target_link_libraries(unit-tests PRIVATE chirphop-tools PkgConfig::CPPUNIT)
target_compile_options(unit-tests PRIVATE $<$<CONFIG:Release>:-O1>)
foreach(source IN LISTS unit_sources)
    string(REPLACE "_test.cc" "" name ${source})
    add_test(NAME ${name} COMMAND unit-tests ${source})
endforeach()

# Python tests use the product as people do: the command, the arrays, flowgraphs and Companion.
if(CHIRPHOP_PYTHON)
    file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.py)
    foreach(source IN LISTS python_tests)
        string(REPLACE "_test.py" "" name ${source})
        add_test(NAME ${name} COMMAND ${CHIRPHOP_PYTHON_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${source})
        set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600 ENVIRONMENT
            "PYTHONPATH=${PROJECT_BINARY_DIR}/python:${CMAKE_CURRENT_SOURCE_DIR};CHIRPHOP_BUILD=${PROJECT_BINARY_DIR}")
    endforeach()
endif()
