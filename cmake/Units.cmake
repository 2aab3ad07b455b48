# SPDX-License-Identifier: GPL-3.0-or-later
# Most of a small source's time goes to the templates that its neighbours instantiate too, so
# compiling them as one translation unit builds more than twice as fast. The price: the sources of a
# unit must not define the same private name twice.

# add_unit(LIST NAME SOURCE...): writes units/NAME.cc, which includes the sources, and lists it.
function(add_unit list name)
    list(TRANSFORM ARGN REPLACE "(.+)" "#include \"\\1\"\n" OUTPUT_VARIABLE lines)
    string(CONCAT text ${lines})
    file(CONFIGURE OUTPUT units/${name}.cc CONTENT "${text}" @ONLY)
    set(${list} ${${list}} ${CMAKE_CURRENT_BINARY_DIR}/units/${name}.cc PARENT_SCOPE)
endfunction()
