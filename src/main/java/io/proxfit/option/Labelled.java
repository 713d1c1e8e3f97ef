package io.proxfit.option;

import java.util.Locale;

/** A constant that users choose by its label. */
public interface Labelled {
  String name();

  default String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
