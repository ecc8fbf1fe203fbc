package dev.jgem.internal.encoding;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.FileSink;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.records.TokenLayout;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Encodes all tokens of a corpus in parallel, and writes the codes file and the residuals file. */
public final class CorpusEncoder {
  /**
   * The number of batches that each thread encodes between two writes to the files. With several,
   * threads spend little of their time waiting for the last batch of a round.
   */
  private static final int BATCHES_PER_THREAD = 8;

  private CorpusEncoder() {}

  public static void write(
      VectorRows tokens,
      Codebook codebook,
      MetricCode metric,
      FileSink files,
      BuildThreads parallel)
      throws IOException {
    VectorRows converted = TokenSampler.view(tokens, tokens.count(), codebook.space(), 0);
    List<TokenEncoder> encoders =
        TokenEncoder.perWorker(
            AssignmentPlan.cheapest(codebook, converted, parallel),
            metric,
            tokens.count(),
            parallel.threads());
    int batch = encoders.getFirst().capacity();
    long roundTokens =
        Math.min(tokens.count(), (long) batch * BATCHES_PER_THREAD * parallel.threads());
    int codeBytes = TokenLayout.codeBytes(codebook.centroidCount());
    int recordBytes = TokenLayout.residualBytes(codebook.dimensions());
    try (Arena arena = Arena.ofShared()) {
      TokenCodes codes =
          TokenCodes.of(arena.allocate(roundTokens * codeBytes), codebook.centroidCount());
      MemorySegment records = arena.allocate(roundTokens * recordBytes);
      for (long done = 0; done < tokens.count(); done += roundTokens) {
        parallel.report("encoding tokens", done, tokens.count());
        long first = done;
        long count = Math.min(roundTokens, tokens.count() - done);
        parallel.forEach(
            Math.ceilDiv(count, batch),
            (worker, item) -> {
              long at = item * batch;
              int length = (int) Math.min(batch, count - at);
              encoders.get(worker).encode(tokens, first + at, length, codes, records, at);
            });
        files.append(FileKind.CODES, codes.segment().asSlice(0, count * codeBytes));
        files.append(FileKind.RESIDUALS, records.asSlice(0, count * recordBytes));
      }
    }
    parallel.report("encoding tokens", tokens.count(), tokens.count());
  }
}
