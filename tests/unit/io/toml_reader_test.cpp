#include <cmath>
#include <random>

#include "io/number.h"
#include "io/toml.h"
#include "io/toml_writer.h"
#include "support/run.h"

namespace trammel::io {
namespace {

TEST(Toml, WhatIsWrittenReadsBackExactly) {
  std::mt19937_64 random(1);
  std::vector<double> values{0, 1e22, 3};
  while (values.size() < 500) {
    values.push_back(std::ldexp(std::normal_distribution()(random), static_cast<int>(random() % 200) - 100));
  }
  const std::string name = "a \"b\" \\ # \u00FC";
  const Toml read =
      Toml::parse(TomlWriter("sample").text("name", name).numbers("values", values).str(), "a.toml");
  read.require_model("sample");
  EXPECT_EQ(read.text("name"), name);
  EXPECT_EQ(read.numbers("values"), values);
}

TEST(Toml, NamesTheLineAndTheCause) {
  std::string deep = "format = 1\nk";
  for (int i = 0; i < 100'000; ++i) {
    deep += ".k";
  }
  for (const auto& [text, message] :
       {std::pair<std::string, std::string>{"x = 1", "lacks the line"},
        {"\r\nformat = 2", "a.toml:2: this file has format 2"},
        {"format = 1\nkind = \"probe\"", "a.toml:2: this file is of the kind \"probe\""},
        {"format = 1\nx = nan", "a.toml:2: \"x\" must be a finite number"},
        {"format = 1\nx = 1,5", "a.toml:2: this is not valid TOML"},
        {"format = 1\n\ny = 1", "a.toml:3: the key \"y\" is unknown"},
        {deep + " = 1", "a.toml:2: a key has too many parts"}}) {
    const auto read = [&source = text] {
      const Toml file = Toml::parse(source, "a.toml");
      file.require_model("sample");
      file.allow_only({"format", "kind", "x"});
      static_cast<void>(file.number("x"));
    };
    EXPECT_TRUE(test::contains(test::error_from(read), message));
  }
}

TEST(Number, PrintsNoMinusZeroAndReadsOnlyWholeNumbers) {
  EXPECT_EQ(fixed(-0.0004, 3), "0.000");
  EXPECT_EQ(trimmed(100, 3), "100");
  EXPECT_EQ(trimmed(-1.2504, 3), "-1.25");
  EXPECT_EQ(parse_number(" +.5\u00A0"), 0.5);
  for (const char* text : {"", "1x", "+-1", "inf", "0x10", "1e999", "1,5"}) {
    EXPECT_EQ(parse_number(text), std::nullopt) << text;
  }
}

}  // namespace
}  // namespace trammel::io
