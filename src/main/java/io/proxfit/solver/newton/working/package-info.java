/** Newton rounds under L1 on the sparse Hessian of a working set, which serves for many rounds. */
package io.proxfit.solver.newton.working;
