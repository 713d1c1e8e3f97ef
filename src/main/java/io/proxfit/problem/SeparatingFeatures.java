package io.proxfit.problem;

import io.proxfit.Message;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/**
 * What separates rows, so that no finite model is optimal.
 *
 * @param features those of the input, the strongest first; none if an intercept does it alone
 * @param othersSettled whether the other coefficients reached their limits
 */
public record SeparatingFeatures(List<Integer> features, boolean othersSettled)
    implements Serializable {
  public static final SeparatingFeatures NONE = new SeparatingFeatures(List.of(), true);

  private static final int NAMED = 5;

  /** What to tell the user of a fit to classes, or else to counts. */
  Message warning(IntFunction<String> names, boolean classes) {
    if (features.isEmpty()) {
      return Message.of(
          classes
              ? "A class has no rows, and under such separation no finite intercept is optimal: its"
                  + " probability is near 0. Check the labels, or number the classes without gaps."
              : "Every count is 0, and under such separation no finite intercept is optimal: the"
                  + " predicted rates are near 0. Check the label column.");
    }
    String list =
        features.stream()
                .limit(NAMED)
                .map(feature -> '"' + names.apply(feature) + '"')
                .collect(Collectors.joining(", "))
            + (features.size() > NAMED ? " and " + (features.size() - NAMED) + " more" : "");
    boolean one = features.size() == 1;
    return Message.of(
        "The %s out %s, and under such separation no finite coefficients are optimal: %s merely"
            + " large%s. Add a penalty, such as an {l2} or a regParam of 1e-4.",
        one ? "feature " + list + " singles" : "features " + list + " single",
        classes ? "rows of one class" : "rows whose counts are all 0",
        one ? "its own is" : "theirs are",
        othersSettled ? "" : ", and the others have not settled");
  }
}
