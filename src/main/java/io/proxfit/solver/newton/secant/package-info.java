/** Quasi-Newton targets: L-BFGS, and the preconditioners that it starts from. */
package io.proxfit.solver.newton.secant;
