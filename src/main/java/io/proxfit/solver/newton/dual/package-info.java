/**
 * Rounds of one job each that keep a multiplier for every row: accelerated ascent on the dual of a
 * wide model, and an interior-point method for a narrow hinge loss. Not public API.
 */
package io.proxfit.solver.newton.dual;
