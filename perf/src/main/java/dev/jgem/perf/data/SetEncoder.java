package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import dev.jgem.io.VectorFolderWriter;
import dev.jgem.text.TextEncoder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Encodes and projects text into the vectors of a benchmark set. The caller closes the model. */
public record SetEncoder(TextEncoder model, VectorProjection projection) {
  /** The maximum number of tokens in a query, including the model's marker tokens. */
  static final int QUERY_TOKENS = 32;

  private static final int DOCUMENT_TOKENS = 180;

  public SetEncoder {
    projection.checkInput(model.dimensions());
  }

  /** Loads the built-in model with the query and document lengths that all sets use. */
  public static TextEncoder loadModel() throws IOException {
    return TextEncoder.builtIn(QUERY_TOKENS, DOCUMENT_TOKENS);
  }

  public TokenVectors encodeDocument(String text) {
    return projection.apply(model.encodeDocument(text).vectors());
  }

  /** Encodes queries, given as texts by id, into a new vector folder. */
  public void writeQueries(Path folder, Map<String, String> texts) throws IOException {
    List<Document> queries =
        List.copyOf(texts.entrySet()).parallelStream()
            .map(
                text ->
                    new Document(
                        text.getKey(),
                        projection.apply(model.encodeQuery(text.getValue()).vectors())))
            .toList();
    try (VectorFolderWriter out = writer(folder)) {
      for (Document query : queries) {
        out.add(query);
      }
      out.finish();
    }
  }

  /** Returns a writer of a new float16 vector folder for this encoder's vectors. */
  public VectorFolderWriter writer(Path folder) throws IOException {
    return new VectorFolderWriter(
        folder, projection.dimensions(), VectorFolderWriter.Precision.FLOAT16);
  }
}
