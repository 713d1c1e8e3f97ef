package io.proxfit.data.files;

import static io.proxfit.option.DataOptions.SKIP_BAD_ROWS;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.RowFault;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a pass over rows noticed. Tasks report bad rows here, so that the driver can name the first.
 * Notes travel with the rows or in a task's answer: an accumulator loses those of a failed attempt,
 * whose cached rows live on.
 */
public final class RowNotes implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int NAMED_ROWS = 3;

  /** The rows that were met, the bad ones included. */
  public long rows;

  public long badRows;
  public long filledCells;

  /** Missing categories that got the typical effect. */
  public long emptyCells;

  public boolean sawIndexZero;
  private long unseenCells;
  private @Nullable String firstUnseen;
  private boolean unseenIsTypical;
  private @Nullable RowLocation place;
  private Message problem = Message.of("");
  private long modelless;
  private @Nullable RowLocation firstModelless;
  private long unexposedRows;
  private final List<RowLocation> unexposed = new ArrayList<>();

  /** Takes note of a feature or category that training did not meet, and of what it counts as. */
  public void unseen(Supplier<String> name, boolean typical) {
    if (unseenCells++ == 0) {
      firstUnseen = name.get();
      unseenIsTypical = typical;
    }
  }

  /** Takes note of a row that is left out because its exposure is 0. */
  public void unexposed(RowLocation where) {
    unexposedRows++;
    keepFirstUnexposed(List.of(where));
  }

  /** Takes note of a row whose group has no model. */
  public void withoutModel(RowLocation where) {
    modelless++;
    firstModelless = earlier(firstModelless, where);
  }

  private static @Nullable RowLocation earlier(@Nullable RowLocation a, @Nullable RowLocation b) {
    return a == null || (b != null && RowLocation.ORDER.compare(b, a) < 0) ? b : a;
  }

  private void keepFirstUnexposed(Collection<RowLocation> places) {
    unexposed.addAll(places);
    unexposed.sort(RowLocation.ORDER);
    unexposed.subList(Math.min(NAMED_ROWS, unexposed.size()), unexposed.size()).clear();
  }

  public void fault(RowLocation where, RowFault fault) {
    badRows++;
    keepEarlier(where, fault.mention());
  }

  private void keepEarlier(@Nullable RowLocation where, Message what) {
    if (where != null && (place == null || RowLocation.ORDER.compare(where, place) < 0)) {
      place = where;
      problem = what;
    }
  }

  public RowNotes plus(RowNotes other) {
    rows += other.rows;
    badRows += other.badRows;
    filledCells += other.filledCells;
    unseenCells += other.unseenCells;
    emptyCells += other.emptyCells;
    unseenIsTypical |= other.unseenIsTypical;
    sawIndexZero |= other.sawIndexZero;
    firstUnseen = firstUnseen != null ? firstUnseen : other.firstUnseen;
    keepEarlier(other.place, other.problem);
    unexposedRows += other.unexposedRows;
    modelless += other.modelless;
    firstModelless = earlier(firstModelless, other.firstModelless);
    keepFirstUnexposed(other.unexposed);
    return this;
  }

  /** Refuses the first bad row, unless such rows are to be skipped. */
  public void requireClean(Reading reading) {
    if (place != null && !reading.options().has(SKIP_BAD_ROWS)) {
      throw new InvalidInputException("%s: %s", place.describe(reading.storage()), problem);
    }
  }

  /** Refuses data of which this pass met other than the rows that an earlier one did. */
  public void requireRows(String data, long earlier) {
    if (rows != earlier) {
      throw changed(data, earlier, rows);
    }
  }

  public static InvalidInputException changed(String data, long before, long after) {
    return new InvalidInputException(
        "%s changed while it was read: one pass met %s, and the next %d. Run this again when"
            + " nothing writes to it; if it is a view that samples, save its rows first.",
        data, MessageSink.count(before, "row"), after);
  }

  /** As {@link #requireClean}, and gives one warning for each kind of thing that was noticed. */
  public void report(Reading reading) {
    requireClean(reading);
    MessageSink voice = reading.voice();
    if (place != null) {
      voice.warn(
          "Skipped %s. The first is %s: %s",
          MessageSink.count(badRows, "bad row"), place.describe(reading.storage()), problem);
    }
    if (unexposedRows > 0) {
      voice.warn(
          "Left out %s of zero exposure, in which nothing can happen: %s%s.",
          MessageSink.count(unexposedRows, "row"),
          unexposed.stream()
              .map(where -> where.describe(reading.storage()))
              .collect(Collectors.joining("; ")),
          unexposedRows > NAMED_ROWS ? "; and more" : "");
    }
    if (firstModelless != null) {
      voice.warn(
          "Gave no prediction to %s of an unknown group, which training did not meet or could not"
              + " fit. The first is %s.",
          MessageSink.count(modelless, "row"), firstModelless.describe(reading.storage()));
    }
    if (filledCells > 0) {
      voice.warn(
          "Filled %s with the column's mean in the training data.",
          MessageSink.count(filledCells, "missing number"));
    }
    if (emptyCells > 0 || unseenIsTypical) {
      voice.warn(
          "Gave the typical effect of its column to %s: %d missing, and %d unseen in training%s.",
          emptyCells + unseenCells == 1
              ? "1 category"
              : "each of " + (emptyCells + unseenCells) + " categories",
          emptyCells,
          unseenCells,
          firstUnseen == null ? "" : ", such as " + firstUnseen);
    } else if (unseenCells > 0) {
      voice.warn(
          "Ignored %s of features or categories unseen in training, such as %s. They count as"
              + " zero.",
          MessageSink.count(unseenCells, "value"), String.valueOf(firstUnseen));
    }
  }
}
