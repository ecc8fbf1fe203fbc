package dev.jgem.cli.input;

import dev.jgem.Document;
import dev.jgem.cli.flags.FlagChecks;
import dev.jgem.io.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The TREC run that {@code --exact} names, and the command's queries that the run has hits for. */
public record ExactRunInput(Run run, List<Document> queries) {
  public static final String DESCRIPTION =
      "Take the exact hits from this TREC run, rather than search for them.";

  /** Reads the run, and refuses it if it has none of the queries. */
  public static ExactRunInput read(Path file, List<Document> queries) throws IOException {
    Run run = Run.read(file);
    List<Document> known =
        queries.stream().filter(query -> run.queries().contains(query.id())).toList();
    FlagChecks.that(!known.isEmpty(), file + ": has none of the queries");
    return new ExactRunInput(run, known);
  }
}
