package io.proxfit.data.libsvm;

import static io.proxfit.option.DataOptions.SKIP_LINES;
import static java.util.Objects.requireNonNull;

import io.proxfit.data.files.Encodings;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.Lines;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowLocation;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.RowFault;
import io.proxfit.option.Settings;
import org.jspecify.annotations.Nullable;

/** A task's rows of LIBSVM files. */
final class LibsvmCursor implements ExampleCursor {
  private final Reading.Pieces pieces;
  private final Settings options;
  private final LibsvmParser parser;
  private @Nullable Lines lines;

  LibsvmCursor(Reading.Pieces pieces, Settings options, LibsvmParser parser) {
    this.pieces = pieces;
    this.options = options;
    this.parser = parser;
  }

  @Override
  public boolean next() {
    int skipped = options.get(SKIP_LINES, 0);
    while (lines != null || pieces.remaining().hasNext()) {
      if (lines == null) {
        lines =
            new Lines(
                pieces.remaining().next(), pieces.storage(), Encodings.given(options), skipped > 0);
      }
      while (lines.next()) {
        if ((skipped == 0 || lines.place().number() > skipped)
            && LibsvmParser.isRow(lines)
            && lines.claim()) {
          return true;
        }
      }
      lines.close();
      lines = null;
    }
    return false;
  }

  /** The present row's first word. */
  String label() {
    return LibsvmParser.label(requireNonNull(lines));
  }

  @Override
  public void read(Example into, RowNotes notes) throws RowFault {
    parser.parse(requireNonNull(lines), into, notes);
  }

  @Override
  public RowLocation place() {
    return requireNonNull(lines).place();
  }
}
