package io.proxfit.training;

import io.proxfit.problem.Fit;
import io.proxfit.problem.Problem;

/** A fit, and the problem that it solves, whose loss or penalty may have followed the data. */
public record Fitted(Problem problem, Fit fit) {}
