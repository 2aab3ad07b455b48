// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cppunit/TestAssert.h>

#include <functional>
#include <string>

namespace gr::chirphop::test {

/// Adds a CppUnit test case to the suite of its file.
bool add_test(const char* file, const char* name, void (*body)());

/// The message of the std::invalid_argument that `action` throws, or "accepted".
std::string refusal_of(const std::function<void()>& action);

} // namespace gr::chirphop::test

#define TEST(name)                                                                                 \
    void name();                                                                                   \
    const bool name##_is_added = ::gr::chirphop::test::add_test(__FILE__, #name, name);            \
    void name()

#define CHECK CPPUNIT_ASSERT
#define CHECK_EQUAL(expected, actual)                                                              \
    CPPUNIT_ASSERT_EQUAL(static_cast<std::decay_t<decltype(actual)>>(expected), actual)
#define CHECK_NEAR CPPUNIT_ASSERT_DOUBLES_EQUAL

/// The statement must be refused, in a message that holds these words.
#define CHECK_REFUSED(words, ...)                                                                  \
    do {                                                                                           \
        const std::string message = ::gr::chirphop::test::refusal_of([&] { __VA_ARGS__; });        \
        CPPUNIT_ASSERT_MESSAGE(message, message.find(words) != std::string::npos);                 \
    } while (false)
