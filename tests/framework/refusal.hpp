// Expecting an error, by the words that its message must have.
#pragma once

#include <gtest/gtest.h>

#include <initializer_list>
#include <stdexcept>
#include <string>

template <class Action>
::testing::AssertionResult refuses(Action action, std::initializer_list<std::string> phrases) {
  try {
    action();
  } catch (const std::runtime_error& error) {
    const std::string message = error.what();
    for (const std::string& phrase : phrases) {
      if (message.find(phrase) == std::string::npos)
        return ::testing::AssertionFailure() << "no '" << phrase << "' in: " << message;
    }
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure() << "it was accepted";
}
