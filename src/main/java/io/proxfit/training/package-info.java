/**
 * A whole fit, with its checkpoints and refits. {@link io.proxfit.training.Trainer} is the one way
 * in, for the command and the estimators alike. Not public API.
 */
package io.proxfit.training;
