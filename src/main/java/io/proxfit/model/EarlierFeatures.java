package io.proxfit.model;

import io.proxfit.data.TrainingData;
import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.ProductTerm;
import io.proxfit.data.encoding.Term;
import io.proxfit.storage.Storage;
import io.proxfit.training.CheckpointMigration;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The features of an unpenalised fit as checkpoints from before model format 3 count them. Missing
 * cells had no level. Under standard errors, a column without any left out its first category.
 */
public final class EarlierFeatures {
  private EarlierFeatures() {}

  /** Brings the checkpoints of such a fit up to date. */
  public static void migrate(
      Storage storage, String folder, TrainingData data, boolean errors, boolean intercept) {
    if (data.penalised()
        || data.encoding().terms().stream().noneMatch(CategoryTerm.class::isInstance)) {
      return;
    }
    IntStream.Builder places = IntStream.builder();
    int start = 0;
    boolean keepsAll = !intercept;
    for (Term term : data.encoding().terms()) {
      Term before = earlier(term);
      IntUnaryOperator within = before.placesOf(term);
      boolean contrasted =
          errors && !(keepsAll && isBaseline(term, 0) && term instanceof CategoryTerm);
      keepsAll &= contrasted;
      for (int index = 0; index < term.size(); index++) {
        int place = within.applyAsInt(index);
        places.add(place < 0 || (contrasted && isBaseline(term, index)) ? -1 : start + place);
      }
      start += before.size();
    }
    int[] earlier = places.build().toArray();
    if (Arrays.stream(earlier).anyMatch(place -> place < 0)) {
      CheckpointMigration.run(storage, folder, data.set(), earlier, start);
    }
  }

  private static Term earlier(Term term) {
    if (term instanceof ProductTerm product) {
      return new ProductTerm(earlier(product.first()), earlier(product.second()));
    }
    return term instanceof CategoryTerm text
        ? new CategoryTerm(
            new Levels(text.levels().column(), text.levels().categories(), true, 0, null))
        : term;
  }

  private static boolean isBaseline(Term term, int index) {
    return term instanceof ProductTerm product
        ? isBaseline(product.first(), index / product.second().size())
            || isBaseline(product.second(), index % product.second().size())
        : term instanceof CategoryTerm text && text.levels().extra() == 0 && index == 0;
  }
}
