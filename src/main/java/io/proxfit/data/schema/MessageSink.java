package io.proxfit.data.schema;

import io.proxfit.Message;
import org.jspecify.annotations.Nullable;

/** Where guesses, progress and warnings go. */
@FunctionalInterface
public interface MessageSink {
  void line(String text);

  default void say(String format, Object... arguments) {
    tell(Message.of(format, arguments));
  }

  default void tell(Message message) {
    line(message.toString());
  }

  default void warn(String format, Object... arguments) {
    warning(Message.of(format, arguments));
  }

  default void warning(Message message) {
    say("Warning: %s", message);
  }

  /** As {@link Message#of}, in the command's words. */
  static String format(String format, @Nullable Object... arguments) {
    return Message.of(format, arguments).toString();
  }

  /** For instance "1 row" or "1200 rows". */
  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
