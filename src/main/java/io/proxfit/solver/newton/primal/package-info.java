/**
 * Rounds on a model that the driver holds: a target, a step towards it, and the evidence so far.
 */
package io.proxfit.solver.newton.primal;
