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
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String INTERNAL = "dev.jgem.internal.";

  /** Each may use only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "events",
          "kernel",
          "concurrent",
          "memory",
          "store",
          "log",
          "filter",
          "codebook",
          "postings",
          "outlier",
          "cluster",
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

  /** These serve the API's classes and may use them. The engine's layers never use these. */
  private static final String[] API_HELPERS = {
    INTERNAL + "syntax", INTERNAL + "validation", INTERNAL + "results"
  };

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/test-classes/"))
          .importPackages("dev.jgem");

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
            "dev.jgem.cli",
            "dev.jgem.cli.commands",
            "dev.jgem.cli.flags",
            "dev.jgem.cli.input",
            "dev.jgem.cli.output",
            "dev.jgem.capacity.internal.load")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(INTERNAL + ".", "dev.jgem.layout")
        .check(PRODUCT);
    // These two need the format's formulas and names.
    noClasses()
        .that()
        .resideInAnyPackage("dev.jgem.capacity.internal.plan", "dev.jgem.spark..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(INTERNAL + ".")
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
    assertThat(
            PRODUCT.getPackage("dev.jgem").getClasses().stream()
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .map(JavaClass::getPackageName))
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
        .extracting(ModuleDescriptor.Exports::source)
        .containsExactly("dev.jgem");
    assertThat(module.requires())
        .filteredOn(
            needed -> !needed.modifiers().contains(ModuleDescriptor.Requires.Modifier.STATIC))
        .extracting(ModuleDescriptor.Requires::name)
        .containsExactlyInAnyOrder("java.base", "dev.jgem.layout", "org.agrona");
  }
}
