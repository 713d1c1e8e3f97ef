/** Rows sorted by the levels of a factor, for random effects and for one model for each group. */
package io.proxfit.block.level;
