/**
 * What a fitted model says of each term, and how it fits that term's training rows. Not public API.
 */
package io.proxfit.report.term;
