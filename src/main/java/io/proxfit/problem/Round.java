package io.proxfit.problem;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** One line of a fit's history. Seconds leave out the time spent only on keeping that history. */
public record Round(
    int round, long examples, double seconds, double objective, @Nullable Double dualityGap)
    implements Serializable {}
