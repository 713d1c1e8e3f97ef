package io.proxfit.data.encoding;

import static io.proxfit.option.DataOptions.HASH_BITS;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.penalty.FusedLasso;
import java.util.BitSet;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Traces a feature back to its term, for what depends on that: names, order, groups and chains. */
public final class FeatureIndex {
  private final Encoding encoding;
  private final List<Term> terms;
  private final int[] starts;

  /** Each term by its first feature. One without features gives way to the next. */
  private final TreeMap<Integer, Integer> byStart = new TreeMap<>();

  public FeatureIndex(Encoding encoding) {
    this.encoding = encoding;
    terms = encoding.terms();
    starts = encoding.starts();
    IntStream.range(0, starts.length).forEach(t -> byStart.put(starts[t], t));
  }

  public int term(int feature) {
    return requireNonNull(byStart.floorEntry(feature)).getValue();
  }

  /** A feature's place in its term. */
  public int within(int feature) {
    return feature - starts[term(feature)];
  }

  public String name(int feature) {
    Integer base = encoding.indexBase();
    return base != null
        ? Integer.toString(feature + base)
        : terms.get(term(feature)).featureName(within(feature));
  }

  /** That of its term. A LIBSVM feature stands for itself. */
  public String termName(int feature) {
    return terms.isEmpty() ? name(feature) : terms.get(term(feature)).stem();
  }

  /** Each feature's place in a table of coefficients. */
  public IntUnaryOperator ranks() {
    List<IntUnaryOperator> ranks = terms.stream().map(Term::ranks).toList();
    return terms.isEmpty()
        ? IntUnaryOperator.identity()
        : feature -> starts[term(feature)] + ranks.get(term(feature)).applyAsInt(within(feature));
  }

  /** See {@link Baselines#of}. */
  public IntPredicate baselines() {
    List<IntPredicate> baselines =
        IntStream.range(0, terms.size()).mapToObj(new Baselines(encoding)::of).toList();
    return feature -> !terms.isEmpty() && baselines.get(term(feature)).test(within(feature));
  }

  /** See {@link Term#guesses}. */
  public IntPredicate guesses(IntPredicate present) {
    List<IntPredicate> guesses =
        IntStream.range(0, terms.size())
            .mapToObj(t -> terms.get(t).guesses(index -> present.test(starts[t] + index)))
            .toList();
    return feature ->
        terms.isEmpty() ? !present.test(feature) : guesses.get(term(feature)).test(within(feature));
  }

  /** A group for each term. Refuses features that no one column makes. */
  public int[] groups() {
    if (encoding.indexBase() != null || terms.stream().anyMatch(HashedTerm.class::isInstance)) {
      throw new InvalidInputException(
          "{groups} columns needs features that each come from one column, and those of %s do not."
              + " Give a file of group ids.",
          encoding.indexBase() != null ? "LIBSVM data" : HASH_BITS);
    }
    return IntStream.range(0, encoding.width()).map(this::term).toArray();
  }

  /** The fused lasso whose neighbours are those of the terms. */
  public FusedLasso fusedLasso() {
    BitSet breaks = new BitSet();
    for (int t = 0; t < terms.size(); t++) {
      int length = terms.get(t).chainLength();
      for (int index = 0; length > 0 && index <= terms.get(t).size(); index += length) {
        breaks.set(starts[t] + index);
      }
    }
    return breaks.isEmpty()
        ? new FusedLasso()
        : FusedLasso.onChains(IntStream.range(0, encoding.width()).map(ranks()).toArray(), breaks);
  }
}
