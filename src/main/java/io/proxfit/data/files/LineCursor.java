package io.proxfit.data.files;

import static io.proxfit.option.DataOptions.SKIP_LINES;

import io.proxfit.option.Settings;
import java.nio.charset.Charset;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A task's lines that each hold one row, as those of LIBSVM and JSON Lines do. */
public final class LineCursor {
  private final Reading.Pieces pieces;
  private final @Nullable Charset charset;
  private final int skipped;
  private final Predicate<Lines> isRow;
  private @Nullable Lines lines;

  public LineCursor(Reading.Pieces pieces, Settings options, Predicate<Lines> isRow) {
    this.pieces = pieces;
    this.isRow = isRow;
    charset = Encodings.given(options);
    skipped = options.get(SKIP_LINES, 0);
  }

  /** The file's lines at the next row, or null after the last. */
  public @Nullable Lines next() {
    while (lines != null || pieces.remaining().hasNext()) {
      if (lines == null) {
        lines = new Lines(pieces.remaining().next(), pieces.storage(), charset, skipped > 0);
      }
      while (lines.next()) {
        if ((skipped == 0 || lines.place().number() > skipped)
            && isRow.test(lines)
            && lines.claim()) {
          return lines;
        }
      }
      lines.close();
      lines = null;
    }
    return null;
  }
}
