package io.proxfit.data.encoding;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The intervals between some ascending breaks, closed on the left. The outer two have no end.
 *
 * @param of the text of the value, by which features are named
 */
public record Bins(String of, Expression value, List<Double> breaks) implements Serializable {
  /** Such as "(-inf,25)", "[25,40)" and "[40,inf)". */
  public List<String> names() {
    return IntStream.rangeClosed(0, breaks.size())
        .mapToObj(
            bin ->
                (bin == 0 ? "(-inf" : "[" + shown(bin - 1))
                    + ","
                    + (bin == breaks.size() ? "inf" : shown(bin))
                    + ")")
        .toList();
  }

  private String shown(int place) {
    return BigDecimal.valueOf(breaks.get(place)).stripTrailingZeros().toPlainString();
  }

  /**
   * The number of a row's bin. It is −1 if a cell is missing, and missing if the value has none.
   */
  public <V> V in(Arithmetic<V> target) {
    return value.ifComplete(
        target, search(target, value.in(target), 0, breaks.size()), target.constant(-1));
  }

  private <V> V search(Arithmetic<V> target, V number, int first, int last) {
    int middle = (first + last) / 2;
    return first == last
        ? target.constant(first)
        : target.apply(
            Operation.IF_LESS,
            List.of(
                number,
                target.constant(breaks.get(middle)),
                search(target, number, first, middle),
                search(target, number, middle + 1, last)));
  }
}
