package io.proxfit;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.proxfit.testing.SparkApi;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The layout that docs/development.md describes. */
class ArchitectureTest {
  private static final List<String> ORDER =
      Stream.of(
              "",
              ".loss",
              ".loss.family",
              ".loss.row",
              ".penalty",
              ".option",
              ".block",
              ".block.level",
              ".algebra",
              ".local",
              ".engine",
              ".problem",
              ".internals",
              ".storage",
              ".cluster",
              ".objective",
              ".sparse",
              ".solver",
              ".solver.emso",
              ".solver.dap",
              ".solver.newton.method",
              ".solver.newton.search",
              ".solver.newton.quadratic",
              ".solver.newton.secant",
              ".solver.newton.primal",
              ".solver.newton.dual",
              ".solver.newton.sliced",
              ".solver.newton",
              ".solver.mllib",
              ".data.schema",
              ".training",
              ".inference",
              ".reml",
              ".selection",
              ".data.encoding",
              ".data.encoding.effect",
              ".data.formula",
              ".data.files",
              ".data.libsvm",
              ".data.table",
              ".data.csv",
              ".data.frame",
              ".data",
              ".model",
              ".export",
              ".report.term",
              ".report",
              ".workflow",
              ".ml",
              ".python",
              ".connect",
              ".synthetic",
              ".experiment",
              ".cli")
          .map(name -> "io.proxfit" + name)
          .toList();
  private static final String INTERNALS = "io.proxfit.internals";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.proxfit");

  @Test
  void eachPackageImportsOnlyThoseBeforeIt() {
    assertThat(CLASSES.stream().map(JavaClass::getPackageName)).hasSameElementsAs(ORDER);
    assertThat(
            CLASSES.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> place(use.getTargetClass()) > place(use.getOriginClass()))
                .map(Dependency::getDescription))
        .isEmpty();
  }

  private static int place(JavaClass type) {
    return ORDER.indexOf(type.getBaseComponentType().getPackageName());
  }

  @Test
  void theCoreHasNoSpark() {
    noClasses()
        .that()
        .resideInAnyPackage(ORDER.subList(0, ORDER.indexOf(INTERNALS)).toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.spark..")
        .check(CLASSES);
  }

  @Test
  void theDefaultSolverNeedsSparkOnlyForSlices() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "io.proxfit.objective", "io.proxfit.solver", "io.proxfit.solver.newton..")
        .and()
        .resideOutsideOfPackage("..sliced")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "io.proxfit.cluster")
        .check(CLASSES);
  }

  @Test
  void noFamilyOfSolversKnowsAnother() {
    slices().matching("io.proxfit.solver.(*)..").should().notDependOnEachOther().check(CLASSES);
  }

  @Test
  void onePackageTouchesWhatSparkKeepsPrivate() {
    assertThat(privateUses(true))
        .anyMatch(use -> use.contains("LogisticRegressionModel.<init>"))
        .anyMatch(use -> use.contains("SparkHadoopUtil"))
        .anyMatch(use -> use.contains("listenerBus"));
    assertThat(privateUses(false)).isEmpty();
  }

  private static List<String> privateUses(boolean inInternals) {
    return CLASSES.stream()
        .filter(type -> type.getPackageName().equals(INTERNALS) == inInternals)
        .flatMap(SparkApi::privateUses)
        .toList();
  }

  @Test
  void eachFolderIsSmallAndSaysWhatItHolds() {
    for (String name : ORDER) {
      File folder = Path.of("src/main/java", name.split("\\.")).toFile();
      assertThat(folder.list((parent, file) -> file.endsWith(".java")))
          .as(name)
          .contains("package-info.java")
          .hasSizeLessThanOrEqualTo(25);
    }
  }

  @Test
  void oneClassBroadcastsAndOneSumsInATree() {
    assertThat(callersOf("broadcast")).containsOnly("SparkShipment");
    assertThat(callersOf("treeAggregate|treeReduce|aggregate|reduce|fold")).containsOnly("TreeSum");
  }

  private static Stream<String> callersOf(String sparkMethods) {
    return CLASSES.stream()
        .flatMap(type -> type.getMethodCallsFromSelf().stream())
        .filter(call -> call.getTargetOwner().getPackageName().startsWith("org.apache.spark"))
        .filter(call -> call.getName().matches(sparkMethods))
        .map(call -> call.getOriginOwner().getSimpleName());
  }
}
