package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests times, lists of numbers and nested maps in metadata, and the check of a filter. */
class MetadataKindsTest {
  private static final TokenVectors ONE = TokenVectors.of(new float[] {1});
  private static final List<String> ZONED_PATTERNS =
      List.of(
          "uuuu-MM-dd'T'HH:mm:ssXXX",
          "uuuu-MM-dd HH:mm:ss.SSSSSSxx",
          "uuuu-MM-dd'T'HH:mmXXX'['VV']'",
          "uuuu/M/d H:mm:ss,SSS Z",
          "uuuuMMdd'T'HHmmssXX",
          "EEE, d MMM uuuu HH:mm:ss Z",
          "MMMM d, uuuu HH:mm XXX");
  private static final List<String> ZONES =
      List.of("UTC", "Asia/Kolkata", "America/Los_Angeles", "Pacific/Auckland");

  @TempDir Path folder;
  private Index index;

  @BeforeEach
  void create() throws IOException {
    index = Index.create(folder, 1, IndexOptions.defaults());
  }

  @AfterEach
  void close() {
    index.close();
  }

  private List<String> matches(String filter) {
    SearchOptions options = SearchOptions.builder().k(1000).filter(Filter.parse(filter)).build();
    return index.search(ONE, options).hits().stream().map(Hit::id).toList();
  }

  private static Instant anyTime(Random random) {
    return Instant.parse("1969-12-30T00:00:00Z").plusSeconds(3 * 3600L * random.nextInt(40));
  }

  private static String spell(Instant time, Random random) {
    if (random.nextInt(3) == 0) {
      String local = time.atOffset(ZoneOffset.UTC).toLocalDateTime().toString();
      return local.replace("T00:00", "");
    }
    return DateTimeFormatter.ofPattern(
            ZONED_PATTERNS.get(random.nextInt(ZONED_PATTERNS.size())), Locale.US)
        .format(time.atZone(ZoneId.of(ZONES.get(random.nextInt(ZONES.size())))));
  }

  @Test
  void timesCompareAsInstantsInEverySpellingAndZone() throws IOException {
    Random random = new Random(1);
    List<Instant> times = IntStream.range(0, 200).mapToObj(i -> anyTime(random)).toList();
    index.add(
        IntStream.range(0, times.size())
            .mapToObj(i -> new Document("" + i, ONE, Map.of("at", spell(times.get(i), random))))
            .toList());
    Map<String, IntPredicate> operators =
        Map.of(
            "=",
            c -> c == 0,
            "<",
            c -> c < 0,
            "<=",
            c -> c <= 0,
            ">",
            c -> c > 0,
            ">=",
            c -> c >= 0);
    for (int round = 0; round < 50; round++) {
      Instant bound = anyTime(random);
      String written = "'" + spell(bound, random) + "'";
      operators.forEach(
          (operator, accepts) ->
              assertThat(matches("at " + operator + written))
                  .as(operator + written)
                  .containsExactlyInAnyOrderElementsOf(
                      IntStream.range(0, times.size())
                          .filter(i -> accepts.test(times.get(i).compareTo(bound)))
                          .mapToObj(Integer::toString)
                          .toList()));
      assertThat(matches("at BETWEEN " + written + " AND '" + bound + "'"))
          .isEqualTo(matches("at = " + written));
    }
    assertThat(matches("EXISTS at")).hasSameSizeAs(times);
  }

  @Test
  void textIsComparedIfEitherSideIsNoTime() throws IOException {
    for (String day : List.of("2019-05-01", "2020-05-01", "2020-06", "2020-02-30", "unknown")) {
      index.add(new Document(day, ONE, Map.of("day", day)));
    }
    assertThat(matches("day >= '2020'"))
        .containsExactlyInAnyOrder("2020-05-01", "2020-06", "2020-02-30", "unknown");
    assertThat(matches("day BETWEEN '2020-03-01' AND '2020-12-31'"))
        .containsExactlyInAnyOrder("2020-05-01", "2020-06");
    assertThat(matches("day = '2020-02-30'")).containsExactly("2020-02-30");
    assertThat(matches("day >= ''")).hasSize(5);
  }

  @Test
  void nestedMapsAndListsOfAnyScalarsAreStoredAndFiltered() throws IOException {
    List<Object> mixed = List.of(1L, 2.5, true, "x");
    index.add(new Document("a", ONE, Map.of("source", Map.of("site", "x"), "pages", mixed)));
    index.add(new Document("b", ONE, Map.of("pages", List.of(7, 8))));
    index.compact();
    assertThat(index.get("a").orElseThrow().metadata())
        .isEqualTo(Map.of("source.site", "x", "pages", mixed));
    assertThat(matches("source.site = 'x' AND pages = 2.5 AND pages = true")).containsExactly("a");
    assertThat(matches("pages > 7")).containsExactly("b");
    assertThat(Index.check(folder)).isEmpty();

    assertThatThrownBy(() -> new Document("c", ONE, Map.of("a.b", 1, "a", Map.of("b", 2))))
        .hasMessageContaining("\"a.b\" is given twice");
    Map<String, Object> endless = new HashMap<>();
    endless.put("self", endless);
    assertThatThrownBy(() -> new Document("c", ONE, endless)).hasMessageContaining("255 bytes");
  }

  @Test
  void aFilterOnAMissingFieldOrTheWrongKindIsPointedOut() throws IOException {
    index.add(new Document("a", ONE, Map.of("year", 2020, "at", "2020-01-01")));
    index.add(new Document("b", ONE, Map.of("gone", 1)));
    index.delete("b");
    assertThat(index.checkFilter(Filter.parse("year > 2030 AND at = 'x' OR EXISTS year")))
        .isEmpty();
    assertThat(
            index.checkFilter(
                Filter.parse("NOT gone = 1 OR (year = '2020' AND at < 5) OR year > '2020-01-01'")))
        .containsExactly(
            "no document has the field \"gone\"",
            "no document has text in the field \"year\"",
            "no document has a number in the field \"at\"",
            "no document has a time such as 2024-07-01 in the field \"year\"");
  }
}
