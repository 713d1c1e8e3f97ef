package io.proxfit.data.schema;

import io.proxfit.Message;

/** What is wrong with one row, and the remedy. Whoever catches it knows the place. */
public class RowFault extends Exception implements Message.Mention {
  private static final long serialVersionUID = 1L;
  private static final int QUOTED_LENGTH = 60;

  private final Message text;

  public RowFault(String format, Object... arguments) {
    super(null, null, false, false);
    text = Message.of(format, arguments);
  }

  @Override
  public Message mention() {
    return text;
  }

  @Override
  public String getMessage() {
    return text.toString();
  }

  /** Users' text for a message: in quotes, short, and unable to steer a terminal. */
  public static String quoted(String text) {
    String shown = text.length() > QUOTED_LENGTH ? text.substring(0, QUOTED_LENGTH) + "…" : text;
    return '"' + shown.replaceAll("[\\p{Cc}\\p{Cf}]", "?") + '"';
  }
}
