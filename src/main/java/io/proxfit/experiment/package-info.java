/** Races between solvers, and the papers' figures. Not public API. */
package io.proxfit.experiment;
