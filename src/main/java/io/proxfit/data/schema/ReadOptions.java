package io.proxfit.data.schema;

import io.proxfit.InvalidInputException;
import io.proxfit.problem.Require;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How to read files; null leaves a thing to be guessed.
 *
 * @param skipLines the lines above the header, or above the first row
 * @param escape what stands before a quote inside a quoted cell
 * @param missing more markers of a missing cell; {@code notMissing} are usual ones that are values
 * @param where the condition in SQL that rows must meet; null takes all
 */
public record ReadOptions(
    @Nullable Format format,
    @Nullable String encoding,
    @Nullable Character delimiter,
    @Nullable Character escape,
    @Nullable Boolean decimalComma,
    @Nullable Boolean header,
    @Nullable Integer skipLines,
    @Nullable Integer indexBase,
    List<String> missing,
    List<String> notMissing,
    boolean skipBadRows,
    @Nullable String where)
    implements Serializable {
  public static final ReadOptions DEFAULT =
      new ReadOptions(
          null, null, null, null, null, null, null, null, List.of(), List.of(), false, null);

  /** The kinds of file. */
  public enum Format {
    LIBSVM,
    CSV,
    PARQUET,
    ORC,
    JSON,
    DELTA
  }

  public ReadOptions {
    Require.notNegative("--skip-lines", skipLines);
    if (indexBase != null && indexBase != 0 && indexBase != 1) {
      throw new InvalidInputException("--index-base is %d. Give 0 or 1.", indexBase);
    }
    if (encoding != null && !(encoding.matches("\\w[\\w.:+-]*") && Charset.isSupported(encoding))) {
      throw new InvalidInputException(
          "--encoding %s is not known. Give one such as UTF-8, UTF-16LE or windows-1252.",
          encoding);
    }
  }

  public @Nullable Charset charset() {
    return encoding == null ? null : Charset.forName(encoding);
  }

  /** The markers of a missing cell, where those given are the usual ones. */
  public Markers markers(Markers usual) {
    return usual.with(missing, notMissing);
  }

  /** Refuses a flag that means nothing in a format. Null stands for a table of the catalog. */
  public void requireSuited(@Nullable Format actual, String data) {
    boolean csv = actual == Format.CSV;
    boolean libsvm = actual == Format.LIBSVM;
    boolean text = csv || libsvm || actual == Format.JSON;
    Map<String, Boolean> idle = new LinkedHashMap<>();
    idle.put("--encoding", encoding != null && !text);
    idle.put("--skip-lines", skipLines != null && !text);
    idle.put("--delimiter", delimiter != null && !csv);
    idle.put("--escape", escape != null && !csv);
    idle.put(Boolean.TRUE.equals(header) ? "--header" : "--no-header", header != null && !csv);
    idle.put("--decimal", decimalComma != null && libsvm);
    idle.put("--missing", !missing.isEmpty() && libsvm);
    idle.put("--index-base", indexBase != null && !libsvm);
    idle.forEach(
        (flag, unused) -> {
          if (unused) {
            throw new InvalidInputException(
                "%s has no effect on %s, which is %s. Leave it out, or pass --format if that guess"
                    + " is wrong.",
                flag, data, actual == null ? "a table that Spark reads" : actual);
          }
        });
  }
}
