#include "support/fuzz.h"

#include <array>
#include <cstdlib>
#include <random>

#include "io/error.h"
#include "io/number.h"

namespace trammel::test {
namespace {

long long fuzz_setting(const char* name, long long otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : io::parse_integer(text).value_or(otherwise);
}

void mutate(std::string& text, const std::string& other, std::mt19937_64& random) {
  constexpr std::array tokens{"nan",  "inf", "-",  "1e308", "1e-320", "99999999999999999999",
                              "0",    "-1",  ".",  ",",     ";",      "\"",
                              "(",    ")",   "[",  "]",     "=",      "#",
                              "$",    "\n",  "\r", "\t",    " ",      "\xFF",
                              "\xC3", "\\"};
  const auto below = [&](std::size_t limit) { return static_cast<std::size_t>(random() % limit); };
  const std::size_t at = below(text.size() + 1);
  const std::size_t length = 1 + below(below(4) == 0 ? 60 : 4);
  switch (below(7)) {
    case 0:
      text.erase(at, length);
      break;
    case 1:
      text.insert(at, other.substr(below(other.size() + 1), length));
      break;
    case 2:
      text.replace(at, 1, 1, static_cast<char>(below(256)));
      break;
    case 3:
      text.resize(below(3) == 0 ? at : text.size());
      break;
    case 4:
      text.insert(at, tokens[below(tokens.size())]);
      break;
    default:  // a whole number, which keeps the syntax and so reaches deeper
      if (const std::size_t start = text.find_first_of("0123456789", at); start != std::string::npos) {
        text.replace(start, text.find_first_not_of("0123456789.", start) - start,
                     below(2) == 0 ? tokens[below(8)] : std::to_string(below(1000)));
      }
  }
}

}  // namespace

testing::AssertionResult survives_fuzzing(const std::vector<std::string>& samples,
                                          const std::function<void(const std::string&)>& parse, int rounds) {
  std::mt19937_64 random(static_cast<std::uint64_t>(fuzz_setting("TRAMMEL_FUZZ_SEED", 1)));
  const long long total = fuzz_setting("TRAMMEL_FUZZ_ROUNDS", rounds);
  long long refused = 0;
  for (long long round = 0; round < total; ++round) {
    std::string text = samples[random() % samples.size()];
    for (auto edits = 1 + random() % 3; edits > 0; --edits) {
      mutate(text, samples[random() % samples.size()], random);
    }
    try {
      parse(text);
    } catch (const io::Error&) {
      ++refused;
    } catch (const std::exception& error) {
      return testing::AssertionFailure()
             << "round " << round << " threw \"" << error.what() << "\" for " << testing::PrintToString(text);
    }
  }
  return testing::AssertionResult(refused > 0 && refused < total)
         << refused << " of " << total << " were refused";
}

}  // namespace trammel::test
