package io.proxfit.model;

import io.proxfit.data.encoding.Census;
import io.proxfit.inference.JointErrors;
import io.proxfit.training.Posterior;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a model keeps beyond what it needs to predict. Features are counted as in its encoding.
 * These names are the stored format.
 *
 * @param posterior its model is the fit, without the coefficients of unseen categories
 * @param errors null without standard errors
 * @param l2 the strength of the fit, which a path may have chosen; likewise {@code l1}
 * @param penalised whether missing categories were left without a level
 */
public record Learnt(
    Posterior posterior,
    Map<String, Census.Kept> censuses,
    @Nullable JointErrors errors,
    double l2,
    double l1,
    boolean penalised) {}
