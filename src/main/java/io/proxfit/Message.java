package io.proxfit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Text for a user that mentions options by their keys, so that each front end can word them. Not
 * public API.
 *
 * @param marked the text, with a mark on either side of each mention
 */
public record Message(String marked) implements Serializable {
  private static final char MARK = '\u001f';
  private static final Pattern MENTION = Pattern.compile("\\{([a-z][\\w-]*( [^{}]+)?)}");

  /** An argument that stands for its own message. */
  public interface Mention {
    Message mention();
  }

  /**
   * Formats as {@link String#format} does. In the format, "{max-rounds}" mentions an option, and
   * "{loss hinge}" one with its value. Users' text belongs in the arguments, where it stays text.
   */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency for users.
  public static Message of(String format, @Nullable Object... arguments) {
    return new Message(
        String.format(
            Locale.ROOT,
            MENTION.matcher(format).replaceAll(MARK + "$1" + MARK),
            Arrays.stream(arguments).map(Message::argument).toArray()));
  }

  /** The mention of the option with this key. */
  public static Message option(String key) {
    return new Message(MARK + key + MARK);
  }

  private static Object argument(@Nullable Object value) {
    if (value instanceof Message || value instanceof Mention) {
      return (value instanceof Mention named ? named.mention() : (Message) value).marked;
    }
    return value instanceof Number ? value : String.valueOf(value).replace(MARK, '?');
  }

  /** The text, given the words for each mention: a key, and then any value after a space. */
  public String worded(UnaryOperator<String> words) {
    String[] parts = marked.split(String.valueOf(MARK), -1);
    Arrays.setAll(parts, p -> p % 2 == 0 ? parts[p] : words.apply(parts[p]));
    return String.join("", parts);
  }

  /** In the command's words. */
  @Override
  public String toString() {
    return worded(mention -> "--" + mention);
  }
}
