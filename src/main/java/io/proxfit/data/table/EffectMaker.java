package io.proxfit.data.table;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.TreeSum;
import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Quantity;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.encoding.effect.CombinationTerm;
import io.proxfit.data.encoding.effect.Extent;
import io.proxfit.data.encoding.effect.GroupTerm;
import io.proxfit.data.encoding.effect.RandomTerm;
import io.proxfit.data.encoding.effect.SplineTerm;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.formula.LearntEffect;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.RowFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Makes the terms of splines, random effects and groups, once a survey has found what their
 * variables hold.
 *
 * @param encoder reads the table as some terms
 */
record EffectMaker(TermMaker plain, TableData table, Function<List<Term>, TableEncoder> encoder) {
  /** A cubic has as many coefficients. */
  private static final int FEWEST_VALUES = 4;

  /** {@code places} are those of each effect's variables. */
  List<Term> terms(List<LearntEffect> effects, List<List<Integer>> places, boolean gaussian) {
    Map<List<Integer>, Term> factors = new HashMap<>();
    List<Term> terms = new ArrayList<>();
    for (LearntEffect effect : effects) {
      List<Integer> own = places.get(terms.size());
      if (effect instanceof LearntEffect.Grouped random) {
        int count = random.groups().size();
        Term groups = factors.computeIfAbsent(own.subList(0, count), this::groups);
        RandomTerm term =
            new RandomTerm(
                groups, random.slope() == null ? null : quantity(own.get(count), "a random slope"));
        requireEstimable(term, gaussian);
        terms.add(term);
      } else {
        terms.add(spline((LearntEffect.Spline) effect, own.get(0)));
      }
    }
    return terms;
  }

  /** The missing cells make a group too. */
  Term by(int place) {
    Levels named = levels(place);
    boolean empty = plain.survey().tally().censuses.get(place).emptyRows() > 0;
    return new GroupTerm(
        new Levels(named.column(), named.categories(), empty, empty ? 1 : 0, null));
  }

  private Quantity quantity(int place, String use) {
    if (plain.factor(place, null) instanceof Quantity number) {
      return number;
    }
    throw new InvalidInputException(
        "{formula} has %s of %s, which does not hold plain numbers. Make it a term of its own, or"
            + " name it in {numeric}.",
        use, plain.survey().plan().what(place));
  }

  private Term spline(LearntEffect.Spline spline, int place) {
    Quantity of = quantity(place, "a spline");
    Extent extent = requireNonNull(plain.survey().tally().extents[place]);
    String what = plain.survey().plan().what(place);
    if (extent.distinct() < FEWEST_VALUES) {
      throw new InvalidInputException(
          "{formula} has a spline of %s, which has %s: too few, since a spline needs %d. Use it as"
              + " a number or as a factor, without s().",
          what, MessageSink.count(extent.distinct(), "distinct value"), FEWEST_VALUES);
    }
    if (extent.distinct() < spline.k()) {
      plain
          .reading()
          .voice()
          .warn(
              "The spline of %s has k = %d, but only %d distinct values. Between them the penalty"
                  + " alone shapes the curve. Give k = %d, or use a factor.",
              what, spline.k(), extent.distinct(), extent.distinct());
    }
    return SplineTerm.over(of, extent.least(), extent.greatest(), spline.k(), spline.sign());
  }

  private Levels levels(int place) {
    Levels all = ((CategoryTerm) plain.factor(place, null)).levels();
    return new Levels(all.column(), all.categories(), false, 0, null);
  }

  private Term groups(List<Integer> places) {
    for (int place : places) {
      long empty = plain.survey().tally().censuses.get(place).emptyRows();
      if (empty > 0) {
        plain
            .reading()
            .voice()
            .warn(
                "The %s is missing in %s. Such a row is in no group, and has no random effect of"
                    + " it.",
                plain.survey().plan().what(place), MessageSink.count(empty, "row"));
      }
    }
    List<Levels> axes = places.stream().map(this::levels).toList();
    return axes.size() == 1
        ? new CategoryTerm(axes.get(0))
        : new CombinationTerm(axes, combinations(axes));
  }

  private void requireEstimable(RandomTerm term, boolean gaussian) {
    int levels = term.size() - (term.groups() instanceof CombinationTerm ? 1 : 0);
    if (levels < 2) {
      throw new InvalidInputException(
          "{formula} has the random effect %s, but that factor has %s, and a variance needs two"
              + " levels or more. Leave the term out.",
          RowFault.quoted(term.name()), levels == 0 ? "no level" : "only one level");
    }
    if (gaussian && term.slope() == null && levels >= plain.survey().tally().rows) {
      throw new InvalidInputException(
          "{formula} has the random effect %s, but each row is a level of its own, so its variance"
              + " cannot be told from the residual one. Leave the term out.",
          RowFault.quoted(term.name()));
    }
  }

  /** Those that the rows have. One pass. */
  private long[] combinations(List<Levels> axes) {
    if (axes.stream().mapToDouble(Levels::empty).reduce(1, (a, b) -> a * b)
        > CombinationTerm.MAX_CELLS) {
      throw new InvalidInputException(
          "{formula} nests factors with too many possible combinations. If the inner one's names"
              + " differ between the outer groups, write (1 | a) + (1 | b).");
    }
    TableEncoder rows = encoder.apply(axes.stream().<Term>map(CategoryTerm::new).toList());
    int[] starts = rows.encoding().starts();
    long[] strides =
        IntStream.range(0, starts.length)
            .mapToLong(axis -> CombinationTerm.stride(axes, axis))
            .toArray();
    int labels = rows.labels().length;
    int kept = rows.kept().length;
    return requireNonNull(
        TreeSum.ofUnknownSize(
            "finding nested groups",
            rows.cursors(plain.reading(), table),
            one -> cells(one.next(), new Example(labels, kept), starts, strides),
            (a, b) -> distinct(ArrayUtils.addAll(a, b)),
            cells -> (long) Long.BYTES * cells.length));
  }

  private static long[] cells(ExampleCursor cursor, Example row, int[] starts, long[] strides) {
    LongStream.Builder cells = LongStream.builder();
    RowNotes notes = new RowNotes();
    while (cursor.next()) {
      try {
        cursor.read(row, notes);
      } catch (RowFault skipped) {
        // The survey has refused such a row, unless it is to be skipped.
        continue;
      }
      if (row.weight > 0 && row.count == starts.length) {
        long cell = 0;
        for (int axis = 0; axis < starts.length; axis++) {
          cell += strides[axis] * (row.features[axis] - starts[axis]);
        }
        cells.add(cell);
      }
    }
    return distinct(cells.build().toArray());
  }

  private static long[] distinct(long[] cells) {
    return Arrays.stream(cells).sorted().distinct().toArray();
  }
}
