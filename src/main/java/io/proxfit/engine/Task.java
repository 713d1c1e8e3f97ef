package io.proxfit.engine;

import java.io.Serializable;

/** What is done where the rows are. */
public interface Task<A, R> extends Serializable {
  R call(A argument);
}
