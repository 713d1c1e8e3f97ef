package io.proxfit.local;

import java.io.Serializable;

/**
 * A value on its way to tasks, which is the one way that values get there. A task fetches it only
 * if it has not yet derived what it needs from it.
 */
public interface Shipment<T> extends Serializable, AutoCloseable {
  /** Differs from the id of every other shipment in the application. */
  long id();

  T value();

  /** Releases the copies that executors hold. The driver can still read the value. */
  @Override
  void close();
}
