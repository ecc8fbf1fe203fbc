package dev.jgem.text;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.io.Input;
import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.Text;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * Encodes the texts of an {@link Input} on a thread pool, and returns them as vectors in input
 * order. Each item keeps its text in its metadata.
 *
 * <p>Only one thread at a time may call this class. An interrupt does not end a wait for the pool,
 * and the interrupt flag stays set.
 */
public final class EncodedInput implements VectorSource {
  /**
   * The number of texts to queue for each thread, so that the pool stays busy while the caller
   * processes a result.
   */
  private static final int AHEAD_PER_THREAD = 8;

  private final Input input;
  private final ItemKind kind;
  private final ReadOptions options;
  private final TextEncoder encoder;
  private final int threads;
  private final ExecutorService pool;
  private final Deque<Pending> pending = new ArrayDeque<>();
  private final Deque<Text> passages = new ArrayDeque<>();
  private boolean splits;
  private long cut;

  private record Pending(Text text, CompletableFuture<EncodedText> encoded) {}

  /**
   * Creates a source that encodes on {@code threads} threads. Closing the source closes the input,
   * but not the encoder.
   *
   * @throws IllegalArgumentException if {@code threads} is less than 1
   */
  public EncodedInput(
      Input input, ItemKind kind, ReadOptions options, TextEncoder encoder, int threads) {
    this.input = input;
    this.kind = kind;
    this.options = options;
    this.encoder = encoder;
    this.threads = threads;
    pool =
        Executors.newFixedThreadPool(
            threads, Thread.ofPlatform().daemon().name("jgem-encode-", 1).factory());
  }

  /**
   * Creates a source of documents as the constructor does, which {@link TextEncoder#split splits}
   * each document that is too long for the model.
   */
  public static EncodedInput splitting(
      Input input, ReadOptions options, TextEncoder encoder, int threads) {
    EncodedInput source = new EncodedInput(input, ItemKind.DOCUMENT, options, encoder, threads);
    source.splits = true;
    return source;
  }

  @Override
  public int dimensions() {
    return encoder.dimensions();
  }

  @Override
  public long size() {
    return splits ? UNKNOWN_SIZE : input.size();
  }

  /** Returns how many of the texts returned so far were truncated to the model's token limit. */
  public long cut() {
    return cut;
  }

  @Override
  public @Nullable Document next() throws IOException {
    for (Pending next = take(); next != null; next = take()) {
      try {
        EncodedText encoded = encoded(next);
        cut += encoded.cut() ? 1 : 0;
        return new Document(next.text.id(), encoded.vectors(), next.text.fields());
      } catch (InvalidInputException e) {
        options.reject(e);
      }
    }
    return null;
  }

  private EncodedText encoded(Pending text) {
    try {
      return text.encoded.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof InvalidInputException refusal) {
        throw new InvalidInputException(
            kind.named(text.text.id()) + ": " + refusal.getMessage(), refusal);
      }
      throw e;
    }
  }

  private @Nullable Pending take() throws IOException {
    while (pending.size() < AHEAD_PER_THREAD * threads) {
      Text text = nextText();
      if (text == null) {
        break;
      }
      pending.add(
          new Pending(
              text,
              CompletableFuture.supplyAsync(
                  () ->
                      kind == ItemKind.QUERY
                          ? encoder.encodeQuery(text.content())
                          : encoder.encodeDocument(text.content()),
                  pool)));
    }
    return pending.poll();
  }

  private @Nullable Text nextText() throws IOException {
    Text text = passages.isEmpty() ? input.nextText() : null;
    if (text != null) {
      passages.addAll(splits ? encoder.split(text) : List.of(text));
    }
    return passages.poll();
  }

  /**
   * Cancels the queued texts, waits for those that are being encoded, and closes the input. The
   * encoder may safely be closed afterwards.
   */
  @Override
  public void close() throws IOException {
    pending.forEach(waiting -> waiting.encoded.cancel(false));
    try (input) {
      pool.close();
    }
  }
}
