package dev.jgem.tests;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.jgem.Index;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Checks which packages may depend on which, how large a package may be, and what the API shows.
 */
class ArchitectureTest {
  private static final String INTERNAL = "dev.jgem.internal.";

  private static final int MAX_FILES_IN_A_PACKAGE = 24;

  /** The packages of the engine. Each may use only the packages before it. */
  private static final List<String> LAYERS =
      List.of(
          "events",
          "operand",
          "kernel",
          "concurrent",
          "memory",
          "store",
          "log",
          "filter",
          "codebook",
          "encoding",
          "training",
          "postings",
          "outlier",
          "cluster",
          "emd",
          "graph",
          "snapshot",
          "search.state",
          "search.plan",
          "search.tables",
          "search.scoring",
          "search.candidates",
          "search",
          "build",
          "check",
          "index",
          "live",
          "audit");

  /** Packages that serve the API's classes and may use them. No layer of the engine may use one. */
  private static final String[] API_HELPERS = {
    INTERNAL + "syntax", INTERNAL + "validation", INTERNAL + "results", INTERNAL + "segment"
  };

  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/test-classes/"))
          .withImportOption(location -> !location.contains("/jmh_generated/"))
          .importPackages("dev.jgem");

  private static final JavaClasses PRODUCT =
      ALL.that(JavaClass.Predicates.resideOutsideOfPackage("dev.jgem.perf.."));

  @Test
  void internalPackagesDependOneWayAndNeverOnTheApi() {
    String[] known = LAYERS.stream().map(layer -> INTERNAL + layer).toArray(String[]::new);
    classes()
        .that()
        .resideInAPackage(INTERNAL + ".")
        .and()
        .resideOutsideOfPackages(API_HELPERS)
        .should()
        .resideInAnyPackage(known)
        .check(PRODUCT);
    for (int i = 0; i < known.length; i++) {
      String[] later = Arrays.copyOfRange(known, i, known.length);
      later[0] = "dev.jgem";
      noClasses()
          .that()
          .resideInAPackage(known[i])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .orShould()
          .dependOnClassesThat()
          .resideInAnyPackage(API_HELPERS)
          .check(PRODUCT);
    }
  }

  @Test
  void theCommandLineIsLayered() {
    assertLayers("dev.jgem.cli", ".output", ".flags", ".input", ".commands", "");
  }

  @Test
  void theFileReadersAreLayered() {
    assertLayers(
        "dev.jgem.io.internal",
        "",
        ".items",
        ".text",
        ".records",
        ".json",
        ".tables",
        ".columns",
        ".parquet",
        ".arrow",
        ".arrays",
        ".documents",
        ".detect",
        ".trec");
  }

  @Test
  void theCapacityModuleIsLayered() {
    assertLayers(
        "dev.jgem.capacity",
        ".internal",
        ".internal.plan",
        ".internal.load",
        ".internal.recall",
        "");
  }

  @Test
  void theBenchmarksAreLayered() {
    assertLayers(
        "dev.jgem.perf",
        ".data",
        ".measure",
        ".jmh",
        ".sets",
        ".fit",
        ".recall",
        ".speed",
        ".graph",
        ".serving",
        ".gate",
        "");
  }

  /**
   * Asserts that the given packages are the only ones under {@code root}, and that none uses a
   * later one. Each is given as a suffix of the root, so the empty string is the root itself.
   */
  private static void assertLayers(String root, String... suffixes) {
    String[] layers = Arrays.stream(suffixes).map(suffix -> root + suffix).toArray(String[]::new);
    classes().that().resideInAPackage(root + "..").should().resideInAnyPackage(layers).check(ALL);
    for (int i = 0; i < layers.length - 1; i++) {
      noClasses()
          .that()
          .resideInAPackage(layers[i])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(Arrays.copyOfRange(layers, i + 1, layers.length))
          .check(ALL);
    }
  }

  /**
   * The API is exempt, because it must stay in one package. Each source file has one top-level
   * class.
   */
  @Test
  void noPackageButTheApiIsLarge() {
    Map<String, Long> files =
        ALL.stream()
            .filter(JavaClass::isTopLevelClass)
            .map(JavaClass::getPackageName)
            .filter(name -> !name.equals("dev.jgem"))
            .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
    assertThat(files)
        .isNotEmpty()
        .allSatisfy(
            (name, count) ->
                assertThat(count)
                    .as("source files in %s", name)
                    .isLessThanOrEqualTo(MAX_FILES_IN_A_PACKAGE));
  }

  @Test
  void theCapacityApiShowsNoInternalTypeAndNoHistogram() {
    assertThat(typesInPublicMembers("dev.jgem.capacity"))
        .isNotEmpty()
        .allMatch(name -> name.matches("java\\..*|dev\\.jgem(\\.(capacity|io|service))?"));
  }

  /** Returns the packages of all the types that a package's public members mention. */
  private static Stream<String> typesInPublicMembers(String name) {
    return PRODUCT.getPackage(name).getClasses().stream()
        .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
        .flatMap(type -> type.getMembers().stream())
        .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
        .flatMap(member -> member.getAllInvolvedRawTypes().stream())
        .map(JavaClass::getPackageName);
  }

  @Test
  void onlyTheKernelsUseTheVectorApi() {
    noClasses()
        .that()
        .resideOutsideOfPackage(INTERNAL + "kernel")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("jdk.incubator.vector")
        .check(PRODUCT);
  }

  @Test
  void otherModulesUseTheApiAlone() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "dev.jgem.io..",
            "dev.jgem.text..",
            "dev.jgem.service..",
            "dev.jgem.cli..",
            "dev.jgem.capacity",
            "dev.jgem.capacity.internal",
            "dev.jgem.capacity.internal.load",
            "dev.jgem.capacity.internal.recall")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(INTERNAL + ".", "dev.jgem.layout..")
        .check(PRODUCT);
    // The planner and Spark may use the layout module, for the format's formulas and file names.
    noClasses()
        .that()
        .resideInAnyPackage("dev.jgem.capacity.internal.plan", "dev.jgem.spark..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(INTERNAL + ".")
        .check(PRODUCT);
  }

  @Test
  void theLuceneModuleUsesOneInternalPackage() {
    noClasses()
        .that()
        .resideInAPackage("dev.jgem.lucene..")
        .should()
        .dependOnClassesThat(
            JavaClass.Predicates.resideInAPackage(INTERNAL + ".")
                .and(JavaClass.Predicates.resideOutsideOfPackage(INTERNAL + "segment")))
        .check(PRODUCT);
  }

  @Test
  void onlyTheSparkModuleKnowsSpark() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.jgem.spark..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("dev.jgem.spark..", "org.apache.spark..")
        .check(PRODUCT);
  }

  @Test
  void noKernelMethodTakesOrReturnsAVector() {
    assertThat(
            PRODUCT.getPackage(INTERNAL + "kernel").getClasses().stream()
                .flatMap(type -> type.getMethods().stream())
                .flatMap(method -> method.getAllInvolvedRawTypes().stream()))
        .isNotEmpty()
        .noneMatch(
            type -> type.getName().matches("jdk\\.incubator\\.vector\\.(\\w*Vector|VectorMask)"));
  }

  @Test
  void theApiShowsNoInternalType() {
    assertThat(typesInPublicMembers("dev.jgem"))
        .isNotEmpty()
        .allMatch(
            name ->
                name.equals("dev.jgem")
                    || name.startsWith("java.")
                    || name.equals("org.agrona.concurrent"));
  }

  @Test
  void coreExportsOnePackageAndNeedsLittle() throws URISyntaxException {
    Path core = Path.of(Index.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    ModuleDescriptor module = ModuleFinder.of(core).find("dev.jgem").orElseThrow().descriptor();
    assertThat(module.exports())
        .filteredOn(export -> !export.targets().equals(Set.of("dev.jgem.lucene")))
        .extracting(ModuleDescriptor.Exports::source)
        .containsExactly("dev.jgem");
    assertThat(module.requires())
        .filteredOn(
            needed -> !needed.modifiers().contains(ModuleDescriptor.Requires.Modifier.STATIC))
        .extracting(ModuleDescriptor.Requires::name)
        .containsExactlyInAnyOrder("java.base", "dev.jgem.layout", "org.agrona");
  }
}
