package io.proxfit.testing;

import io.proxfit.local.Shipment;

/** A value that is at hand, for tests of what a task computes. */
public record Given<T>(long id, T value) implements Shipment<T> {

  @Override
  public void close() {}
}
