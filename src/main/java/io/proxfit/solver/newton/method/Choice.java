package io.proxfit.solver.newton.method;

/**
 * The plan for one round.
 *
 * @param allowance the {@link Costs cost} that may go into a matrix and its factor
 * @param exact whether a Newton step is to be solved exactly, whatever that costs
 * @param reason why, for the log
 */
public record Choice(Kind kind, double allowance, boolean exact, String reason) {}
