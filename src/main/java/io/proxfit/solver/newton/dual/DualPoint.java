package io.proxfit.solver.newton.dual;

import io.proxfit.objective.Design;

/**
 * Where the parts of a dual round's state lie. They are one array, since any affine combination of
 * such states is one again. The multipliers a come first, by row and then output.
 *
 * @param images Σ aᵢxᵢ on centred features, for each coefficient
 * @param anchors the model that the proximal term holds on to; empty without that term
 * @param levels for each output, the Lagrange multiplier of Σ a = 0. At the optimum it is the
 *     intercept of the centred features.
 * @param imbalances Σ a for each output
 */
record DualPoint(int images, int anchors, int levels, int imbalances, int length) {
  static DualPoint of(Design design, int multipliers, boolean anchored) {
    int levels = multipliers + (anchored ? 2 : 1) * design.size();
    return new DualPoint(
        multipliers,
        multipliers + design.size(),
        levels,
        levels + design.outputs(),
        levels + 2 * design.outputs());
  }
}
