# SPDX-License-Identifier: GPL-3.0-or-later
add_executable(print-table print_table.cc)
target_link_libraries(print-table PRIVATE chirphop-plain)
target_compile_options(print-table PRIVATE $<$<CONFIG:Release>:-O0>)
