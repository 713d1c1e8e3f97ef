package io.proxfit.solver.newton.sliced;

import java.io.Serializable;

/**
 * What one job is to do.
 *
 * @param curved whether it also sums the features' curvatures, without which nothing is proven
 * @param pools whether the coarse columns are to cover the coefficients that are free afterwards
 * @param forgets whether the earlier steps are to be dropped
 */
record Trial(Move move, boolean curved, boolean pools, boolean forgets) implements Serializable {
  int layers() {
    return curved ? 3 : 1;
  }
}
