package dev.jgem.spark.internal;

import dev.jgem.Index;
import dev.jgem.io.internal.ClusterBuilds;
import dev.jgem.layout.ShardList;
import java.io.IOException;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.agrona.concurrent.IdleStrategy;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkException;
import org.apache.spark.sql.SparkSession;

/** Starts Spark for {@code jgem spark build}. The command line finds this class as a service. */
public final class SparkBuilds implements ClusterBuilds {
  @Override
  public Build start(Request request) throws IOException {
    SparkSession session;
    try {
      session = session(request);
    } catch (SparkException e) {
      throw new IOException("Spark did not start: " + e.getMessage(), e);
    }
    try {
      return new DriverFedBuild(session, request);
    } catch (IOException | RuntimeException e) {
      session.stop();
      throw e;
    }
  }

  @SuppressWarnings("CheckedExceptionNotThrown") // Scala does not declare what it throws.
  private static SparkSession session(Request request) throws SparkException {
    SparkConf conf = new SparkConf();
    String master =
        Objects.requireNonNullElseGet(request.master(), () -> conf.get("spark.master", "local[*]"));
    conf.setMaster(master).setIfMissing("spark.app.name", "jgem build");
    if (master.startsWith("local")) {
      // A local run needs no access from other machines, so it listens on loopback only.
      conf.setIfMissing("spark.driver.host", "127.0.0.1")
          .setIfMissing("spark.driver.bindAddress", "127.0.0.1")
          .setIfMissing("spark.ui.enabled", "false");
    }
    Stream<String> jgemJars =
        Stream.of(
                SparkBuilds.class,
                ClusterBuilds.class,
                Index.class,
                ShardList.class,
                IdleStrategy.class)
            .map(SparkBuilds::location)
            .filter(jar -> jar.endsWith(".jar"));
    if (!conf.contains("spark.submit.deployMode")) {
      // Without spark-submit, this process must send jgem's jars to the executors itself.
      conf.set(
          "spark.jars",
          Stream.concat(Stream.of(conf.get("spark.jars", "")), jgemJars)
              .filter(jar -> !jar.isEmpty())
              .distinct()
              .collect(Collectors.joining(",")));
    }
    return SparkSession.builder().config(conf).getOrCreate();
  }

  private static String location(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation().toString();
  }
}
