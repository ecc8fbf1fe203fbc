package dev.jgem.perf.speed;

import dev.jgem.perf.measure.ContenderResult;
import java.awt.Color;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.style.Styler;

/** Draws a PNG chart of recall against latency, with a line for each engine. */
final class RecallLatencyPlot {
  private final XYChart chart;

  RecallLatencyPlot(String title) {
    chart =
        new XYChartBuilder()
            .width(820)
            .height(440)
            .title(title)
            .xAxisTitle("mean latency, ms")
            .yAxisTitle("recall@10 against exact search")
            .build();
    chart.getStyler().setLegendPosition(Styler.LegendPosition.OutsideS);
    chart.getStyler().setLegendLayout(Styler.LegendLayout.Horizontal);
    chart.getStyler().setChartBackgroundColor(Color.WHITE);
    chart.getStyler().setYAxisMax(1.0);
    chart.getStyler().setYAxisDecimalPattern("0.00");
    chart.getStyler().setXAxisLogarithmic(true);
    chart.getStyler().setXAxisLogarithmicDecadeOnly(false);
    chart.getStyler().setXAxisDecimalPattern("0.#");
  }

  void add(String engine, List<ContenderResult> sweep) {
    chart.addSeries(
        engine,
        sweep.stream().mapToDouble(ContenderResult::mean).toArray(),
        sweep.stream().mapToDouble(ContenderResult::recall).toArray());
  }

  void write(Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      BitmapEncoder.saveBitmap(chart, out, BitmapEncoder.BitmapFormat.PNG);
    }
  }
}
