/**
 * Quadratic penalties whose strengths REML chooses: those of splines and of random effects. The
 * default solver fits the model at given strengths, and knows nothing of this. Not public API.
 */
package io.proxfit.reml;
