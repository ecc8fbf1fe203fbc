package dev.jgem.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.TokenVectors;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compiles and runs every Java example of the guides, and follows every link of the manual. */
class ManualTest {
  private static String program(String block) {
    return """
    import dev.jgem.*; import dev.jgem.capacity.*; import dev.jgem.service.*; import dev.jgem.text.*;
    import dev.langchain4j.data.document.DocumentSplitter; import dev.langchain4j.data.document.Metadata;
    import dev.langchain4j.store.embedding.filter.MetadataFilterBuilder;
    import dev.langchain4j.data.segment.*; import dev.langchain4j.model.scoring.*;
    import dev.langchain4j.rag.content.retriever.*; import dev.langchain4j.rag.query.Query;
    import io.micrometer.core.instrument.MeterRegistry; import org.agrona.concurrent.*;
    import dev.jgem.lucene.*; import org.apache.lucene.document.Field; import org.apache.lucene.document.TextField;
    import org.apache.lucene.index.*; import org.apache.lucene.search.*; import org.apache.lucene.store.*;
    import dev.jgem.IndexOptions; import java.nio.file.*; import java.time.*; import java.util.*;
    public class Example {
      public static void run(Path folder, Path journalFile, Index index, TokenVectors query, MeterRegistry registry) throws Exception {
    %s} }
    """
        .formatted(block);
  }

  @TempDir Path temp;

  static Stream<String> examples() throws IOException {
    List<String> blocks = new ArrayList<>(Examples.of("docs/embedding.md"));
    blocks.addAll(Examples.of("docs/capacity.md"));
    blocks.addAll(Examples.of("docs/lucene.md"));
    assertThat(blocks).hasSizeGreaterThan(5);
    return blocks.stream();
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("examples")
  void anExampleRuns(String block) throws Exception {
    Path source = Files.writeString(temp.resolve("Example.java"), program(block));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, "-proc:none", source.toString());
    assertThat(status).as(errors.toString(UTF_8)).isZero();

    Path folder = temp.resolve("index");
    List<Document> documents = Corpora.random("d", 20);
    Index.build(folder, Corpora.DIMENSIONS, IndexOptions.defaults(), documents.stream()).close();
    try (Index index = Index.open(folder);
        URLClassLoader loader = new URLClassLoader(new URL[] {temp.toUri().toURL()})) {
      loader
          .loadClass("Example")
          .getDeclaredMethod(
              "run", Path.class, Path.class, Index.class, TokenVectors.class, MeterRegistry.class)
          .invoke(
              null,
              folder,
              temp.resolve("journal"),
              index,
              documents.getFirst().vectors(),
              new SimpleMeterRegistry());
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    List<Path> pages =
        new ArrayList<>(
            List.of(
                Path.of("../README.md"),
                Path.of("../CONTRIBUTING.md"),
                Path.of("../layout-spec/FORMAT.md")));
    try (Stream<Path> docs = Files.list(Path.of("../docs"))) {
      docs.filter(file -> file.toString().endsWith(".md")).forEach(pages::add);
    }
    List<String> broken = new ArrayList<>();
    for (Path page : pages) {
      for (Matcher link =
              Pattern.compile("]\\((?!http)([^)#]*)(?:#([^)]+))?\\)")
                  .matcher(Files.readString(page));
          link.find(); ) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        if (Files.notExists(target)
            || (link.group(2) != null && !anchors(target).contains(link.group(2)))) {
          broken.add(page + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.startsWith("#"))
        .map(
            line ->
                line.replaceAll("[^\\w -]", "").strip().replace(' ', '-').toLowerCase(Locale.ROOT))
        .toList();
  }
}
