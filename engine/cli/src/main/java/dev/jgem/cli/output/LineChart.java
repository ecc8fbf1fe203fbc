package dev.jgem.cli.output;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A line chart, drawn as inline SVG that takes its colours from the page. */
record LineChart(Axis x, Axis y, Map<String, List<Point>> lines) {
  private static final int LEFT = 64;
  private static final int RIGHT = 700;
  private static final int TOP = 34;
  private static final int BOTTOM = 300;

  /**
   * A data point.
   *
   * @param label the text of its tooltip
   * @param caption the text that stands beside it, or an empty string
   */
  record Point(double x, double y, String label, String caption) {}

  /** An axis that runs from its first tick to its last. */
  record Axis(String title, List<Double> ticks, boolean logarithmic) {
    private static final double[] STEPS = {1, 2, 5};

    static Axis linear(String title, double low, double high) {
      double step = roundNumber(positionAtLeast(Math.max(high - low, 0.01) / 6));
      long first = (long) Math.floor(low / step + 1e-9);
      long last = (long) Math.ceil(high / step - 1e-9);
      return new Axis(
          title,
          LongStream.rangeClosed(Math.min(first, last - 1), last).mapToObj(i -> i * step).toList(),
          false);
    }

    static Axis logarithmic(String title, DoubleStream values) {
      DoubleSummaryStatistics range =
          values.map(value -> Math.max(value, 1e-6)).summaryStatistics();
      return new Axis(
          title,
          IntStream.rangeClosed(
                  positionAtLeast(range.getMin()) - 1, positionAtLeast(range.getMax()))
              .mapToObj(Axis::roundNumber)
              .toList(),
          true);
    }

    /** Returns a number of the series 1, 2, 5, 10, 20..., in which 1 has position 0. */
    private static double roundNumber(int position) {
      return STEPS[Math.floorMod(position, 3)] * Math.pow(10, Math.floorDiv(position, 3));
    }

    private static int positionAtLeast(double value) {
      int position = 3 * (int) Math.floor(Math.log10(value));
      while (roundNumber(position) < value) {
        position++;
      }
      return position;
    }

    double place(double value, int from, int to) {
      return from
          + (to - from)
              * (scaled(value) - scaled(ticks.getFirst()))
              / (scaled(ticks.getLast()) - scaled(ticks.getFirst()));
    }

    private double scaled(double value) {
      return logarithmic ? Math.log(Math.max(value, 1e-6)) : value;
    }
  }

  String svg() {
    StringBuilder svg = new StringBuilder();
    add(
        svg,
        "<svg viewBox=\"0 0 720 350\" role=\"img\" aria-label=\"%s against %s\">",
        HtmlMarkup.text(y.title),
        HtmlMarkup.text(x.title));
    for (double tick : x.ticks) {
      double at = x.place(tick, LEFT, RIGHT);
      add(
          svg,
          "<path class=\"grid\" d=\"M%.1f %dV%d\"/><text x=\"%1$.1f\" y=\"%d\" text-anchor=\"middle\">%s</text>",
          at,
          TOP,
          BOTTOM,
          BOTTOM + 18,
          label(tick));
    }
    for (double tick : y.ticks) {
      double at = y.place(tick, BOTTOM, TOP);
      add(
          svg,
          "<path class=\"grid\" d=\"M%d %.1fH%d\"/><text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%s</text>",
          LEFT,
          at,
          RIGHT,
          LEFT - 8,
          at + 4,
          label(tick));
    }
    add(
        svg,
        "<text x=\"%d\" y=\"342\" text-anchor=\"middle\">%s</text>",
        (LEFT + RIGHT) / 2,
        HtmlMarkup.text(x.title));
    add(
        svg,
        "<text transform=\"translate(14 %d) rotate(-90)\" text-anchor=\"middle\">%s</text>",
        (TOP + BOTTOM) / 2,
        HtmlMarkup.text(y.title));
    int number = 0;
    for (Map.Entry<String, List<Point>> line : lines.entrySet()) {
      draw(svg, number++, line.getKey(), line.getValue());
    }
    return svg.append("</svg>\n").toString();
  }

  private void draw(StringBuilder svg, int number, String name, List<Point> points) {
    int legend = LEFT + 110 * number;
    add(
        svg,
        "<g class=\"line%d\"><circle cx=\"%d\" cy=\"12\" r=\"5\"/><text x=\"%d\" y=\"16\">%s</text><polyline points=\"",
        number,
        legend + 5,
        legend + 16,
        HtmlMarkup.text(name));
    points.forEach(
        point ->
            add(svg, "%.1f,%.1f ", x.place(point.x, LEFT, RIGHT), y.place(point.y, BOTTOM, TOP)));
    svg.append("\"/>");
    for (Point point : points) {
      add(
          svg,
          "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\"><title>%s</title></circle>",
          x.place(point.x, LEFT, RIGHT),
          y.place(point.y, BOTTOM, TOP),
          HtmlMarkup.text(point.label));
      if (!point.caption.isEmpty()) {
        double at = x.place(point.x, LEFT, RIGHT);
        boolean nearEdge = at > RIGHT - 70;
        add(
            svg,
            "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>",
            at + (nearEdge ? -6 : 6),
            y.place(point.y, BOTTOM, TOP) + 16,
            nearEdge ? "end" : "start",
            HtmlMarkup.text(point.caption));
      }
    }
    svg.append("</g>\n");
  }

  private static String label(double tick) {
    return new BigDecimal(tick).round(new MathContext(6)).stripTrailingZeros().toPlainString();
  }

  @SuppressWarnings("AnnotateFormatMethod") // @FormatMethod would need another library.
  private static void add(StringBuilder svg, String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values));
  }
}
