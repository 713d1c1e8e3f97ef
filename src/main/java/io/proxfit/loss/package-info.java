/**
 * Losses: a value and its derivatives in the margin. No Spark. Public, except {@link
 * io.proxfit.loss.KinkedLoss}, {@link io.proxfit.loss.Family} and the methods that implement them.
 */
package io.proxfit.loss;
