package dev.jgem.io;

import dev.jgem.io.internal.trec.RunFileReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;

/** What a run can be measured against: relevance judgments, or the run of an exact search. */
public sealed interface Reference permits Qrels, Run {
  /**
   * Reads TREC qrels, BEIR qrels or a TREC run, telling them apart by their columns. A file without
   * rows is read as an empty run.
   *
   * @throws dev.jgem.InvalidInputException if the file is missing or malformed
   */
  static Reference read(Path file) throws IOException {
    RunFileReader.Contents rows = RunFileReader.read(file);
    return rows.isRun() ? Run.ofScores(rows.values()) : new Qrels(rows.values());
  }

  /** Returns the query ids, in order of first appearance. */
  Set<String> queries();
}
