package io.proxfit.solver.newton.sliced;

import java.io.Serializable;

/**
 * What one job is to do.
 *
 * @param curved whether it also sums the features' curvatures, without which nothing is proven
 * @param forgets whether the earlier steps are to be dropped
 * @param unit that of margins
 */
record Trial(Move move, boolean curved, boolean forgets, double unit) implements Serializable {
  int layers() {
    return curved ? 3 : 1;
  }
}
