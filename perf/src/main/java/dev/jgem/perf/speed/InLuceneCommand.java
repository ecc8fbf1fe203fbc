package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Times jgem's Lucene format against jgem alone and against Lucene's own way. */
@Command(
    name = "in-lucene",
    description = {
      "Measures indexing and searching through jgem-lucene.",
      "It searches the segments that the default merge policy leaves, and one segment."
    },
    footer = "  perf/run in-lucene mixed --queries 434 --passes 1")
public final class InLuceneCommand extends BenchmarkCommand {
  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    BenchSet owner = set.documentOwner();
    QueryWorkload workload = set.workload().limit(queries);
    IndexWorkspace.Built alone = workspace().index(set, Storage.F16, true);
    String name = owner.name() + "-in-lucene";
    Path segments = workspace().folder().resolve(name);
    Path merged = workspace().folder().resolve(name + "-merged");
    if (!workspace().claim(name, owner) || Files.notExists(merged)) {
      double writing = JgemInLucene.write(owner, segments);
      double merging = JgemInLucene.forceMerge(segments, merged);
      workspace().recordSource(name, owner);
      MarkdownTable table = table("Indexing", "Seconds", "Times a jgem build");
      BiConsumer<String, Double> row =
          (what, seconds) ->
              table.row(what, number(seconds, 0), number(seconds / alone.cost().seconds(), 2));
      row.accept("a jgem build", alone.cost().seconds());
      row.accept("`IndexWriter`, with its merges", writing);
      row.accept("then `forceMerge(1)`", merging);
    }
    try (Index index = Index.open(alone.index());
        JgemInLucene many = new JgemInLucene(segments);
        JgemInLucene one = new JgemInLucene(merged);
        LucenePeer peer = new LucenePeer(set, workspace())) {
      print(
          InterleavedTimer.run(
              List.of(
                  Contender.of(
                      "jgem alone, `balanced`", workload, 10, index, SearchOptions.builder()),
                  one.contender(workload, Effort.BALANCED),
                  many.contender(workload, Effort.FAST),
                  many.contender(workload, Effort.BALANCED),
                  many.contender(workload, Effort.ACCURATE),
                  peer.contender(workload, 10, 200)),
              passes));
    }
  }

  private void print(List<ContenderResult> results) {
    MarkdownTable table =
        table(
            "Search",
            "Recall@10",
            "Mean ms",
            "p99 ms",
            "Times jgem alone",
            "Times faster than N=200");
    for (ContenderResult result : results) {
      table.row(
          result.name(),
          number(result.recall(), 3),
          number(result.mean(), 2),
          number(result.p99(), 2),
          number(result.mean() / results.getFirst().mean(), 2),
          number(results.getLast().mean() / result.mean(), 1));
    }
  }
}
