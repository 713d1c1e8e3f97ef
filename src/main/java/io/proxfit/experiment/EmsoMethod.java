package io.proxfit.experiment;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;

import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import java.util.List;

/** A solver in the EMSO paper's experiments: as published and tuned, or with Proxfit's defaults. */
record EmsoMethod(SolverKind solver, boolean published) {
  static final EmsoMethod CD = new EmsoMethod(SolverKind.EMSO_CD, true);
  static final EmsoMethod DEFAULT_CD = new EmsoMethod(SolverKind.EMSO_CD, false);
  static final List<EmsoMethod> ALL =
      List.of(
          new EmsoMethod(SolverKind.SGD, true),
          new EmsoMethod(SolverKind.EMSO_GD, true),
          CD,
          DEFAULT_CD);

  Settings settings(long batch) {
    return Settings.of(solver, 0, null).with(BATCH_SIZE, batch).with(AS_PUBLISHED, published);
  }

  String label() {
    return published ? solver.label() : "Proxfit's " + solver.label();
  }
}
