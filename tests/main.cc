// SPDX-License-Identifier: GPL-3.0-or-later

// unit-tests [PART OF A FILE'S OR A TEST'S NAME]

#include "test.h"

#include <cppunit/BriefTestProgressListener.h>
#include <cppunit/TestCase.h>
#include <cppunit/TestResult.h>
#include <cppunit/ui/text/TextTestRunner.h>

#include <stdexcept>
#include <vector>

namespace gr::chirphop::test {
namespace {

using Body = void (*)();

class Case : public CppUnit::TestCase
{
public:
    Case(const std::string& name, Body body) : CppUnit::TestCase(name), body_(body) {}
    void runTest() override { body_(); }

private:
    Body body_;
};

std::vector<std::pair<std::string, Body>>& all_tests()
{
    static std::vector<std::pair<std::string, Body>> tests;
    return tests;
}

} // namespace

bool add_test(const char* file, const char* name, void (*body)())
{
    const std::string path = file;
    all_tests().emplace_back(path.substr(path.rfind("tests/") + 6) + ": " + name, body);
    return true;
}

std::string refusal_of(const std::function<void()>& action)
{
    try {
        action();
    } catch (const std::invalid_argument& error) {
        return error.what();
    }
    return "accepted";
}

} // namespace gr::chirphop::test

int main(int argc, char** argv)
{
    using namespace gr::chirphop::test;
    CppUnit::TextTestRunner runner;
    bool has_any = false;
    for (const auto& [name, body] : all_tests())
        if (argc < 2 || name.find(argv[1]) != std::string::npos) {
            runner.addTest(new Case(name, body));
            has_any = true;
        }
    CppUnit::BriefTestProgressListener names;
    runner.eventManager().addListener(&names);
    return runner.run("", false, true, false) && has_any ? 0 : 1;
}
