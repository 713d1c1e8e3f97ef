package io.proxfit.data.schema;

import java.util.Locale;

/** What is wrong with one row, and the remedy. Whoever catches it knows the place. */
public class RowFault extends Exception {
  private static final long serialVersionUID = 1L;
  private static final int QUOTED_LENGTH = 60;

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency for users.
  public RowFault(String format, Object... arguments) {
    super(String.format(Locale.ROOT, format, arguments), null, false, false);
  }

  /** Users' text for a message: in quotes, short, and unable to steer a terminal. */
  public static String quoted(String text) {
    String shown = text.length() > QUOTED_LENGTH ? text.substring(0, QUOTED_LENGTH) + "…" : text;
    return '"' + shown.replaceAll("[\\p{Cc}\\p{Cf}]", "?") + '"';
  }
}
