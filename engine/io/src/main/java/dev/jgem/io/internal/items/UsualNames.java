package dev.jgem.io.internal.items;

import dev.jgem.io.ItemKind;
import dev.jgem.io.Text;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The conventional names of an input's arrays, columns and fields. Each constant has three
 * patterns: general names, names specific to documents, and names specific to queries.
 */
public enum UsualNames {
  VECTORS(
      "--vectors",
      "(token_?|multi_?|colbert_?)?(vectors?|vecs|embeddings?|embs?)",
      "documents|docs|corpus|(doc|document|passage)_?(vectors|embeddings|embs)",
      "queries|(q|query_?)(vectors|embeddings|embs)"),
  LENGTHS(
      "--lengths",
      "lengths|lens",
      "(doc|document|passage)_?(lens|lengths)",
      "(q|query_?)(lens|lengths)"),
  IDS("--ids", "_?ids?", "(doc|document|passage|corpus)[-_]?(ids?|no)|pids?", "(q|query[-_]?)ids?"),
  MASK(
      "--mask",
      "((attention|attn|att|tokens?|input|valid|seq|pad|padding|key_padding)[-_]?)?masks?"
          + "|valid|is_(valid|token|pad|padding)",
      "(d|docs?|documents?|passages?|corpus|pages?)([-_]\\w*)?masks?",
      "(q|query|queries)([-_]\\w*)?masks?");

  /** The names that the field with an item's words may have, in order of preference. */
  public static final List<String> BODY =
      List.of(Text.BODY, "contents", "content", "body", "passage", "query", "question");

  /** Further names for that field, which count only if a record has none of {@link #BODY}. */
  public static final List<String> OTHER_BODY =
      List.of("page_content", "abstract", "document", "chunk", "paragraph", "sentence");

  /** The name of an object that may hold an item's metadata fields. */
  public static final String METADATA_OBJECT = "metadata";

  /** The file of a vector folder that holds the vectors. */
  public static final String VECTORS_FILE = "vectors.npy";

  /** The file of a vector folder that holds the metadata. */
  public static final String METADATA_FILE = "metadata.jsonl";

  /** Orders names with runs of digits compared as numbers, so that 2 comes before 10. */
  public static final Comparator<String> NATURAL_ORDER =
      Comparator.comparing(UsualNames::padded).thenComparing(Comparator.naturalOrder());

  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final int MAX_LISTED = 20;

  private final String option;
  private final Pattern general;
  private final Pattern ofDocuments;
  private final Pattern ofQueries;

  UsualNames(String option, String general, String ofDocuments, String ofQueries) {
    this.option = option;
    this.general = Pattern.compile(general);
    this.ofDocuments = Pattern.compile(ofDocuments);
    this.ofQueries = Pattern.compile(ofQueries);
  }

  /**
   * Returns whether a name is specific to the given kind of item, as {@code qids} is to queries.
   */
  public boolean isSpecialTo(ItemKind kind, String name) {
    return matches(kind == ItemKind.QUERY ? ofQueries : ofDocuments, name);
  }

  public boolean isGeneral(String name) {
    return matches(general, name);
  }

  public boolean has(String name) {
    return matches(general, name) || matches(ofDocuments, name) || matches(ofQueries, name);
  }

  /**
   * Returns {@code given} if it is set, and otherwise the usual name among {@code names}, or null
   * if there is none. Throws if {@code given} is not among the names, or the choice is ambiguous.
   */
  public @Nullable String choose(
      Collection<String> names, ItemKind kind, @Nullable String given, String origin) {
    if (given != null) {
      if (!names.contains(given)) {
        throw InputFiles.invalid(
            origin,
            "has no \"" + given + "\" that " + option + " could mean; it has " + listed(names));
      }
      return given;
    }
    List<String> special = names.stream().filter(name -> isSpecialTo(kind, name)).toList();
    List<String> plain = names.stream().filter(name -> matches(general, name)).toList();
    // If a record has both id and doc_id, doc_id is usually the id of its parent document.
    List<String> found =
        special.isEmpty() || (this == IDS && kind == ItemKind.DOCUMENT && !plain.isEmpty())
            ? plain
            : special;
    if (found.size() > 1) {
      throw unclear(found, origin);
    }
    return found.isEmpty() ? null : found.getFirst();
  }

  public RuntimeException unclear(Collection<String> names, String origin) {
    return InputFiles.invalid(
        origin,
        "the "
            + name().toLowerCase(Locale.ROOT)
            + " could be "
            + listed(names)
            + "; choose with "
            + option
            + " NAME");
  }

  public static String listed(Collection<String> names) {
    List<String> shown = names.stream().limit(MAX_LISTED).map(name -> "\"" + name + "\"").toList();
    return names.isEmpty()
        ? "none"
        : String.join(", ", shown)
            + (names.size() > MAX_LISTED ? " and " + (names.size() - MAX_LISTED) + " more" : "");
  }

  /** Matches a name without regard to case, spaces, or the extension that a file of ids has. */
  private static boolean matches(Pattern pattern, String name) {
    return pattern
        .matcher(name.toLowerCase(Locale.ROOT).replaceFirst("\\.(txt|json)$", "").replace(' ', '_'))
        .matches();
  }

  private static String padded(String name) {
    Matcher digits = DIGITS.matcher(name);
    return digits.replaceAll(
        run -> "0".repeat(Math.max(0, 20 - run.group().length())) + run.group());
  }
}
