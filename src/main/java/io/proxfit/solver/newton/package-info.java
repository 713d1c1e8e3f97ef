/**
 * The default solver: its kinds of round, the choice among them, and when it stops. Begin with
 * {@link io.proxfit.solver.newton.EmsoNewton} and {@code Plan}. Not public API.
 */
package io.proxfit.solver.newton;
