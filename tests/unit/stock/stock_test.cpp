#include "stock/stock.h"

#include <gtest/gtest.h>

#include <numbers>

#include "io/file.h"
#include "stock/saved.h"
#include "stock/stl.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::stock {
namespace {

using test::contains;
using test::error_from;

std::string binary_stl(const Mesh& mesh) {
  std::string bytes = "solid, though binary";
  bytes.resize(80);
  const auto append = [&](auto value) { bytes.append(reinterpret_cast<const char*>(&value), sizeof value); };
  append(static_cast<std::uint32_t>(mesh.triangles.size()));
  for (const auto& triangle : mesh.triangles) {
    bytes.append(12, '\0');
    for (const Vec3& corner : triangle) {
      append(std::array{static_cast<float>(corner.x), static_cast<float>(corner.y),
                        static_cast<float>(corner.z)});
    }
    bytes.append(2, '\0');
  }
  return bytes;
}

TEST(Stock, BoxesAndCylindersHaveTheirVolumes) {
  EXPECT_NEAR(ZMap(parse_stock("10,10.05,0,0,0,-2"), 0.1).volume(), 201, 0.2);
  EXPECT_NEAR(ZMap(parse_stock("cylinder:1,2,1,-0.1,0", 20), 0.1).volume(), 200 * std::numbers::pi, 1);
}

TEST(Stock, BadStockIsRefusedWithTheCause) {
  EXPECT_TRUE(contains(error_from([] { parse_stock("0,0,0,10,10"); }), "six numbers"));
  EXPECT_TRUE(contains(error_from([] { parse_stock("0,0,0,10,10,0"); }), "no size along Z"));
  EXPECT_TRUE(contains(error_from([] { parse_stock("0,0,0,10,1e30,5"); }), "units"));
  EXPECT_TRUE(contains(error_from([] { parse_stock("cylinder:0,0,-5,0,1"); }), "no size along X"));
}

TEST(Stock, TextAndBinaryStlGiveThePyramidsVolume) {
  const Stock text = parse_stock(test::sample_path("pyramid.stl").string());
  EXPECT_NEAR(ZMap(text, 0.1).volume(), 20 * 20 * 9 / 3.0, 1);
  const std::string bytes = binary_stl(std::get<Mesh>(text));
  EXPECT_NEAR(ZMap(parse_stl(bytes, "x.stl", 2), 0.2).volume(), 8 * 20 * 20 * 9 / 3.0, 8);
  EXPECT_TRUE(contains(error_from([&] { parse_stl(bytes.substr(0, bytes.size() - 10), "x.stl"); }), "x.stl"));
}

TEST(Stock, ACutOffOrMistypedStlNamesItsLine) {
  const std::string text = test::contents(test::sample_path("pyramid.stl"));
  EXPECT_TRUE(contains(error_from([&] { parse_stl(text.substr(0, text.size() / 2), "x.stl"); }), "x.stl:"));
  EXPECT_TRUE(contains(error_from([] { parse_stl("solid\nfacet\nvertex 1 2 x\n", "x.stl"); }), "x.stl:3"));
}

TEST(Stock, SavedStockComesBackExactlyAndDamageIsSeen) {
  ZMap map(Box{{-1, 0, -3}, {7.3, 5, 0}}, 0.13);
  map.cut({Shape::ball, 3}, std::vector<Stroke>{{{0, 1, -1}, {6, 4, -2}}});
  std::string bytes = saved_bytes(map);
  const io::TempDir folder;
  const Stock stock = parse_stock(folder.write("left.stock", bytes).string());
  EXPECT_EQ(ZMap(stock, default_grid(stock, 1)).tiles().heights, map.tiles().heights);
  EXPECT_NEAR(ZMap(stock, 0.05).volume(), map.volume(), 0.01 * map.volume());
  bytes[bytes.size() / 2] ^= 1;
  EXPECT_TRUE(contains(error_from([&] { parse_saved(bytes, "left.stock"); }), "damaged"));
}

TEST(Stock, TheSampleOfSavedStockOpens) {
  const ZMap map(parse_stock(test::sample_path("slotted.stock").string()), 0.5);
  EXPECT_EQ(map.height(10, 5), -2);
  EXPECT_EQ(map.height(10, 0.5), 0);
}

TEST(Stock, ReadersSurviveFuzzing) {
  const std::string stl = test::contents(test::sample_path("pyramid.stl"));
  EXPECT_TRUE(test::survives_fuzzing({stl, binary_stl(parse_stl(stl, "x"))},
                                     [](const std::string& text) { parse_stl(text, "x"); }));
  EXPECT_TRUE(test::survives_fuzzing({test::contents(test::sample_path("slotted.stock"))},
                                     [](const std::string& text) { parse_saved(text, "x"); }));
  EXPECT_TRUE(test::survives_fuzzing({"1:bull:6:1", "22:v:10:90"},
                                     [](const std::string& text) { parse_cutter(text); }));
}

}  // namespace
}  // namespace trammel::stock
