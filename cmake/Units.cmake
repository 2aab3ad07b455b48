# SPDX-License-Identifier: GPL-3.0-or-later
# units_for(VARIABLE SOURCE...): one translation unit for each folder of these sources.
#
# Most of a small source's time goes to the templates that its neighbours instantiate too, so this
# builds more than twice as fast. The price: the sources of a folder must not define the same
# private name twice. A unit is named after its folder, as units/lora-sync.cc.
function(units_for variable)
    set(folders "")
    foreach(source IN LISTS ARGN)
        get_filename_component(folder ${source} DIRECTORY)
        string(REPLACE "/" "-" folder "${folder}")
        if(NOT folder)
            set(folder top)
        endif()
        list(APPEND folders ${folder})
        string(APPEND includes_${folder} "#include \"${CMAKE_CURRENT_SOURCE_DIR}/${source}\"\n")
    endforeach()
    list(REMOVE_DUPLICATES folders)
    set(units "")
    foreach(folder IN LISTS folders)
        list(APPEND units ${CMAKE_CURRENT_BINARY_DIR}/units/${folder}.cc)
        file(CONFIGURE OUTPUT units/${folder}.cc CONTENT "${includes_${folder}}" @ONLY)
    endforeach()
    set(${variable} ${units} PARENT_SCOPE)
endfunction()
