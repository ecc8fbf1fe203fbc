package dev.jgem.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.service.QueryJournal;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tests {@code plan}, {@code tune}, and the load options of {@code bench}. Their JSON field names
 * must not change.
 */
class CapacityCommandsTest extends CommandFixture {
  private final List<Document> many = Corpora.random("d", 3000);

  @ParameterizedTest
  @ValueSource(strings = {"f16", "f32", "compact", "i8"})
  void plannedSizesAreThoseOfABuild(String storage) throws IOException {
    Jgem.call("build", index, folder(many), "--storage", storage).succeeded();
    JsonNode built = Jgem.call("info", index, "--json").json();
    JsonNode plan =
        Jgem.call(
                "plan",
                "--documents=3e3",
                "--tokens-per-document",
                built.get("tokens").asDouble() / 3000,
                "--dimensions=16",
                "--id-bytes=5",
                "--storage",
                storage,
                "--sizes-only",
                "--json")
            .json();
    assertThat(plan.get("disk_bytes").asDouble() / built.get("disk_bytes").asDouble())
        .isCloseTo(1, within(0.03));
    assertThat(plan.get("resident_bytes").asLong()).isBetween(1L, plan.get("disk_bytes").asLong());
  }

  @Test
  void aPlanIsCalibratedAndMarksWhatItExtrapolates() throws IOException {
    JsonNode plan =
        Jgem.call(
                "plan",
                "--documents=1e9",
                "--tokens-per-document=68",
                "--dimensions=16",
                "--storage=compact",
                "--rate=100",
                "--p99=1e6",
                "--memory=256",
                "--json")
            .json();
    assertThat(plan.fieldNames())
        .toIterable()
        .contains(
            "build_seconds",
            "latency_ms",
            "meets_p99",
            "plans",
            "scratch_bytes_per_search",
            "build_disk_bytes");
    assertThat(plan.get("disk_bytes").asLong() / plan.get("shards").asLong())
        .isBetween(128_000_000_000L, 256_000_000_000L);
    assertThat(plan.get("cores").asInt()).isGreaterThanOrEqualTo(plan.get("shards").asInt());
    assertThat(plan.get("extrapolated").toString())
        .contains("200 million tokens", "128 dimensions");
    assertThat(
            Jgem.call(
                    "plan",
                    "--documents=1",
                    "--tokens-per-document=1",
                    "--dimensions=1",
                    "--sizes-only")
                .succeeded())
        .containsPattern("f16 +f32 +compact +i8");
    Jgem.call("plan", "--documents=NaN", "--tokens-per-document=1", "--dimensions=1")
        .refused("--documents");
    Jgem.call("plan", "--documents=1e11", "--tokens-per-document=60000", "--dimensions=1")
        .refused("tokens in all");
  }

  @Test
  void tuneStoresWhatReachesTheRecall() throws IOException {
    Jgem.call("build", index, folder(many)).succeeded();
    Path asked = folder(Corpora.random("q", 90));
    Jgem.call("tune", index, folder(queries), "--recall=0.9").refused("at least 30");
    JsonNode low =
        Jgem.call("tune", index, asked, "--recall=0.5", "--seconds=0", "--dry-run", "--json")
            .json();
    assertThat(Jgem.call("info", index, "--json").json().get("default_level").asDouble())
        .isEqualTo(1);

    JsonNode high =
        Jgem.call("tune", index, asked, "--recall=0.98", "--seconds=0", "--json").json();
    assertThat(high.get("held_out_recall").asDouble())
        .isGreaterThanOrEqualTo(0.98)
        .isGreaterThan(low.get("held_out_recall").asDouble());
    assertThat(high.get("held_out_queries").asInt()).isEqualTo(30);
    JsonNode fresh =
        Jgem.call("bench", index, folder(Corpora.random("other", 100)), "--seconds=0", "--json")
            .json();
    assertThat(fresh.get("level")).isEqualTo(high.get("level"));
    assertThat(fresh.get("recall").asDouble()).isGreaterThan(0.96);
    try (Index _ = Index.openForWriting(index)) {
      Jgem.call("tune", index, asked, "--recall=0.5", "--seconds=0")
          .failed(1, "another writer", "setTuning");
    }
  }

  @Test
  void benchOffersRatesAndWritesAPageInWhichANameStaysText() throws IOException {
    index = temp.resolve("<b>&index");
    buildIndex();
    Path page = temp.resolve("report.html");
    JsonNode result =
        Jgem.call(
                "bench",
                index,
                folder(queries),
                "--seconds=0.05",
                "--rate=200,100",
                "--p99=60000",
                "--report",
                page,
                "--json")
            .json();
    assertThat(result.get("load"))
        .hasSize(14)
        .anyMatch(load -> load.get("rate").asInt() == 200 && load.get("searches").asInt() == 10);
    assertThat(result.at("/load/0").fieldNames())
        .toIterable()
        .contains("achieved_rate", "unserved", "partial", "latency_ms");
    assertThat(result.get("highest_rate").asDouble()).isGreaterThanOrEqualTo(200);
    assertThat(page)
        .content(UTF_8)
        .contains(">balanced</text>", "<td>too few</td>")
        .doesNotContain("<title>p99.9")
        .contains(
            "&lt;b&gt;&amp;index", "Recall against latency", "Latency against load", "full vectors")
        .doesNotContain("<b>", "<script", "NaN", "Infinity", "src=", "href=");
    Jgem.call("bench", index).refused("QUERIES or --replay");
    Jgem.call("bench", index, folder(queries), "--rate=0").refused("--rate");
    Jgem.call("bench", index, folder(queries), "--report", temp.resolve("no/such.html"))
        .refused("no place");
  }

  @Test
  void benchReplaysAJournalWithItsOptions() throws IOException {
    buildIndex();
    Path journal = temp.resolve("journal");
    try (Index open = Index.open(index);
        QueryJournal _ = QueryJournal.start(open, journal, 2 << 20)) {
      queries.forEach(query -> open.search(query.vectors(), 3));
      open.search(
          queries.getFirst().vectors(), SearchOptions.builder().timeout(Duration.ZERO).build());
    }
    JsonNode load =
        Jgem.fork("bench", index, "--replay", journal, "--seconds=0", "--json")
            .json()
            .at("/load/0");
    assertThat(load.get("searches").asInt()).isEqualTo(6);
    assertThat(load.get("partial").asInt()).isEqualTo(1);
    Jgem.call("bench", index, "--replay", file("other", "text")).refused("not a query journal");
    assertThat(Jgem.call("search", index, folder(queries), "--timeout=0").err())
        .contains("q0 short");
  }
}
