// The farm's protocol, in its plain form: see docs/adapters.md.
#pragma once

#include <array>
#include <chrono>
#include <cstdio>
#include <iostream>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <string>
#include <unistd.h>

using nlohmann::json;

// Thrown from any depth when the kernel says that it cannot.
struct Refusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Stopwatch {
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

  double ms() const { return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count(); }
};

// Answers cases until the input ends. `greeting` asks for the plain form, and says what the kernel supports.
template <class Answer>
int serve(const json& greeting, Answer answer) {
  // Whatever the kernel prints goes to the log, and never among the answers.
  FILE* answers = fdopen(dup(STDOUT_FILENO), "w");
  dup2(STDERR_FILENO, STDOUT_FILENO);
  for (std::string line; std::getline(std::cin, line);) {
    const json question = json::parse(line);
    json reply = greeting;
    try {
      if (question.contains("steps")) reply = answer(question);
    } catch (const Refusal& refusal) {
      reply = {{"status", "refused"}, {"reason", refusal.what()}};
    }
    std::fprintf(answers, "%s\n", reply.dump(-1, ' ', false, json::error_handler_t::replace).c_str());
    std::fflush(answers);
  }
  return 0;
}
