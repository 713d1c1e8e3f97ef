package io.proxfit.data.files;

import io.proxfit.Message;
import io.proxfit.data.schema.RowFault;
import io.proxfit.problem.FeatureNumbers;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** The lines of a file of bounds or factors: all plain numbers, or all a name and a number. */
final class NumberLines {
  private static final Pattern NAMED =
      Pattern.compile("(?s)\"?(.+?)\"?\\s*([=,;\\t])\\s*\"?([^=,;\\t\"]*)\"?");

  private final Message option;
  private final DoubleStream.Builder listed = DoubleStream.builder();
  private final List<String> entries = new ArrayList<>();
  private boolean plain;
  private @Nullable String heading;

  NumberLines(Message option) {
    this.option = option;
  }

  /** Spreadsheets pad lines with separators, and write an empty one as separators alone. */
  void add(String padded) throws RowFault {
    String line = StringUtils.stripEnd(padded, ",;");
    if (line.isEmpty()) {
      return;
    }
    double number = FeatureNumbers.number(line);
    boolean headed = heading != null;
    boolean named = headed || !entries.isEmpty();
    if (!Double.isNaN(number) && !named) {
      plain = true;
      listed.add(number);
      return;
    }
    Matcher parts = NAMED.matcher(line);
    // Without a header, 0,5 is more likely a half than a number for feature 0.
    if (!plain && parts.matches() && (headed || !line.matches("[-+−]?\\d+,\\d+"))) {
      if (!Double.isNaN(FeatureNumbers.number(parts.group(3)))) {
        entries.add(parts.group(1).replace("\"\"", "\"") + "=" + parts.group(3));
        return;
      }
      if (!named && !parts.group(2).equals("=") && parts.group(3).matches("\\p{L}.*")) {
        heading = parts.group(1);
        return;
      }
    }
    throw new RowFault(
        "%s is not %s. %s takes one number on each line, with a decimal point and no header; or on"
            + " each line a name and a number, as in age=0.5.",
        RowFault.quoted(line), named ? "a name and a number" : "a number", option);
  }

  FeatureNumbers numbers() {
    return entries.isEmpty()
        ? FeatureNumbers.inOrder(option, listed.build().toArray())
        : FeatureNumbers.ofEntries(option, entries).under(heading);
  }
}
