package io.proxfit.problem;

import io.proxfit.Message;
import io.proxfit.option.SolverKind;

/** The objective grew without bound. The message names the setting to change. */
public final class DivergenceException extends RuntimeException implements Message.Mention {
  private static final long serialVersionUID = 2L;

  private final Message text;

  public DivergenceException(SolverKind solver, Message remedy) {
    this(Message.of("%s diverged: the objective grew without bound. %s", solver.label(), remedy));
  }

  public DivergenceException(Message text) {
    this.text = text;
  }

  @Override
  public Message mention() {
    return text;
  }

  @Override
  public String getMessage() {
    return text.toString();
  }
}
