package io.proxfit.data.files;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.RowFault;
import io.proxfit.problem.FeatureNumbers;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;

/**
 * Groups, penalty factors and bounds, from a file with a line for each feature, from a list in
 * brackets, or by their names.
 */
public record FeatureList(Storage storage, Message option, String name) {
  private interface Entry {
    void accept(String text) throws RowFault;
  }

  /** The groups, numbered as they first occur. An id is any text. */
  public int[] groups() {
    Map<String, Integer> numbers = new HashMap<>();
    IntStream.Builder groups = IntStream.builder();
    read(
        id -> groups.add(numbers.computeIfAbsent(CellText.category(id), unseen -> numbers.size())));
    return groups.build().toArray();
  }

  /** Whether a file has this name, which may also be a word or a list. */
  public boolean exists() {
    try {
      Path path = storage.path(name);
      return storage.system(path).exists(path);
    } catch (IOException | IllegalArgumentException e) {
      return false;
    }
  }

  /**
   * The numbers, among which "inf" and "-inf" may be: of a file, or of a list such as
   * "age=0,job=2".
   */
  public FeatureNumbers numbers() {
    if (name.matches("(?s).+=[^/]*") && !exists()) {
      return FeatureNumbers.ofEntries(option, List.of(name.split("(?<==[-+−\\w. ]{1,40}),")));
    }
    NumberLines lines = new NumberLines(option);
    read(lines::add);
    return lines.numbers();
  }

  /** One number if the name is one, and otherwise as {@link #numbers}. */
  public FeatureNumbers numberOrNumbers() {
    double number = FeatureNumbers.number(name);
    return Double.isNaN(number) ? numbers() : FeatureNumbers.inOrder(option, number);
  }

  private void read(Entry entry) {
    if (name.matches("\\[.*]") && !exists()) {
      for (String text : name.substring(1, name.length() - 1).split(",", -1)) {
        try {
          entry.accept(text.strip());
        } catch (RowFault fault) {
          throw new InvalidInputException("%s: %s", option, fault);
        }
      }
      return;
    }
    for (InputFile file : InputFile.find(storage, name)) {
      try (Lines lines = new Lines(FilePiece.whole(file), storage, null, false)) {
        while (lines.next()) {
          String text = CellText.trimmed(lines.text()).replaceFirst("^\"(.*)\"$", "$1");
          try {
            if (!text.isEmpty() && !text.startsWith("#")) {
              entry.accept(text);
            }
          } catch (RowFault fault) {
            throw new InvalidInputException("%s: %s", lines.place().describe(storage), fault);
          }
        }
      }
    }
  }
}
