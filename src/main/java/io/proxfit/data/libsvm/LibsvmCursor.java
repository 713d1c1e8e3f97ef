package io.proxfit.data.libsvm;

import static java.util.Objects.requireNonNull;

import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.LineCursor;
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
  private final LineCursor rows;
  private final LibsvmParser parser;
  private @Nullable Lines lines;

  LibsvmCursor(Reading.Pieces pieces, Settings options, LibsvmParser parser) {
    rows = new LineCursor(pieces, options, LibsvmParser::isRow);
    this.parser = parser;
  }

  @Override
  public boolean next() {
    lines = rows.next();
    return lines != null;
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
