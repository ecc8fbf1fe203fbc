package dev.jgem.perf.gate;

import dev.jgem.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One git revision, checked out and built in a folder of its own, with its own index. */
final class BuiltRevision {
  private static final Pattern RECALL_ROW = Pattern.compile("\\| (.+) \\| ([01]\\.[0-9]+) \\|");

  private final Path folder;
  private final Path checkout;
  private final Path set;

  BuiltRevision(Path repository, String name, Path folder, Path set)
      throws IOException, InterruptedException {
    this.folder = Files.createDirectories(folder);
    this.set = set;
    checkout = folder.resolve("checkout");
    List<String> resolve =
        List.of("git", "rev-parse", "--verify", "--quiet", "--end-of-options", name + "^{commit}");
    if (start(repository, resolve).waitFor() != 0) {
      throw new InvalidInputException(repository + " has no revision " + name);
    }
    String commit = Files.readString(folder.resolve("output")).strip();
    run(
        repository,
        List.of("git", "clone", "--quiet", "--shared", "--no-checkout", ".", checkout.toString()));
    run(checkout, List.of("git", "checkout", "--quiet", "--detach", commit));
  }

  /** Builds the revision and its index, and returns the recall of each strategy and effort. */
  Map<String, Double> recalls() throws IOException, InterruptedException {
    Map<String, Double> recalls = new LinkedHashMap<>();
    for (String line : perf(List.of("recall", set.toString(), "--work", folder.toString()))) {
      Matcher row = RECALL_ROW.matcher(line);
      if (row.matches()) {
        recalls.put(row.group(1), Double.parseDouble(row.group(2)));
      }
    }
    return recalls;
  }

  /** Runs JMH once, and returns the average time of each benchmark by name. */
  Map<String, Double> times(List<String> jmhArguments) throws IOException, InterruptedException {
    Path results = folder.resolve("jmh.csv");
    List<String> arguments =
        new ArrayList<>(List.of("jmh", "-f", "1", "-foe", "true", "-bm", "avgt"));
    arguments.addAll(List.of("-rf", "csv", "-rff", results.toString()));

    arguments.addAll(jmhArguments);
    perf(arguments);
    return JmhResults.read(results);
  }

  private List<String> perf(List<String> arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("bash", "perf/run"));
    command.addAll(arguments);
    return run(checkout, command);
  }

  private List<String> run(Path in, List<String> command) throws IOException, InterruptedException {
    int status = start(in, command).waitFor();
    List<String> output = Files.readAllLines(folder.resolve("output"));
    if (status != 0) {
      throw new IOException(
          command
              + " failed:\n"
              + String.join("\n", output)
              + "\n"
              + Files.readString(folder.resolve("errors")));
    }
    return output;
  }

  private Process start(Path in, List<String> command) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("JGEM_BENCH_SET", set.toString());
    builder.environment().put("JGEM_BENCH_WORK", folder.toString());
    return builder
        .directory(in.toFile())
        .redirectOutput(folder.resolve("output").toFile())
        .redirectError(folder.resolve("errors").toFile())
        .start();
  }
}
