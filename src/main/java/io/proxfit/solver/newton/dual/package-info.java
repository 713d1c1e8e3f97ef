/** Rounds of one job each on the dual of the hinge loss. Not public API. */
package io.proxfit.solver.newton.dual;
