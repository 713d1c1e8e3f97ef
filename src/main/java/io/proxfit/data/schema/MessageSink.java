package io.proxfit.data.schema;

import io.proxfit.Message;

/** Where guesses, progress and warnings go. */
@FunctionalInterface
public interface MessageSink {
  void line(String text);

  default void say(String format, Object... arguments) {
    line(Message.of(format, arguments).toString());
  }

  default void warn(String format, Object... arguments) {
    say("Warning: " + format, arguments);
  }

  /** For instance "1 row" or "1200 rows". */
  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
