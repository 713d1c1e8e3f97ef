package io.proxfit.build;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes the estimators' parameters in Java and in Python, from the declarations of the options.
 */
public final class Generator {
  static final String NOTICE =
      "Generated from the package io.proxfit.option. Change that, and not this file.";

  private Generator() {}

  /** The arguments are the folder for Java's sources, and the Python module's file. */
  public static void main(String[] arguments) throws IOException {
    Path java = Path.of(arguments[0], "io", "proxfit");
    for (Map.Entry<String, String> source : JavaSource.files().entrySet()) {
      write(java.resolve(source.getKey() + ".java"), source.getValue());
    }
    write(Path.of(arguments[1]), PythonSource.module());
  }

  /** A file that is up to date keeps its time, so that nothing is compiled again. */
  private static void write(Path file, String text) throws IOException {
    if (!Files.exists(file) || !Files.readString(file).equals(text)) {
      Files.createDirectories(file.getParent());
      Files.writeString(file, text);
    }
  }

  static String lines(Stream<String> lines) {
    return lines.collect(Collectors.joining());
  }
}
