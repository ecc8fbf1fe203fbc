package dev.jgem.perf.measure;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.style.Styler;

/** Draws a PNG chart of recall against latency, with a line for each engine or setting. */
public final class RecallLatencyPlot {
  private static final int WIDTH = 820;
  private static final int HEIGHT = 440;

  private final XYChart chart;

  public RecallLatencyPlot(String title, int k) {
    chart =
        new XYChartBuilder()
            .width(WIDTH)
            .height(HEIGHT)
            .title(title)
            .xAxisTitle("mean latency, ms")
            .yAxisTitle("recall@" + k + " against exact search")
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

  public void add(String engine, List<ContenderResult> sweep) {
    chart.addSeries(
        engine,
        sweep.stream().mapToDouble(ContenderResult::mean).toArray(),
        sweep.stream().mapToDouble(ContenderResult::recall).toArray());
  }

  /** Writes charts into one image, with this many side by side. */
  public static void write(List<RecallLatencyPlot> plots, int columns, Path file)
      throws IOException {
    int rows = Math.ceilDiv(plots.size(), columns);
    BufferedImage image =
        new BufferedImage(columns * WIDTH, rows * HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    canvas.setBackground(Color.WHITE);
    canvas.clearRect(0, 0, image.getWidth(), image.getHeight());
    for (int i = 0; i < plots.size(); i++) {
      BufferedImage part = BitmapEncoder.getBufferedImage(plots.get(i).chart);
      canvas.drawImage(part, i % columns * WIDTH, i / columns * HEIGHT, null);
    }
    canvas.dispose();
    try (OutputStream out = Files.newOutputStream(file)) {
      ImageIO.write(image, "png", out);
    }
  }
}
