package dev.jgem.cli.input;

import dev.jgem.Document;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Text;
import dev.jgem.io.internal.items.UsualNames;
import dev.jgem.text.internal.QueryWords;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Warns of the parts of text queries that the model does not read, once for each input. */
final class QueryTextCheck {
  private static final int MAX_WARNINGS = 10;

  private final LazyTextModel model;
  private final ConsoleStreams streams;
  private final Set<String> unreadable = new HashSet<>();
  private int warnings;
  private boolean finished;

  QueryTextCheck(LazyTextModel model, ConsoleStreams streams) {
    this.model = model;
    this.streams = streams;
  }

  void check(Document query) throws IOException {
    String text = new Text(query.id(), query.metadata()).content();
    List<String> unknown = finished ? List.of() : model.encoder().unknownWords(text);
    if (unknown.isEmpty()) {
      return;
    }
    boolean hasWord =
        !QueryWords.areUnreadable(text, model.encoder().encodeQuery(text), model.encoder());
    if (!hasWord) {
      unreadable.add(query.id());
    }
    if (++warnings <= MAX_WARNINGS) {
      streams.warn(
          "%s: the model cannot read %s, so %s"
              .formatted(
                  ItemKind.QUERY.named(query.id()),
                  UsualNames.listed(unknown),
                  hasWord ? "those words match nothing" : "the query has no hits"));
    }
  }

  /** Ends the first pass through the queries. Later passes give no warnings. */
  void warnOfCut(long cut) {
    if (!finished && warnings > MAX_WARNINGS) {
      streams.warn(
          (warnings - MAX_WARNINGS) + " more queries have words that the model cannot read");
    }
    if (!finished && cut > 0) {
      streams.warn(
          (cut == 1 ? "1 query is" : cut + " queries are")
              + " longer than the model reads, so the end is cut off and not searched for");
    }
    finished = true;
  }

  boolean isUnreadable(Document query) {
    return unreadable.contains(query.id());
  }
}
