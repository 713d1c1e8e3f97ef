package io.proxfit.solver.newton.method;

import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;

/**
 * What a method is handed when it takes over.
 *
 * @param model the best so far
 * @param isWarm whether that is any better than a constant
 * @param lower the best lower bound on the optimum so far
 */
public record Brief(
    Objective objective,
    Settings settings,
    Convergence convergence,
    Costs costs,
    double[] model,
    boolean isWarm,
    double lower) {}
