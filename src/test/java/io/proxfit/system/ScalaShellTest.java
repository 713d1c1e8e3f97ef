package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The notes in Zeppelin's own parser, and their paragraphs and Spark ML's conventions in Spark's
 * Scala shell.
 */
@Tag("system")
class ScalaShellTest {
  private static final String PARSER =
      """
      class Parse {
        public static void main(String[] files) throws Exception {
          for (String file : files) {
            String json = java.nio.file.Files.readString(java.nio.file.Path.of(file));
            for (var paragraph : org.apache.zeppelin.notebook.Note.fromJson("note", json).getParagraphs()) {
              if (paragraph.getText().startsWith("%spark\\n")) {
                System.out.println(paragraph.getText().substring(7));
              } else if (!paragraph.getText().matches("(?s)%(md|pyspark)\\n.*")) {
                throw new IllegalStateException(paragraph.getText());
              }
            }
          }
        }
      }
      """;

  @TempDir Path scratch;

  /** The shell goes on after an error, and exits with 0, so its output has to tell. */
  private String interpret(String code) throws Exception {
    Path script =
        Files.writeString(
            scratch.resolve("script.scala"), code + "\nprintln(\"reached\" + \" the end\")\n");
    String printed =
        Shell.succeed(
            scratch,
            Map.of(),
            Shell.JAVA,
            "-Xmx2g",
            Shell.OPENS,
            "-Dscala.usejavacp=true",
            "-Dspark.master=local[2]",
            "-Dspark.ui.enabled=false",
            "-Dspark.sql.shuffle.partitions=2",
            "-Duser.home=" + scratch,
            "-cp",
            Shell.ROOT.resolve("target/proxfit.jar") + ":" + Shell.sparkHome("repl") + "/jars/*",
            "org.apache.spark.repl.Main",
            "-I",
            script);
    assertThat(printed)
        .contains("reached the end")
        .doesNotContainPattern("error:|Exception|Error\\b|\\.\\.\\. \\d+ elided");
    return printed;
  }

  @Test
  void everyParagraphOfEveryNoteRuns() throws Exception {
    List<Path> notes;
    try (Stream<Path> files = Files.list(Shell.ROOT.resolve("notebooks"))) {
      notes = files.filter(file -> file.toString().endsWith(".zpln")).sorted().toList();
    }
    assertThat(notes).hasSize(5);
    Shell.succeed(
        Shell.ROOT,
        Map.of(),
        Shell.MAVEN,
        "-B",
        "-q",
        "-f",
        ".ci/zeppelin/pom.xml",
        "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath",
        "-Dmdep.outputFile=" + scratch.resolve("cp"));
    String context =
        Files.readString(Shell.ROOT.resolve("src/test/resources/scala/zeppelin-context.scala"));
    String code =
        Shell.succeed(
            scratch,
            Map.of(),
            Shell.JAVA,
            "-cp",
            Files.readString(scratch.resolve("cp")),
            Files.writeString(scratch.resolve("Parse.java"), PARSER),
            notes);
    assertThat(code).contains("z.show");
    assertThat(Pattern.compile("shown: [1-9]").matcher(interpret(context + code)).results().count())
        .isEqualTo(Pattern.compile("z\\.show").matcher(code).results().count());
  }

  @Test
  void conventionsHoldFromScala() throws Exception {
    assertThat(
            interpret(
                Files.readString(Shell.ROOT.resolve("src/test/resources/scala/conventions.scala"))))
        .contains("checked 4 estimators");
  }
}
