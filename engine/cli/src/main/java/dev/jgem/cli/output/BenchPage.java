package dev.jgem.cli.output;

import dev.jgem.IndexInfo;
import dev.jgem.capacity.LoadTestResult;
import dev.jgem.capacity.internal.plan.IndexPart;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Renders the result of {@code bench} as one HTML page, which loads nothing and runs no script. */
public record BenchPage(Path folder, BenchResult result, Map<IndexPart, Long> bytes) {
  private static final int MIN_SAMPLES_BEYOND = 10;

  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en"><head><meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <style>
      :root { color-scheme: light dark }
      body { font: 15px/1.5 system-ui, sans-serif; max-width: 760px; margin: 2em auto; padding: 0 1em }
      h1 { font-size: 1.5em; overflow-wrap: anywhere } h2 { font-size: 1.15em; margin-top: 2em }
      dl { display: grid; grid-template-columns: max-content 1fr; gap: .1em 1.5em }
      dt { opacity: .7 } dd { margin: 0; white-space: pre-wrap }
      .scroll { overflow-x: auto }
      table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
      th, td { padding: .2em .6em; text-align: right; border-bottom: 1px solid #8884 }
      th:first-child, td:first-child { text-align: left }
      svg { width: 100%; font-size: 13px } text { fill: CanvasText } .grid { stroke: #8884 }
      polyline { fill: none; stroke: currentColor; stroke-width: 2 } circle, rect { fill: currentColor }
      .line0 { color: #2878c8 } .line1 { color: #e07b00 } .line2 { color: #1a9a70 }
      </style>
      """;

  public String html() {
    String title = HtmlMarkup.text("jgem bench: " + folder);
    IndexInfo index = result.index();
    String machine =
        String.format(
            Locale.ROOT,
            "%,d documents and %,d tokens of %d dimensions, stored as %s. Measured on %d cores (%s, %s) with Java %s.",
            index.documents(),
            index.tokens(),
            index.dimensions(),
            EnumNames.name(index.storage()),
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("os.arch"),
            Runtime.version().feature());
    return HEAD
        + "<title>"
        + title
        + "</title></head><body>\n<h1>"
        + title
        + "</h1>\n"
        + paragraph(machine)
        + result.summary().html()
        + recall()
        + load()
        + memory()
        + "</body></html>\n";
  }

  private String recall() {
    Map<String, List<LineChart.Point>> lines = new LinkedHashMap<>();
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("Strategy", "Effort level", "Recall", "Mean ms")));
    for (BenchResult.Setting setting : result.sweep()) {
      List<String> row =
          List.of(
              EnumNames.name(setting.tuning().strategy()),
              (ConsoleStreams.decimal(setting.tuning().level(), 1)
                      + " "
                      + effortName(setting.tuning().level()))
                  .strip(),
              ConsoleStreams.decimal(setting.recall(), 3),
              ConsoleStreams.decimal(setting.meanMillis(), 2));
      rows.add(row);
      lines
          .computeIfAbsent(row.getFirst(), name -> new ArrayList<>())
          .add(
              new LineChart.Point(
                  setting.meanMillis(),
                  setting.recall(),
                  "%s, level %s: %s in %s ms".formatted(row.toArray()),
                  effortName(setting.tuning().level())));
    }
    double lowest =
        result.sweep().stream().mapToDouble(BenchResult.Setting::recall).min().orElse(0);
    LineChart chart =
        new LineChart(
            LineChart.Axis.logarithmic(
                "mean latency, ms",
                result.sweep().stream().mapToDouble(BenchResult.Setting::meanMillis)),
            LineChart.Axis.linear("recall@" + result.k(), lowest, 1),
            lines);
    return "<h2>Recall against latency</h2>\n"
        + paragraph(
            "One caller, against exact search. Level 0 is fast, 1 is balanced and 2 is accurate.")
        + chart.svg()
        + "<details><summary>The figures</summary>"
        + HtmlMarkup.table(rows)
        + "</details>\n";
  }

  /** Returns the name of the effort that has this level, or an empty string. */
  private static String effortName(double level) {
    return level == 0 ? "fast" : level == 1 ? "balanced" : level == 2 ? "accurate" : "";
  }

  /** Returns whether enough searches were slower than a percentile for it to be more than noise. */
  private static boolean isSupported(LoadTestResult load, double percentile) {
    return Math.round((double) load.searches() * (100 - percentile)) >= 100L * MIN_SAMPLES_BEYOND;
  }

  private static String millis(LoadTestResult load, double percentile) {
    return isSupported(load, percentile)
        ? ConsoleStreams.decimal(load.percentileMillis(percentile), 2)
        : "too few";
  }

  private String load() {
    Map<String, List<LineChart.Point>> lines = new LinkedHashMap<>();
    for (double percentile : new double[] {50, 99, 99.9}) {
      String name = "p" + Double.toString(percentile).replace(".0", "");
      for (LoadTestResult load : result.loads()) {
        if (isSupported(load, percentile)) {
          lines
              .computeIfAbsent(name, _ -> new ArrayList<>())
              .add(
                  new LineChart.Point(
                      load.offeredRate(),
                      load.percentileMillis(percentile),
                      name + ": " + millis(load, percentile) + " ms",
                      ""));
        }
      }
    }
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "Offered a second",
                    "Answered",
                    "Searches",
                    "p50 ms",
                    "p99 ms",
                    "p99.9 ms",
                    "Never ran")));
    for (LoadTestResult load : result.loads()) {
      rows.add(
          List.of(
              ConsoleStreams.decimal(load.offeredRate(), 1),
              ConsoleStreams.decimal(load.achievedRate(), 1),
              Long.toString(load.searches()),
              millis(load, 50),
              millis(load, 99),
              millis(load, 99.9),
              Long.toString(load.unservedSearches())));
    }
    return "<h2>Latency against load</h2>\n"
        + paragraph(
            "Searches arrive whether or not the last has ended, and latency counts from when each was due. A percentile is shown only if at least %s searches were slower."
                .formatted(MIN_SAMPLES_BEYOND))
        + (lines.isEmpty() ? "" : loadChart(lines).svg())
        + HtmlMarkup.table(rows);
  }

  private LineChart loadChart(Map<String, List<LineChart.Point>> lines) {
    return new LineChart(
        LineChart.Axis.linear(
            "queries offered a second", 0, result.loads().getLast().offeredRate()),
        LineChart.Axis.logarithmic(
            "latency, ms",
            lines.values().stream().flatMap(List::stream).mapToDouble(LineChart.Point::y)),
        lines);
  }

  private String memory() {
    List<Map.Entry<IndexPart, Long>> parts =
        bytes.entrySet().stream()
            .sorted(Map.Entry.<IndexPart, Long>comparingByValue().reversed())
            .toList();
    long total = parts.stream().mapToLong(Map.Entry::getValue).sum();
    long resident =
        parts.stream().filter(part -> part.getKey().resident).mapToLong(Map.Entry::getValue).sum();
    StringBuilder bars =
        new StringBuilder(
            "<svg viewBox=\"0 0 720 "
                + 26 * parts.size()
                + "\" role=\"img\" aria-label=\"The size of each part\">\n");
    for (int i = 0; i < parts.size(); i++) {
      IndexPart part = parts.get(i).getKey();
      long size = parts.get(i).getValue();
      long width = Math.max(1, 400 * size / parts.getFirst().getValue());
      bars.append(
          String.format(
              Locale.ROOT,
              "<g class=\"line%d\" transform=\"translate(0 %d)\"><text x=\"120\" y=\"15\" text-anchor=\"end\">%s</text><rect x=\"130\" width=\"%d\" height=\"20\"/><text x=\"%d\" y=\"15\">%s%s</text></g>\n",
              part.resident ? 1 : 0,
              26 * i,
              part.label,
              width,
              width + 138,
              ConsoleStreams.size(size),
              part.resident ? ", resident" : ""));
    }
    return "<h2>Where the memory goes</h2>\n"
        + paragraph(
            "The files are mapped, and take %s outside the heap. Of that, %s must stay resident; a default search reads the rest in a few dozen places or not at all."
                .formatted(ConsoleStreams.size(total), ConsoleStreams.size(resident)))
        + bars
        + "</svg>\n";
  }

  private static String paragraph(String text) {
    return "<p>" + HtmlMarkup.text(text) + "</p>\n";
  }
}
