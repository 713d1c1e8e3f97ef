package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassVisitor;
import org.apache.xbean.asm9.ClassWriter;
import org.apache.xbean.asm9.MethodVisitor;
import org.apache.xbean.asm9.Opcodes;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The one jar on each Spark, against that Spark's own MLlib. */
@Tag("system")
class SparkVersionsTest {
  private static final Pattern NUMBER = Pattern.compile("-?\\d[\\d.]*(E-?\\d+)?|NaN");

  @TempDir Path scratch;

  private List<String> run(String spark, Object... arguments) throws Exception {
    return Shell.onSpark(
        scratch,
        Shell.ROOT.resolve("target/proxfit.jar") + ":" + spark,
        EveryEstimator.class,
        arguments);
  }

  private static double[] numbers(String text) {
    return NUMBER.matcher(text).results().mapToDouble(n -> Double.parseDouble(n.group())).toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"3.5", "4.0", "4.1", "4.2", "4.3"})
  void everyEstimatorGivesItsWholeSummary(String version) throws Exception {
    Path jars = Shell.sparkHome(version.equals("3.5") ? "repl" : version).resolve("jars");
    assertThat(jars).isDirectoryContaining("glob:**/spark-mllib_*-" + version + ".*.jar");
    List<String> lines = run(jars + "/*");
    assertThat(lines)
        .map(line -> line.replaceFirst("\t(\\w+)\t.*", ".$1"))
        .contains("binomial.roc", "multinomial.accuracy", "linear.pValues", "poisson.aic", "svc.pr")
        .noneMatch(line -> line.startsWith("warning"));
    for (String line : lines) {
      String[] cells = line.split("\t");
      assertThat(numbers(cells[2]))
          .as("%s %s", cells[0], cells[1])
          .containsExactly(numbers(cells[3]), within(1e-3));
    }
  }

  @Test
  void changedConstructorsCostOnlyTheSummary() throws Exception {
    for (String name :
        List.of(
            "regression/LinearRegressionTrainingSummary",
            "regression/GeneralizedLinearRegressionTrainingSummary",
            "classification/LinearSVCTrainingSummaryImpl",
            "classification/LogisticRegressionTrainingSummaryImpl",
            "classification/BinaryLogisticRegressionTrainingSummaryImpl")) {
      String file = "org/apache/spark/ml/" + name + ".class";
      Files.createDirectories(scratch.resolve(file).getParent());
      Files.write(scratch.resolve(file), withoutConstructors(file));
    }
    String spark = Files.readString(Shell.ROOT.resolve("target/spark.classpath")).strip();
    List<String> lines = run(scratch + ":" + spark, "alone");
    assertThat(lines).hasSize(12);
    assertThat(lines).filteredOn(line -> line.contains("\tprediction\t")).hasSize(6);
    assertThat(lines).filteredOn(line -> line.contains("has no training summary")).hasSize(6);
  }

  private static byte[] withoutConstructors(String file) throws Exception {
    ClassWriter writer = new ClassWriter(0);
    try (InputStream original = ClassLoader.getSystemResourceAsStream(file)) {
      new ClassReader(original)
          .accept(
              new ClassVisitor(Opcodes.ASM9, writer) {
                @Override
                public @Nullable MethodVisitor visitMethod(
                    int access, String name, String type, String signature, String[] thrown) {
                  return name.equals("<init>")
                      ? null
                      : super.visitMethod(access, name, type, signature, thrown);
                }

                @Override
                public void visitEnd() {
                  // A constructor changes along with what it has to fill.
                  super.visitField(Opcodes.ACC_PRIVATE, "novelty", "I", null, null).visitEnd();
                  super.visitEnd();
                }
              },
              0);
    }
    return writer.toByteArray();
  }
}
