/** The terms of splines, of random effects, and of one model for each group. */
package io.proxfit.data.encoding.effect;
