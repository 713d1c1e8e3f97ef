/** The losses of generalised linear models beyond the three canonical ones. Not public API. */
package io.proxfit.loss.family;
