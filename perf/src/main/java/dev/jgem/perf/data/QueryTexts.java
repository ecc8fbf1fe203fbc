package dev.jgem.perf.data;

import dev.jgem.io.Qrels;
import dev.jgem.io.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Makes queries of several styles from text collections. Each method returns a map from id to text
 * with at most {@code count} entries, and always gives the same result for the same input.
 */
public final class QueryTexts {
  private static final int RARE_MIN_DOCUMENTS = 10;
  private static final int RARE_MAX_DOCUMENTS = 30;
  private static final int OPENING_WORDS = 10;
  private static final int KEYWORDS = 3;

  /** Words further into a document are likely to be cut off before it is encoded. */
  private static final int ENCODED_WORDS = 110;

  /** Shorter words are mostly function words and abbreviations. */
  private static final Pattern CONTENT_WORD = Pattern.compile("[\\p{L}\\p{M}]{4,}");

  private static final Pattern SPACES = Pattern.compile("\\s+");

  private QueryTexts() {}

  /**
   * Returns test queries, each followed by enough mask tokens to reach the maximum query length.
   */
  public static Map<String, String> expanded(List<BeirCollection> collections, int count)
      throws IOException {
    List<Text> queries = new ArrayList<>();
    for (BeirCollection collection : collections) {
      Qrels labels = collection.labels("test").orElse(null);
      if (labels != null) {
        for (Text query : collection.queries(labels, count)) {
          queries.add(new Text(collection.qualified(query.id()), query.fields()));
        }
      }
    }
    String masks = " [MASK]".repeat(SetEncoder.QUERY_TOKENS);
    Map<String, String> texts = new LinkedHashMap<>();
    QueryWorkload.spaced(queries, count)
        .forEach(query -> texts.put(query.id(), query.content() + masks));
    return texts;
  }

  /** Returns one-word queries, whose word occurs in 10 to 30 of the documents. */
  public static Map<String, String> rareWords(List<Text> documents, int count) {
    Map<String, Integer> frequencies = new TreeMap<>();
    for (Text document : documents) {
      contentWords(document).forEach(word -> frequencies.merge(word, 1, Integer::sum));
    }
    frequencies.values().removeIf(n -> n < RARE_MIN_DOCUMENTS || n > RARE_MAX_DOCUMENTS);
    Map<String, String> texts = new LinkedHashMap<>();
    sample(List.copyOf(frequencies.keySet()), count, new Random(0))
        .forEach(word -> texts.put(word, word));
    return texts;
  }

  /** Returns the first ten words of random documents. */
  public static Map<String, String> openings(List<Text> documents, int count) {
    Map<String, String> texts = new LinkedHashMap<>();
    for (Text document : sample(documents, count, new Random(0))) {
      texts.put(document.id(), opening(document, OPENING_WORDS));
    }
    return texts;
  }

  /** Returns queries that each consist of three random words from one random document. */
  public static Map<String, String> keywords(List<Text> documents, int count) {
    Random random = new Random(0);
    List<Text> longEnough =
        documents.stream().filter(document -> contentWords(document).size() >= KEYWORDS).toList();
    Map<String, String> texts = new LinkedHashMap<>();
    for (Text document : sample(longEnough, count, random)) {
      texts.put(document.id(), String.join(" ", sample(contentWords(document), KEYWORDS, random)));
    }
    return texts;
  }

  private static List<String> contentWords(Text document) {
    return CONTENT_WORD
        .matcher(opening(document, ENCODED_WORDS).toLowerCase(Locale.ROOT))
        .results()
        .map(MatchResult::group)
        .distinct()
        .toList();
  }

  private static String opening(Text document, int words) {
    return SPACES.splitAsStream(document.content()).limit(words).collect(Collectors.joining(" "));
  }

  private static <T> List<T> sample(List<T> all, int count, Random random) {
    List<T> shuffled = new ArrayList<>(all);
    Collections.shuffle(shuffled, random);
    return shuffled.subList(0, Math.min(count, shuffled.size()));
  }
}
