package io.proxfit;

import org.jspecify.annotations.Nullable;

/** Bad options or bad data. The message names the place, the cause and the remedy. */
public final class InvalidInputException extends IllegalArgumentException
    implements Message.Mention {
  private static final long serialVersionUID = 2L;

  private final Message text;

  /** Formats the message as {@link String#format} does; users' text belongs in the arguments. */
  public InvalidInputException(String format, @Nullable Object... arguments) {
    this(Message.of(format, arguments));
  }

  private InvalidInputException(Message text) {
    super(text.toString());
    this.text = text;
  }

  /** The message, with the keys of the options that it names. */
  @Override
  public Message mention() {
    return text;
  }
}
