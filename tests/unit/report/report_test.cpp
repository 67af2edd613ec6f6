#include <cmath>

#include "report/plots.h"
#include "support/run.h"

namespace trammel::report {
namespace {

std::string all_plots(const std::string& text, const std::vector<double>& values) {
  const Series series{text, values, values};
  ColouredPath path{text, text, text, {}, {text}};
  ArrowField field{text};
  BarChart bars{text, text};
  for (const double value : values) {
    path.marks.push_back({value, value, value, 0, value});
    field.arrows.push_back({{value, 0, 0}, {0, value, 0}});
    bars.bars.push_back({text, value});
  }
  Page page(text, text);
  page.heading(text).paragraph(text).warnings({text}).key_figures({{text, text}}).table({text}, {{text}});
  page.figures(
      {draw(Plot{text, text, text, {series}, {{text, 1}}}), draw(Plot{.series = {series}, .log_y = true}),
       draw(PolarPlot{text, text, {series}}), draw(HeatMap{text, text, text, {}, {}, {values}, {text}}),
       draw(path), draw(field), draw(bars)},
      text);
  return page.html();
}

TEST(Report, UsersTextStaysText) {
  const std::string html = all_plots("\"><script>", {1, 2});
  EXPECT_EQ(html.find("<script"), std::string::npos);
  EXPECT_TRUE(test::contains(html, "&quot;&gt;&lt;script&gt;"));
}

TEST(Report, OddValuesDrawNoNonsense) {
  for (const std::vector<double>& values :
       {std::vector<double>{}, {0}, {5, 5}, {1, NAN, INFINITY, 2}, {-1e30, 1e-30}}) {
    const std::string html = all_plots("x", values);
    EXPECT_EQ(html.find("nan"), std::string::npos) << values.size();
    EXPECT_EQ(html.find("inf"), std::string::npos) << values.size();
  }
}

TEST(Report, ThinningKeepsAPeak) {
  Series series;
  for (int i = 0; i < 100'000; ++i) {
    series.x.push_back(i);
    series.y.push_back(i == 54'321 ? 1 : 0);
  }
  const std::string markup = draw(Plot{.series = {series}, .y_range = Range{0, 1}}).markup;
  EXPECT_LT(markup.size(), 50'000U);
  EXPECT_TRUE(test::contains(markup.substr(markup.rfind("<path")), " 28L"));  // the top of the axes
}

}  // namespace
}  // namespace trammel::report
