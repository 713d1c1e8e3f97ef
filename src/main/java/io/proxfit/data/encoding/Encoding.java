package io.proxfit.data.encoding;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.block.SortedSets;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import io.proxfit.problem.LinearModel;
import io.proxfit.reml.VarianceComponent;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a file's rows become feature vectors. It is stored with the model.
 *
 * @param indexBase the LIBSVM index of the first feature; null for a table
 * @param terms a table's features, in their order
 * @param columns all columns of the training table, to name those of a file without a header
 * @param exposure the column whose logarithm is added to the margin
 * @param rate whether training took the label over the exposure, with the exposure as a weight
 * @param derived the values of the labels and the offset that are no columns
 */
public record Encoding(
    @Nullable Integer indexBase,
    int width,
    List<Term> terms,
    List<String> columns,
    List<String> labels,
    @Nullable String weight,
    @Nullable String offset,
    @Nullable String exposure,
    boolean rate,
    boolean decimalComma,
    Markers markers,
    Map<String, Expression> derived)
    implements Serializable {

  public Encoding {
    requireNonNull(terms, "terms");
    requireNonNull(markers, "markers");
    derived = Map.copyOf(requireNonNullElse(derived, Map.of()));
  }

  public static Encoding ofLibsvm(int indexBase, int width) {
    return new Encoding(
        indexBase,
        width,
        List.of(),
        List.of(),
        List.of("label"),
        null,
        null,
        null,
        false,
        false,
        Markers.USUAL,
        Map.of());
  }

  /** The number of features of some terms. Throws an ArithmeticException if no int holds it. */
  public static int width(List<Term> terms) {
    return terms.stream().mapToInt(Term::size).reduce(0, Math::addExact);
  }

  /** Refuses terms with more features than a model can have. {@code data} names their table. */
  public static List<Term> requireCountable(List<Term> terms, String data) {
    try {
      // The stored model has one more, for the offset.
      Math.incrementExact(width(terms.stream().map(Term::served).toList()));
      return terms;
    } catch (ArithmeticException tooMany) {
      throw new InvalidInputException(
          "%s makes more features than the limit of %,d. Leave some out with {ignore}.",
          data, Integer.MAX_VALUE - 1);
    }
  }

  /** Each term's first feature. */
  public int[] starts() {
    int[] starts = new int[terms.size()];
    for (int t = 1; t < starts.length; t++) {
      starts[t] = starts[t - 1] + terms.get(t - 1).size();
    }
    return starts;
  }

  /** What a prediction takes from each row. */
  public List<Input> reads() {
    return Stream.of(
            terms.stream().flatMap(term -> term.reads().stream()),
            Stream.ofNullable(offset).map(name -> input(name, ColumnRole.OFFSET)),
            Stream.ofNullable(exposure).map(name -> Input.of(name, ColumnRole.EXPOSURE)))
        .flatMap(some -> some)
        .distinct()
        .toList();
  }

  /** A label, or the offset. */
  public Input input(String name, ColumnRole role) {
    return Input.of(name, role, derived.get(name));
  }

  /** The columns of categories that have a feature for each, by their names. */
  public Map<String, Levels> levels() {
    Map<String, Levels> levels = new LinkedHashMap<>();
    terms.stream()
        .flatMap(term -> term.factors().stream())
        .forEach(
            factor -> {
              if (factor instanceof CategoryTerm own) {
                levels.put(own.name(), own.levels());
              }
            });
    return levels;
  }

  /** Those of the splines and random effects. */
  public List<VarianceComponent> components() {
    int[] starts = starts();
    return IntStream.range(0, starts.length)
        .boxed()
        .flatMap(t -> Stream.ofNullable(terms.get(t).component(starts[t])))
        .toList();
  }

  /** A name for each term. One that an earlier term has gets a number. */
  public List<String> titles() {
    Map<String, Integer> uses = new HashMap<>();
    return terms.stream()
        .map(Term::name)
        .map(
            name -> {
              int use = uses.merge(name, 1, Integer::sum);
              return use == 1 ? name : name + " (" + use + ")";
            })
        .toList();
  }

  /** What a row adds to its margin beside its features. */
  public <V> V offsetIn(Arithmetic<V> target) {
    V given =
        offset == null
            ? target.constant(0)
            : derived.getOrDefault(offset, Expression.of(offset)).in(target);
    return exposure == null
        ? given
        : target.apply(Operation.PLUS_LOG, given, target.number(exposure));
  }

  /** That of a stored model: see {@link Term#served}. */
  public Encoding served() {
    return indexBase != null ? this : with(terms.stream().map(Term::served).toList());
  }

  /** That of a table, with other terms. */
  public Encoding with(List<Term> others) {
    return new Encoding(
        null,
        width(others),
        others,
        columns,
        labels,
        weight,
        offset,
        exposure,
        rate,
        decimalComma,
        markers,
        derived);
  }

  /**
   * The name of each feature: its index, "age", "job=admin", "v[3]", "hash:17" or "job=admin:age".
   */
  public IntFunction<String> featureNames() {
    return new FeatureIndex(this)::name;
  }

  /** A model of an earlier encoding in this one, by the features' names. Others are dropped. */
  public LinearModel carry(LinearModel model, Encoding earlier) {
    return model.moved(width, placesOf(earlier));
  }

  /** For each feature of an earlier encoding, the one of its name here; or −1. */
  public IntUnaryOperator placesOf(Encoding earlier) {
    if (indexBase != null || earlier.indexBase != null) {
      int shift =
          indexBase == null || earlier.indexBase == null
              ? -earlier.width
              : earlier.indexBase - indexBase;
      return feature -> feature + shift < width ? feature + shift : -1;
    }
    int[] starts = starts();
    Map<List<Object>, Integer> own = new HashMap<>();
    terms.forEach(term -> own.put(identity(term), own.size()));
    List<IntUnaryOperator> places = new ArrayList<>();
    for (Term before : earlier.terms) {
      Integer t = own.get(identity(before));
      places.add(
          t == null
              ? index -> -1
              : terms.get(t).placesOf(before).andThen(index -> index < 0 ? -1 : starts[t] + index));
    }
    FeatureIndex index = new FeatureIndex(earlier);
    return feature -> places.get(index.term(feature)).applyAsInt(index.within(feature));
  }

  private static List<Object> identity(Term term) {
    return List.of(term.name(), term.factors().stream().map(Object::getClass).toList());
  }

  /** What the terms have to tell, given the features that some training row has. */
  public List<String> warnings(int[] present) {
    int[] starts = starts();
    return IntStream.range(0, terms.size())
        .boxed()
        .flatMap(
            t -> terms.get(t).warnings(within(present, starts[t], terms.get(t).size())).stream())
        .toList();
  }

  /** Those of some ascending features that are in a run, counted from its start. */
  static int[] within(int[] features, int start, int size) {
    return Arrays.stream(
            features, SortedSets.rank(features, start), SortedSets.rank(features, start + size))
        .map(feature -> feature - start)
        .toArray();
  }

  /** Refuses column names that Spark would replace inside SQL, however they are quoted. */
  public void requireNameable() {
    reads().stream()
        .flatMap(input -> input.columns().stream())
        .map(Input::name)
        .filter(name -> name.contains("${") || name.contains("__THIS__"))
        .findFirst()
        .ifPresent(
            name -> {
              throw new InvalidInputException(
                  "Column %s cannot be stored in a model, as Spark SQL replaces ${ and __THIS__ in"
                      + " names. Rename it.",
                  RowFault.quoted(name));
            });
  }
}
